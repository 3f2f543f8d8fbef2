// Reads sources and writes results: swizzles, modifiers (D3D11.3 sections 22.18 and 22.19), masks and
// predicates. Results stay pending until commit_results, so an instruction reads all its sources first.
#include "isa/sm1.h"
#include "isa/sm4.h"
#include "lower/instrument/stop.h"
#include "lower/instrument/watch.h"
#include "lower/precision.h"
#include "lower/storage.h"

typedef struct Result {
    Place place;
    Vector values, enables;
} Result;

typedef struct Results {
    LIST(Result) pending;
} Results;

static Sm4OperandKind operand_kind(const Lowering *l, uint32_t operand)
{
    return is_sm4(l->program->version) ? sm4_operand_kind(l->instruction, operand) : SM4_KIND_FLOAT;
}

// ---- Modifiers ----

static Value modify_float(Builder *b, SourceModifier modifier, Value x)
{
    switch (modifier) {
    case MODIFIER_NEGATE: return ir_fneg(b, x);
    case MODIFIER_ABS: return ir_fabs(b, x);
    case MODIFIER_BIAS: return IR(b, FSUB, x, ir_float(b, 0.5f));
    case MODIFIER_X2: return IR(b, FADD, x, x);
    case MODIFIER_SIGN: return modify_float(b, MODIFIER_X2, modify_float(b, MODIFIER_BIAS, x));
    case MODIFIER_COMPLEMENT: return IR(b, FSUB, ir_float(b, 1), x);
    case MODIFIER_ABS_NEGATE: return ir_fneg(b, ir_fabs(b, x));
    case MODIFIER_BIAS_NEGATE: return ir_fneg(b, modify_float(b, MODIFIER_BIAS, x));
    case MODIFIER_X2_NEGATE: return ir_fneg(b, modify_float(b, MODIFIER_X2, x));
    case MODIFIER_SIGN_NEGATE: return ir_fneg(b, modify_float(b, MODIFIER_SIGN, x));
    case MODIFIER_NOT: return truth_word(b, ir_not(b, is_nonzero(b, x)));
    default: return x;
    }
}

static Value modify_integer(Builder *b, SourceModifier modifier, Value x)
{
    if (modifier == MODIFIER_ABS || modifier == MODIFIER_ABS_NEGATE)
        x = IR(b, IMAX, x, modify_integer(b, MODIFIER_NEGATE, x));
    if (modifier == MODIFIER_NEGATE || modifier == MODIFIER_ABS_NEGATE)
        x = IR(b, SUB, ir_word(b, 0), x);
    return x;
}

static Value modify(Builder *b, SourceModifier modifier, Sm4OperandKind kind, uint32_t component, Value x)
{
    switch (kind) {
    case SM4_KIND_FLOAT:
    case SM4_KIND_UNTYPED: return modify_float(b, modifier, x);
    case SM4_KIND_DOUBLE: return component % 2 ? modify_float(b, modifier, x) : x; // the sign's word
    default: return modify_integer(b, modifier, x);
    }
}

// ---- Sources ----

static Vector read_operand(Lowering *l, const Operand *operand, Sm4OperandKind kind, uint32_t count);

Place locate_operand(Lowering *l, const Operand *operand)
{
    Place place = {.reg = operand_register(operand), .where = operand->where};
    if (!place.where.source)
        place.where = l->instruction->where;
    for (uint32_t i = 0; i < operand->index_count; i++)
        if (operand->index[i].relative)
            place.relative[i] = read_operand(l, operand->index[i].relative, SM4_KIND_INT, 1).at[0];
    return place;
}

// ps_1_x narrows the range of its constants and colours.
static Vector load_in_range(Lowering *l, const Operand *operand, const Place *place, uint32_t mask)
{
    Vector values = watch_read(l, operand, place, mask, load_place(l, place, mask));
    RegisterFile file = place->reg.file;
    if (is_ps_1(l) && (file == REG_CONSTANT || file == REG_INPUT))
        for (uint32_t c = 0; c < 4; c++)
            if (mask >> c & 1)
                values.at[c] = clamp_float(l->b, values.at[c], file == REG_CONSTANT ? -1 : 0, 1);
    return values;
}

Value lower_register(Lowering *lowering, Register reg, uint32_t component)
{
    return load_in_range(lowering, NULL, &(Place){.reg = reg}, 1u << component).at[component];
}

// The first `count` components after the swizzle.
static Vector read_swizzled(Lowering *l, const Operand *operand, uint32_t count)
{
    Vector result = {0};
    if (operand->file == REG_LITERAL || operand->file == REG_DOUBLE_LITERAL) {
        bool one_double = operand->file == REG_DOUBLE_LITERAL && operand->selection == SELECT_SCALAR;
        for (uint32_t c = 0; c < count; c++)
            result.at[c] = ir_word(l->b, operand->literal[one_double ? c % 2 : operand->swizzle[c]]);
        return result;
    }
    uint32_t mask = 0;
    for (uint32_t c = 0; c < count; c++)
        mask |= 1u << operand->swizzle[c];
    Place place = locate_operand(l, operand);
    Vector values = load_in_range(l, operand, &place, mask);
    for (uint32_t c = 0; c < count; c++)
        result.at[c] = values.at[operand->swizzle[c]];
    return result;
}

static Vector read_operand(Lowering *l, const Operand *operand, Sm4OperandKind kind, uint32_t count)
{
    if (operand->modifier == MODIFIER_DIVIDE_Z || operand->modifier == MODIFIER_DIVIDE_W) {
        Vector result = read_swizzled(l, operand, 4);
        Value divisor = result.at[operand->modifier == MODIFIER_DIVIDE_Z ? 2 : 3];
        for (uint32_t c = 0; c < 2; c++)
            result.at[c] = projective_divide(l->b, result.at[c], divisor);
        return result;
    }
    Vector result = read_swizzled(l, operand, count);
    for (uint32_t c = 0; c < count; c++)
        result.at[c] = modify(l->b, operand->modifier, kind, c,
                              coarsen_source(l, operand, kind, operand->swizzle[c], result.at[c]));
    return result;
}

Vector read_source(Lowering *l, uint32_t operand)
{
    return read_operand(l, &l->instruction->operands[operand], operand_kind(l, operand), 4);
}

Value read_scalar(Lowering *l, uint32_t operand)
{
    return read_operand(l, &l->instruction->operands[operand], operand_kind(l, operand), 1).at[0];
}

Vector read_row(Lowering *l, uint32_t operand, uint32_t rows)
{
    Operand row = l->instruction->operands[operand];
    row.index[0].offset += rows;
    return read_operand(l, &row, operand_kind(l, operand), 4);
}

Value read_predicate(Lowering *l, uint32_t component)
{
    const Operand *predicate = l->instruction->predicate;
    if (!predicate)
        return ir_bool(l->b, true);
    return is_nonzero(l->b, read_operand(l, predicate, SM4_KIND_FLOAT, component + 1).at[component]);
}

Value read_condition(Lowering *l, uint32_t operand)
{
    bool sm4 = is_sm4(l->program->version);
    if (!sm4 && sm1_infos[l->instruction->opcode].form == SM1_FORM_COMPARE) {
        Value left = read_source(l, operand).at[3];
        return compare_floats(l, left, read_source(l, operand + 1).at[3]);
    }
    Value nonzero = is_nonzero(l->b, read_scalar(l, operand));
    return sm4 && !sm4_tests_nonzero(l->instruction) ? ir_not(l->b, nonzero) : nonzero;
}

// ---- Results ----

void results_begin(Lowering *l)
{
    l->results = NEW(&l->b->task->scratch, Results);
}

bool writes_component(const Lowering *l, uint32_t operand, uint32_t component)
{
    const Operand *destination = &l->instruction->operands[operand];
    return destination->file != REG_NULL && destination->mask >> component & 1;
}

static Value finish_float(Lowering *l, const Operand *destination, Value x)
{
    Builder *b = l->b;
    int8_t shift = l->instruction->shift;
    if (shift) {
        float power = (float)(1 << (shift < 0 ? -shift : shift));
        x = IR(b, FMUL, x, ir_float(b, shift < 0 ? 1 / power : power));
    }
    if (l->instruction->saturate)
        x = clamp_float(b, x, 0, 1);
    if (destination->file == REG_ADDRESS)
        x = IR(b, FTOI, l->instruction->opcode == SM1_MOVA ? x : IR(b, FFLOOR, x));
    return x;
}

void write_result(Lowering *l, uint32_t operand, Vector result)
{
    const Operand *destination = &l->instruction->operands[operand];
    if (destination->file == REG_NULL)
        return;
    Sm4OperandKind kind = operand_kind(l, operand);
    bool floats = (kind == SM4_KIND_FLOAT || kind == SM4_KIND_UNTYPED) && destination->file != REG_PREDICATE;
    if (kind == SM4_KIND_DOUBLE && l->instruction->saturate)
        result = saturate_doubles(l->b, result);

    Result pending = {.place = locate_operand(l, destination)};
    for (uint32_t c = 0; c < 4; c++) {
        if (!writes_component(l, operand, c) || !result.at[c])
            continue;
        pending.values.at[c] = floats ? finish_float(l, destination, result.at[c]) : result.at[c];
        pending.values.at[c] = coarsen_result(l, destination, kind, pending.values.at[c]);
        if (l->instruction->predicate)
            pending.enables.at[c] = read_predicate(l, c);
    }
    watch_write(l, destination, &pending.place, pending.values, pending.enables);
    stop_check_result(l, operand, pending.values, pending.enables);
    LIST_PUSH(&l->b->task->scratch, &l->results->pending, pending);
}

uint32_t destination_count(const Lowering *l)
{
    return sm4_info(l->instruction->opcode)->destination_count;
}

void write_fetched(Lowering *l, uint32_t operand, Vector fetched)
{
    Vector result;
    for (uint32_t c = 0; c < 4; c++)
        result.at[c] = fetched.at[l->instruction->operands[operand].swizzle[c]];
    write_result(l, 0, result);
    // All memory is mapped, so the status is always the same.
    if (is_sm4(l->program->version) && destination_count(l) > 1)
        write_result(l, 1, replicate(ir_word(l->b, UINT32_MAX)));
}

void commit_results(Lowering *l)
{
    FOR_EACH (const Result, result, &l->results->pending)
        store_place(l, &result->place, result->values, result->enables);
    l->results->pending.count = 0;
}
