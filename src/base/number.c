// The C library does the arithmetic. Only the decimal point depends on its locale, so it is never shown
// one, and any that it writes is replaced.
#include "base/number.h"

#include "base/text.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    KEPT_DIGITS = 800,       // more than any halfway point between two doubles has
    HUGE_EXPONENT = 1 << 30, // further than the digits of any input can move the point
    FIXED_FORM_DIGITS = 9    // whole numbers up to this long are written without an exponent
};

// A number as digits and an exponent, or as inf or nan.
typedef struct Plain {
    char text[KEPT_DIGITS + 32];
} Plain;

static const char *special_value(const char *at, const char *end)
{
    static const char *const names[][2] = {
        {"inf", "inf"},    {"infinity", "inf"}, {"1.#inf", "inf"},  {"nan", "nan"},
        {"1.#ind", "nan"}, {"1.#qnan", "nan"},  {"1.#snan", "nan"},
    };
    if (end - at < 3 || (is_digit(*at) && at[2] != '#'))
        return NULL;
    while (*at == '1' && end[-1] == '0')
        end--;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (same_word(at, (size_t)(end - at), names[i][0]))
            return names[i][1];
    return NULL;
}

// Returns where the exponent ends, or NULL if it has no digits.
static const char *read_exponent(const char *at, const char *end, int64_t *exponent)
{
    bool negative = at < end && *at == '-';
    at += at < end && (*at == '-' || *at == '+');
    const char *first = at;
    int64_t value = 0;
    for (; at < end && is_digit(*at); at++)
        value = MIN(value * 10 + (*at - '0'), HUGE_EXPONENT);
    *exponent += negative ? -value : value;
    return at == first ? NULL : at;
}

// Copies the significant digits to `out`, scaled by 10^exponent. Returns NULL if there are no digits.
static const char *read_digits(const char *at, const char *end, char point, char **out, int64_t *exponent)
{
    const char *first = *out;
    bool any = false, after_point = false, dropped = false;
    for (; at < end && (is_digit(*at) || (*at == point && !after_point)); at++) {
        if (*at == point) {
            after_point = true;
            continue;
        }
        any = true;
        *exponent -= after_point;
        if (*out - first == KEPT_DIGITS) {
            dropped |= *at != '0';
            ++*exponent;
        } else if (*at != '0' || *out > first) {
            *(*out)++ = *at;
        }
    }
    *(*out)++ = dropped ? '1' : '0'; // keeps a value just above a halfway point above it
    --*exponent;
    return any ? at : NULL;
}

static bool make_plain(const char *at, size_t length, char point, Plain *plain)
{
    const char *end = at + length;
    char *out = plain->text;
    if (at < end && (*at == '-' || *at == '+'))
        *out++ = *at++;
    const char *special = special_value(at, end);
    if (special) {
        memcpy(out, special, strlen(special) + 1);
        return true;
    }
    int64_t exponent = 0;
    at = read_digits(at, end, point, &out, &exponent);
    if (at && at < end && ascii_lower(*at) == 'e')
        at = read_exponent(at + 1, end, &exponent);
    if (!at)
        return false;
    at += at < end && *at && strchr("fhl", ascii_lower(*at));
    snprintf(out, (size_t)(plain->text + sizeof plain->text - out), "e%lld", (long long)exponent);
    return at == end;
}

bool parse_float_with(const char *text, size_t length, char point, float *value)
{
    Plain plain;
    if (!make_plain(text, length, point, &plain))
        return false;
    *value = strtof(plain.text, NULL);
    return true;
}

bool parse_double_with(const char *text, size_t length, char point, double *value)
{
    Plain plain;
    if (!make_plain(text, length, point, &plain))
        return false;
    *value = strtod(plain.text, NULL);
    return true;
}

bool parse_float(const char *text, size_t length, float *value)
{
    return parse_float_with(text, length, '.', value);
}

bool parse_double(const char *text, size_t length, double *value)
{
    return parse_double_with(text, length, '.', value);
}

static bool parse_in_base(const char *text, size_t length, unsigned base, uint64_t *value)
{
    if (length > 2 && text[0] == '0' && ascii_lower(text[1]) == 'x') {
        base = 16;
        text += 2;
        length -= 2;
    }
    *value = 0;
    for (size_t i = 0; i < length; i++) {
        char c = ascii_lower(text[i]);
        unsigned digit = is_digit(c) ? (unsigned)(c - '0') : c >= 'a' ? (unsigned)(c - 'a' + 10) : base;
        if (digit >= base || __builtin_mul_overflow(*value, base, value) ||
            __builtin_add_overflow(*value, digit, value))
            return false;
    }
    return length > 0;
}

bool parse_unsigned(const char *text, size_t length, uint64_t *value)
{
    return parse_in_base(text, length, 10, value);
}

bool parse_c_unsigned(const char *text, size_t length, uint64_t *value)
{
    while (length && (ascii_lower(text[length - 1]) == 'u' || ascii_lower(text[length - 1]) == 'l'))
        length--;
    return parse_in_base(text, length, length && text[0] == '0' ? 8 : 10, value);
}

// The locale's point may be several bytes long.
static void replace_point(char *text)
{
    char *point = text + strspn(text, "-0123456789");
    if (!*point || *point == 'e')
        return;
    const char *rest = point + strcspn(point, "0123456789");
    *point = '.';
    memmove(point + 1, rest, strlen(rest) + 1);
}

static NumberText format_with(double value, int precision, bool fixed)
{
    NumberText number;
    if (!isfinite(value)) {
        snprintf(number.text, sizeof number.text, "%s", isnan(value) ? "nan" : value < 0 ? "-inf" : "inf");
        return number;
    }
    snprintf(number.text, sizeof number.text, fixed ? "%.*f" : "%.*g", MIN(precision, NUMBER_MAX_PRECISION),
             value);
    replace_point(number.text);
    return number;
}

NumberText format_fixed(double value, int decimals)
{
    return format_with(value, decimals, true);
}

NumberText format_general(double value, int digits)
{
    return format_with(value, digits, false);
}

static bool reads_back(const char *text, double value, bool single)
{
    float as_float;
    double as_double;
    if (single)
        return parse_float(text, strlen(text), &as_float) && as_float == value;
    return parse_double(text, strlen(text), &as_double) && as_double == value;
}

static NumberText format_shortest(double value, bool single)
{
    if (fabs(value) < 1e9 && value == (int32_t)value)
        return format_general(value, FIXED_FORM_DIGITS);
    // %g drops trailing zeros, so only denormals can need fewer digits than always survive a round trip.
    int digits = fabs(value) < (single ? FLT_MIN : DBL_MIN) ? 1 : single ? FLT_DIG : DBL_DIG;
    for (;; digits++) {
        NumberText number = format_general(value, digits);
        if (digits == (single ? FLT_DECIMAL_DIG : DBL_DECIMAL_DIG) || reads_back(number.text, value, single))
            return number;
    }
}

NumberText format_float(float value)
{
    return format_shortest(value, true);
}

NumberText format_double(double value)
{
    return format_shortest(value, false);
}
