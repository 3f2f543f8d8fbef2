// The directives with which an SM4/5 listing carries what its text cannot say. directives.c reads them.
#include "binary/encode.h"
#include "binary/sm4_encode.h"
#include "text/encoding.h"
#include "text/hex_block.h"
#include "text/parse.h"
#include "text/sm4/printer.h"

enum { CODE_HEADER_BYTES = 2 * DXBC_WORD_BYTES };

// The instruction's tokens in the file that it was decoded from.
static Chunk original_tokens(const Program *program, const Instruction *instruction)
{
    Location end = instruction == LIST_LAST(&program->instructions) ? program->end : instruction[1].where;
    return (Chunk){.size = end.offset - instruction->where.offset,
                   .data = program->file + instruction->where.offset};
}

static Chunk encoded_tokens(const Sm4Printer *printer, const Instruction *instruction, Text *scratch)
{
    Instruction copy = *instruction;
    Program alone = {.version = printer->program->version, .instructions = {&copy, 1, 1}};
    scratch->length = 0;
    sm4_encode_tokens(printer->task, &alone, scratch);
    return (Chunk){.size = (uint32_t)scratch->length - CODE_HEADER_BYTES,
                   .data = (const uint8_t *)scratch->data + CODE_HEADER_BYTES};
}

bool sm4_keeps_tokens(const Sm4Printer *printer, const Instruction *instruction, Text *scratch)
{
    if (!printer->program->file)
        return true;
    Chunk original = original_tokens(printer->program, instruction);
    Chunk encoded = encoded_tokens(printer, instruction, scratch);
    return original.size == encoded.size && !memcmp(original.data, encoded.data, original.size);
}

void sm4_print_tokens(Sm4Printer *printer, const Instruction *instruction, Text *scratch)
{
    Chunk tokens = printer->program->file ? original_tokens(printer->program, instruction)
                                          : encoded_tokens(printer, instruction, scratch);
    sm4_put(printer, ".tokens");
    print_hex_block(printer->text, tokens.data, tokens.size);
}

// ---- The container ----

static void print_tag(Sm4Printer *printer, uint32_t tag)
{
    char name[DXBC_WORD_BYTES + 1] = {0};
    bool is_word = true;
    for (unsigned i = 0; i < DXBC_WORD_BYTES; i++) {
        name[i] = (char)(tag >> 8 * i);
        is_word &= (ascii_lower(name[i]) >= 'a' && ascii_lower(name[i]) <= 'z') || (i && is_digit(name[i]));
    }
    sm4_put(printer, ".chunk ");
    if (is_word)
        sm4_put(printer, name);
    else
        sm4_put_hex(printer, tag);
}

static void print_chunks(Sm4Printer *printer)
{
    const Program *program = printer->program;
    const Chunk *code = dxbc_find_chunk(program, TAG_SHEX);
    if (!code)
        code = dxbc_find_chunk(program, TAG_SHDR);
    if (program->chunks.count)
        sm4_put(printer,
                "//\n// Edits to the code, signatures and level-9 tables above take effect. For any other "
                "table, the\n"
                "// chunk below is what counts; remove the .chunk lines to have all made from the text.\n");
    if (!code && program->file)
        sm4_put(printer, ".chunk SHEX\n");
    // Chunks that overlap could be any number of times the file's size. `.restore` brings those back.
    size_t room = program->file ? program->file_size : SIZE_MAX;
    FOR_EACH (const Chunk, chunk, &program->chunks) {
        if (program->file ? chunk == code : !chunk->data) {
            print_tag(printer, chunk->tag);
            sm4_put_char(printer, '\n');
        } else if (chunk->size <= room) {
            room -= chunk->size;
            print_tag(printer, chunk->tag);
            print_hex_block(printer->text, chunk->data, chunk->size);
        }
    }
}

static void print_restoration(Sm4Printer *printer, const Restoration *restoration)
{
    sm4_put(printer,
            "// The original file is irregular. This brings it back, unless the listing is edited.\n");
    text_format(printer->text, ".restore %u, %u", restoration->file_size, restoration->offset);
    for (size_t i = 0; i < COUNT_OF(restoration->checksum); i++) {
        sm4_put(printer, ", ");
        sm4_put_hex(printer, restoration->checksum[i]);
    }
    print_hex_block(printer->text, restoration->data, restoration->size);
}

typedef struct Trial {
    const char *listing;
    size_t length;
    const Program *original;
    Restoration restoration;
    bool differs;
} Trial;

static bool byte_differs(const Program *original, const Text *made, size_t at)
{
    return original->file[at] != (at < made->length ? (uint8_t)made->data[at] : 0);
}

static void assemble_and_compare(Task *task, void *argument)
{
    Trial *trial = argument;
    const Program *original = trial->original;
    Text made = {.arena = &task->scratch};
    // As a user's file is read, which drops or changes some characters that a name can hold.
    const Source *source = source_from_bytes(&task->scratch, "listing", trial->listing, trial->length);
    encode_sm4(task, parse_program(task, source, &(swz_load_options){0}), NULL, &made);
    task_stop_on_errors(task);

    uint32_t first = 0, end = (uint32_t)original->file_size;
    while (end && !byte_differs(original, &made, end - 1))
        end--;
    while (first < end && !byte_differs(original, &made, first))
        first++;
    trial->differs = first < end || made.length != original->file_size;
    trial->restoration = (Restoration){.file_size = (uint32_t)original->file_size,
                                       .offset = first,
                                       .size = end - first,
                                       .data = original->file + first};
    dxbc_checksum((const uint8_t *)made.data, made.length, trial->restoration.checksum);
}

bool sm4_print_container(Sm4Printer *printer, size_t start)
{
    const Program *program = printer->program;
    print_chunks(printer);
    if (program->restoration)
        print_restoration(printer, program->restoration);
    if (!program->file)
        return true;

    Trial trial = {
        .listing = printer->text->data + start, .length = printer->text->length - start, .original = program};
    Arena arena = {0};
    swz_status status =
        task_run(&printer->task->scratch.allocator, &arena, NULL, assemble_and_compare, &trial);
    arena_release(&arena);
    if (status == SWZ_ERROR_MEMORY)
        task_fail(printer->task, status, NOWHERE, "out-of-memory", "there is not enough memory");
    if (status == SWZ_OK && trial.differs)
        print_restoration(printer, &trial.restoration);
    return status == SWZ_OK;
}
