// Numbers, literals and names of an SM4/5 listing.
#include "base/number.h"
#include "text/encoding.h"
#include "text/sm4/printer.h"

#include <math.h>

enum {
    MOST_DECIMAL_INTEGER = 10000, // fxc prints larger ones in hexadecimal
    FXC_DECIMALS = 6,
    MOST_DECIMALS = 14,
    WORD_BITS = 32,
    FLOAT_QUIET = 1 << 22,
    LONGEST_NAME = 1024
};

// Below this, a float times a million is an integer of 53 bits once rounded.
#define MOST_SCALED_FLOAT 1e9

static void put_digits(Sm4Printer *printer, uint64_t number, unsigned decimals)
{
    char digits[sizeof "18446744073709551615."], *at = digits + sizeof digits;
    *--at = '\0';
    for (unsigned place = 0; number || place <= decimals; place++, number /= 10) {
        if (decimals && place == decimals)
            *--at = '.';
        *--at = (char)('0' + number % 10);
    }
    sm4_put(printer, at);
}

void sm4_put_number(Sm4Printer *printer, uint64_t number)
{
    if (number < 10)
        sm4_put_char(printer, (char)('0' + number));
    else
        put_digits(printer, number, 0);
}

void sm4_put_signed(Sm4Printer *printer, int32_t number)
{
    if (number < 0)
        sm4_put_char(printer, '-');
    sm4_put_number(printer, (uint64_t)(number < 0 ? -(int64_t)number : number));
}

static void put_hex_digits(Sm4Printer *printer, uint32_t word)
{
    for (int shift = WORD_BITS - 4; shift >= 0; shift -= 4)
        sm4_put_char(printer, "0123456789abcdef"[word >> shift & 0xf]);
}

void sm4_put_hex(Sm4Printer *printer, uint32_t word)
{
    sm4_put(printer, "0x");
    put_hex_digits(printer, word);
}

void sm4_put_keyword(Sm4Printer *printer, const Sm4Keyword *list, uint32_t value)
{
    const char *keyword = sm4_keyword_text(list, value);
    printer->is_lossy |= !keyword;
    if (keyword)
        sm4_put(printer, keyword);
    else
        sm4_put_number(printer, value);
}

// As Microsoft's printf writes an infinity or a NaN with six decimals.
static void put_special(Sm4Printer *printer, bool negative, bool quiet, bool has_payload)
{
    sm4_put(printer, negative ? "-1.#" : "1.#");
    if (quiet)
        sm4_put(printer, negative && !has_payload ? "IND00" : "QNAN0");
    else
        sm4_put(printer, has_payload ? "SNAN0" : "INF00");
}

// Whether the decimal number that is nearest to `decimal` certainly reads as `value`. Halfway between two
// floats, rounding twice may differ from rounding once.
static bool reads_as(double decimal, float value)
{
    const uint64_t half = 1 << 28;
    uint64_t bits;
    memcpy(&bits, &decimal, sizeof bits);
    return (float)decimal == value && (bits & (2 * half - 1)) != half;
}

static void put_finite(Sm4Printer *printer, float magnitude)
{
    if (magnitude >= MOST_SCALED_FLOAT) {
        sm4_put(printer, format_fixed(magnitude, FXC_DECIMALS).text);
        return;
    }
    double scale = 1e6;
    for (unsigned decimals = FXC_DECIMALS; decimals <= MOST_DECIMALS; decimals++) {
        uint64_t digits = (uint64_t)(magnitude * scale + 0.5); // fxc rounds a half up
        if (printer->style == SWZ_LISTING_FXC || reads_as((double)digits / scale, magnitude)) {
            put_digits(printer, digits, decimals);
            return;
        }
        scale *= 10;
    }
    sm4_put(printer, format_float(magnitude).text);
}

static void put_float(Sm4Printer *printer, uint32_t bits)
{
    if ((bits & FLOAT_EXPONENT) != FLOAT_EXPONENT) {
        float value;
        memcpy(&value, &bits, sizeof value);
        if (bits & FLOAT_SIGN)
            sm4_put_char(printer, '-');
        put_finite(printer, fabsf(value));
    } else if (bits & FLOAT_FRACTION && printer->style != SWZ_LISTING_FXC) {
        sm4_put_hex(printer, bits);
    } else {
        put_special(printer, bits & FLOAT_SIGN, bits & FLOAT_QUIET, bits & (FLOAT_QUIET - 1));
    }
}

// Where the type is unknown, fxc takes zero, denormals, infinities and NaNs for integers.
static bool looks_like_float(uint32_t bits)
{
    uint32_t exponent = bits & FLOAT_EXPONENT;
    return bits == FLOAT_SIGN || (exponent && exponent != FLOAT_EXPONENT);
}

void sm4_put_value(Sm4Printer *printer, Sm4OperandKind kind, uint32_t bits)
{
    if (kind == SM4_KIND_FLOAT || (kind == SM4_KIND_UNTYPED && looks_like_float(bits)))
        put_float(printer, bits);
    else if (bits + MOST_DECIMAL_INTEGER <= 2 * MOST_DECIMAL_INTEGER)
        sm4_put_signed(printer, (int32_t)bits);
    else
        sm4_put_hex(printer, bits);
}

static void put_double(Sm4Printer *printer, const uint32_t words[2])
{
    const uint64_t quiet = (uint64_t)1 << 51;
    uint64_t bits = (uint64_t)words[1] << WORD_BITS | words[0];
    bool is_exact = printer->style != SWZ_LISTING_FXC;
    double value, read;
    memcpy(&value, &bits, sizeof value);
    if (isfinite(value)) {
        NumberText number = format_fixed(value, FXC_DECIMALS);
        if (is_exact && !(parse_double(number.text, strlen(number.text), &read) && read == value))
            number = format_double(value);
        sm4_put(printer, number.text);
    } else if (is_exact) {
        sm4_put_hex(printer, words[1]);
        put_hex_digits(printer, words[0]);
        return;
    } else {
        put_special(printer, words[1] & FLOAT_SIGN, bits & quiet, bits & (quiet - 1));
    }
    sm4_put_char(printer, 'l');
}

void sm4_put_literal(Sm4Printer *printer, Sm4OperandKind kind, const Operand *operand)
{
    bool is_double = operand->file == REG_DOUBLE_LITERAL;
    size_t count = operand->selection == SELECT_SCALAR ? 1 : COUNT_OF(operand->literal);
    sm4_put(printer, register_infos[operand->file].spelling);
    for (size_t i = 0; i < count; i += is_double ? 2 : 1) {
        sm4_put(printer, !i ? "(" : kind == SM4_KIND_UNTYPED ? "," : ", ");
        if (is_double)
            put_double(printer, operand->literal + i);
        else
            sm4_put_value(printer, kind, operand->literal[i]);
    }
    sm4_put_char(printer, ')');
}

const char *sm4_safe_name(const Sm4Printer *printer, const char *name)
{
    size_t length = 0;
    while (length < LONGEST_NAME && name[length])
        length++;
    Text safe = {.arena = &printer->task->scratch};
    text_add_printable(&safe, name, length);
    mask_unusual_spaces(safe.data, safe.length);
    for (size_t i = 0; i < safe.length; i++)
        if (safe.data[i] == ' ' || safe.data[i] == '\t' || safe.data[i] == ';')
            safe.data[i] = '?';
    return length ? safe.data : "?";
}
