#include "support/sm1_load.h"

#include "binary/decode.h"
#include "text/parse.h"
#include "validate/validate.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct Request {
    const void *data;
    size_t size;
    const swz_load_options *options; // NULL for bytecode
    const Program *program;
} Request;

static void read_request(Task *task, void *argument)
{
    Request *request = argument;
    Source *source = NEW(task->result, Source);
    *source = (Source){.name = "test", .size = request->size};
    if (request->options) {
        source->text = arena_string(task->result, request->data, request->size);
        request->program = parse_program(task, source, request->options);
    } else {
        request->program = decode_sm1(task, source, request->data, request->size);
    }
}

static Sm1Load run_request(Request request)
{
    Sm1Load load = {0};
    assert_int_equal(swz_context_create(NULL, &load.context), SWZ_OK);
    assert_int_equal(swz_diagnostics_create(load.context, &load.diagnostics), SWZ_OK);
    if (task_run(&(Allocator){0}, &load.arena, load.diagnostics, read_request, &request) == SWZ_OK)
        load.program = request.program;
    return load;
}

Sm1Load sm1_load_text(const char *text, size_t size, const swz_load_options *options)
{
    swz_load_options defaults = SWZ_INIT(swz_load_options);
    return run_request((Request){.data = text, .size = size, .options = options ? options : &defaults});
}

Sm1Load sm1_load_bytes(const void *data, size_t size)
{
    void *exact = malloc(MAX(size, 1)); // so that a sanitizer sees a read past the end
    memcpy(exact, data, size);
    Sm1Load load = run_request((Request){.data = exact, .size = size});
    free(exact);
    return load;
}

void sm1_load_free(Sm1Load *load)
{
    arena_release(&load->arena);
    swz_diagnostics_destroy(load->diagnostics);
    swz_context_destroy(load->context);
}

static void validate_load(Task *task, void *argument)
{
    const Sm1Load *load = argument;
    validate_sm1(task, load->program);
}

bool sm1_load_validate(Sm1Load *load)
{
    return load->program && task_run(&(Allocator){0}, NULL, load->diagnostics, validate_load, load) == SWZ_OK;
}

const char *sm1_messages(const Sm1Load *load)
{
    static char text[1024];
    size_t length = 0;
    text[0] = '\0';
    for (size_t i = 0; i < swz_diagnostics_count(load->diagnostics) && length < sizeof text; i++) {
        const swz_diagnostic *message = swz_diagnostics_get(load->diagnostics, i);
        char place[32];
        if (message->line)
            snprintf(place, sizeof place, "%u:%u", message->line, message->column);
        else
            snprintf(place, sizeof place, "@%u", message->offset);
        length +=
            snprintf(text + length, sizeof text - length, "%s%s %s", i ? ", " : "", place, message->rule);
    }
    return text;
}

static bool same_operand(const Operand *a, const Operand *b)
{
    if (!a || !b)
        return a == b;
    return a->file == b->file && a->selection == b->selection && a->modifier == b->modifier &&
           a->mask == b->mask && !memcmp(a->swizzle, b->swizzle, sizeof a->swizzle) &&
           a->index_count == b->index_count && a->min_precision == b->min_precision &&
           a->index[0].offset == b->index[0].offset &&
           same_operand(a->index[0].relative, b->index[0].relative);
}

static bool same_instruction(const Instruction *a, const Instruction *b)
{
    bool same = a->opcode == b->opcode && a->controls == b->controls && a->saturate == b->saturate &&
                a->partial_precision == b->partial_precision && a->centroid == b->centroid &&
                a->coissue == b->coissue && a->shift == b->shift &&
                same_operand(a->predicate, b->predicate) && a->operand_count == b->operand_count &&
                a->word_count == b->word_count;
    for (uint32_t i = 0; same && i < a->operand_count; i++)
        same = same_operand(&a->operands[i], &b->operands[i]);
    return same && (!a->word_count || !memcmp(a->words, b->words, a->word_count * sizeof *a->words));
}

static const Instruction *next_instruction(const Program *program, uint32_t *at)
{
    while (*at < program->instructions.count)
        if (program->instructions.items[(*at)++].opcode != SM1_COMMENT)
            return &program->instructions.items[*at - 1];
    return NULL;
}

const char *sm1_difference(const Program *a, const Program *b)
{
    if (!a || !b)
        return "loading";
    if (profile_bit(a->version) != profile_bit(b->version))
        return "the version";
    for (uint32_t i = 0, j = 0;;) {
        const Instruction *left = next_instruction(a, &i), *right = next_instruction(b, &j);
        if (!left || !right)
            return left == right ? NULL : "the length";
        if (!same_instruction(left, right))
            return opcode_mnemonics[left->opcode];
    }
}

void sm1_expect_same_text(const char *text, const swz_load_options *options, const char *plain)
{
    Sm1Load a = sm1_load_text(text, strlen(text), options), b = sm1_load_text(plain, strlen(plain), NULL);
    const char *difference = sm1_difference(a.program, b.program);
    if (difference)
        fail_msg("%s differs (%s) in:\n%s", difference, sm1_messages(&a), text);
    sm1_load_free(&a);
    sm1_load_free(&b);
}

void sm1_expect_messages(const char *text, const swz_load_options *options, const char *messages)
{
    Sm1Load load = sm1_load_text(text, strlen(text), options);
    assert_string_equal(sm1_messages(&load), messages);
    sm1_load_free(&load);
}
