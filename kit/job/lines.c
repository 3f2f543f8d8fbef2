#include "job/lines.h"

#include "report.h"

enum {
    CHUNK_SIZE = 64 << 10,
    LONGEST_LINE = 1 << 20,
    WIDEST_CHARACTER = 4, // in bytes, in any of the encodings
    HIGH_SURROGATE = 0xd800,
    LOW_SURROGATE = 0xdc00,
    SURROGATE_BITS = 10,
    FIRST_SUPPLEMENTARY = 0x10000,
    LAST_CHARACTER = 0x10ffff,
    REPLACEMENT_CHARACTER = 0xfffd,
};

static ptrdiff_t read_some(LineReader *reader, void *buffer, size_t size)
{
    Span *bytes = &reader->bytes;
    if (!bytes->data)
        return input_read(&reader->input, buffer, size);
    size = size < bytes->length ? size : bytes->length;
    memcpy(buffer, bytes->data, size);
    *bytes = (Span){bytes->data + size, bytes->length - size};
    return (ptrdiff_t)size;
}

static bool read_raw(LineReader *reader)
{
    ptrdiff_t count = read_some(reader, reader->raw + reader->raw_size, CHUNK_SIZE - reader->raw_size);
    reader->ended = count <= 0;
    reader->raw_size += count > 0 ? (size_t)count : 0;
    return count >= 0;
}

// By the byte-order mark, or else by the zero bytes of a first character below U+0100.
static void detect_encoding(LineReader *reader)
{
    const uint8_t *first = reader->raw;
    reader->unit = 1;
    if (reader->raw_size < 2)
        return;
    reader->big_endian = first[0] == 0 || (first[0] == 0xfe && first[1] == 0xff);
    if (reader->big_endian || first[1] == 0 || (first[0] == 0xff && first[1] == 0xfe)) {
        const uint8_t *upper_half = reader->big_endian ? first : first + 2;
        reader->unit = reader->raw_size >= WIDEST_CHARACTER && !upper_half[0] && !upper_half[1] ? 4 : 2;
    }
}

static uint32_t unit_at(const LineReader *reader, size_t at)
{
    uint32_t code = 0;
    for (size_t i = 0; i < reader->unit; i++)
        code = code << 8 | reader->raw[at + (reader->big_endian ? i : reader->unit - 1 - i)];
    return code;
}

static void append_utf8(LineReader *reader, uint32_t code)
{
    static const uint8_t markers[] = {0x00, 0xc0, 0xe0, 0xf0};
    if (code > LAST_CHARACTER)
        code = REPLACEMENT_CHARACTER;
    int extra = (code >= 0x80) + (code >= 0x800) + (code >= FIRST_SUPPLEMENTARY);
    reader->text[reader->end++] = (char)(markers[extra] | code >> 6 * extra);
    while (extra-- > 0)
        reader->text[reader->end++] = (char)(0x80 | (code >> 6 * extra & 0x3f));
}

static bool is_surrogate(uint32_t code, uint32_t kind)
{
    return code >> SURROGATE_BITS == kind >> SURROGATE_BITS;
}

// Returns the bytes used: a character that the chunk cuts waits for the next one.
static size_t decode_wide(LineReader *reader)
{
    size_t at = 0, unit = reader->unit;
    for (; at + unit <= reader->raw_size; at += unit) {
        uint32_t code = unit_at(reader, at);
        if (is_surrogate(code, HIGH_SURROGATE)) {
            if (at + 2 * unit > reader->raw_size)
                break;
            uint32_t low = unit_at(reader, at + unit);
            if (is_surrogate(low, LOW_SURROGATE)) {
                code =
                    FIRST_SUPPLEMENTARY + ((code - HIGH_SURROGATE) << SURROGATE_BITS) + (low - LOW_SURROGATE);
                at += unit;
            }
        }
        append_utf8(reader, code);
    }
    if (reader->ended && at < reader->raw_size) {
        append_utf8(reader, REPLACEMENT_CHARACTER);
        return reader->raw_size;
    }
    return at;
}

static void decode(LineReader *reader)
{
    size_t used = reader->raw_size;
    // Decoding makes at most three bytes of two, and one character of what is left at the end.
    reader->text = reallocate(reader->text, reader->end + used * 3 / 2 + WIDEST_CHARACTER, 1);
    if (reader->unit == 1) {
        memcpy(reader->text + reader->end, reader->raw, used);
        reader->end += used;
    } else {
        used = decode_wide(reader);
    }
    reader->raw_size -= used;
    memmove(reader->raw, reader->raw + used, reader->raw_size);
}

static bool start_reading(LineReader *reader)
{
    reader->raw = allocate(CHUNK_SIZE, 1);
    while (reader->raw_size < WIDEST_CHARACTER && !reader->ended)
        if (!read_raw(reader))
            return false;
    detect_encoding(reader);
    decode(reader);
    return true;
}

bool lines_open(LineReader *reader, const char *path)
{
    *reader = (LineReader){0};
    return input_open(&reader->input, path) && start_reading(reader);
}

void lines_open_bytes(LineReader *reader, const char *name, Span bytes)
{
    *reader = (LineReader){.input.name = name, .bytes = bytes.data ? bytes : span_of("")};
    start_reading(reader);
}

void lines_close(LineReader *reader)
{
    if (!reader->bytes.data)
        input_close(&reader->input);
    free(reader->raw);
    free(reader->text);
}

static bool refill(LineReader *reader)
{
    reader->end -= reader->start;
    memmove(reader->text, reader->text + reader->start, reader->end);
    reader->start = 0;
    if (reader->end > LONGEST_LINE) {
        Place place = {.file = reader->input.name, .line = reader->line_number + 1};
        return fail_at(place, "line-too-long", "this line is longer than the limit of %d MiB",
                       LONGEST_LINE >> 20);
    }
    if (!read_raw(reader))
        return false;
    decode(reader);
    return true;
}

ReadResult lines_next(LineReader *reader, Span *line)
{
    size_t length = 0;
    for (;;) {
        if (reader->after_carriage_return && reader->start < reader->end) {
            reader->start += reader->text[reader->start] == '\n';
            reader->after_carriage_return = false;
        }
        const char *text = reader->text + reader->start;
        size_t available = reader->end - reader->start;
        while (length < available && text[length] != '\n' && text[length] != '\r')
            length++;
        if (length < available || (reader->ended && available)) {
            reader->after_carriage_return = length < available && text[length] == '\r';
            reader->start += length + (length < available);
            reader->line_number++;
            *line = (Span){text, length};
            // Files that were joined have a byte-order mark in the middle too.
            while (length && line->data[0] == '\xef' && span_skip(line, "\xef\xbb\xbf"))
                length = line->length;
            return READ_OK;
        }
        if (reader->ended)
            return READ_END;
        if (!refill(reader))
            return READ_FAILED;
    }
}
