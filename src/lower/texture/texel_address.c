#include "lower/texture/texel_address.h"

uint32_t dimension_axes(Sm4Dimension dimension)
{
    switch (dimension) {
    case SM4_DIMENSION_2D:
    case SM4_DIMENSION_2DMS:
    case SM4_DIMENSION_2D_ARRAY:
    case SM4_DIMENSION_2DMS_ARRAY:
    case SM4_DIMENSION_CUBE:
    case SM4_DIMENSION_CUBE_ARRAY: return 2;
    case SM4_DIMENSION_3D: return 3;
    default: return 1;
    }
}

bool dimension_is_array(Sm4Dimension dimension)
{
    return dimension >= SM4_DIMENSION_1D_ARRAY && dimension <= SM4_DIMENSION_CUBE_ARRAY;
}

Level load_level(Builder *b, const BoundResource *resource, Value level)
{
    bool is_first = !level || resource->state.one_level;
    Value row = ir_word(b, offsetof(ResourceDescriptor, levels)), words[IR_MAX_PARTS];
    if (!is_first)
        row = IR(b, ADD, IR(b, MUL, level, ir_word(b, sizeof(LevelDescriptor))), row);
    ir_load(b, resource->descriptor, ir_bool(b, true), row, sizeof(LevelDescriptor), words);

    Level result = {
        .offset = is_first ? ir_word(b, 0) : words[0], .row_pitch = words[1], .slice_pitch = words[2]};
    for (uint32_t axis = 0; axis < COUNT_OF(result.sides); axis++) {
        Value side = descriptor_word(b, resource->descriptor, axis * (uint32_t)sizeof(uint32_t));
        if (!is_first) {
            side = IR(b, SHR, side, level);
            side = IR(b, UMAX, side, ir_word(b, 1));
        }
        result.sides[axis] = side;
    }
    return result;
}

static void require_below(Builder *b, Address *address, Value index, Value count)
{
    address->inside = IR(b, AND, address->inside, IR(b, ULT, index, count));
}

static void advance(Builder *b, Address *address, Value index, Value count, Value pitch)
{
    require_below(b, address, index, count);
    address->offset = IR(b, ADD, address->offset, IR(b, MUL, index, pitch));
}

Address texel_address(Builder *b, const BoundResource *resource, Vector coordinates, Value level,
                      Value sample)
{
    const ResourceState *state = &resource->state;
    Level layout = load_level(b, resource, level);
    Address address = {layout.offset, ir_bool(b, true)};
    if (level)
        require_below(b, &address, level, DESCRIPTOR(b, resource, ResourceDescriptor, level_count));

    Value pitches[] = {ir_word(b, state->element_bytes * state->samples), layout.row_pitch,
                       layout.slice_pitch};
    uint32_t axes = dimension_axes(state->dimension);
    for (uint32_t axis = 0; axis < axes; axis++)
        advance(b, &address, coordinates.at[axis], layout.sides[axis], pitches[axis]);
    if (dimension_is_array(state->dimension)) {
        Value layers = DESCRIPTOR(b, resource, ResourceDescriptor, layers);
        advance(b, &address, coordinates.at[axes], layers,
                DESCRIPTOR(b, resource, ResourceDescriptor, layer_pitch));
    }
    if (sample) {
        Value samples = ir_word(b, state->samples);
        advance(b, &address, sample, samples, ir_word(b, state->element_bytes));
    }
    return address;
}
