// What only pixel shaders do: discarding and derivatives (D3D11.3 sections 22.5 and 16.8), and evaluating
// attributes (16.5).
#include "lower/instrument/watch.h"
#include "lower/numeric/sample_positions.h"

// ---- Discarding ----

static void discard_if(Lowering *l, Value condition)
{
    ir_set(l->b, l->discarded, IR(l->b, OR, lower_discarded(l), condition));
}

void lower_set_helper(Lowering *lowering, Value is_helper)
{
    lowering->is_helper = is_helper;
}

Value may_store(Lowering *l)
{
    Value discarded = lower_discarded(l);
    return ir_not(l->b, l->is_helper ? IR(l->b, OR, l->is_helper, discarded) : discarded);
}

static void discard(Lowering *l)
{
    discard_if(l, read_condition(l, 0));
}

static void texkill(Lowering *l)
{
    Builder *b = l->b;
    const Operand *operand = &l->instruction->operands[0];
    bool of_coordinates = has_texture_temps(l) && operand->file == REG_TEXTURE;
    Place place = {.reg = operand_register(operand)};
    Vector tested = of_coordinates ? watch_read(l, operand, &place, MASK_XYZ, load_input(l, &place, MASK_XYZ))
                                   : read_source(l, 0);
    uint32_t mask = operand->mask & (is_ps_1(l) ? MASK_XYZ : MASK_ALL);
    Value any = ir_bool(b, false);
    for (uint32_t c = 0; c < 4; c++)
        if (mask >> c & 1) {
            Value negative = IR(b, FLT, tested.at[c], ir_float(b, 0));
            any = IR(b, OR, any, IR(b, AND, negative, read_predicate(l, c)));
        }
    discard_if(l, any);
}

// ---- Derivatives ----

bool is_known_everywhere(const Lowering *l, uint32_t operand)
{
    const Operand *source = &l->instruction->operands[operand];
    for (uint32_t i = 0; i < source->index_count; i++)
        if (source->index[i].relative)
            return false;
    return register_infos[source->file].role == ROLE_INPUT && !has_texture_temps(l);
}

static Value neighbour(Lowering *l, Value value, Axis axis, uint32_t operand)
{
    Builder *b = l->b;
    Value theirs = ir_swap(b, value, axis);
    if (is_known_everywhere(l, operand))
        return theirs;
    Value present = is_nonzero(b, ir_swap(b, truth_word(b, IR(b, ACTIVE, 0)), axis));
    return IR(b, SELECT, present, theirs, value);
}

static Value is_second_along(Builder *b, Axis axis)
{
    Value lane = IR(b, LANE, 0);
    return is_nonzero(b, IR(b, AND, lane, ir_word(b, axis)));
}

static Value fine_derivative(Lowering *l, Value value, Axis axis, uint32_t operand)
{
    Builder *b = l->b;
    if (!l->options.quads)
        return ir_float(b, 0);
    Value other = neighbour(l, value, axis, operand);
    Value second = is_second_along(b, axis);
    Value from = IR(b, SELECT, second, other, value);
    return IR(b, FSUB, IR(b, SELECT, second, value, other), from);
}

Value coarse_derivative(Lowering *l, Value value, Axis axis, uint32_t operand)
{
    Value fine = fine_derivative(l, value, axis, operand);
    if (!l->options.quads)
        return fine;
    Axis across = axis == AXIS_X ? AXIS_Y : AXIS_X;
    Value other = neighbour(l, fine, across, operand);
    return IR(l->b, SELECT, is_second_along(l->b, across), other, fine);
}

static Value fine_x(Lowering *l, const Value *s)
{
    return fine_derivative(l, s[0], AXIS_X, 1);
}

static Value fine_y(Lowering *l, const Value *s)
{
    return fine_derivative(l, s[0], AXIS_Y, 1);
}

static Value coarse_x(Lowering *l, const Value *s)
{
    return coarse_derivative(l, s[0], AXIS_X, 1);
}

static Value coarse_y(Lowering *l, const Value *s)
{
    return coarse_derivative(l, s[0], AXIS_Y, 1);
}

// ---- Attributes ----

// An invocation that stands alone has no gradients, so an attribute is the same all over its pixel.
static void evaluate_at(Lowering *l, Value dx, Value dy)
{
    size_t bytes = l->interface->inputs.count * sizeof(Vector);
    Vector *usual = arena_copy(&l->b->task->scratch, storage_inputs(l), bytes);
    if (l->options.evaluate)
        l->options.evaluate(l->options.user, dx, dy);
    write_result(l, 0, read_source(l, 1));
    memcpy(storage_inputs(l), usual, bytes);
}

static void evaluate_centroid(Lowering *l)
{
    evaluate_at(l, 0, 0);
}

static void evaluate_sample(Lowering *l)
{
    Vector position = sample_position(l->b, l->options.samples, read_scalar(l, 2));
    evaluate_at(l, position.at[0], position.at[1]);
}

static void evaluate_snapped(Lowering *l)
{
    Vector offset = read_source(l, 2);
    Value dx = sixteenths_of_pixel(l->b, offset.at[0]);
    evaluate_at(l, dx, sixteenths_of_pixel(l->b, offset.at[1]));
}

static const Rule rules[] = {
    {SM1_TEXKILL, .custom = texkill},
    {SM1_DSX, .each = coarse_x},
    {SM1_DSY, .each = coarse_y},

    {SM4_DISCARD, .custom = discard},
    {SM4_DERIV_RTX, .each = coarse_x},
    {SM4_DERIV_RTY, .each = coarse_y},
    {SM4_DERIV_RTX_COARSE, .each = coarse_x},
    {SM4_DERIV_RTY_COARSE, .each = coarse_y},
    {SM4_DERIV_RTX_FINE, .each = fine_x},
    {SM4_DERIV_RTY_FINE, .each = fine_y},
    {SM4_EVAL_CENTROID, .custom = evaluate_centroid},
    {SM4_EVAL_SAMPLE_INDEX, .custom = evaluate_sample},
    {SM4_EVAL_SNAPPED, .custom = evaluate_snapped},
};

const Family pixel_family = {rules, COUNT_OF(rules)};
