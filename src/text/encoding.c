#include "text/encoding.h"

#include "base/text.h"
#include "base/unicode.h"

enum {
    END_OF_FILE = 0x1a, // ^Z
    BYTE_ORDER_MARK = 0xfeff,
    FIRST_LATIN1 = 0xa0,
    SAMPLE_BYTES = 512,           // enough to tell UTF-16 by
    BYTES_PER_CONTROL = 8,        // text has fewer control characters than this allows
    BYTES_PER_STRAY_CONTROL = 64, // and binary files have more than this does
};

typedef enum TextEncoding { ENCODING_BYTES, ENCODING_UTF16_LITTLE, ENCODING_UTF16_BIG } TextEncoding;

typedef struct CodePointReader {
    const uint8_t *at, *end;
    TextEncoding encoding;
} CodePointReader;

// Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
static TextEncoding detect_encoding(const uint8_t *data, size_t size)
{
    if (size >= 2 && (data[0] | data[1] << 8) == BYTE_ORDER_MARK)
        return ENCODING_UTF16_LITTLE;
    if (size >= 2 && (data[1] | data[0] << 8) == BYTE_ORDER_MARK)
        return ENCODING_UTF16_BIG;
    size_t units = 0, little = 0, big = 0;
    for (size_t at = 0; at + 1 < MIN(size, (size_t)SAMPLE_BYTES); at += 2) {
        units += data[at] || data[at + 1];
        little += data[at] && !data[at + 1];
        big += !data[at] && data[at + 1];
    }
    // Plain text that ends in a NUL has one such unit too.
    if (MAX(little, big) <= MAX(units / 8, 1))
        return ENCODING_BYTES;
    return little > big ? ENCODING_UTF16_LITTLE : ENCODING_UTF16_BIG;
}

static uint32_t read_utf16(CodePointReader *reader)
{
    uint32_t code;
    size_t available = (size_t)(reader->end - reader->at);
    if (available < 2)
        return *reader->at++;
    size_t bytes = decode_wide(reader->at, available, 2, reader->encoding == ENCODING_UTF16_BIG, &code);
    reader->at += bytes ? bytes : 2;
    return bytes ? code : REPLACEMENT_CHARACTER;
}

// A byte that starts no character is taken as Latin-1.
static uint32_t read_utf8(CodePointReader *reader)
{
    uint32_t lead = *reader->at, code = lead;
    size_t bytes = lead < 0x80 ? 1 : decode_utf8(reader->at, (size_t)(reader->end - reader->at), &code);
    reader->at += bytes ? bytes : 1;
    return bytes ? code : lead >= FIRST_LATIN1 ? lead : REPLACEMENT_CHARACTER;
}

static void add_utf8(Text *text, uint32_t code)
{
    char bytes[WIDEST_CHARACTER];
    text_append(text, bytes, encode_utf8(code, bytes));
}

// Web pages and word processors put these in place of a space.
static bool is_wide_space(uint32_t code)
{
    enum {
        NO_BREAK = 0xa0,
        EN_QUAD = 0x2000,
        HAIR = 0x200a,
        NARROW = 0x202f,
        MEDIUM = 0x205f,
        IDEOGRAPHIC = 0x3000
    };
    return code == NO_BREAK || (code >= EN_QUAD && code <= HAIR) || code == NARROW || code == MEDIUM ||
           code == IDEOGRAPHIC;
}

// A byte order mark turns up inside a file that was joined from several.
static bool is_invisible(uint32_t code)
{
    enum { ZERO_WIDTH_SPACE = 0x200b, RIGHT_TO_LEFT_MARK = 0x200f, WORD_JOINER = 0x2060 };
    return (code >= ZERO_WIDTH_SPACE && code <= RIGHT_TO_LEFT_MARK) || code == WORD_JOINER ||
           code == BYTE_ORDER_MARK;
}

void mask_unusual_spaces(char *text, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        if ((uint8_t)text[at] < FIRST_LATIN1)
            continue;
        const uint8_t *start = (const uint8_t *)text + at;
        CodePointReader reader = {start, start + (length - at), ENCODING_BYTES};
        uint32_t code = read_utf8(&reader);
        size_t bytes = (size_t)(reader.at - start);
        if (is_wide_space(code) || is_invisible(code))
            memset(text + at, '?', bytes);
        at += bytes - 1;
    }
}

// The length without a final run of NULs and ^Zs, which line ends may follow.
static size_t length_without_padding(const Text *text)
{
    size_t length = text->length;
    for (size_t at = text->length; at > 0; at--) {
        char c = text->data[at - 1];
        if (c == '\0' || c == END_OF_FILE)
            length = at - 1;
        else if (c != '\n')
            break;
    }
    return length;
}

Source *source_from_bytes(Arena *arena, const char *name, const void *data, size_t size)
{
    const uint8_t *bytes = size ? data : (const void *)"";
    CodePointReader reader = {bytes, bytes + size, detect_encoding(bytes, size)};
    Text text = {.arena = arena};
    bool is_quoted = false;
    for (uint32_t previous = 0; reader.at < reader.end;) {
        size_t colour = reader.encoding == ENCODING_BYTES && *reader.at < ' '
                            ? colour_code_length((const char *)reader.at, (size_t)(reader.end - reader.at))
                            : 0;
        reader.at += colour;
        if (colour)
            continue;
        uint32_t code = reader.encoding == ENCODING_BYTES ? read_utf8(&reader) : read_utf16(&reader);
        is_quoted = code != '\n' && code != '\r' && is_quoted != (code == '"');
        if (code == '\r' || (code == '\n' && previous != '\r'))
            text_add_char(&text, '\n');
        else if (code != '\n' && (code < FIRST_LATIN1 || is_quoted || !is_invisible(code)))
            add_utf8(&text, !is_quoted && is_wide_space(code) ? ' ' : code);
        previous = code;
    }
    size_t length = length_without_padding(&text);
    if (text.data)
        text.data[length] = '\0';
    Source *source = NEW(arena, Source);
    *source = (Source){.name = name, .text = text_string(&text), .size = length};
    return source;
}

static size_t count_controls(const Source *source)
{
    size_t controls = 0;
    for (size_t i = 0; i < source->size; i++) {
        uint8_t byte = (uint8_t)source->text[i];
        controls += byte < ' ' && (byte < '\t' || byte > '\r');
    }
    return controls;
}

bool source_is_binary(const Source *source)
{
    size_t controls = count_controls(source);
    return (controls > 1 && controls * BYTES_PER_CONTROL > source->size) ||
           strlen(source->text) < source->size;
}

Location find_stray_nul(const Source *source)
{
    size_t offset = strlen(source->text);
    if (offset == source->size || count_controls(source) > 1 + source->size / BYTES_PER_STRAY_CONTROL)
        return NOWHERE;
    Location where = {source, (uint32_t)offset, 1};
    for (size_t i = 0; i < offset; i++)
        where.line += source->text[i] == '\n';
    return where;
}
