// Microsoft's compiler made every shader of the corpus, so none breaks a rule or earns a warning.
#include "validate/findings.h"

#include "support/sm4_load.h"
#include "validate/validate.h"

static void check_file(const char *path, void *user)
{
    Sm4Load *load = sm4_load_file(path);
    if (load->program && is_sm4(load->program->version)) {
        expect_findings(validate_sm4, load->program, path, "");
        ++*(size_t *)user;
    }
    sm4_load_free(load);
}

static void compiled_shaders_and_their_listings_pass(void **state)
{
    size_t compiled = 0, listed = 0;
    for_each_corpus_file(".bin", check_file, &compiled);
    for_each_corpus_file(".asm", check_file, &listed);
    print_message("%zu compiled shaders, %zu listings\n", compiled, listed);
    assert_int_equal(compiled, CORPUS_SM4_SHADERS);
    assert_int_equal(compiled, listed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(compiled_shaders_and_their_listings_pass)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
