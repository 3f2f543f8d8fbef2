// Reads a text file a line at a time in constant memory, as UTF-8.
// The file may be UTF-8, UTF-16 or UTF-32, and its lines may end in LF, CRLF or CR.
#pragma once

#include "job/files.h"

typedef enum ReadResult { READ_OK, READ_END, READ_FAILED } ReadResult;

typedef struct LineReader {
    Job *job;
    Arena *arena;
    const char *name;
    File *file;         // NULL when the source holds its bytes
    Span bytes;         // those not yet read
    uint64_t length;    // of the whole, in bytes; 0 if unknown
    size_t line_number; // of the last line read
    size_t unit;        // bytes in a code unit
    bool big_endian, ended, after_carriage_return;
    uint8_t *raw; // read, and not yet decoded
    size_t raw_size;
    char *text; // decoded; from `start` to `end` is not yet returned
    size_t start, end, capacity;
} LineReader;

// Each of these reports its own failure. `arena` holds the reader's memory and its file. A source's data must
// outlive the reader.
bool lines_open(LineReader *reader, Job *job, Arena *arena, swz_source source);
// The line lasts until the next call.
ReadResult lines_next(LineReader *reader, Span *line);
// From 0 to 1, or negative if the length is unknown.
double lines_fraction_read(const LineReader *reader);
