// vkd3d-shader translates what we assemble, wherever it translates what fxc compiled.
#include "support/sm4_assemble.h"
#include "support/sm4_corpus.h"
#include "support/sm4_samples.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
#include <vkd3d_shader.h>

// In a process of its own, since the library aborts on some valid shaders.
static bool is_accepted(const void *data, size_t size)
{
    pid_t child = fork();
    if (!child) {
        for (int number = 1; number < SIGSYS; number++)
            signal(number, SIG_DFL); // not cmocka's
        close(STDERR_FILENO);
        struct vkd3d_shader_compile_info info = {.type = VKD3D_SHADER_STRUCTURE_TYPE_COMPILE_INFO,
                                                 .source = {data, size},
                                                 .source_type = VKD3D_SHADER_SOURCE_DXBC_TPF,
                                                 .target_type = VKD3D_SHADER_TARGET_SPIRV_BINARY};
        struct vkd3d_shader_code spirv;
        _exit(vkd3d_shader_compile(&info, &spirv, NULL) < 0);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    return status == 0;
}

static void accepts_samples(void **state)
{
    static const char *const samples[] = {SAMPLE_VERTEX, SAMPLE_PIXEL,  SAMPLE_GEOMETRY,
                                          SAMPLE_HULL,   SAMPLE_DOMAIN, SAMPLE_5_1};
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        Sm4Assembly *assembly = sm4_assemble_text(samples[i], NULL);
        if (!is_accepted(assembly->data, assembly->size))
            fail_msg("refused:\n%s", samples[i]);
        assert_false(is_accepted(assembly->data, assembly->size - 1));
        sm4_assembly_free(assembly);
    }
}

static void expect_accepted(const Program *program)
{
    Sm4Assembly *assembly = sm4_assemble(program, NULL);
    assert_true(is_accepted(assembly->data, assembly->size));
    sm4_assembly_free(assembly);
}

static void accepts_listing(void **state)
{
    size_t size;
    char *original = read_whole_file(*state, &size);
    bool is_comparable = is_accepted(original, size);
    free(original);
    if (!is_comparable)
        skip();
    Sm4Load *listing = sm4_load_listing(*state);
    Program program = *sm4_clean_program(listing);
    expect_accepted(&program);
    program.inputs = program.outputs = program.patch_constants = (Signature){0};
    expect_accepted(&program);
    sm4_load_free(listing);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(accepts_samples)};
    return cmocka_run_group_tests(tests, NULL, NULL) ? EXIT_FAILURE
                                                     : sm4_run_on_corpus("corpus", accepts_listing);
}
