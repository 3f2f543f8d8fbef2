// Step 7 of sampling.h: loads the texels of a footprint, with the border colour (D3D11.3 section 7.18.9.1),
// comparison (7.18.15) and the corners of cubes (7.18.12).
#include "lower/numeric/compare.h"
#include "lower/numeric/formats.h"
#include "lower/texture/texture.h"

#include <limits.h>

static uint32_t words_of_texel(const Texture *t)
{
    return (t->resource->state.element_bytes + 3) / 4;
}

// Packing gives the border colour the format's range, precision and missing channels.
TexelWords border_words(const Texture *t)
{
    Vector colour;
    for (uint32_t c = 0; c < 4; c++)
        colour.at[c] = descriptor_word(t->b, t->sampler->descriptor,
                                       (uint32_t)(offsetof(SamplerDescriptor, border) + c * sizeof(float)));
    TexelWords words;
    pack_layout(t->b, t->layout, colour, words.at);
    return words;
}

static void fetch_singly(const Texture *t, const Footprint *footprint, TexelWords *texels)
{
    Builder *b = t->b;
    for (uint32_t tap = 0; tap < footprint->taps; tap++) {
        Value inside = footprint->inside[tap], *words = texels[tap].at;
        ir_load(b, t->resource->memory, ir_bool(b, true), footprint->offsets[tap],
                t->resource->state.element_bytes, words);
        uint32_t always;
        if (ir_is_constant(b, inside, &always) && always)
            continue;
        TexelWords border = border_words(t);
        for (uint32_t w = 0; w < words_of_texel(t); w++)
            words[w] = IR(b, SELECT, inside, words[w], border.at[w]);
    }
}

static void fetch_pair(const Texture *t, Value enable, Value offset, TexelWords *pair)
{
    Builder *b = t->b;
    uint32_t bytes = t->resource->state.element_bytes, count = words_of_texel(t);
    TexelWords both;
    ir_load(b, t->resource->memory, enable, offset, 2 * bytes, both.at);
    if (bytes < sizeof(uint32_t)) {
        pair[0].at[0] = IR(b, AND, both.at[0], ir_word(b, (1u << bytes * CHAR_BIT) - 1));
        pair[1].at[0] = IR(b, SHR, both.at[0], ir_word(b, bytes * CHAR_BIT));
        return;
    }
    for (uint32_t w = 0; w < 2 * count; w++)
        pair[w / count].at[w % count] = both.at[w];
}

// A scattered load costs much the same whatever its size, so two texels come at once except at an edge.
void fetch_words(const Texture *t, const Footprint *footprint, TexelWords *texels)
{
    Builder *b = t->b;
    uint32_t bytes = t->resource->state.element_bytes;
    if (footprint->taps == 1 || !is_power_of_two(bytes) || 2 * words_of_texel(t) > IR_MAX_PARTS) {
        fetch_singly(t, footprint, texels);
        return;
    }
    for (uint32_t tap = 0; tap < footprint->taps; tap += 2)
        fetch_pair(t, footprint->in_pairs, footprint->offsets[tap], &texels[tap]);

    Fixup fixup = {0};
    for (uint32_t tap = 0; tap < footprint->taps; tap++)
        for (uint32_t w = 0; w < words_of_texel(t); w++)
            fixup_add(b, &fixup, &texels[tap].at[w]);
    ir_if(b, ir_not(b, footprint->in_pairs));
    fetch_singly(t, footprint, texels);
    fixup_end(b, &fixup);
}

Value rounded_reference(const Texture *t)
{
    TexelWords packed;
    pack_layout(t->b, t->layout, replicate(t->lookup->reference), packed.at);
    return unpack_layout(t->b, t->layout, packed.at).at[0];
}

static Vector compare_texel(const Texture *t, Vector texel)
{
    Builder *b = t->b;
    Value passes = compare_values(b, t->sampler->state.comparison, rounded_reference(t), texel.at[0]);
    Value one = ir_float(b, 1);
    return replicate(IR(b, SELECT, passes, one, ir_float(b, 0)));
}

// Written so that three equal values give that value.
static Value average_of_others(Builder *b, const Vector *texels, uint32_t tap, uint32_t c)
{
    Value x = texels[tap ^ 1].at[c], y = texels[tap ^ 2].at[c], z = texels[tap ^ 3].at[c];
    Value third = ir_float(b, 1.0f / 3), all_equal = IR(b, FEQ, x, y);
    all_equal = IR(b, AND, all_equal, IR(b, FEQ, y, z));
    Value average = IR(b, FMA, x, third, IR(b, FMA, y, third, IR(b, FMUL, z, third)));
    return IR(b, SELECT, all_equal, x, average);
}

// Only three faces meet at a corner. The fourth tap is their average.
static void fill_corner(Builder *b, const Footprint *footprint, Vector *texels)
{
    Vector fetched[PLANE_TAPS];
    memcpy(fetched, texels, sizeof fetched);
    Fixup fixup = {0};
    Value at_corner = ir_bool(b, false);
    for (uint32_t tap = 0; tap < PLANE_TAPS; tap++) {
        at_corner = IR(b, OR, at_corner, footprint->is_corner[tap]);
        for (uint32_t c = 0; c < 4; c++)
            fixup_add(b, &fixup, &texels[tap].at[c]);
    }
    ir_if(b, at_corner);
    for (uint32_t tap = 0; tap < PLANE_TAPS; tap++)
        for (uint32_t c = 0; c < 4; c++)
            texels[tap].at[c] = IR(b, SELECT, footprint->is_corner[tap],
                                   average_of_others(b, fetched, tap, c), fetched[tap].at[c]);
    fixup_end(b, &fixup);
}

// In Direct3D 9, the colours that are missing after red read 1. After depth they read 0.
Vector unpack_tap(const Texture *t, const TexelWords *words)
{
    Vector texel = unpack_layout(t->b, t->layout, words->at);
    if (!t->is_d3d9 || !t->layout.channels[0].encoding ||
        swz_format_get_info(t->resource->state.format)->is_depth)
        return texel;
    for (uint32_t c = 1; c < 3; c++)
        if (!t->layout.channels[c].encoding)
            texel.at[c] = ir_float(t->b, 1);
    return texel;
}

void fetch_texels(const Texture *t, const Footprint *footprint, Vector *texels)
{
    TexelWords words[MAX_TAPS] = {0};
    fetch_words(t, footprint, words);
    for (uint32_t tap = 0; tap < footprint->taps; tap++) {
        texels[tap] = unpack_tap(t, &words[tap]);
        if (t->lookup->reference)
            texels[tap] = compare_texel(t, texels[tap]);
    }
    if (footprint->is_corner[0] && swz_format_get_info(t->resource->state.format)->type == SWZ_TYPE_FLOAT)
        fill_corner(t->b, footprint, texels);
}
