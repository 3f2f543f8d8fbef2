// Reads a text file a line at a time in constant memory, as UTF-8.
// The file may be UTF-8, UTF-16 or UTF-32, and its lines may end in LF, CRLF or CR.
#pragma once

#include "input.h"

typedef enum ReadResult { READ_OK, READ_END, READ_FAILED } ReadResult;

typedef struct LineReader {
    Input input;
    Span bytes;         // not yet read, when they stand for the input
    size_t line_number; // of the last line read
    size_t unit;        // bytes in a code unit
    bool big_endian, ended, after_carriage_return;
    uint8_t *raw; // read, and not yet decoded
    size_t raw_size;
    char *text; // decoded; from `start` to `end` is not yet returned
    size_t start, end;
} LineReader;

// Each of these reports its own failure. Close the reader either way.
bool lines_open(LineReader *reader, const char *path);
// From memory, which must outlive the reader.
void lines_open_bytes(LineReader *reader, const char *name, Span bytes);
// The line lasts until the next call.
ReadResult lines_next(LineReader *reader, Span *line);
void lines_close(LineReader *reader);
