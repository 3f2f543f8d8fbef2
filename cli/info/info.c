// swizzle info: what a shader reads, writes and holds.
#include "command.h"
#include "host.h"
#include "info/describe.h"
#include "output.h"

static const Option json_option = {"json", .help = "print JSON in place of tables"};

static bool describe(const Host *host, const swz_shader *shader)
{
    swz_reflection *reflection;
    Output output;
    bool ok = succeeded(swz_shader_reflect(shader, &reflection, messages)) &&
              output_open(&output, option_text(host->arguments, &output_option, 0));
    if (ok) {
        bool as_json = option_count(host->arguments, &json_option);
        (as_json ? describe_in_json : describe_in_text)(output.stream, shader, reflection);
        ok = output_close(&output, true);
    }
    swz_reflection_destroy(reflection);
    return ok;
}

static int run(const Arguments *arguments)
{
    return with_shader(arguments, SWZ_LOAD_TO_INSPECT, describe);
}

const Command info_command = {
    .name = "info",
    .summary = "Show a shader's inputs, outputs, constants, resources, size and chunks",
    .usage = "SHADER [--json]",
    .operand = "shader",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&json_option, &output_option, LOAD_OPTIONS, NULL},
    .run = run,
};
