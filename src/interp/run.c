// The loop over blocks and steps, and the steps that steer it.
#include "interp/machine.h"
#include "ir/doubles.h"

const Step *step_stop(const Step *step, Machine *machine, size_t lanes)
{
    (void)step, (void)machine, (void)lanes;
    return NULL;
}

const Step *step_jump(const Step *step, Machine *machine, size_t lanes)
{
    (void)machine, (void)lanes;
    return step->target;
}

const Step *step_jump_unless(const Step *step, Machine *machine, size_t lanes)
{
    (void)lanes;
    return *slot_words(machine, step->operands[0]) ? step + 1 : step->target;
}

const Step *step_jump_if(const Step *step, Machine *machine, size_t lanes)
{
    (void)lanes;
    return *slot_words(machine, step->operands[0]) ? step->target : step + 1;
}

static bool any_lane(const uint32_t *enabled, size_t lanes)
{
    uint32_t any = 0;
    for (size_t chunk = 0; chunk < lanes; chunk += LANES_PER_CHUNK)
        for (size_t i = 0; i < LANES_PER_CHUNK; i++)
            any |= enabled[chunk + i];
    return any;
}

const Step *step_trap(const Step *step, Machine *machine, size_t lanes)
{
    const uint32_t *enabled = slot_words(machine, step->wide->operands[0]);
    if (!any_lane(enabled, lanes))
        return step + 1;
    uint32_t lane = 0;
    while (!enabled[lane])
        lane++;
    machine->call->trap_code = step->wide->instruction.imm;
    machine->call->trap_lane = machine->first_lane + lane;
    machine->trapped = true;
    return NULL;
}

// A result may share its slot with any operand, so the lane is read whole before it is written.
static bool hook_lane(const WideStep *wide, Machine *machine, size_t lane)
{
    const IrCall *call = machine->call;
    uint32_t words[IR_MAX_PARTS] = {0};
    if (slot_words(machine, wide->operands[0])[lane]) {
        for (size_t i = 1; i <= IR_MAX_PARTS; i++)
            words[i - 1] = slot_words(machine, wide->operands[i])[wide->varying_operands >> i & 1 ? lane : 0];
        if (!call->hook(call->hook_user, wide->instruction.detail, wide->instruction.imm, words))
            return false;
    }
    for (uint32_t left = wide->used_results; left; left &= left - 1)
        slot_words(machine, wide->results[lowest_bit(left)])[lane] = words[lowest_bit(left)];
    return true;
}

const Step *step_hook(const Step *step, Machine *machine, size_t lanes)
{
    const WideStep *wide = step->wide;
    if (!any_lane(slot_words(machine, wide->operands[0]), lanes)) {
        for (uint32_t left = wide->used_results; left; left &= left - 1)
            memset(slot_words(machine, wide->results[lowest_bit(left)]), 0, lanes * sizeof(uint32_t));
        return step + 1;
    }
    for (size_t lane = 0; lane < lanes && !machine->trapped; lane++)
        machine->trapped = !hook_lane(wide, machine, lane);
    return machine->trapped ? NULL : step + 1;
}

const Step *step_double(const Step *step, Machine *machine, size_t lanes)
{
    const WideStep *wide = step->wide;
    const uint32_t *operands[IR_MAX_OPERANDS];
    for (size_t i = 0; i < IR_MAX_OPERANDS; i++)
        operands[i] = slot_words(machine, wide->operands[i]);
    uint32_t *results[] = {slot_words(machine, wide->results[0]), slot_words(machine, wide->results[1])};
    ir_run_doubles(wide->instruction.op, operands, results, wide->instruction.varying ? lanes : 1);
    return step + 1;
}

static void run_steps(const Step *step, Machine *machine, size_t lanes)
{
    while (step)
        step = step->kernel(step, machine, lanes);
}

size_t interp_scratch_bytes(const InterpCode *code)
{
    return code->scratch_bytes;
}

bool interp_run(const InterpCode *code, IrCall *call)
{
    Machine *machine = call->scratch;
    *machine = (Machine){.call = call};
    memcpy(slot_words(machine, FIRST_SLOT), code->constants, code->constant_count * sizeof(uint32_t));
    run_steps(code->setup, machine, 0);
    for (; machine->first_lane < call->count && !machine->trapped; machine->first_lane += code->block_lanes) {
        size_t lanes = round_up(MIN(call->count - machine->first_lane, code->block_lanes), LANES_PER_CHUNK);
        for (size_t word = 0; word < code->private_words; word++)
            memset(slot_words(machine, code->private_slot) + word * code->block_lanes, 0,
                   lanes * sizeof(uint32_t));
        run_steps(code->body, machine, lanes);
    }
    return !machine->trapped;
}
