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
    Level result = {.offset = ir_word(b, 0),
                    .row_pitch = DESCRIPTOR(b, resource, ResourceDescriptor, row_pitch),
                    .slice_pitch = DESCRIPTOR(b, resource, ResourceDescriptor, slice_pitch)};
    for (uint32_t axis = 0; axis < COUNT_OF(result.sides); axis++)
        result.sides[axis] = descriptor_word(b, resource->descriptor, axis * (uint32_t)sizeof(uint32_t));
    if (!level || resource->state.one_level)
        return result;

    Value entry = IR(b, MUL, level, ir_word(b, sizeof(uint32_t)));
    entry = IR(b, ADD, entry, ir_word(b, offsetof(ResourceDescriptor, level_offsets)));
    ir_load(b, resource->descriptor, ir_bool(b, true), entry, sizeof(uint32_t), &result.offset);
    for (uint32_t axis = 0; axis < COUNT_OF(result.sides); axis++)
        result.sides[axis] = IR(b, UMAX, IR(b, SHR, result.sides[axis], level), ir_word(b, 1));
    result.row_pitch = IR(b, MUL, result.sides[0], ir_word(b, resource->state.element_bytes));
    result.slice_pitch = IR(b, MUL, result.row_pitch, result.sides[1]);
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
