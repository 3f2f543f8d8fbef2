// Reading the comments that fxc writes above an SM4/5 program.
#pragma once

#include "isa/reflection.h"
#include "text/parser.h"
#include "text/span.h"

// A comment, split at white space and semicolons.
typedef struct HeaderLine {
    Location where;
    uint32_t count;
    Span words[HEADER_LINE_WORDS]; // those past `count` are empty
} HeaderLine;

typedef struct Header {
    Task *task;
    const Comment *next, *end;
    Reflection *reflection;
} Header;

// False after the last comment.
bool header_next_line(Header *header, HeaderLine *line);
// If the line starts with the words of `phrase`, how many those are; otherwise 0.
uint32_t header_line_starts(const HeaderLine *line, const char *phrase);
// Moves past the column titles and the dashes under them, if they come next.
bool header_open_table(Header *header);
// A table ends at an empty comment, or at a line that is no comment.
bool header_next_row(Header *header, HeaderLine *line);

bool span_spells(Span span, const char *word);
bool span_number(Span span, uint32_t *number);
// Removes the digits at its end, and returns their value or `otherwise`.
uint32_t span_cut_number(Span *span, uint32_t otherwise);

// If `line` opens a buffer's definition, reads it up to its closing brace.
void header_read_buffer(Header *header, const HeaderLine *line);
// If `line` is the title of a table of classes or interface slots, reads the table.
bool header_read_classes(Header *header, const HeaderLine *line, Linkage *linkage);
