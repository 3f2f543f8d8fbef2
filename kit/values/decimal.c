#include "values/decimal.h"

#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

// The number digits * 10^exponent.
typedef struct Decimal {
    uint64_t digits;
    int exponent;
} Decimal;

enum {
    LARGEST_EXACT_POWER = 22, // of ten, in a double
    HUGE_EXPONENT = 100000,   // reading stops counting here
    // Numbers whose first digit stands between these powers of ten are written without an exponent.
    SMALLEST_PLAIN_POWER = -5,
    LARGEST_PLAIN_POWER = FLT_DECIMAL_DIG - 1,
};

static const uint64_t largest_exact_integer = (uint64_t)1 << DBL_MANT_DIG;

// One rounding when the exponent is within LARGEST_EXACT_POWER.
static double scale_by_ten(double value, int exponent)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    for (; exponent > LARGEST_EXACT_POWER; exponent -= LARGEST_EXACT_POWER)
        value *= powers[LARGEST_EXACT_POWER];
    for (; exponent < -LARGEST_EXACT_POWER; exponent += LARGEST_EXACT_POWER)
        value /= powers[LARGEST_EXACT_POWER];
    return exponent < 0 ? value / powers[-exponent] : value * powers[exponent];
}

// ---- Reading ----

typedef struct Scan {
    Decimal number;
    bool negative;
} Scan;

static bool skip_sign(const char **at, const char *end)
{
    return *at < end && (**at == '-' || **at == '+') && *(*at)++ == '-';
}

static bool scan_exponent(const char *at, const char *end, Decimal *number)
{
    bool negative = skip_sign(&at, end);
    const char *first = at;
    int exponent = 0;
    for (; at < end && is_digit(*at); at++)
        if (exponent < HUGE_EXPONENT)
            exponent = exponent * 10 + (*at - '0');
    number->exponent += negative ? -exponent : exponent;
    return at > first && at == end;
}

static bool scan_decimal(Span text, char point, Scan *scan)
{
    const char *at = text.data, *end = at + text.length;
    *scan = (Scan){.negative = skip_sign(&at, end)};
    Decimal number = {0};
    bool has_digit = false, past_point = false;
    for (; at < end; at++) {
        if (is_digit(*at)) {
            has_digit = true;
            if (number.digits < UINT64_MAX / 10 - 1) {
                number.digits = number.digits * 10 + (uint64_t)(*at - '0');
                number.exponent -= past_point;
            } else {
                number.exponent += !past_point;
            }
        } else if (*at == point && !past_point) {
            past_point = true;
        } else {
            break;
        }
    }
    scan->number = number;
    return has_digit &&
           (at == end || ((*at == 'e' || *at == 'E') && scan_exponent(at + 1, end, &scan->number)));
}

// Whether a few units of error in `estimate` could change which float is nearest.
static bool is_near_float_midpoint(double estimate)
{
    const uint64_t spare = (uint64_t)1 << (DBL_MANT_DIG - FLT_MANT_DIG), margin = 8;
    uint64_t bits;
    memcpy(&bits, &estimate, sizeof bits);
    return (bits + spare / 2 + margin) % spare <= 2 * margin;
}

bool decimal_to_float(Span text, char point, float *value)
{
    Scan scan;
    if (!scan_decimal(text, point, &scan))
        return false;
    if (abs(scan.number.exponent) <= 2 * LARGEST_EXACT_POWER) {
        double estimate = scale_by_ten((double)scan.number.digits, scan.number.exponent);
        if (estimate == 0 ||
            (estimate > FLT_MIN && estimate < FLT_MAX && !is_near_float_midpoint(estimate))) {
            *value = (float)(scan.negative ? -estimate : estimate);
            return true;
        }
    }
    return parse_float_with(text.data, text.length, point, value);
}

bool decimal_to_double(Span text, char point, double *value)
{
    Scan scan;
    if (!scan_decimal(text, point, &scan))
        return false;
    if (scan.number.digits <= largest_exact_integer && abs(scan.number.exponent) <= LARGEST_EXACT_POWER) {
        double size = scale_by_ten((double)scan.number.digits, scan.number.exponent);
        *value = scan.negative ? -size : size;
        return true;
    }
    return parse_double_with(text.data, text.length, point, value);
}

// ---- Writing ----

// The numbers that round to one float, in units of 10^exponent that give it nine or ten digits.
typedef struct Interval {
    double low, middle, high;
    int exponent;
} Interval;

// Well above the rounding error of those doubles, and well below one unit.
static const double doubt = 1e-4;

static double float_with_bits(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static Interval interval_around(float value)
{
    const double log10_of_2 = 0.30102999566398120;
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    double below = float_with_bits(bits - 1);
    double above = value == FLT_MAX ? value + (value - below) : float_with_bits(bits + 1);
    int exponent = (int)floor(ilogbf(value) * log10_of_2) - (FLT_DECIMAL_DIG - 1);
    double scale = scale_by_ten(1, -exponent);
    return (Interval){(below + value) / 2 * scale, value * scale, (above + value) / 2 * scale, exponent};
}

// The shortest number in the interval widened by `margin`. `units` is that number in the interval's units.
static Decimal shortest_within(Interval interval, double margin, double *units)
{
    uint64_t low = (uint64_t)(int64_t)(interval.low - margin) + 1;
    uint64_t high = (uint64_t)(int64_t)(interval.high + margin);
    double step = 1;
    Decimal result = {.exponent = interval.exponent};
    for (; (low + 9) / 10 <= high / 10; result.exponent++) {
        low = (low + 9) / 10;
        high /= 10;
        step *= 10;
    }
    uint64_t nearest = (uint64_t)llrint(interval.middle / step);
    result.digits = nearest < low ? low : nearest > high ? high : nearest;
    *units = (double)result.digits * step;
    return result;
}

// Many programs read a double and then narrow it, so that way must work too.
static bool reads_back(Decimal number, float value)
{
    char text[2 * FLOAT_TEXT_SIZE];
    snprintf(text, sizeof text, "%llue%d", (unsigned long long)number.digits, number.exponent);
    return strtof(text, NULL) == value && (float)strtod(text, NULL) == value;
}

static Decimal shortest_decimal(float value)
{
    Interval interval = interval_around(value);
    double units;
    Decimal number = shortest_within(interval, doubt, &units);
    if ((units > interval.low + doubt && units < interval.high - doubt) || reads_back(number, value))
        return number;
    return shortest_within(interval, -doubt, &units);
}

// Writes `count` digits, with a point after the first `whole` of them unless those are all.
static char *write_digits(char *at, uint64_t digits, int count, int whole)
{
    char *end = at + count + (whole < count);
    for (char *digit = end; count > 0; digits /= 10) {
        *--digit = (char)('0' + digits % 10);
        if (--count == whole)
            *--digit = '.';
    }
    return end;
}

static char *write_decimal(char *at, Decimal number)
{
    int count = 1;
    for (uint64_t bound = 10; bound <= number.digits; bound *= 10)
        count++;
    int power = number.exponent + count - 1;
    if (power < SMALLEST_PLAIN_POWER || power > LARGEST_PLAIN_POWER) {
        at = write_digits(at, number.digits, count, 1);
        *at++ = 'e';
        *at++ = power < 0 ? '-' : '+';
        return write_digits(at, (uint64_t)abs(power), 2, 2);
    }
    if (power < 0)
        return write_digits(at, number.digits, count - power, 1);
    at = write_digits(at, number.digits, count, power + 1);
    for (int zeros = number.exponent; zeros > 0; zeros--)
        *at++ = '0';
    return at;
}

size_t float_to_decimal(float value, char text[FLOAT_TEXT_SIZE])
{
    char *at = text;
    if (signbit(value) && !isnan(value))
        *at++ = '-';
    if (!isfinite(value))
        at = stpcpy(at, isnan(value) ? "nan" : "inf");
    else
        at = write_decimal(at, value == 0 ? (Decimal){0} : shortest_decimal(fabsf(value)));
    *at = '\0';
    return (size_t)(at - text);
}
