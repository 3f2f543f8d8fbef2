#include "support/sm4_load.h"

#include "base/diagnostics.h"
#include "binary/decode.h"
#include "text/parse.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct Request {
    Sm4Load *load;
    const void *data;
    size_t size;
    bool is_text;
} Request;

static void load_program(Task *task, void *argument)
{
    const Request *request = argument;
    Source *source = NEW(task->result, Source);
    *source = (Source){.name = "test", .size = request->size};
    char *copy = arena_string(task->result, request->data, request->size);
    if (request->is_text) {
        source->text = copy;
        request->load->program = parse_program(task, source, &SWZ_INIT(swz_load_options));
    } else {
        request->load->program = decode_sm4(task, source, (const uint8_t *)copy, request->size);
    }
}

static Sm4Load *run_request(const void *data, size_t size, bool is_text)
{
    Allocator allocator = {0};
    Sm4Load *load = calloc(1, sizeof *load);
    load->diagnostics = diagnostics_create(&allocator);
    Request request = {load, data, size, is_text};
    load->status = task_run(&allocator, &load->arena, load->diagnostics, load_program, &request);
    if (load->status != SWZ_OK)
        load->program = NULL;
    return load;
}

Sm4Load *sm4_load_text(const char *text)
{
    return run_request(text, strlen(text), true);
}

Sm4Load *sm4_load_bytes(const void *data, size_t size)
{
    return run_request(data, size, false);
}

Sm4Load *sm4_load_file(const char *path)
{
    size_t size;
    char *data = read_whole_file(path, &size);
    Sm4Load *load = run_request(data, size, strcmp(strrchr(path, '.'), ".bin") != 0);
    free(data);
    return load;
}

void sm4_load_free(Sm4Load *load)
{
    arena_release(&load->arena);
    swz_diagnostics_destroy(load->diagnostics);
    free(load);
}

const Program *sm4_clean_program(const Sm4Load *load)
{
    if (swz_diagnostics_count(load->diagnostics))
        fail_msg("%s", swz_diagnostics_get(load->diagnostics, 0)->text);
    assert_non_null(load->program);
    return load->program;
}

const swz_diagnostic *sm4_expect_message(const Sm4Load *load, size_t index, const char *rule)
{
    const swz_diagnostic *message = swz_diagnostics_get(load->diagnostics, index);
    if (!message || strcmp(message->rule, rule) != 0)
        fail_msg("wanted [%s], but got %s", rule, message ? message->text : "no message");
    return message;
}

// ---- Comparison ----

// Of `listed` and `compiled`, near the listing's `line`.
#define SAME(field)                                                                             \
    do {                                                                                        \
        if (listed->field != compiled->field)                                                   \
            fail_msg("line %u: " #field " is %#x in the listing and %#x in the bytecode", line, \
                     (unsigned)listed->field, (unsigned)compiled->field);                       \
    } while (0)

// fxc prints six decimals, of at most 17 significant digits. It never prints an integer as a float.
static void same_value(uint32_t line, uint32_t listed, uint32_t compiled)
{
    float a = bits_float(listed), b = bits_float(compiled);
    bool is_float = isnormal(b) && (isnormal(a) || a == 0);
    if (listed != compiled && !(is_float && fabs((double)a - b) <= 1e-6) && !(isnan(a) && isnan(b)))
        fail_msg("line %u: a value is %#x in the listing and %#x in the bytecode", line, listed, compiled);
}

static void same_operand(uint32_t line, const Operand *listed, const Operand *compiled)
{
    SAME(file);
    SAME(selection);
    SAME(mask);
    SAME(modifier);
    SAME(min_precision);
    SAME(non_uniform);
    SAME(index_count);
    for (unsigned i = 0; i < 4; i++) {
        SAME(swizzle[i]);
        if (listed->file == REG_LITERAL)
            same_value(line, listed->literal[i], compiled->literal[i]);
    }
    if (listed->file == REG_DOUBLE_LITERAL) {
        double a[2], b[2];
        memcpy(a, listed->literal, sizeof a);
        memcpy(b, compiled->literal, sizeof b);
        assert_true(fabs(a[0] - b[0]) <= 1e-6 && fabs(a[1] - b[1]) <= 1e-6);
    }
    for (unsigned i = 0; i < listed->index_count; i++) {
        SAME(index[i].offset);
        SAME(index[i].representation);
        if (listed->index[i].relative)
            same_operand(line, listed->index[i].relative, compiled->index[i].relative);
    }
}

static void same_instruction(const Instruction *listed, const Instruction *compiled)
{
    uint32_t line = listed->where.line;
    SAME(opcode);
    SAME(controls);
    SAME(saturate);
    SAME(operand_count);
    assert_memory_equal(&listed->extensions, &compiled->extensions, sizeof(Extensions));
    for (uint32_t i = 0; i < listed->operand_count; i++)
        same_operand(line, &listed->operands[i], &compiled->operands[i]);
    // fxc gives samplepos and the feedback forms a spare token, and does not list it.
    bool may_have_spare = listed->opcode == SM4_SAMPLEPOS ||
                          (listed->opcode >= SM4_GATHER4_S && listed->opcode <= SM4_SAMPLE_C_CL_S);
    if (!may_have_spare || compiled->word_count > 1)
        SAME(word_count);
    for (uint32_t i = 0; i < listed->word_count; i++) {
        if (sm4_is_immediate_buffer(listed))
            same_value(line, listed->words[i], compiled->words[i]);
        else
            SAME(words[i]);
    }
}

static void same_signature(const Signature *listed_signature, const Signature *compiled_signature)
{
    assert_int_equal(listed_signature->present, compiled_signature->present);
    assert_int_equal(listed_signature->elements.count, compiled_signature->elements.count);
    for (uint32_t line = 0; line < listed_signature->elements.count; line++) {
        const SignatureElement *listed = &listed_signature->elements.items[line];
        const SignatureElement *compiled = &compiled_signature->elements.items[line];
        assert_string_equal(listed->semantic, compiled->semantic);
        SAME(semantic_index);
        SAME(system_value);
        SAME(component_type);
        SAME(register_number);
        SAME(stream);
        SAME(min_precision);
        SAME(mask);
        SAME(used_mask);
    }
}

static void same_name(uint32_t line, const NamedRegister *listed, const NamedRegister *compiled)
{
    assert_string_equal(listed->name, compiled->name);
    SAME(file);
    SAME(space);
    SAME(number);
    SAME(registers);
    SAME(array_elements);
    SAME(first_word);
    SAME(words_per_register);
    SAME(type);
}

void sm4_expect_same(const Program *listed, const Program *compiled)
{
    uint32_t line = listed->where.line;
    SAME(version.stage);
    SAME(version.major);
    SAME(version.minor);
    SAME(instructions.count);
    for (uint32_t i = 0; i < listed->instructions.count; i++)
        same_instruction(&listed->instructions.items[i], &compiled->instructions.items[i]);
    same_signature(&listed->inputs, &compiled->inputs);
    same_signature(&listed->outputs, &compiled->outputs);
    same_signature(&listed->patch_constants, &compiled->patch_constants);
    SAME(names.count);
    for (uint32_t i = 0; i < listed->names.count; i++)
        same_name(line, &listed->names.items[i], &compiled->names.items[i]);
}

void sm4_expect_listing_agrees(const char *path, const char *warning)
{
    char listing[4096];
    snprintf(listing, sizeof listing, "%.*s.asm", (int)(strrchr(path, '.') - path), path);
    Sm4Load *compiled = sm4_load_file(path), *listed = sm4_load_file(listing);
    if (warning) {
        sm4_expect_message(compiled, 0, warning);
        assert_int_equal(swz_diagnostics_count(compiled->diagnostics), 1);
        swz_diagnostics_clear(compiled->diagnostics);
    }
    sm4_expect_same(sm4_clean_program(listed), sm4_clean_program(compiled));
    sm4_load_free(compiled);
    sm4_load_free(listed);
}
