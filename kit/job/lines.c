#include "job/lines.h"

#include "base/unicode.h"

enum { CHUNK_SIZE = 64 << 10, LONGEST_LINE = 1 << 20 };

static ptrdiff_t read_some(LineReader *reader, void *buffer, size_t size)
{
    Span *bytes = &reader->bytes;
    if (reader->file)
        return file_read(reader->file, buffer, size);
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

// Returns the bytes used: a character that the chunk cuts waits for the next one.
static size_t decode_wide_chunk(LineReader *reader)
{
    size_t at = 0;
    while (at < reader->raw_size) {
        uint32_t code;
        size_t left = reader->raw_size - at;
        size_t bytes = decode_wide(reader->raw + at, left, reader->unit, reader->big_endian, &code);
        if (!bytes && !reader->ended)
            break;
        reader->end += encode_utf8(bytes ? code : REPLACEMENT_CHARACTER, reader->text + reader->end);
        at += bytes ? bytes : left;
    }
    return at;
}

static void decode(LineReader *reader)
{
    size_t used = reader->raw_size;
    // Decoding makes at most three bytes of two, and one character of what is left at the end.
    size_t needed = reader->end + used * 3 / 2 + WIDEST_CHARACTER;
    if (needed > reader->capacity) {
        reader->capacity = 2 * needed;
        reader->text =
            memcpy(arena_allocate_uncleared(reader->arena, reader->capacity, 1), reader->text, reader->end);
    }
    if (reader->unit == 1) {
        memcpy(reader->text + reader->end, reader->raw, used);
        reader->end += used;
    } else {
        used = decode_wide_chunk(reader);
    }
    reader->raw_size -= used;
    memmove(reader->raw, reader->raw + used, reader->raw_size);
}

bool lines_open(LineReader *reader, Job *job, Arena *arena, swz_source source)
{
    *reader = (LineReader){.job = job, .arena = arena, .bytes = {source.data, source.data_size}, .text = ""};
    if (!source.data && !(reader->file = file_open(job, arena, source.name)))
        return false;
    reader->length = reader->file ? reader->file->handle.length : source.data_size;
    reader->name = reader->file ? reader->file->name : source.name;
    reader->raw = arena_allocate_uncleared(arena, CHUNK_SIZE, 1);
    while (reader->raw_size < WIDEST_CHARACTER && !reader->ended)
        if (!read_raw(reader))
            return false;
    detect_encoding(reader);
    decode(reader);
    return true;
}

static bool refill(LineReader *reader)
{
    reader->end -= reader->start;
    memmove(reader->text, reader->text + reader->start, reader->end);
    reader->start = 0;
    if (reader->end > LONGEST_LINE) {
        Place place = {.file = reader->name, .line = reader->line_number + 1};
        return fail_at(reader->job, place, "line-too-long", "this line is longer than the limit of %d MiB",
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

double lines_fraction_read(const LineReader *reader)
{
    uint64_t consumed = reader->file ? reader->file->consumed : reader->length - reader->bytes.length;
    return reader->length && consumed <= reader->length ? (double)consumed / (double)reader->length : -1;
}
