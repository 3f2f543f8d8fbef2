#include "lower/numeric/formats.h"

#include "lower/numeric/maths.h"

enum {
    WORD_BITS = 32,
    HALF_BITS = 16,
    HALF_MAGNITUDE_BITS = 15, // floats of 11 and 10 bits are the top of these
    FRACTION_BITS = 23,
    FLOAT_BIAS = 127,
    SHARED_EXPONENT_BIT = 27,
    SHARED_FRACTION_BITS = 9,
    SHARED_BIAS = 15 + SHARED_FRACTION_BITS // with the fraction taken as an integer
};

#define SHARED_LARGEST 65408.0f

#define SRGB_GAMMA 2.4f
#define SRGB_SCALE 1.055f
#define SRGB_SLOPE 12.92f
#define SRGB_KNEE 0.04045f
#define SRGB_LINEAR_KNEE 0.0031308f

static bool is_signed(Channel channel)
{
    return channel.encoding == ENCODING_SNORM || channel.encoding == ENCODING_SINT ||
           channel.encoding == ENCODING_SSCALED;
}

static uint32_t all_ones(uint32_t bits)
{
    return bit_field(UINT32_MAX, 0, bits);
}

static uint32_t largest_code(Channel channel)
{
    return all_ones(channel.bits - is_signed(channel));
}

static Value power(Builder *b, Value base, float exponent)
{
    return maths_exp2(b, IR(b, FMUL, maths_log2(b, base), ir_float(b, exponent)));
}

// scale * (x - 1) + 1, which leaves 1 exact.
static Value scale_about_one(Builder *b, Value x, float scale)
{
    Value one = ir_float(b, 1);
    return IR(b, FMA, IR(b, FSUB, x, one), ir_float(b, scale), one);
}

// ---- Reading ----

static Value extract(Builder *b, Channel channel, const Value *words)
{
    Value word = words[channel.first_bit / WORD_BITS];
    uint32_t below = channel.first_bit % WORD_BITS, above = WORD_BITS - below - channel.bits;
    if (is_signed(channel))
        return IR(b, SAR, IR(b, SHL, word, ir_word(b, above)), ir_word(b, above + below));
    Value lowered = IR(b, SHR, word, ir_word(b, below));
    return above ? IR(b, AND, lowered, ir_word(b, all_ones(channel.bits))) : lowered;
}

static Value normalise(Builder *b, Channel channel, Value code)
{
    Value number = IR(b, ITOF, code);
    // Unlike one multiplication, these two round every code as the division would.
    if (largest_code(channel) == UINT8_MAX)
        return IR(b, FMUL, IR(b, FMUL, number, ir_float(b, 3)), ir_float(b, 1.0f / (3 * UINT8_MAX)));
    return IR(b, FDIV, number, ir_float(b, (float)largest_code(channel)));
}

static Value srgb_to_linear(Builder *b, Value x)
{
    Value line = IR(b, FMUL, x, ir_float(b, 1 / SRGB_SLOPE));
    Value curve = power(b, scale_about_one(b, x, 1 / SRGB_SCALE), SRGB_GAMMA);
    return IR(b, SELECT, IR(b, FLE, x, ir_float(b, SRGB_KNEE)), line, curve);
}

static Value read_float(Builder *b, uint32_t bits, Value code)
{
    if (bits == WORD_BITS)
        return code;
    return IR(b, HTOF, bits == HALF_BITS ? code : IR(b, SHL, code, ir_word(b, HALF_MAGNITUDE_BITS - bits)));
}

static Value power_of_two(Builder *b, Value biased_exponent)
{
    return IR(b, SHL, biased_exponent, ir_word(b, FRACTION_BITS));
}

static Value shared_unit(Builder *b, Value word)
{
    Value exponent = IR(b, SHR, word, ir_word(b, SHARED_EXPONENT_BIT));
    return power_of_two(b, IR(b, ADD, exponent, ir_word(b, FLOAT_BIAS - SHARED_BIAS)));
}

static Value read_channel(Builder *b, Channel channel, const Value *words)
{
    Value code = extract(b, channel, words);
    switch (channel.encoding) {
    case ENCODING_UNORM: return normalise(b, channel, code);
    case ENCODING_SNORM: return IR(b, FMAX, normalise(b, channel, code), ir_float(b, -1));
    case ENCODING_SRGB: return srgb_to_linear(b, normalise(b, channel, code));
    case ENCODING_USCALED:
    case ENCODING_SSCALED: return IR(b, ITOF, code);
    case ENCODING_FLOAT: return read_float(b, channel.bits, code);
    case ENCODING_SHARED: return IR(b, FMUL, IR(b, ITOF, code), shared_unit(b, words[0]));
    default: return code;
    }
}

Vector unpack_layout(Builder *b, FormatLayout layout, const Value *words)
{
    Vector rgba = replicate(ir_word(b, 0));
    rgba.at[3] = layout.is_integer ? ir_word(b, 1) : ir_float(b, 1);
    for (uint32_t i = 0; i < 4; i++)
        if (layout.channels[i].encoding)
            rgba.at[i] = read_channel(b, layout.channels[i], words);
    return rgba;
}

Vector unpack_texel(Builder *b, swz_format format, const Value *words)
{
    return unpack_layout(b, format_layout(format), words);
}

// ---- Writing ----

// NaN becomes 0.
static Value clamp(Builder *b, Value x, float low, float high)
{
    if (low < 0)
        x = IR(b, SELECT, IR(b, FEQ, x, x), x, ir_float(b, 0));
    return IR(b, FMIN, IR(b, FMAX, x, ir_float(b, low)), ir_float(b, high));
}

Value clamp_to_format(Builder *b, swz_format format, Value value)
{
    FormatLayout layout = format_layout(format);
    Encoding encoding = layout.channels[layout.channels[0].encoding ? 0 : 3].encoding;
    if (encoding == ENCODING_UNORM || encoding == ENCODING_SRGB)
        return clamp(b, value, 0, 1);
    return encoding == ENCODING_SNORM ? clamp(b, value, -1, 1) : value;
}

// `x` is within the channel's range. Ties round away from zero.
static Value quantise(Builder *b, Channel channel, Value x)
{
    Value scale = ir_float(b, (float)largest_code(channel)), half = ir_float(b, 0.5f);
    if (channel.bits > FRACTION_BITS) // a float this large has no room for the half
        return IR(b, FTOI, IR(b, FROUND, IR(b, FMUL, x, scale)));
    if (is_signed(channel))
        half = IR(b, OR, half, IR(b, AND, x, ir_word(b, FLOAT_SIGN)));
    return IR(b, FTOI, IR(b, FMA, x, scale, half));
}

static Value linear_to_srgb(Builder *b, Value x)
{
    Value line = IR(b, FMUL, x, ir_float(b, SRGB_SLOPE));
    Value curve = scale_about_one(b, power(b, x, 1 / SRGB_GAMMA), SRGB_SCALE);
    return IR(b, SELECT, IR(b, FLE, x, ir_float(b, SRGB_LINEAR_KNEE)), line, curve);
}

static Value write_float(Builder *b, uint32_t bits, Value x)
{
    if (bits == WORD_BITS)
        return x;
    if (bits == HALF_BITS)
        return IR(b, FTOH, x);
    Value magnitude = IR(b, FTOH, ir_fabs(b, maths_at_least(b, x, 0)));
    return IR(b, SHR, magnitude, ir_word(b, HALF_MAGNITUDE_BITS - bits));
}

static Value write_channel(Builder *b, Channel channel, Value x)
{
    uint32_t largest = largest_code(channel);
    float least_number = is_signed(channel) ? -(float)largest - 1 : 0;
    switch (channel.encoding) {
    case ENCODING_UNORM: return quantise(b, channel, clamp(b, x, 0, 1));
    case ENCODING_SNORM: return quantise(b, channel, clamp(b, x, -1, 1));
    case ENCODING_SRGB: return quantise(b, channel, linear_to_srgb(b, clamp(b, x, 0, 1)));
    case ENCODING_USCALED:
    case ENCODING_SSCALED: return IR(b, FTOI, IR(b, FROUND, clamp(b, x, least_number, (float)largest)));
    case ENCODING_UINT: return IR(b, UMIN, x, ir_word(b, largest));
    case ENCODING_SINT: return IR(b, IMIN, IR(b, IMAX, x, ir_word(b, ~largest)), ir_word(b, largest));
    default: return write_float(b, channel.bits, x);
    }
}

static Value pack_shared(Builder *b, Vector rgba)
{
    Value largest = ir_float(b, 0);
    for (uint32_t i = 0; i < 3; i++) {
        rgba.at[i] = clamp(b, rgba.at[i], 0, SHARED_LARGEST);
        largest = IR(b, FMAX, largest, rgba.at[i]);
    }
    // Rounding the largest may carry into its exponent.
    Value rounded = IR(b, ADD, largest, ir_word(b, 1u << (FRACTION_BITS - SHARED_FRACTION_BITS)));
    Value least = ir_word(b, FLOAT_BIAS - SHARED_BIAS + SHARED_FRACTION_BITS - 1);
    Value exponent = IR(b, SUB, IR(b, UMAX, IR(b, SHR, rounded, ir_word(b, FRACTION_BITS)), least), least);
    Value scale = power_of_two(b, IR(b, SUB, ir_word(b, FLOAT_BIAS + SHARED_BIAS), exponent));

    Value word = IR(b, SHL, exponent, ir_word(b, SHARED_EXPONENT_BIT));
    for (uint32_t i = 0; i < 3; i++) {
        Value fraction = IR(b, FTOI, IR(b, FROUND, IR(b, FMUL, rgba.at[i], scale)));
        word = IR(b, OR, word, IR(b, SHL, fraction, ir_word(b, i * SHARED_FRACTION_BITS)));
    }
    return word;
}

void pack_layout(Builder *b, FormatLayout layout, Vector rgba, Value *words)
{
    for (uint32_t i = 0; i < 4; i++)
        words[i] = ir_word(b, 0);
    if (layout.channels[0].encoding == ENCODING_SHARED) {
        words[0] = pack_shared(b, rgba);
        return;
    }
    for (uint32_t i = 0; i < 4; i++) {
        Channel channel = layout.channels[i];
        bool repeats_luminance =
            i && layout.channels[0].encoding && channel.first_bit == layout.channels[0].first_bit;
        if (!channel.encoding || repeats_luminance)
            continue;
        Value code = write_channel(b, channel, rgba.at[i]);
        if (is_signed(channel))
            code = IR(b, AND, code, ir_word(b, all_ones(channel.bits)));
        Value *word = &words[channel.first_bit / WORD_BITS];
        *word = IR(b, OR, *word, IR(b, SHL, code, ir_word(b, channel.first_bit % WORD_BITS)));
    }
}

void pack_texel(Builder *b, swz_format format, Vector rgba, Value *words)
{
    pack_layout(b, format_layout(format), rgba, words);
}
