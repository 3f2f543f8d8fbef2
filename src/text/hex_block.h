// The directives with which a full listing carries raw bytes, for both instruction sets:
//
//     .format 1
//     .comment {
//       0x42415443 0x0000001c 0x0201
//     }
//
// Each number is one to four bytes, two digits for each, stored with the lowest byte first.
#pragma once

#include "base/text.h"
#include "text/parser.h"

// Listings are stored, so every format up to this one must stay readable.
enum { LISTING_FORMAT = 1 };

// Writes the line `.format 1`, which follows the version.
void print_format_directive(Text *text);
// Writes " { ... }" and ends the line. A few words stay on the directive's own line.
void print_hex_block(Text *text, const void *data, size_t size);
void print_hex_words(Text *text, const uint32_t *words, size_t count);

// Whether a line starts here with a dot and a word that cannot be components. Operand parsers ask this
// before they take a dot.
bool parser_at_directive(Parser *parser);
// Takes `.name` if it is next; `name` has no dot.
bool parser_accept_directive(Parser *parser, const char *name);
// Takes `.format N` if it is next. A format newer than LISTING_FORMAT ends the task.
bool parser_accept_format(Parser *parser);

// Reads "{ ... }" into task->result, or fails the statement. `data` is NULL if the block is empty.
Text parse_hex_block(Parser *parser);
// The same, for a block that must hold whole words.
uint32_t *parse_hex_words(Parser *parser, uint32_t *count);
