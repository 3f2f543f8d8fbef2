// An SM4/5 listing: the order of its parts, and the layout of its code.
#include "binary/dxbc.h"
#include "text/hex_block.h"
#include "text/sm4/printer.h"

enum { DEEPEST_INDENT = 32 }; // so that a listing's size is linear in the shader's

static bool opens_block(Opcode opcode)
{
    return opcode == SM4_IF || opcode == SM4_ELSE || opcode == SM4_LOOP || opcode == SM4_SWITCH;
}

static bool closes_block(Opcode opcode)
{
    return opcode == SM4_ENDIF || opcode == SM4_ELSE || opcode == SM4_ENDLOOP || opcode == SM4_ENDSWITCH;
}

// What the text cannot say is listed as tokens, under a comment with as much of it as fits on a line.
static void print_statement(Sm4Printer *printer, const Instruction *instruction, Text *scratch)
{
    Text *text = printer->text;
    size_t start = text->length;
    printer->is_lossy = instruction->raw || (printer->style == SWZ_LISTING_FULL &&
                                             !sm4_keeps_tokens(printer, instruction, scratch));
    sm4_put_instruction(printer, instruction);
    if (!printer->is_lossy || printer->style == SWZ_LISTING_FXC) {
        sm4_put_char(printer, '\n');
        return;
    }
    scratch->length = 0;
    text_append(scratch, text->data + start, strcspn(text->data + start, "\n"));
    text->length = start;
    sm4_put(printer, "// ");
    sm4_put(printer, scratch->data);
    sm4_put_char(printer, '\n');
    sm4_print_tokens(printer, instruction, scratch);
}

static void print_code(Sm4Printer *printer, uint32_t *lines)
{
    Text scratch = {.arena = &printer->task->scratch};
    uint32_t depth = 0, line = 1;
    size_t counted = 0;
    FOR_EACH (const Instruction, instruction, &printer->program->instructions) {
        if (lines) {
            for (; counted < printer->text->length; counted++)
                line += printer->text->data[counted] == '\n';
            *lines++ = line;
        }
        depth -= depth && closes_block(instruction->opcode);
        for (uint32_t i = 0; i < MIN(depth, DEEPEST_INDENT); i++)
            sm4_put(printer, "  ");
        print_statement(printer, instruction, &scratch);
        depth += opens_block(instruction->opcode);
    }
}

// The compiler's count, if it left one.
uint32_t sm4_listing_slots(const Program *program)
{
    const Chunk *statistics = dxbc_find_chunk(program, TAG_STAT);
    if (statistics && statistics->size >= DXBC_WORD_BYTES)
        return dxbc_word(statistics->data);
    uint32_t count = 0;
    FOR_EACH (const Instruction, instruction, &program->instructions)
        count += !sm4_is_declaration(instruction->opcode);
    return count;
}

static bool print_listing(Sm4Printer *printer, bool with_level9, uint32_t *lines)
{
    const Program *program = printer->program;
    Text *text = printer->text;
    size_t start = text->length;
    sm4_print_header(printer);
    for (uint32_t i = 0; with_level9 && i < program->level9.count; i++)
        sm4_print_level9(printer, &program->level9.items[i]);
    text_format(text, "%s\n", profile_name(program->version).text);
    if (printer->style == SWZ_LISTING_FULL)
        print_format_directive(text);
    print_code(printer, lines);
    text_format(text, "// Approximately %u instruction slots used\n", sm4_listing_slots(program));
    return printer->style != SWZ_LISTING_FULL || sm4_print_container(printer, start);
}

void print_sm4(Task *task, const Program *program, swz_listing_style style, Text *text, uint32_t *lines)
{
    Sm4Printer printer = {.task = task, .program = program, .style = style, .text = text};
    size_t start = text->length;
    if (print_listing(&printer, true, lines))
        return;
    // An SM2 program that will not assemble is still in its chunk.
    text->length = start;
    if (!print_listing(&printer, false, lines))
        task_error(task, program->where, "no-full-listing",
                   "no listing would assemble to this file again; list it without `full`");
}
