// Hands steps 4 to 8 of sampling.h to a native routine (routines/routines.h), for the lookups that it has
// code for.
#include "lower/routines/routines.h"
#include "lower/texture/texture.h"

static IrRoutineCode *routine_for(swz_vector_unit unit)
{
#ifdef __x86_64__
    if (unit >= SWZ_VECTOR_AVX2)
        return unit == SWZ_VECTOR_AVX2 ? sample_with_avx2 : sample_with_avx512;
#endif
    (void)unit;
    return NULL;
}

// ---- Texels ----

enum { NO_FIELD = 4 };

static uint32_t field_of(const TexelKind *kind, Channel channel)
{
    uint32_t field = 0;
    while (field < NO_FIELD && memcmp(&kind->fields[field], &channel, sizeof channel) != 0)
        field++;
    return field;
}

// A comparison reads only the first.
static Channel channel_read(const Texture *t, uint32_t c)
{
    return t->layout.channels[t->lookup->reference ? 0 : c];
}

static bool has_kind(const Texture *t, const TexelKind *kind)
{
    KindFilter filter = t->lookup->reference ? COMPARES : filters_as_bytes(t) ? WEIGHS_BYTES : WEIGHS_FLOATS;
    for (uint32_t c = 0; c < 4; c++)
        if ((filter == COMPARES || channel_read(t, c).encoding) &&
            field_of(kind, channel_read(t, c)) == NO_FIELD)
            return false;
    return kind->filter == filter && kind->bytes == t->resource->state.element_bytes;
}

static bool choose_kind(const Texture *t, SampleState *state)
{
    while (state->kind < KIND_COUNT && !has_kind(t, &texel_kinds[state->kind]))
        state->kind++;
    swz_comparison comparison = t->sampler->state.comparison;
    state->comparison = (uint8_t)comparison;
    bool orders = comparison == SWZ_COMPARE_LESS || comparison == SWZ_COMPARE_LESS_EQUAL ||
                  comparison == SWZ_COMPARE_GREATER || comparison == SWZ_COMPARE_GREATER_EQUAL;
    return state->kind < KIND_COUNT && (orders || !t->lookup->reference);
}

// ---- Addressing and levels ----

static bool choose_axis(const Texture *t, uint32_t axis, SampleState *state)
{
    swz_address mode = t->shape.is_cube ? SWZ_ADDRESS_CLAMP : t->sampler->state.address[axis];
    uint32_t offset = 0;
    if (t->lookup->offsets[axis] && !t->shape.is_cube &&
        !ir_is_constant(t->b, t->lookup->offsets[axis], &offset))
        return false;
    state->address[axis] = (uint8_t)mode;
    state->offsets[axis] = (int8_t)offset;
    state->has_border |= mode == SWZ_ADDRESS_BORDER;
    if (mode == SWZ_ADDRESS_BORDER)
        return t->resource->state.element_bytes <= sizeof(uint32_t);
    bool repeats = mode == SWZ_ADDRESS_WRAP || mode == SWZ_ADDRESS_MIRROR;
    return !(repeats && offset && !state->power_of_two);
}

static Addressing addressing_of(const SampleState *state)
{
    if (state->minifies_linearly != state->magnifies_linearly)
        return MIXED_FILTERS;
    if (state->address[0] != state->address[1] || state->is_array || state->is_cube)
        return ANY_ADDRESSING;
    if (state->address[0] == SWZ_ADDRESS_CLAMP)
        return state->offsets[0] || state->offsets[1] ? ALL_CLAMP_WITH_OFFSETS : ALL_CLAMP;
    return state->address[0] == SWZ_ADDRESS_WRAP && state->power_of_two ? ALL_WRAP : ANY_ADDRESSING;
}

static LodSource choose_lod_source(const Texture *t, const Lod *lod, const SampleState *state)
{
    const Lookup *lookup = t->lookup;
    if (state->minifies_linearly != state->magnifies_linearly)
        return LOD_GIVEN;
    if (state->mip_filter == SWZ_FILTER_NONE)
        return LOD_UNUSED;
    if (!lookup->quad_lanes || lookup->level || lookup->bias || lookup->lod_clamp || lod->ratio ||
        t->shape.is_cube)
        return LOD_GIVEN;
    uint32_t always;
    return ir_is_constant(t->b, lookup->quad_lanes, &always) && always ? LOD_FROM_QUADS : LOD_FROM_ACTIVE;
}

// A point filter alone is quicker inline.
static bool choose_state(const Texture *t, const Lod *lod, SampleState *state)
{
    const ResourceState *resource = &t->resource->state;
    const SamplerState *sampler = &t->sampler->state;
    *state =
        (SampleState){.mip_filter = (uint8_t)(resource->one_level ? SWZ_FILTER_NONE : sampler->mip_filter),
                      .minifies_linearly = sampler->min_filter == SWZ_FILTER_LINEAR,
                      .magnifies_linearly = sampler->mag_filter == SWZ_FILTER_LINEAR,
                      .power_of_two = resource->power_of_two,
                      .is_array = t->shape.is_array,
                      .is_cube = t->shape.is_cube,
                      .is_seamless = t->seamless};
    state->lod_source = (uint8_t)choose_lod_source(t, lod, state);
    return (state->minifies_linearly || state->magnifies_linearly) && t->shape.axes == 2 &&
           resource->samples == 1 && !t->layout.is_integer && choose_kind(t, state) &&
           choose_axis(t, 0, state) && choose_axis(t, 1, state);
}

// ---- The call ----

static void find_operands(const Texture *t, const TexturePoint *point, const Lod *lod,
                          const SampleState *state, Value *operands)
{
    operands[SAMPLE_U] = point->at[0];
    operands[SAMPLE_V] = point->at[1];
    if (state->lod_source == LOD_GIVEN)
        operands[SAMPLE_LOD] = lod->clamped;
    if (state->lod_source == LOD_FROM_ACTIVE)
        operands[SAMPLE_LOD] = truth_word(t->b, t->lookup->quad_lanes);
    if (state->is_array)
        operands[SAMPLE_LAYER_OFFSET] = point->offset;
    if (state->is_cube)
        operands[SAMPLE_FACE_OR_BORDER] = point->face;
    if (state->has_border)
        operands[SAMPLE_FACE_OR_BORDER] = border_words(t).at[0];
    if (t->lookup->reference)
        operands[SAMPLE_REFERENCE] = rounded_reference(t);
}

static Value call_routine(const Texture *t, const TexturePoint *point, const Lod *lod,
                          const SampleState *state)
{
    IrRoutine routine = {.code = routine_for(t->b->routine_unit),
                         .buffers = {[SAMPLE_TEXELS] = t->resource->memory,
                                     [SAMPLE_RESOURCE] = t->resource->descriptor,
                                     [SAMPLE_SAMPLER] = t->sampler->descriptor}};
    memcpy(routine.state, state, sizeof *state);
    Value operands[IR_MAX_OPERANDS] = {0};
    find_operands(t, point, lod, state, operands);
    return ir_call(t->b, &routine, operands);
}

static bool can_compare_block(const Texture *t, const SampleState *state)
{
    for (uint32_t axis = 0; axis < 2; axis++)
        if (state->address[axis] != SWZ_ADDRESS_CLAMP && state->address[axis] != SWZ_ADDRESS_BORDER)
            return false;
    return t->lookup->reference && t->lookup->shares_block && state->lod_source == LOD_UNUSED &&
           !state->is_cube;
}

// The lookups that share the block make the same call, and the builder merges them.
static Vector compare_in_block(const Texture *t, const TexturePoint *point, const Lod *lod, SampleState state)
{
    Builder *b = t->b;
    int first_bit = 0;
    for (int axis = 0; axis < 2; axis++) {
        int first = block_of_offset(state.offsets[axis]);
        first_bit += (state.offsets[axis] - first) * (axis ? BLOCK_SIDE : 1);
        state.offsets[axis] = (int8_t)first;
    }
    state.compares_block = true;
    state.addressing = ANY_ADDRESSING;
    Value block = call_routine(t, point, lod, &state);
    Vector taps[PLANE_TAPS];
    for (int tap = 0; tap < PLANE_TAPS; tap++) {
        Value bit = ir_word(b, 1u << (first_bit + tap / 2 * BLOCK_SIDE + tap % 2));
        Value fails = IR(b, EQ, IR(b, AND, ir_part(b, block, BLOCK_BITS), bit), ir_word(b, 0));
        taps[tap] = replicate(IR(b, SELECT, fails, ir_float(b, 0), ir_float(b, 1)));
    }
    Value across = ir_part(b, block, BLOCK_WEIGHTS), down = ir_part(b, block, BLOCK_WEIGHTS + 1);
    Vector upper = lerp_texels(t, taps[0], taps[1], across), lower = lerp_texels(t, taps[2], taps[3], across);
    return lerp_texels(t, upper, lower, down);
}

bool sample_by_routine(const Texture *t, const TexturePoint *point, const Lod *lod, Vector *colour)
{
    Builder *b = t->b;
    SampleState state;
    if (!routine_for(b->routine_unit) || !b->function->buffers.items[t->resource->memory].constant ||
        !choose_state(t, lod, &state))
        return false;
    state.addressing = (uint8_t)addressing_of(&state);
    if (can_compare_block(t, &state)) {
        *colour = compare_in_block(t, point, lod, state);
        return true;
    }
    Value fields = call_routine(t, point, lod, &state), zero = ir_word(b, 0);
    *colour =
        unpack_tap(t, &(TexelWords){{zero, zero, zero, zero}}); // for the channels that the format lacks
    for (uint32_t c = 0; c < 4; c++)
        if (channel_read(t, c).encoding)
            colour->at[c] = ir_part(b, fields, field_of(&texel_kinds[state.kind], channel_read(t, c)));
    return true;
}
