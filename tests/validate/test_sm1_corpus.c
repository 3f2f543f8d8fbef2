// The SM1-3 validator against the verdicts of Microsoft's assembler, and on compiled and damaged bytecode.
#include "support/sm1_write.h"

#include "binary/decode.h"

#include <ctype.h>
#include <stdlib.h>

typedef struct Verdicts {
    unsigned valid, invalid, upper_case, wrong;
    uint64_t seed;
} Verdicts;

// Microsoft's assembler reads only lower case, apart from names such as oPos. We read either.
static bool shouts(const char *source)
{
    size_t run = 0;
    for (; *source && run < 2; source++)
        run = isupper((unsigned char)*source) ? run + 1 : 0;
    return run == 2;
}

static void judge_source(const json_t *object, void *user)
{
    static const swz_load_options d3d9 = {.size = sizeof d3d9, .dialect = SWZ_DIALECT_D3D9};
    Verdicts *verdicts = user;
    const char *source = json_string_value(json_object_get(object, "source"));
    Sm1Load load = sm1_load_text(source, strlen(source), &d3d9);
    bool is_valid = sm1_load_validate(&load);
    if (is_valid == json_is_true(json_object_get(object, "valid"))) {
        ++*(is_valid ? &verdicts->valid : &verdicts->invalid);
    } else if (is_valid && shouts(source)) {
        verdicts->upper_case++;
    } else {
        print_message("we say '%s' of:\n%s\n", sm1_messages(&load), source);
        verdicts->wrong++;
    }
    sm1_load_free(&load);
}

static void verdicts_are_microsofts(void **state)
{
    Verdicts verdicts = {0};
    for_each_assembler_case(judge_source, &verdicts);
    print_message("agreed on %u valid and %u invalid; %u accepted in upper case, %u wrong\n", verdicts.valid,
                  verdicts.invalid, verdicts.upper_case, verdicts.wrong);
    assert_int_equal(verdicts.valid, VALID_CASES);
    assert_int_equal(verdicts.upper_case, UPPER_CASE_CASES);
    assert_int_equal(verdicts.wrong, 0);
}

static void judge_file(const char *path, void *user)
{
    Verdicts *verdicts = user;
    size_t size;
    char *bytes = read_whole_file(path, &size);
    if (looks_like_sm1((const uint8_t *)bytes, size)) {
        Sm1Load load = sm1_load_bytes(bytes, size);
        bool is_valid = sm1_load_validate(&load);
        if (!is_valid)
            print_message("%s: %s\n", path, sm1_messages(&load));
        ++*(is_valid ? &verdicts->valid : &verdicts->invalid);
        sm1_load_free(&load);
    }
    free(bytes);
}

static void compiled_shaders_are_valid(void **state)
{
    Verdicts verdicts = {0};
    for_each_corpus_file(".bin", judge_file, &verdicts);
    assert_int_equal(verdicts.valid, CORPUS_SM1_SHADERS);
    assert_int_equal(verdicts.invalid, 0);
}

static void judge_damaged(const json_t *object, void *user)
{
    enum { FLIPS = 12 };
    Verdicts *verdicts = user;
    Sm1Output bytes = assembler_case_tokens(object);
    for (int flip = 0; bytes.data && flip < FLIPS; flip++) {
        uint8_t *byte = (uint8_t *)bytes.data + random_below(&verdicts->seed, bytes.size), before = *byte;
        *byte ^= 1u << random_below(&verdicts->seed, 8);
        Sm1Load load = sm1_load_bytes(bytes.data, bytes.size);
        if (load.program)
            ++*(sm1_load_validate(&load) ? &verdicts->valid : &verdicts->invalid);
        else
            *byte = before; // so that the damage that decodes piles up
        sm1_load_free(&load);
    }
    free(bytes.data);
}

static void whatever_decodes_gets_a_verdict(void **state)
{
    Verdicts verdicts = {.seed = 1};
    for_each_assembler_case(judge_damaged, &verdicts);
    print_message("%u valid, %u invalid\n", verdicts.valid, verdicts.invalid);
    assert_true(verdicts.valid && verdicts.invalid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(verdicts_are_microsofts),
        cmocka_unit_test(compiled_shaders_are_valid),
        cmocka_unit_test(whatever_decodes_gets_a_verdict),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
