// A shared constant file cannot hold any one shader's `def` values, so a relative read of it checks whether
// it has met one. It compares its index with each of a few; many are looked up, in a branch that is seldom
// taken.
#include "lower/constants.h"

#include "lower/bound.h"

enum {
    BEYOND_ANY_BUFFER = IR_MAX_BUFFER_BYTES / REGISTER_BYTES + 1, // a register whose offset still fits a word
    MOST_COMPARED = 4,                                            // definitions
    MOST_SPANS = 4 // of defined registers that are tested one by one. The last takes in any others
};

static Vector load_register(Builder *b, BufferKind kind, uint32_t index, const Place *place, uint32_t bytes)
{
    uint32_t last = MAX(place->reg.index_count, 1) - 1;
    Value offset;
    if (place->relative[last]) {
        Value number = index_value(b, place, last);
        number = IR(b, UMIN, number, ir_word(b, BEYOND_ANY_BUFFER));
        offset = IR(b, SHL, number, ir_word(b, lowest_bit(bytes)));
    } else {
        offset = ir_word(b, MIN(place->reg.index[last], BEYOND_ANY_BUFFER) * bytes);
    }
    Vector result = {0};
    uint32_t buffer = ir_buffer(b, (IrBuffer){.kind = kind, .index = index, .constant = true});
    ir_load(b, buffer, ir_bool(b, true), offset, bytes, result.at);
    return result;
}

Vector load_buffer(Builder *b, BufferKind kind, uint32_t index, const Place *place)
{
    return load_register(b, kind, index, place, REGISTER_BYTES);
}

// A bool that is true at least where the register has a definition.
static Value may_be_defined(Builder *b, const ConstantBuffer *buffer, Value number)
{
    Value may = ir_bool(b, false);
    for (uint32_t first = 0, end = 0, spans = 1; end < buffer->defined_span; first = end, spans++) {
        while (!buffer->is_defined[first])
            first++;
        end = spans == MOST_SPANS ? buffer->defined_span : first;
        while (end < buffer->defined_span && buffer->is_defined[end])
            end++;
        may = IR(b, OR, may, IR(b, ULT, IR(b, SUB, number, ir_word(b, first)), ir_word(b, end - first)));
    }
    return may;
}

static Vector look_up_definition(Lowering *l, uint32_t buffer, const Place *place, Vector values)
{
    Builder *b = l->b;
    Cell cells[4];
    for (uint32_t c = 0; c < 4; c++) {
        cells[c] = ir_cell(b, TYPE_WORD);
        ir_set(b, cells[c], values.at[c]);
    }
    Value number = index_value(b, place, 0);
    ir_if(b, IR(b, ANY, may_be_defined(b, &l->interface->constant_buffers.items[buffer], number)));
    Value flag = load_register(b, BUFFER_IS_DEFINED, buffer, place, sizeof(bool)).at[0];
    Value is_defined = IR(b, NE, flag, ir_word(b, 0));
    Vector defined = load_buffer(b, BUFFER_DEFINITIONS, buffer, place);
    for (uint32_t c = 0; c < 4; c++)
        ir_set(b, cells[c], IR(b, SELECT, is_defined, defined.at[c], values.at[c]));
    ir_end(b);
    return get_vector(b, cells);
}

static Vector prefer_definition(Lowering *l, uint32_t buffer, const Place *place, Vector values)
{
    Builder *b = l->b;
    const ConstantBuffer *declared = &l->interface->constant_buffers.items[buffer];
    uint32_t numbers[MOST_COMPARED], count = 0;
    ir_spend(b, declared->defined_span / REGISTER_BYTES);
    for (uint32_t number = 0; number < declared->defined_span; number++) {
        if (declared->is_defined[number] && count == MOST_COMPARED)
            return look_up_definition(l, buffer, place, values);
        if (declared->is_defined[number])
            numbers[count++] = number;
    }
    for (size_t i = 0; i < count; i++) {
        const uint32_t *words = &declared->definitions[(size_t)numbers[i] * 4];
        Value meets = IR(b, EQ, index_value(b, place, 0), ir_word(b, numbers[i]));
        for (uint32_t c = 0; c < 4; c++)
            values.at[c] = IR(b, SELECT, meets, ir_word(b, words[c]), values.at[c]);
    }
    return values;
}

Vector load_set_constant(Lowering *l, uint32_t buffer, const Place *place)
{
    if (!is_in_constant_file(l->options.bound, buffer))
        return load_buffer(l->b, BUFFER_CONSTANTS, buffer, place);
    Vector values = load_register(l->b, BUFFER_CONSTANTS, buffer, place, file_register_bytes(buffer));
    if (buffer == SM1_BOOL_CONSTANTS)
        values = replicate(values.at[0]);
    return is_relative(place) ? prefer_definition(l, buffer, place, values) : values;
}
