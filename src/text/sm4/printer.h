// The parts of print_sm4.
#pragma once

#include "isa/sm4_keywords.h"
#include "text/print.h"

typedef struct Sm4Printer {
    Task *task;
    const Program *program;
    swz_listing_style style;
    Text *text;
    bool is_lossy; // what was printed of this instruction would not be read back as the same tokens
} Sm4Printer;

// The hot path of every listing, so it avoids a call for each character.
static inline void sm4_put_char(Sm4Printer *printer, char c)
{
    Text *text = printer->text;
    if (text->length + 1 >= text->capacity) {
        text_add_char(text, c);
        return;
    }
    char *end = text->data + text->length++;
    end[0] = c;
    end[1] = '\0';
}

static inline void sm4_put(Sm4Printer *printer, const char *string)
{
    while (*string)
        sm4_put_char(printer, *string++);
}

// ---- print_values.c ----

void sm4_put_number(Sm4Printer *printer, uint64_t number);
void sm4_put_signed(Sm4Printer *printer, int32_t number);
void sm4_put_hex(Sm4Printer *printer, uint32_t word);
// A value that the list lacks is printed as a number, which is lossy.
void sm4_put_keyword(Sm4Printer *printer, const Sm4Keyword *list, uint32_t value);
void sm4_put_value(Sm4Printer *printer, Sm4OperandKind kind, uint32_t bits);
void sm4_put_literal(Sm4Printer *printer, Sm4OperandKind kind, const Operand *operand);
// A name from the shader as one harmless word, in task->scratch.
const char *sm4_safe_name(const Sm4Printer *printer, const char *name);

// ---- print_operands.c ----

void sm4_put_mask(Sm4Printer *printer, uint32_t mask);
void sm4_put_operand(Sm4Printer *printer, const Instruction *instruction, uint32_t number);
// The operand of an SM5.1 declaration of a binding.
void sm4_put_range(Sm4Printer *printer, const Operand *operand);

// ---- print_instruction.c ----

// Without indentation or the line's end.
void sm4_put_instruction(Sm4Printer *printer, const Instruction *instruction);

// ---- The comments above the version ----

void sm4_print_header(Sm4Printer *printer);
void sm4_print_reflection(Sm4Printer *printer);
void sm4_print_interfaces(Sm4Printer *printer);
void sm4_print_level9(Sm4Printer *printer, const Level9 *level9);

// ---- print_raw.c ----

// Whether the decoded instruction keeps every bit of the tokens that it came from.
bool sm4_keeps_tokens(const Sm4Printer *printer, const Instruction *instruction, Text *scratch);
// A `.tokens` directive, with the line's end.
void sm4_print_tokens(Sm4Printer *printer, const Instruction *instruction, Text *scratch);
// The directives that end a full listing, which so far is all the text from `start`. False if it would not
// assemble.
bool sm4_print_container(Sm4Printer *printer, size_t start);
