#include "support/test.h"

#include "base/number.h"

#include <math.h>
#include <stdio.h>

static uint32_t parsed_bits(const char *text)
{
    float value;
    assert_true(parse_float(text, strlen(text), &value));
    return float_bits(value);
}

static void floats_are_rounded_once(void **state)
{
    assert_int_equal(parsed_bits("-0"), FLOAT_SIGN);
    assert_int_equal(parsed_bits("00.0125e+2f"), float_bits(1.25f));
    assert_int_equal(parsed_bits("1e99999999999999999999"), FLOAT_EXPONENT);
    assert_int_equal(parsed_bits("-1.#INF00"), FLOAT_SIGN | FLOAT_EXPONENT);
    assert_int_equal(parsed_bits("1.#QNAN0"), FLOAT_NAN);
    assert_int_equal(parsed_bits("1.4e-45"), 1);
    // 2^24 + 1 is halfway between two floats, so a digit however far on decides.
    char text[1100];
    snprintf(text, sizeof text, "16777217.%01000d", 0);
    assert_int_equal(parsed_bits(text), float_bits(0x1p24f));
    snprintf(text, sizeof text, "16777217.%01000d", 1);
    assert_int_equal(parsed_bits(text), float_bits(0x1p24f + 2));
}

static void other_text_is_refused(void **state)
{
    static const char *const texts[] = {"", "-", ".", "1e", "1.2.3", "1,5", " 1", "1ff", "0x", "e5", "1.#"};
    double value;
    uint64_t whole;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_false(parse_double(texts[i], strlen(texts[i]), &value));
        assert_false(parse_unsigned(texts[i], strlen(texts[i]), &whole));
    }
    assert_false(parse_unsigned("18446744073709551616", 20, &whole));
    assert_true(parse_unsigned("18446744073709551615", 20, &whole) && whole == UINT64_MAX);
}

static void formatting_is_short_and_reads_back(void **state)
{
    assert_string_equal(format_float(0.1f).text, "0.1");
    assert_string_equal(format_float(1e6f).text, "1000000");
    assert_string_equal(format_float(-0.0f).text, "-0");
    assert_string_equal(format_float(-INFINITY).text, "-inf");
    assert_string_equal(format_double(0.1 + 0.2).text, "0.30000000000000004");
    assert_string_equal(format_fixed(-1.5, 6).text, "-1.500000");
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        uint32_t bits = random_word(&seed);
        if (!isnan(bits_float(bits)))
            assert_int_equal(parsed_bits(format_float(bits_float(bits)).text), bits);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(floats_are_rounded_once),
        cmocka_unit_test(other_text_is_refused),
        cmocka_unit_test(formatting_is_short_and_reads_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
