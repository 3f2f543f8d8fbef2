// The instructions of Shader Models 4 and 5 that read a texture, or ask about one, with no sampler: ld and
// ldms (D3D11.3 sections 22.4.6 and 22.4.7), resinfo (22.4.14), sampleinfo and samplepos (22.4.21 and
// 22.4.22).
#include "lower/numeric/formats.h"
#include "lower/numeric/sample_positions.h"
#include "lower/texture/texture.h"

// ---- Loads ----

typedef struct Load {
    Vector coordinates;
    Value sample; // or 0
} Load;

static Vector load_at(Lowering *l, const BoundResource *resource, const BoundSampler *sampler, void *user)
{
    (void)sampler;
    Builder *b = l->b;
    const Load *load = user;
    const ResourceState *state = &resource->state;
    bool is_buffer = state->dimension == SM4_DIMENSION_BUFFER;
    Vector at = load->coordinates;
    for (uint32_t axis = 0; axis < dimension_axes(state->dimension) && !is_buffer; axis++)
        at.at[axis] = IR(b, ADD, at.at[axis], ir_word(b, (uint32_t)l->instruction->extensions.offsets[axis]));

    Address address = texel_address(b, resource, at, is_buffer || load->sample ? 0 : at.at[3], load->sample);
    TexelWords words;
    ir_load(b, resource->memory, address.inside, address.offset, state->element_bytes, words.at);
    return unpack_texel(b, state->format, words.at);
}

static void ld(Lowering *l)
{
    uint32_t coordinates = destination_count(l), resource = coordinates + 1, sample = resource + 1;
    Load load = {.coordinates = read_source(l, coordinates)};
    if (sample < l->instruction->operand_count)
        load.sample = read_scalar(l, sample);
    SlotOperand slot = operand_slot(l, resource);
    Vector texel = with_resource(l, slot, replicate(ir_word(l->b, 0)), load_at, &load);
    write_fetched(l, resource, texel);
}

// ---- Sizes ----

// Converts sizes to resinfo's return type. Only the first `axes` are lengths, which have reciprocals.
static Vector express_sizes(Lowering *l, Vector sizes, uint32_t axes)
{
    Sm4InfoType type = sm4_resinfo_type(l->instruction);
    for (uint32_t c = 0; c < 4 && type != SM4_INFO_UINT; c++) {
        sizes.at[c] = IR(l->b, UTOF, sizes.at[c]);
        if (type == SM4_INFO_RECIPROCAL && c < axes)
            sizes.at[c] = IR(l->b, FDIV, ir_float(l->b, 1), sizes.at[c]);
    }
    return sizes;
}

static Vector measure_level(Lowering *l, const BoundResource *resource, const BoundSampler *sampler,
                            void *user)
{
    (void)sampler;
    Builder *b = l->b;
    Value number = *(const Value *)user, zero = ir_word(b, 0);
    TextureShape shape = shape_of(resource->state.dimension);
    Level level = load_level(b, resource, number);
    Vector sizes = replicate(zero);
    memcpy(sizes.at, level.sides, shape.axes * sizeof(Value));
    if (shape.is_array)
        sizes.at[shape.axes] = array_length(b, resource);
    sizes.at[3] = DESCRIPTOR(b, resource, ResourceDescriptor, level_count);

    Value exists = IR(b, ULT, number, sizes.at[3]);
    for (uint32_t c = 0; c < 3; c++)
        sizes.at[c] = IR(b, SELECT, exists, sizes.at[c], zero);
    return express_sizes(l, sizes, shape.axes);
}

static void resinfo(Lowering *l)
{
    Value level = read_scalar(l, 1);
    SlotOperand slot = operand_slot(l, 2);
    Sm4Dimension declared = slot.range == SWZ_NO_PORT ? l->instruction->extensions.dimension
                                                      : l->interface->ranges.items[slot.range].dimension;
    Vector unbound = express_sizes(l, replicate(ir_word(l->b, 0)), dimension_axes(declared));
    write_fetched(l, 2, with_resource(l, slot, unbound, measure_level, &level));
}

// ---- Samples. With an index these give its position, and with value 0 the count ----

static Vector describe_samples(Lowering *l, uint32_t count, Value index)
{
    if (index)
        return sample_position(l->b, count, index);
    Vector result = replicate(ir_word(l->b, 0));
    result.at[0] = ir_word(l->b, sm4_sampleinfo_is_uint(l->instruction) ? count : float_bits((float)count));
    return result;
}

static Vector describe_resource(Lowering *l, const BoundResource *resource, const BoundSampler *sampler,
                                void *user)
{
    (void)sampler;
    return describe_samples(l, resource->state.samples, *(const Value *)user);
}

static void query_samples(Lowering *l)
{
    Value index = l->instruction->opcode == SM4_SAMPLEPOS ? read_scalar(l, 2) : 0;
    Vector result = replicate(ir_word(l->b, 0));
    if (l->instruction->operands[1].file == REG_RASTERIZER)
        result = describe_samples(l, l->options.samples, index);
    else
        result = with_resource(l, operand_slot(l, 1), result, describe_resource, &index);
    write_fetched(l, 1, result);
}

static const Rule rules[] = {
    {SM4_LD, .custom = ld},
    {SM4_LD_S, .custom = ld},
    {SM4_LDMS, .custom = ld},
    {SM4_LDMS_S, .custom = ld},
    {SM4_RESINFO, .custom = resinfo},
    {SM4_SAMPLEINFO, .custom = query_samples},
    {SM4_SAMPLEPOS, .custom = query_samples},
};

const Family texture_query_family = {rules, COUNT_OF(rules)};
