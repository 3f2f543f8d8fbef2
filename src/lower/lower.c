// The entry points of lower.h, and the table that takes each instruction to its rule.
#include "isa/sm1.h"
#include "isa/sm4.h"
#include "lower/flow.h"
#include "lower/instrument/stop.h"
#include "lower/instrument/watch.h"
#include "lower/patch.h"
#include "lower/precision.h"
#include "lower/storage.h"

static const Family *const families[] = {
    &atomic_family,     &buffer_family,     &class_family,    &conversion_family,
    &double_family,     &exp_log_family,    &float_family,    &flow_family,
    &geometry_family,   &integer_family,    &move_family,     &pixel_family,
    &sample_sm2_family, &sample_sm4_family, &texcoord_family, &texture_query_family,
};

Lowering *lower_begin(Builder *b, const Program *program, const Interface *interface,
                      const LowerOptions *options)
{
    Lowering *l = NEW(&b->task->scratch, Lowering);
    l->b = b;
    l->program = program;
    l->interface = interface;
    l->options = *options;
    l->zero_absorbs = !is_sm4(program->version) && options->mode.float_rules == SWZ_FLOAT_D3D;
    l->discarded = ir_cell(b, TYPE_BOOL);
    for (size_t f = 0; f < COUNT_OF(families); f++)
        for (size_t r = 0; r < families[f]->count; r++)
            l->rules[families[f]->rules[r].opcode] = &families[f]->rules[r];
    storage_begin(l);
    patch_begin(l);
    results_begin(l);
    precision_begin(l);
    return l;
}

void lower_body(Lowering *lowering)
{
    storage_enter_body(lowering);
    patch_enter_body(lowering);
    watch_begin(lowering);
    lower_main_routine(lowering);
    stop_end(lowering);
    watch_end(lowering);
}

Value lower_output(Lowering *lowering, uint32_t port, uint32_t component)
{
    Register reg = lowering->interface->outputs.items[port].reg;
    Value value = lower_register(lowering, reg, component);
    bool clamped = reg.file == REG_VERTEX_COLOR || (is_ps_1(lowering) && reg.file == REG_TEMP);
    return clamped ? clamp_float(lowering->b, value, 0, 1) : value;
}

Value lower_discarded(Lowering *lowering)
{
    return ir_get(lowering->b, lowering->discarded);
}

// ---- Instructions ----

const char *instruction_name(const Lowering *l, const Instruction *instruction)
{
    Version version = l->program->version;
    return is_sm4(version) ? opcode_mnemonics[instruction->opcode]
                           : sm1_mnemonic(instruction, profile_bit(version));
}

_Noreturn void fail_not_lowered(const Lowering *l)
{
    task_fail(l->b->task, SWZ_ERROR_UNSUPPORTED, l->instruction->where, "not-lowered",
              "this version of Swizzle cannot run '%s'", instruction_name(l, l->instruction));
}

bool does_nothing(Opcode opcode)
{
    switch (opcode) {
    case SM1_NOP:
    case SM1_PHASE:
    case SM1_COMMENT:
    case SM1_DCL:
    case SM1_DEF:
    case SM1_DEFI:
    case SM1_DEFB:
    case SM4_NOP:
    case SM4_HS_DECLS:
    case SM4_ABORT: // these two act only in a debugging rasteriser
    case SM4_DEBUG_BREAK: return true;
    default: return opcode > SM1_LAST_OPCODE && sm4_is_declaration(opcode);
    }
}

static Value apply_to_component(Lowering *l, const Rule *rule, const Vector *sources, uint32_t component)
{
    IrInstruction operation = {.op = (uint8_t)rule->op};
    for (uint32_t s = 0; s < MAX_SOURCES; s++)
        operation.operands[s] = sources[s].at[component];
    if (rule->each)
        return rule->each(l, operation.operands);
    Value result = ir_add_instruction(l->b, operation);
    return ir_op_infos[rule->op].type == TYPE_BOOL ? truth_word(l->b, result) : result;
}

static void apply_to_sources(Lowering *l, const Rule *rule)
{
    Vector sources[MAX_SOURCES] = {0};
    for (uint32_t s = 0; s < MAX_SOURCES && s + 1 < l->instruction->operand_count; s++)
        sources[s] = read_source(l, s + 1);
    if (rule->whole) {
        write_result(l, 0, rule->whole(l, sources));
        return;
    }
    Vector result = {0};
    for (uint32_t c = 0; c < 4; c++)
        if (writes_component(l, 0, c))
            result.at[c] = apply_to_component(l, rule, sources, c);
    write_result(l, 0, result);
}

bool makes_step(Opcode opcode)
{
    switch (opcode) {
    case SM1_LABEL:
    case SM4_LABEL:
    case SM4_HS_CONTROL_POINT_PHASE:
    case SM4_HS_FORK_PHASE:
    case SM4_HS_JOIN_PHASE: return false;
    default: return !does_nothing(opcode);
    }
}

void lower_instruction(Lowering *l, const Instruction *instruction)
{
    if (does_nothing(instruction->opcode))
        return;
    bool sm1_arithmetic =
        instruction->opcode <= SM1_LAST_OPCODE && sm1_infos[instruction->opcode].destinations;
    if (!instruction->coissue || !sm1_arithmetic)
        commit_results(l);
    if (instruction->predicate && !sm1_arithmetic)
        task_fail(l->b->task, SWZ_ERROR_SHADER, instruction->where, "predicated-flow",
                  "'%s' cannot have a predicate; test p0 with if, breakp or callnz",
                  instruction_name(l, instruction));

    l->instruction = instruction;
    const Rule *rule = l->rules[instruction->opcode];
    if (!rule)
        fail_not_lowered(l);
    watch_before(l, instruction);
    if (rule->custom)
        rule->custom(l);
    else
        apply_to_sources(l, rule);
    watch_after(l, instruction);
}
