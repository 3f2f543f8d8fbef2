#include "base/unicode.h"

enum {
    HIGH_SURROGATES = 0xd800,
    LOW_SURROGATES = 0xdc00,
    SURROGATE_BITS = 10,
    FIRST_SUPPLEMENTARY = 0x10000,
    LAST_CHARACTER = 0x10ffff,
};

static bool is_surrogate(uint32_t code, uint32_t first)
{
    return code >> SURROGATE_BITS == first >> SURROGATE_BITS;
}

static bool is_character(uint32_t code)
{
    return code <= LAST_CHARACTER && !is_surrogate(code, HIGH_SURROGATES) &&
           !is_surrogate(code, LOW_SURROGATES);
}

static size_t continuation_bytes(uint32_t code)
{
    return (size_t)(code >= 0x80) + (code >= 0x800) + (code >= FIRST_SUPPLEMENTARY);
}

size_t decode_utf8(const uint8_t *text, size_t available, uint32_t *code)
{
    uint32_t lead = *code = text[0];
    if (lead < 0x80)
        return 1;
    size_t more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
    if (lead < 0xc0 || lead >= 0xf8 || more >= available)
        return 0;
    *code = lead & (0x3fu >> more);
    for (size_t i = 1; i <= more; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (text[i] & 0x3fu);
    }
    return is_character(*code) && continuation_bytes(*code) == more ? more + 1 : 0;
}

static uint32_t read_unit(const uint8_t *text, size_t unit, bool is_big_endian)
{
    uint32_t value = 0;
    for (size_t i = 0; i < unit; i++)
        value = value << 8 | text[is_big_endian ? i : unit - 1 - i];
    return value;
}

size_t decode_wide(const uint8_t *text, size_t available, size_t unit, bool is_big_endian, uint32_t *code)
{
    if (available < unit)
        return 0;
    uint32_t first = read_unit(text, unit, is_big_endian);
    *code = is_character(first) ? first : REPLACEMENT_CHARACTER;
    if (!is_surrogate(first, HIGH_SURROGATES))
        return unit;
    if (available < 2 * unit)
        return 0;
    uint32_t second = read_unit(text + unit, unit, is_big_endian);
    if (!is_surrogate(second, LOW_SURROGATES))
        return unit;
    *code = FIRST_SUPPLEMENTARY + ((first - HIGH_SURROGATES) << SURROGATE_BITS | (second - LOW_SURROGATES));
    return 2 * unit;
}

size_t colour_code_length(const char *text, size_t available)
{
    size_t length = 2;
    if (text[0] != '\033' || available <= length || text[1] != '[')
        return 0;
    while (length + 1 < available && text[length] && strchr("0123456789;", text[length]))
        length++;
    return text[length] == 'm' || text[length] == 'K' ? length + 1 : 0;
}

size_t encode_utf8(uint32_t code, char *text)
{
    static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    size_t more = continuation_bytes(code);
    for (size_t i = more; i > 0; i--, code >>= 6)
        text[i] = (char)(0x80 | (code & 0x3f));
    text[0] = (char)(leads[more] | code);
    return more + 1;
}
