// Each format's conversions, against the specification's arithmetic in doubles.
#include "support/test.h"

#include "isa/formats.h"

#include <math.h>
#include <stdlib.h>

enum { CODES = 1 << 16 };

typedef union Texel {
    float f[4];
    uint32_t u[4];
    int32_t i[4];
} Texel;

static swz_context *context;

static double small_float(uint32_t code, uint32_t bits)
{
    int fraction_bits = bits == 16 ? 10 : (int)bits - 5;
    int exponent = (int)bit_field(code, fraction_bits, 5);
    double fraction = ldexp(bit_field(code, 0, fraction_bits), -fraction_bits);
    double magnitude = exponent == 31 ? (fraction ? NAN : INFINITY)
                       : exponent     ? ldexp(1 + fraction, exponent - 15)
                                      : ldexp(fraction, -14);
    return code >> 15 ? -magnitude : magnitude;
}

static double meaning(Channel channel, uint32_t code)
{
    double range = ldexp(1, (int)channel.bits), unorm = code / (range - 1);
    double with_sign = code < range / 2 ? code : code - range;
    switch (channel.encoding) {
    case ENCODING_UNORM: return unorm;
    case ENCODING_SNORM: return fmax(with_sign / (range / 2 - 1), -1);
    case ENCODING_SRGB: return unorm <= 0.04045 ? unorm / 12.92 : pow((unorm + 0.055) / 1.055, 2.4);
    case ENCODING_SINT:
    case ENCODING_SSCALED: return with_sign;
    case ENCODING_FLOAT: return channel.bits == 32 ? bits_float(code) : small_float(code, channel.bits);
    default: return code;
    }
}

static uint32_t code_in(const uint8_t *texel, const swz_format_info *format, Channel channel)
{
    uint32_t words[4] = {0};
    memcpy(words, texel, format->bytes);
    return bit_field(words[channel.first_bit / 32], channel.first_bit % 32, channel.bits);
}

static void check_channel(const swz_format_info *format, uint32_t index, const uint8_t *texel,
                          const Texel *read, const uint8_t *written)
{
    Channel channel = format_layout(format->format).channels[index];
    uint32_t code = code_in(texel, format, channel);
    double wanted = channel.encoding ? meaning(channel, code) : index == 3, got = read->f[index];
    if (format->type == SWZ_TYPE_INT)
        got = read->i[index];
    else if (format->type == SWZ_TYPE_UINT || channel.encoding == ENCODING_UINT)
        got = read->u[index];
    else
        wanted = (float)wanted;
    bool is_close = channel.encoding == ENCODING_SRGB && wanted < 1 && fabs(got - wanted) <= wanted * 4e-6;
    if (got != wanted && !is_close && !(isnan(got) && isnan(wanted)))
        fail_msg("%s: code %#x of channel %u reads %.9g, not %.9g", format->name, code, index, got, wanted);

    uint32_t again = code_in(written, format, channel);
    bool has_twin = (channel.encoding == ENCODING_SNORM && wanted == -1) || isnan(wanted);
    double twin = meaning(channel, again);
    if (again != code && !(has_twin && (twin == wanted || (isnan(twin) && isnan(wanted)))))
        fail_msg("%s: code %#x of channel %u is written back as %#x", format->name, code, index, again);
}

// Every code of every channel of up to 16 bits, and a spread of the wider ones.
static void codes_read_exactly_and_round_trip(void **state)
{
    static uint8_t texels[CODES * MAX_TEXEL_BYTES], written[sizeof texels];
    static Texel read[CODES];
    const swz_format_info *format;
    for (size_t row = 0; (format = swz_format_at(row)); row++) {
        if (format->expands_to || format->format == SWZ_FORMAT_R9G9B9E5_SHAREDEXP)
            continue;
        FormatLayout layout = format_layout(format->format);
        uint32_t widest = 0;
        for (int i = 0; i < 4; i++)
            widest = MAX(widest, layout.channels[i].bits);
        size_t count = widest > 16 ? 4096 : (size_t)1 << widest;
        for (size_t n = 0; n < count; n++) {
            uint32_t words[4] = {0};
            for (uint32_t i = 0; i < 4; i++) {
                Channel channel = layout.channels[i];
                uint32_t step = i && channel.first_bit == layout.channels[0].first_bit ? 0 : i;
                uint32_t code = -(uint32_t)(n + step * 37) * (widest > 16 && n > 1 ? 0x9e3779b1 : 1);
                words[channel.first_bit / 32] |= bit_field(code, 0, channel.bits) << channel.first_bit % 32;
            }
            memcpy(texels + n * format->bytes, words, format->bytes);
        }
        assert_int_equal(swz_format_unpack(context, format->format, texels, count, read), SWZ_OK);
        assert_int_equal(swz_format_pack(context, format->format, read, count, written), SWZ_OK);
        for (size_t n = 0; n < count; n++)
            for (uint32_t i = 0; i < 4; i++)
                check_channel(format, i, texels + n * format->bytes, &read[n], written + n * format->bytes);
    }
}

static void values_pack_as_worked_out(void **state)
{
    static const struct {
        const char *format;
        Texel value;
        uint64_t packed;
    } cases[] = {
        {"r8g8b8a8_unorm", {{0.5f, NAN, INFINITY, -1}}, 0x00ff0080},
        {"r8g8b8a8_snorm", {{-0.5f, NAN, 2, -2}}, 0x817f00c0},
        {"r8g8b8a8_unorm_srgb", {{0.5f, 0.002f, 1, 0.5f}}, 0x80ff07bc},
        {"d3dcolor", {{1, 0.2f, 0, 0.4f}}, 0x66ff3300},
        {"r5g6b5", {{1, 0, 1.0f / 31}}, 0xf801},
        {"a1r5g5b5", {{1, 0, 0, 0.5f}}, 0xfc00},
        {"a4r4g4b4", {{1, 0.2f, 0, 0.4f}}, 0x6f30},
        {"a2r10g10b10", {{1, 0, 0, 1.0f / 3}}, 0x7ff00000},
        {"a8l8", {{0.2f, 1, 1, 0.4f}}, 0x6633},
        {"a8", {{1, 1, 1, 0.2f}}, 0x33},
        {"l6v5u5", {{-1, 1, 1}}, 0xfdf1},
        {"r8g8_uint", {.u = {256, 7}}, 0x07ff},
        {"r8g8_sint", {.i = {-200, 200}}, 0x7f80},
        {"short2", {{-2.5f, 1e9f}}, 0x7ffffffe},
        {"dec3n", {{1, -1, 0}}, 0x000805ff},
        {"r16g16_float", {{1e9f, 1.0009f}}, 0x3c007bff},
        {"r11g11b10_float", {{-1, 1e9f, INFINITY}}, 0x3e0ull << 22 | 0x7bf << 11},
        {"r11g11b10_float", {{-INFINITY, -0.0f, 1}}, 0x1e0ull << 22},
        {"d24s8", {.u = {0x3f800000, 5}}, 0x05ffffff},
        {"d32_float_s8x24_uint", {.u = {0x3f000000, 5}}, 0x053f000000},
        {"r9g9b9e5_sharedexp", {{6.25f, 12.5f, 3.125f}}, 0x999320c8}, // the specification's example
        {"r9g9b9e5_sharedexp", {{INFINITY, NAN, -1}}, 0xf80001ff},
        {"r9g9b9e5_sharedexp", {{0.9999f, 0, 0}}, 0x80000100},
        {"r9g9b9e5_sharedexp", {{0x1p-24f, 0, 0}}, 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint64_t packed = 0;
        assert_int_equal(
            swz_format_pack(context, swz_format_find(cases[i].format)->format, &cases[i].value, 1, &packed),
            SWZ_OK);
        if (packed != cases[i].packed)
            fail_msg("case %zu, %s: %#llx", i, cases[i].format, (unsigned long long)packed);
    }
}

static void a_shared_exponent_scales_all_three(void **state)
{
    Texel read, wanted = {{6.25f, 12.5f, 3.125f, 1}};
    assert_int_equal(
        swz_format_unpack(context, SWZ_FORMAT_R9G9B9E5_SHAREDEXP, &(uint32_t){0x999320c8}, 1, &read), SWZ_OK);
    assert_memory_equal(read.u, wanted.u, sizeof read.u);
}

static void formats_are_found_by_name_and_number(void **state)
{
    const swz_format_info *format;
    for (size_t i = 0; (format = swz_format_at(i)); i++) {
        assert_ptr_equal(swz_format_find(format->name), format);
        assert_ptr_equal(swz_format_get_info(format->format), format);
        assert_int_equal(format->is_depth, (format->name[0] == 'd' && format->name[1] <= '9') ||
                                               strstr("intz rawz df16 df24", format->name));
    }
    assert_int_equal(swz_format_find("R32G32 float")->format, 16);
    assert_int_equal(swz_format_find("DXT5")->format, 77);
    assert_null(swz_format_find("r32g32"));
    assert_null(swz_format_get_info(SWZ_FORMAT_NONE));
    Texel in = {0}, out;
    assert_int_equal(swz_format_pack(context, SWZ_FORMAT_BC1_UNORM, &in, 1, &out), SWZ_ERROR_UNSUPPORTED);
    assert_int_equal(swz_format_unpack(context, SWZ_FORMAT_NONE, &in, 1, &out), SWZ_ERROR_ARGUMENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(codes_read_exactly_and_round_trip),
                                       cmocka_unit_test(values_pack_as_worked_out),
                                       cmocka_unit_test(a_shared_exponent_scales_all_three),
                                       cmocka_unit_test(formats_are_found_by_name_and_number)};
    if (swz_context_create(NULL, &context))
        return EXIT_FAILURE;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    swz_context_destroy(context);
    return failures;
}
