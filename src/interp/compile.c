// Translates prepared IR into the interpreter's steps (machine.h).
#include "base/cpu.h"
#include "interp/machine.h"
#include "interp/order.h"
#include "interp/slots.h"

enum {
    CACHE_BUDGET_BYTES = 28 << 10, // for a block's slots: most of the smallest L1 data cache
    WIDEST_BLOCK = 256,
    WIDEST_BLOCK_WITH_LOOPS = 128,     // every lane of a block waits for its slowest
    SPARE_SLOTS = IR_MAX_OPERANDS + 1, // for broadcast operands, and results that nothing reads
    LONGEST_CHAIN = 64,                // bounds the stack in a build without tail calls
};

typedef struct Jump {
    uint32_t step;
    uint32_t to; // just after this instruction
} Jump;

typedef struct Compiler {
    Task *task;
    Arena *arena;
    const IrFunction *function;
    const IrInstruction *code;
    const KernelSet *kernels;
    SlotPlan plan;
    InterpCode *result;
    Slot first_varying;
    uint32_t slot_bytes;
    LIST(Step) steps;
    LIST(Jump) jumps;
    const uint32_t *uses;
    uint32_t chain_length; // 0 when none is open
    Value held;            // what the open chain's last link gives, or 0
} Compiler;

static const KernelSet *kernels_for(swz_vector_unit unit)
{
#ifdef __x86_64__
    if (unit != SWZ_VECTOR_BASELINE)
        return unit == SWZ_VECTOR_AVX512 ? &avx512_kernels : &avx2_kernels;
#endif
    (void)unit;
    return &baseline_kernels;
}

static uint32_t choose_block_lanes(const Compiler *c)
{
    if (c->function->has_barriers)
        return IR_MAX_GROUP; // then all lanes are always in step
    uint32_t lanes = WIDEST_BLOCK;
    FOR_EACH (const IrInstruction, instruction, &c->function->code)
        if (instruction->op == IR_LOOP)
            lanes = WIDEST_BLOCK_WITH_LOOPS;
    size_t lane_bytes = ((size_t)c->plan.varying_count + c->function->private_words) * sizeof(uint32_t);
    while (lanes > MAX(LANES_PER_CHUNK, c->kernels->strip_lanes) && lanes * lane_bytes > CACHE_BUDGET_BYTES)
        lanes /= 2;
    return lanes;
}

static void lay_out_scratch(Compiler *c)
{
    InterpCode *result = c->result;
    result->block_lanes = choose_block_lanes(c);
    // The extra line keeps the same lane of different slots out of one cache set.
    c->slot_bytes =
        result->block_lanes * (uint32_t)sizeof(uint32_t) + (result->block_lanes > 128 ? CACHE_LINE_BYTES : 0);
    c->first_varying =
        (Slot)round_up(FIRST_SLOT + c->plan.uniform_count * sizeof(uint32_t), CACHE_LINE_BYTES);
    uint64_t slots_end = c->first_varying + ((uint64_t)c->plan.varying_count + SPARE_SLOTS) * c->slot_bytes;
    uint64_t bytes =
        slots_end + (uint64_t)c->function->private_words * result->block_lanes * sizeof(uint32_t);
    if (bytes > INT32_MAX)
        task_fail(c->task, SWZ_ERROR_LIMIT, NOWHERE, "register-memory-limit",
                  "the shader's registers need more than the limit of 2 GiB");
    result->private_slot = (Slot)slots_end;
    result->private_words = c->function->private_words;
    result->scratch_bytes = (size_t)bytes;
}

static Slot slot_at(const Compiler *c, uint32_t number, bool varying)
{
    return varying ? c->first_varying + number * c->slot_bytes : FIRST_SLOT + number * (Slot)sizeof(uint32_t);
}

static Slot value_slot(const Compiler *c, Value value)
{
    return slot_at(c, c->plan.of_value[value], c->code[value].varying);
}

static Slot spare_slot(const Compiler *c, uint32_t number)
{
    return slot_at(c, c->plan.varying_count + number, true);
}

static void push_step(Compiler *c, Step step)
{
    LIST_PUSH(&c->task->scratch, &c->steps, step);
}

static void end_chain(Compiler *c)
{
    if (c->chain_length)
        push_step(c, (Step){.link = c->kernels->chain_end});
    c->chain_length = c->held = 0;
}

static void add_step(Compiler *c, Step step)
{
    end_chain(c);
    push_step(c, step);
}

static void add_link(Compiler *c, Step link, Value gives)
{
    if (!c->chain_length)
        push_step(c, (Step){.kernel = c->kernels->chain});
    push_step(c, link);
    c->held = gives;
    if (++c->chain_length == LONGEST_CHAIN)
        end_chain(c);
}

static Origin origin_of(const Compiler *c, Value value)
{
    return !c->code[value].varying ? FROM_UNIFORM : value == c->held ? FROM_LAST_LINK : FROM_SLOT;
}

static void add_copy(Compiler *c, Slot to, bool to_varies, Slot from, Origin origin)
{
    if (to == from)
        return;
    if (to_varies)
        add_link(c, (Step){.link = c->kernels->links[IR_SET][origin], .result = to, .operands = {from}}, 0);
    else
        add_step(c, (Step){.kernel = uniform_kernels[IR_SET], .result = to, .operands = {from}});
}

static void add_cell_access(Compiler *c, uint32_t at)
{
    const IrInstruction *access = &c->code[at];
    bool varies = c->function->cells.items[access->imm].varying;
    Slot cell = slot_at(c, c->plan.of_cell[access->imm], varies);
    if (access->op == IR_GET)
        add_copy(c, value_slot(c, at), varies, cell, FROM_SLOT);
    else
        add_copy(c, cell, varies, value_slot(c, access->operands[0]), origin_of(c, access->operands[0]));
}

static void add_jump(Compiler *c, Step step, uint32_t past)
{
    add_step(c, step);
    LIST_PUSH(&c->task->scratch, &c->jumps, (Jump){c->steps.count - 1, past});
}

static bool is_true(const Compiler *c, Value value)
{
    return c->code[value].op == IR_CONST && c->code[value].imm;
}

static bool is_read_by_lane(const WideStep *wide, uint32_t operand)
{
    switch (wide->instruction.op) {
    case IR_LOAD: return operand || !wide->always_enabled;
    case IR_STORE: return operand < 2 || (operand - 2) * 4 < wide->instruction.detail;
    case IR_HOOK: return operand == 0;
    case IR_CALL: return false;
    case IR_PRIVATE_LOAD: return false;
    case IR_PRIVATE_STORE: return operand != 1;
    default: return true;
    }
}

static void add_wide(Compiler *c, uint32_t at, StepKernel *kernel)
{
    const IrInstruction *instruction = &c->code[at];
    const IrInstruction *offset = &c->code[instruction->operands[1]];
    WideStep *wide = NEW(c->arena, WideStep);
    *wide = (WideStep){.instruction = *instruction,
                       .always_enabled = instruction->op == IR_LOAD && is_true(c, instruction->operands[0]),
                       .offset_run = offset->run,
                       .offset_stride = offset->stride,
                       .has_late_stride = ir_late_stride(c->function, instruction->operands[1]) != 0,
                       .private_slot = c->result->private_slot,
                       .private_words = c->result->private_words,
                       .block_lanes = c->result->block_lanes};
    if (instruction->op == IR_CALL)
        wide->routine = c->function->routines.items[instruction->imm];
    bool has_lanes = instruction->varying || (ir_flags(instruction) & IR_EFFECT);
    for (uint32_t i = 0; i < ir_operand_count(instruction); i++) {
        Value operand = instruction->operands[i];
        wide->operands[i] = value_slot(c, operand);
        wide->varying_operands |= (uint8_t)(c->code[operand].varying << i);
        if (has_lanes && is_read_by_lane(wide, i) && !c->code[operand].varying) {
            wide->operands[i] = spare_slot(c, i);
            add_copy(c, wide->operands[i], true, value_slot(c, operand), FROM_UNIFORM);
        }
    }
    for (uint32_t i = 0; i < IR_MAX_PARTS; i++) {
        bool is_single = instruction->type == TYPE_WORD || instruction->type == TYPE_BOOL;
        Value holder = is_single && i == 0 ? at : c->plan.parts[at][i];
        wide->used_results |= (uint8_t)((holder != 0) << i);
        wide->results[i] = holder ? value_slot(c, holder) : spare_slot(c, IR_MAX_OPERANDS);
    }
    add_step(c, (Step){.kernel = kernel, .wide = wide});
}

static Step step_for(const Compiler *c, uint32_t at, StepKernel *kernel)
{
    const IrInstruction *instruction = &c->code[at];
    Step step = {.kernel = kernel, .result = value_slot(c, at), .imm = instruction->imm};
    for (uint32_t i = 0; i < ir_operand_count(instruction); i++)
        step.operands[i] = value_slot(c, instruction->operands[i]);
    return step;
}

static void add_arithmetic(Compiler *c, uint32_t at)
{
    const IrInstruction *instruction = &c->code[at];
    uint32_t shape = 0, uses_of_held = 0;
    for (uint32_t i = ir_operand_count(instruction); i--;) {
        Origin origin = origin_of(c, instruction->operands[i]);
        shape = shape * ORIGIN_COUNT + origin;
        uses_of_held += origin == FROM_LAST_LINK;
    }
    if (uses_of_held && uses_of_held == c->uses[c->held])
        c->steps.items[c->steps.count - 1].result = 0;
    Step link = step_for(c, at, NULL);
    link.link = c->kernels->links[instruction->op][shape];
    add_link(c, link, at);
}

static void add_simple(Compiler *c, uint32_t at)
{
    const IrInstruction *instruction = &c->code[at];
    if (instruction->op == IR_LANE)
        add_step(c, step_for(c, at, c->kernels->lane));
    else if (instruction->op == IR_ANY && c->code[instruction->operands[0]].varying)
        add_step(c, step_for(c, at, c->kernels->any));
    else if (!instruction->varying)
        add_step(c, step_for(c, at, uniform_kernels[instruction->op]));
    else if (instruction->op == IR_SWAP)
        add_step(c, step_for(c, at, c->kernels->swap));
    else
        add_arithmetic(c, at);
}

// A negation that only the next instruction, an IF, reads needs no step.
static bool is_negated_condition(const Compiler *c, Value value)
{
    const IrInstruction *negation = &c->code[value];
    return negation->op == IR_XOR && value >= c->function->setup_end && value + 1 < c->function->code.count &&
           negation[1].op == IR_IF && negation[1].operands[0] == value && c->uses[value] == 1 &&
           is_true(c, negation->operands[1]);
}

static void add_if(Compiler *c, const IrInstruction *branch)
{
    Value condition = branch->operands[0];
    if (is_true(c, condition))
        return;
    bool negated = is_negated_condition(c, condition);
    Slot tested = value_slot(c, negated ? c->code[condition].operands[0] : condition);
    add_jump(c, (Step){.kernel = negated ? step_jump_if : step_jump_unless, .operands = {tested}},
             branch->imm);
}

static void add_instruction(Compiler *c, uint32_t at)
{
    const IrInstruction *instruction = &c->code[at];
    switch (instruction->op) {
    case IR_CONST:
    case IR_PART:
    case IR_BARRIER: break;
    case IR_LOOP: end_chain(c); break;
    case IR_GET:
    case IR_SET: add_cell_access(c, at); break;
    case IR_IF: add_if(c, instruction); break;
    case IR_END:
        end_chain(c);
        if (c->code[instruction->imm].op == IR_LOOP)
            add_jump(c, (Step){.kernel = step_jump}, instruction->imm);
        break;
    case IR_LEAVE: add_jump(c, (Step){.kernel = step_jump}, c->code[instruction->imm].imm); break;
    case IR_LOAD: add_wide(c, at, instruction->varying ? c->kernels->load : step_uniform_load); break;
    case IR_STORE: add_wide(c, at, c->kernels->store); break;
    case IR_ATOMIC: add_wide(c, at, step_atomic); break;
    case IR_PRIVATE_LOAD:
        add_wide(c, at,
                 c->code[instruction->operands[0]].varying ? step_private_load : step_private_load_row);
        break;
    case IR_PRIVATE_STORE:
        add_wide(c, at,
                 c->code[instruction->operands[1]].varying ? step_private_store : step_private_store_row);
        break;
    case IR_CALL: add_wide(c, at, step_call); break;
    case IR_HOOK: add_wide(c, at, step_hook); break;
    case IR_TRAP: add_wide(c, at, step_trap); break;
    default:
        if (ir_flags(instruction) & IR_DOUBLE)
            add_wide(c, at, step_double);
        else if (!is_negated_condition(c, at))
            add_simple(c, at);
    }
}

static void gather_constants(Compiler *c)
{
    uint32_t *constants = NEW_ARRAY(c->arena, uint32_t, c->plan.constant_count);
    for (Value value = 1; value < c->function->code.count; value++)
        if (c->code[value].op == IR_CONST)
            constants[c->plan.of_value[value]] = c->code[value].imm;
    c->result->constants = constants;
    c->result->constant_count = c->plan.constant_count;
}

const InterpCode *interp_compile(Task *task, Arena *arena, const IrFunction *function, swz_vector_unit unit)
{
    function = order_for_chains(&task->scratch, function);
    task_stop_if_cancelled(task);
    Compiler c = {.task = task,
                  .uses = count_uses(&task->scratch, function),
                  .arena = arena,
                  .function = function,
                  .code = function->code.items,
                  .kernels = kernels_for(unit),
                  .plan = plan_slots(&task->scratch, function),
                  .result = NEW(arena, InterpCode)};
    LIST_RESERVE(&task->scratch, &c.steps, function->code.count * 2);
    lay_out_scratch(&c);
    gather_constants(&c);

    for (uint32_t at = 1; at < function->setup_end; at++)
        add_instruction(&c, at);
    add_step(&c, (Step){.kernel = step_stop});
    uint32_t first_of_body = c.steps.count;
    uint32_t *step_after = NEW_ARRAY(&task->scratch, uint32_t, function->code.count);
    for (uint32_t at = function->setup_end; at < function->code.count; at++) {
        task_step(task);
        add_instruction(&c, at);
        step_after[at] = c.steps.count;
    }
    add_step(&c, (Step){.kernel = step_stop});

    Step *steps = arena_copy(arena, c.steps.items, c.steps.count * sizeof *steps);
    FOR_EACH (Jump, jump, &c.jumps)
        steps[jump->step].target = &steps[step_after[jump->to]];
    c.result->setup = steps;
    c.result->body = steps + first_of_body;
    return c.result;
}
