// Step 8 of sampling.h: weighs the texels of a footprint (D3D11.3 sections 7.18.8 and 7.18.16.2).
#include "lower/texture/texture.h"

#include <limits.h>

Value fraction_as_float(Builder *b, Value fraction)
{
    Value number = IR(b, ITOF, fraction);
    return IR(b, FMUL, number, ir_float(b, 1.0f / FRACTION_ONE));
}

// Takes no difference, which could overflow or make NaN of an infinity.
static Value lerp_any_floats(Builder *b, Value from, Value to, Value weight)
{
    Value rest = IR(b, FSUB, ir_float(b, 1), weight), has_no_weight = IR(b, FEQ, weight, ir_float(b, 0));
    Value stays = IR(b, OR, has_no_weight, IR(b, FEQ, from, to));
    return IR(b, SELECT, stays, from, IR(b, FMA, to, weight, IR(b, FMUL, from, rest)));
}

Vector lerp_texels(const Texture *t, Vector from, Vector to, Value weight)
{
    Builder *b = t->b;
    bool is_bounded = t->layout.channels[0].encoding != ENCODING_FLOAT || t->lookup->reference;
    for (uint32_t c = 0; c < 4; c++) {
        if (from.at[c] == to.at[c])
            continue;
        from.at[c] = is_bounded ? IR(b, FMA, IR(b, FSUB, to.at[c], from.at[c]), weight, from.at[c])
                                : lerp_any_floats(b, from.at[c], to.at[c], weight);
    }
    return from;
}

// ---- Four bytes of colour, filtered in integers with nothing rounded ----

static bool is_unorm_byte(Channel channel)
{
    return channel.encoding == ENCODING_UNORM && channel.bits == CHAR_BIT &&
           channel.first_bit % CHAR_BIT == 0;
}

bool filters_as_bytes(const Texture *t)
{
    FormatLayout layout = t->layout;
    for (uint32_t c = 0; c < 4; c++)
        if (!is_unorm_byte(layout.channels[c]) && (c < 3 || layout.channels[c].encoding))
            return false;
    return t->resource->state.element_bytes == sizeof(uint32_t) && !t->seamless && !t->lookup->reference;
}

// The weights add up to `total`.
static Value weigh(Builder *b, Value first, Value second, Value weight, uint32_t total)
{
    Value share = IR(b, MUL, first, IR(b, SUB, ir_word(b, total), weight));
    return IR(b, ADD, share, IR(b, MUL, second, weight));
}

// One byte of a column, weighed from top to bottom. Bytes 0 and 2, or 1 and 3, share the arithmetic.
static Value weigh_column(Builder *b, const TexelWords *top, Value weight, uint32_t byte)
{
    Value alternate_bytes = ir_word(b, 0x00ff00ff), shift = ir_word(b, byte % 2 * CHAR_BIT);
    Value upper = IR(b, AND, IR(b, SHR, top[0].at[0], shift), alternate_bytes);
    Value lower = IR(b, AND, IR(b, SHR, top[2].at[0], shift), alternate_bytes);
    Value both = weigh(b, upper, lower, weight, FRACTION_ONE);
    return byte < 2 ? IR(b, AND, both, ir_word(b, UINT16_MAX)) : IR(b, SHR, both, ir_word(b, 2 * CHAR_BIT));
}

// With the sum tripled, one multiplication rounds each whole code as dividing it by 255 would.
static Vector filter_plane_of_bytes(const Texture *t, const Footprint *footprint, const TexelWords *plane)
{
    enum { TOTAL = 3 * FRACTION_ONE };
    Builder *b = t->b;
    FormatLayout layout = t->layout;
    Value across = IR(b, MUL, footprint->weights[0], ir_word(b, TOTAL / FRACTION_ONE));
    Value unit = ir_float(b, 1 / (float)(TOTAL * FRACTION_ONE * UINT8_MAX));
    Vector colour = replicate(ir_float(b, 1));
    for (uint32_t c = 0; c < 4 && layout.channels[c].encoding; c++) {
        uint32_t byte = layout.channels[c].first_bit / CHAR_BIT;
        Value left = weigh_column(b, &plane[0], footprint->weights[1], byte);
        Value right = weigh_column(b, &plane[1], footprint->weights[1], byte);
        colour.at[c] = IR(b, FMUL, IR(b, ITOF, weigh(b, left, right, across, TOTAL)), unit);
    }
    return colour;
}

Vector filter_footprint(const Texture *t, const Footprint *footprint)
{
    Vector colours[MAX_TAPS] = {0};
    uint32_t count = footprint->taps, axis = 0;
    if (footprint->taps >= PLANE_TAPS && filters_as_bytes(t)) {
        TexelWords words[MAX_TAPS];
        fetch_words(t, footprint, words);
        count /= PLANE_TAPS;
        axis = 2;
        for (size_t plane = 0; plane < count; plane++)
            colours[plane] = filter_plane_of_bytes(t, footprint, &words[plane * PLANE_TAPS]);
    } else {
        fetch_texels(t, footprint, colours);
    }
    for (; count > 1; count /= 2, axis++) {
        Value weight = fraction_as_float(t->b, footprint->weights[axis]);
        for (size_t i = 0; i < count / 2; i++)
            colours[i] = lerp_texels(t, colours[2 * i], colours[2 * i + 1], weight);
    }
    return colours[0];
}
