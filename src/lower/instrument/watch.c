#include "lower/instrument/watch.h"

#include "base/limits.h"
#include "isa/matrix.h"
#include "lower/instrument/watch_events.h"
#include "lower/patch.h"

_Static_assert(LIMIT_INSTRUCTIONS <= 1 << 21 && LIMIT_NESTING < 1 << 9, "a StepSite holds both");

// Returns a tuple. Words that are value 0 are passed as 0.
static Value add_hook(Builder *b, Value enable, WatchEvent event, uint32_t imm, Vector words)
{
    IrInstruction hook = {.op = IR_HOOK, .detail = (uint8_t)event, .imm = imm, .operands = {enable}};
    for (uint32_t c = 0; c < 4; c++)
        hook.operands[1 + c] = words.at[c] ? words.at[c] : ir_word(b, 0);
    return ir_add_instruction(b, hook);
}

static Value report(Lowering *l, WatchEvent event, uint32_t imm, Vector words)
{
    return add_hook(l->b, l->watched, event, imm, words);
}

// A hull shader has several names for one register.
static Place canonical_place(Lowering *l, const Place *place)
{
    return is_patch_register(l, place->reg.file) ? resolve_patch_place(l, place) : *place;
}

// ---- Registers ----

static uint32_t operand_number(const Lowering *l, const Operand *operand)
{
    for (uint32_t i = 0; operand && i < l->instruction->operand_count; i++)
        if (operand == &l->instruction->operands[i])
            return i;
    return IMPLIED_OPERAND;
}

static void report_place(Lowering *l, uint32_t operand, const Place *named, Value mask)
{
    Place place = canonical_place(l, named);
    Vector words = {.at[PLACE_MASK] = mask};
    for (uint32_t i = 0; i < place.reg.index_count; i++)
        words.at[i] = index_value(l->b, &place, i);
    PlaceSite site = {.file = (uint8_t)place.reg.file,
                      .index_count = (uint8_t)place.reg.index_count,
                      .operand = (uint16_t)operand};
    report(l, EVENT_PLACE, site.imm, words);
}

// The components of a source, after its swizzle, that the instruction uses. Rules read all four regardless.
static uint32_t used_components(const Lowering *l, uint32_t operand)
{
    const Instruction *instruction = l->instruction;
    const Rule *rule = l->rules[instruction->opcode];
    if (rule && (rule->op || rule->each))
        return instruction->operands[0].mask;
    if (sm1_matrix(instruction->opcode).columns)
        return (1u << sm1_matrix(instruction->opcode).columns) - 1;
    switch (instruction->opcode) {
    case SM1_DP3:
    case SM1_CRS:
    case SM4_DP3: return MASK_XYZ;
    case SM1_DP2ADD: return operand + 1 < instruction->operand_count ? MASK_X | MASK_Y : MASK_ALL;
    case SM4_DP2: return MASK_X | MASK_Y;
    default: return MASK_ALL;
    }
}

static uint32_t used_mask(const Lowering *l, uint32_t operand)
{
    if (operand == IMPLIED_OPERAND)
        return MASK_ALL;
    uint32_t used = used_components(l, operand), mask = 0;
    for (uint32_t c = 0; c < 4; c++)
        mask |= (used >> c & 1) << l->instruction->operands[operand].swizzle[c];
    return mask;
}

Vector watch_read(Lowering *l, const Operand *operand, const Place *place, uint32_t mask, Vector values)
{
    if (!l->watched)
        return values;
    uint32_t number = operand_number(l, operand);
    report_place(l, number, place, ir_word(l->b, mask & used_mask(l, number)));
    // A derivative may use an input of a lane that has not come this way.
    Value is_reporting = IR(l->b, AND, l->watched, IR(l->b, ACTIVE, 0));
    Value seen = report(l, EVENT_READ, 0, values);
    for (uint32_t c = 0; c < 4; c++)
        if (mask >> c & 1)
            values.at[c] = IR(l->b, SELECT, is_reporting, ir_part(l->b, seen, c), values.at[c]);
    return values;
}

void watch_write(Lowering *l, const Operand *operand, const Place *place, Vector values, Vector enables)
{
    if (!l->watched)
        return;
    Builder *b = l->b;
    Value none = ir_word(b, 0), mask = none;
    for (uint32_t c = 0; c < 4; c++) {
        Value bit = values.at[c] ? ir_word(b, 1u << c) : none;
        mask = IR(b, OR, mask, enables.at[c] ? IR(b, SELECT, enables.at[c], bit, none) : bit);
    }
    report_place(l, operand_number(l, operand), place, mask);
    report(l, EVENT_WRITE, 0, values);
}

// ---- Steps ----

static Vector step_words(Lowering *l)
{
    Builder *b = l->b;
    Place output = canonical_place(l, &(Place){.reg = {REG_OUTPUT, 1, {0}}});
    Vector words = {0};
    words.at[STEP_DISCARDED] = truth_word(b, lower_discarded(l));
    words.at[STEP_LOOP_COUNTER] = l->loop_counter ? ir_get(b, l->loop_counter) : 0;
    if (is_patch_register(l, REG_FORK_INSTANCE_ID))
        words.at[STEP_PHASE_INSTANCE] =
            load_place(l, &(Place){.reg.file = REG_FORK_INSTANCE_ID}, MASK_X).at[0];
    words.at[STEP_OUTPUT_FILE] = ir_word(b, output.reg.file);
    return words;
}

// What closes or divides a block has no rule.
static bool is_branch(const Lowering *l, Opcode opcode)
{
    for (size_t i = 0; i < flow_family.count; i++)
        if (flow_family.rules[i].opcode == opcode)
            return true;
    return opcode == SM4_FCALL || !l->rules[opcode];
}

void watch_before(Lowering *l, const Instruction *instruction)
{
    if (!l->watched)
        return;
    StepSite site = {.position = (uint32_t)(instruction - l->program->instructions.items) & 0x1fffff,
                     .depth = l->call_depth & 0x3ff,
                     .is_branch = is_branch(l, instruction->opcode)};
    report(l, EVENT_BEFORE, site.imm, step_words(l));
}

void watch_after(Lowering *l, const Instruction *instruction)
{
    if (l->watched && !is_branch(l, instruction->opcode))
        report(l, EVENT_AFTER, 0, step_words(l));
}

void watch_emit(Lowering *l)
{
    if (l->watched)
        report(l, EVENT_EMIT, 0, (Vector){0});
}

// ---- The invocation ----

void lower_set_id(Lowering *lowering, Value x, Value y, Value z)
{
    lowering->id = (Vector){{x, y, z}};
}

void watch_begin(Lowering *l)
{
    if (!l->options.mode.watched)
        return;
    Builder *b = l->b;
    Value is_real = l->is_helper ? ir_not(b, l->is_helper) : ir_bool(b, true);
    Value chosen = ir_part(b, add_hook(b, is_real, EVENT_BEGIN, 0, l->id), 0);
    l->watched = is_nonzero(b, chosen);
    FOR_EACH (const Port, port, &l->interface->inputs) {
        Place place = {.reg = port->reg};
        report_place(l, IMPLIED_OPERAND, &place, ir_word(b, MASK_ALL));
        report(l, EVENT_INPUT, 0, load_input(l, &place, MASK_ALL));
    }
}

void watch_end(Lowering *l)
{
    if (l->watched)
        report(l, EVENT_END, 0, step_words(l));
}
