// swizzle asm: text to bytecode.
#include "command.h"
#include "host.h"
#include "input.h"
#include "os.h"
#include "output.h"
#include "report.h"

static const Option no_validate_option = {"no-validate", .help = "assemble a shader that breaks rules"};
static const Option like_option = {"like", .value = "ORIGINAL",
                                   .help = "keep this shader's other chunks or comments"};

static bool write_bytecode(const char *path, const swz_blob *bytecode)
{
    Output output;
    if (!output_open(&output, path))
        return false;
    bool ok = os_is_terminal(output.stream)
                  ? fail("binary-to-terminal", "bytecode would garble the terminal; give -o FILE")
                  : output_write(&output, swz_blob_data(bytecode), swz_blob_size(bytecode));
    return output_close(&output, ok);
}

static bool assemble(const Host *host, const swz_shader *shader)
{
    const char *original = option_text(host->arguments, &like_option, 0);
    swz_shader *like = original ? host_load(host, original, SWZ_LOAD_CODE) : NULL;
    if (like)
        forget_input(original); // the result may patch it in place
    swz_assemble_options options = SWZ_INIT(swz_assemble_options);
    options.like = like;
    swz_blob *bytecode = NULL;
    bool ok = (like || !original) && succeeded(swz_shader_assemble(shader, &options, &bytecode, messages)) &&
              write_bytecode(option_text(host->arguments, &output_option, 0), bytecode);
    swz_blob_destroy(bytecode);
    swz_shader_destroy(like);
    return ok;
}

static bool check_usage(const Arguments *arguments)
{
    const char *original = option_text(arguments, &like_option, 0);
    if (original && is_standard_stream(original) && is_standard_stream(option_text(arguments, OPERANDS, 0)))
        return fail("conflicting-options",
                    "the source and the original cannot both come from standard input");
    return true;
}

static int run(const Arguments *arguments)
{
    if (!check_usage(arguments))
        return EXIT_USAGE;
    return with_shader(arguments,
                       option_count(arguments, &no_validate_option) ? SWZ_LOAD_CODE : SWZ_LOAD_VALID_CODE,
                       assemble);
}

const Command asm_command = {
    .name = "asm",
    .summary = "Check a shader and assemble it into bytecode",
    .usage = "SOURCE -o OUT [-D NAME=VALUE]... [-I DIR]... [--no-validate] [--like ORIGINAL]",
    .details = "Without -o the bytecode goes to standard output, unless that is a terminal.\n\n"
               "Example:\n"
               "  swizzle asm edited.asm --like original.bin -o edited.bin\n",
    .operand = "source",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&output_option, &no_validate_option, &like_option, LOAD_OPTIONS, NULL},
    .run = run,
};
