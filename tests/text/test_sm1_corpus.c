// The SM1-3 parser and decoder against Microsoft's assembler and disassembler.
#include "support/sm1_write.h"

#include "binary/decode.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct Tally {
    unsigned same, refused, accepted_on_purpose, wrong;
} Tally;

static const swz_load_options d3d9 = {.size = sizeof d3d9, .dialect = SWZ_DIALECT_D3D9};

static const char *compare_with_tokens(const Program *parsed, Sm1Output tokens)
{
    Sm1Load decoded = sm1_load_bytes(tokens.data, tokens.size);
    const char *difference = sm1_difference(parsed, decoded.program);
    sm1_load_free(&decoded);
    return difference;
}

// We read either case, which Microsoft does not. None of the names that it spells has two capitals together.
static bool has_upper_case_word(const char *source)
{
    for (; *source; source++)
        if (isupper((unsigned char)source[0]) && isupper((unsigned char)source[1]))
            return true;
    return false;
}

static void check_case(const json_t *object, void *user)
{
    Tally *tally = user;
    const char *source = json_string_value(json_object_get(object, "source"));
    Sm1Output tokens = assembler_case_tokens(object);
    Sm1Load parsed = sm1_load_text(source, strlen(source), &d3d9);
    const char *fault = NULL;
    if (tokens.data)
        tally->same += !(fault = compare_with_tokens(parsed.program, tokens));
    else if (!parsed.program)
        tally->refused++;
    else if (has_upper_case_word(source))
        tally->accepted_on_purpose++;
    else
        fault = "the verdict";
    if (fault) {
        print_message("%s differs (%s) in:\n%s\n", fault, sm1_messages(&parsed), source);
        tally->wrong++;
    }
    sm1_load_free(&parsed);
    free(tokens.data);
}

static void sources_give_microsofts_tokens(void **state)
{
    Tally tally = {0};
    for_each_assembler_case(check_case, &tally);
    print_message("%u the same, %u refused, %u accepted in upper case, %u wrong\n", tally.same, tally.refused,
                  tally.accepted_on_purpose, tally.wrong);
    assert_int_equal(tally.same, CASES_WITH_TOKENS);
    assert_int_equal(tally.accepted_on_purpose, UPPER_CASE_CASES);
    assert_int_equal(tally.wrong, 0);
}

static bool has_name(const Program *program, const NamedRegister *wanted)
{
    FOR_EACH (const NamedRegister, name, &program->names)
        if (!strcmp(name->name, wanted->name) && name->file == wanted->file &&
            name->number == wanted->number && name->registers == wanted->registers &&
            name->array_elements == wanted->array_elements &&
            name->words_per_register == wanted->words_per_register && name->type == wanted->type)
            return true;
    return false;
}

static const char *name_difference(const Program *listed, const Program *compiled)
{
    FOR_EACH (const NamedRegister, name, &compiled->names)
        if (!has_name(listed, name))
            return name->name;
    return listed->names.count == compiled->names.count ? NULL : "the number of names";
}

static void check_listing(const char *path, void *user)
{
    Tally *tally = user;
    size_t size, text_size;
    char *bytes = read_whole_file(path, &size), listing[4096];
    if (looks_like_sm1((const uint8_t *)bytes, size)) {
        snprintf(listing, sizeof listing, "%.*s.asm", (int)(strlen(path) - strlen(".bin")), path);
        char *text = read_whole_file(listing, &text_size);
        Sm1Load listed = sm1_load_text(text, text_size, NULL), compiled = sm1_load_bytes(bytes, size);
        const char *fault = sm1_difference(listed.program, compiled.program);
        fault = fault ? fault : name_difference(listed.program, compiled.program);
        if (fault)
            print_message("%s: %s differs (%s)\n", listing, fault, sm1_messages(&listed));
        ++*(fault ? &tally->wrong : &tally->same);
        sm1_load_free(&listed);
        sm1_load_free(&compiled);
        free(text);
    }
    free(bytes);
}

static void listings_say_what_their_bytecode_does(void **state)
{
    Tally tally = {0};
    for_each_corpus_file(".bin", check_listing, &tally);
    print_message("%u the same, %u wrong\n", tally.same, tally.wrong);
    assert_int_equal(tally.same, CORPUS_SM1_SHADERS);
    assert_int_equal(tally.wrong, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sources_give_microsofts_tokens),
        cmocka_unit_test(listings_say_what_their_bytecode_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
