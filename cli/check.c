// swizzle check: every error of every shader.
#include "command.h"
#include "host.h"

static bool check_files(const Host *host)
{
    size_t count = option_count(host->arguments, OPERANDS), failures = 0;
    for (size_t i = 0; i < count; i++) {
        swz_shader *shader = host_load(host, option_text(host->arguments, OPERANDS, i), SWZ_LOAD_VALID_CODE);
        failures += !shader;
        swz_shader_destroy(shader);
    }
    if (failures && count > 1)
        fprintf(stderr, "%zu of %zu shaders failed\n", failures, count);
    return !failures;
}

static int run(const Arguments *arguments)
{
    return with_host(arguments, check_files);
}

const Command check_command = {
    .name = "check",
    .summary = "Report every rule that shaders break",
    .usage = "SHADER...",
    .details = "A valid shader prints nothing. Warnings alone do not fail the check.\n\n"
               "Example:\n"
               "  swizzle check --dialect d3d8 shaders/*.vsh\n",
    .operand = "shader",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options = (const Option *const[]){LOAD_OPTIONS, NULL},
    .run = run,
};
