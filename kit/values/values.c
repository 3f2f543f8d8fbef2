#include "values/values.h"

#include "base/cpu.h"
#include "base/number.h"

#include <math.h>

static const char hex_digits[] = "0123456789abcdef";
enum { HEX_DIGITS_IN_WORD = 8 };

static const char not_a_number[] = "is not a number; write one like 0.5, -3i, 7u, 0x3f800000, inf or nan";

static const char *one_word(uint32_t word, Value *value)
{
    *value = (Value){{word}, 1};
    return NULL;
}

static const char *two_words(uint64_t bits, Value *value)
{
    *value = (Value){{(uint32_t)bits, (uint32_t)(bits >> 32)}, 2};
    return NULL;
}

static const char *parse_bits(Span digits, swz_type type, Value *value)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < digits.length; i++) {
        const char *digit = digits.data[i] >= '0' ? strchr(hex_digits, digits.data[i] | ('a' - 'A')) : NULL;
        if (!digit)
            return "is not hexadecimal; write raw bits like 0x3f800000";
        bits = bits << 4 | (uint64_t)(digit - hex_digits);
    }
    if (digits.length > HEX_DIGITS_IN_WORD && digits.length <= 2 * HEX_DIGITS_IN_WORD &&
        type == SWZ_TYPE_DOUBLE)
        return two_words(bits, value);
    if (digits.length == 0 || digits.length > HEX_DIGITS_IN_WORD)
        return "needs 1 to 8 hexadecimal digits, as in 0x3f800000";
    return one_word((uint32_t)bits, value);
}

// inf and nan, as C, Python, JavaScript and spreadsheets spell them.
static bool parse_special(Span text, double *number)
{
    bool negative = span_skip(&text, "-");
    if (!negative)
        span_skip(&text, "+");
    if (span_is(text, "inf") || span_is(text, "infinity"))
        *number = negative ? -INFINITY : INFINITY;
    else if (span_is(text, "nan"))
        *number = negative ? -NAN : NAN;
    else
        return false;
    return true;
}

static const char *parse_as_float(Span text, char point, Value *value)
{
    float number;
    double special;
    if (decimal_to_float(text, point, &number)) {
        if (isinf(number))
            return "is too large for a float; write inf for infinity";
    } else if (parse_special(text, &special)) {
        number = (float)special;
    } else {
        return not_a_number;
    }
    uint32_t word;
    memcpy(&word, &number, sizeof word);
    return one_word(word, value);
}

static const char *parse_as_double(Span text, char point, Value *value)
{
    double number;
    if (decimal_to_double(text, point, &number)) {
        if (isinf(number))
            return "is too large for a double; write inf for infinity";
    } else if (!parse_special(text, &number)) {
        return not_a_number;
    }
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return two_words(bits, value);
}

static const char *parse_as_integer(Span text, swz_type type, char point, Value *value)
{
    if (span_is(text, "true") || span_is(text, "false"))
        return one_word(span_is(text, "true"), value);
    double number;
    bool is_whole = decimal_to_double(text, point, &number) && number == floor(number);
    if (type == SWZ_TYPE_BOOL && !(is_whole && (number == 0 || number == 1)))
        return "is not a boolean; write true or false";
    if (!is_whole)
        return "is not an integer; for the bits of a float, write one like 0.5f";
    if (type == SWZ_TYPE_INT && (number < INT32_MIN || number > INT32_MAX))
        return "is outside the range of an integer, -2147483648 to 2147483647";
    if (type == SWZ_TYPE_UINT && (number < 0 || number > UINT32_MAX))
        return "is outside the range of an unsigned integer, 0 to 4294967295";
    return one_word((uint32_t)(int64_t)number, value);
}

static swz_type take_suffix(Span *text, swz_type plain)
{
    static const char suffixes[] = {
        [SWZ_TYPE_FLOAT] = 'f', [SWZ_TYPE_INT] = 'i', [SWZ_TYPE_UINT] = 'u', [SWZ_TYPE_DOUBLE] = 'l'};
    if (text->length < 2 || is_digit(text->data[text->length - 1]))
        return plain;
    char before = text->data[text->length - 2];
    const char *suffix = memchr(suffixes, text->data[text->length - 1] | ('a' - 'A'), sizeof suffixes);
    if (!suffix || !(is_digit(before) || before == '.'))
        return plain;
    text->length--;
    return (swz_type)(suffix - suffixes);
}

const char *parse_value(Span text, swz_type type, char point, Value *value)
{
    if (text.length > 1 && (text.data[1] == 'x' || text.data[1] == 'X') && span_skip(&text, "0x"))
        return parse_bits(text, type, value);
    type = take_suffix(&text, type);
    switch (type) {
    case SWZ_TYPE_FLOAT: return parse_as_float(text, point, value);
    case SWZ_TYPE_DOUBLE: return parse_as_double(text, point, value);
    default: return parse_as_integer(text, type, point, value);
    }
}

size_t format_bits(uint32_t word, char text[VALUE_TEXT_SIZE])
{
    char *digits = stpcpy(text, "0x");
    for (size_t i = HEX_DIGITS_IN_WORD; i-- > 0; word >>= 4)
        digits[i] = hex_digits[word & 0xf];
    digits[HEX_DIGITS_IN_WORD] = '\0';
    return (size_t)(digits - text) + HEX_DIGITS_IN_WORD;
}

size_t format_count(uint64_t count, char *text)
{
    size_t length = 1;
    for (uint64_t rest = count / 10; rest; rest /= 10)
        length++;
    text[length] = '\0';
    for (size_t i = length; i-- > 0; count /= 10)
        text[i] = (char)('0' + count % 10);
    return length;
}

size_t format_value(uint32_t word, swz_type type, char text[VALUE_TEXT_SIZE])
{
    float number;
    switch (type) {
    case SWZ_TYPE_FLOAT: memcpy(&number, &word, sizeof number); return float_to_decimal(number, text);
    case SWZ_TYPE_BOOL: return (size_t)(stpcpy(text, word ? "true" : "false") - text);
    case SWZ_TYPE_DOUBLE: return format_bits(word, text);
    default:
        if (type == SWZ_TYPE_UINT || word <= INT32_MAX)
            return format_count(word, text);
        text[0] = '-';
        return 1 + format_count(0u - word, text + 1);
    }
}

const char *swz_value_parse(const char *text, size_t length, swz_type type, uint32_t words[2],
                            uint32_t *count)
{
    if (!text || !words || !count || (unsigned)type > SWZ_TYPE_DOUBLE)
        return "cannot be read with these arguments";
    Value value = {0};
    FloatMode callers_mode = float_environment_enter();
    const char *fault = parse_value(span_trim((Span){text, length}), type, '.', &value);
    float_environment_restore(callers_mode);
    memcpy(words, value.words, sizeof value.words);
    *count = value.word_count;
    return fault;
}

size_t swz_value_format(uint32_t word, swz_type type, char text[SWZ_VALUE_TEXT_SIZE])
{
    FloatMode callers_mode = float_environment_enter();
    size_t length = text ? format_value(word, type, text) : 0;
    float_environment_restore(callers_mode);
    return length;
}

size_t swz_value_format_double(double value, char text[SWZ_VALUE_TEXT_SIZE])
{
    FloatMode callers_mode = float_environment_enter();
    size_t length = text ? (size_t)(stpcpy(text, format_double(value).text) - text) : 0;
    float_environment_restore(callers_mode);
    return length;
}

uint32_t component_of_word(uint32_t mask, size_t index)
{
    for (uint32_t component = 0; component < COMPONENTS; component++)
        if (mask >> component & 1 && index-- == 0)
            return component;
    return 0;
}

const swz_port *port_of_name(const swz_shader *shader, const swz_name_info *name)
{
    if (name->kind == SWZ_NAME_INPUT)
        return swz_shader_input(shader, name->port);
    return name->kind == SWZ_NAME_OUTPUT ? swz_shader_output(shader, name->port) : NULL;
}

swz_type type_of_word(const swz_shader *shader, const swz_name_info *name, size_t index)
{
    const swz_port *port = port_of_name(shader, name);
    uint32_t component = component_of_word(name->mask, index);
    return port && port->mask >> component & 1 ? port->types[component] : name->type;
}

// Of a format such as a8 or a8l8, whose last value is not the next of r, g, b and a.
static bool ends_with_alpha(const swz_format_info *format)
{
    for (const char *at = format->name; *at; at++)
        if (at[0] == 'a' && is_digit(at[1]))
            return true;
    return false;
}

size_t component_of_channel(const swz_format_info *format, size_t channel)
{
    return channel == format->channels - 1 && ends_with_alpha(format) ? COMPONENTS - 1 : channel;
}

bool holds_words(const swz_format_info *format)
{
    return format->bytes == format->channels * sizeof(uint32_t) &&
           strstr(format->name, "32") == format->name + 1;
}
