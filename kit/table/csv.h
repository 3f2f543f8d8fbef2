// Reads CSV a row at a time, as spreadsheets save it.
#pragma once

#include "job/lines.h"
#include "values/values.h"

typedef struct Cell {
    Span text;     // without its quotes and surrounding blanks
    size_t offset; // in the row's text
} Cell;

typedef struct Csv {
    Job *job;
    LineReader lines;
    char separator;     // 0 until a `sep=` line or csv_keep_separator: each row then finds its own
    char row_separator; // the one that split this row, or 0
    char point;         // the decimal mark; 0 until the caller or a cell settles it
    size_t row, line;   // where this row is, from 1: as a spreadsheet counts, and as an editor does
    Span text;          // this row as written
    Text joined;        // holds `text` when the row spans lines
    Cell *cells;        // up to the last that is not empty
    size_t cell_count;
    uint32_t cell_capacity;
} Csv;

// Each of these reports its own failure. The job's arena holds the reader and its file. `point` is the
// decimal mark, or 0 to find it.
bool csv_open(Csv *csv, Job *job, swz_source source, char point);
// Skips blank rows. The cells last until the next call.
ReadResult csv_next(Csv *csv);

// Makes the separator of this row, the header, that of the whole file.
void csv_keep_separator(Csv *csv);
// Of a cell, or of the row's end when it has no such cell.
Place csv_place(const Csv *csv, size_t column);

// Writes a cell of text, in quotes if it needs them. What a spreadsheet would take for a formula gets an
// apostrophe first.
void csv_write_text(Text *line, Span text);
// The text of a cell that was written so.
char *csv_read_text(Arena *arena, Span cell);

// Reads a cell as one word. `heading` names its column in a message.
bool csv_read_word(Csv *csv, size_t column, const char *heading, swz_type type, uint32_t *word);
