// swizzle run: one invocation, or one for each row of a CSV file.
#include "command.h"
#include "input.h"
#include "run/compute.h"
#include "run/trace.h"
#include "table/columns.h"
#include "table/rows.h"

static const Option json_option = {"json", .help = "print JSON in place of a table"};
static const Option bits_option = {"bits", .help = "give raw bits in the table or the CSV"};
static const Option input_option = {"input", .value = "ROWS.csv", .help = "run once for each row"};
static const Option decimal_option = {"decimal", .value = "auto|point|comma",
                                      .help = "the decimal mark of --input"};
static const char decimal_marks[] = {0, '.', ','};

static bool check_usage(const Arguments *arguments)
{
    const char *rows = option_text(arguments, &input_option, 0);
    if (rows && option_count(arguments, &json_option))
        return fail("conflicting-options", "--input gives CSV, so it does not go with --json");
    if (rows && is_standard_stream(rows) && is_standard_stream(option_text(arguments, OPERANDS, 0)))
        return fail("conflicting-options", "the shader and the rows cannot both come from standard input");
    if (!rows && option_count(arguments, &decimal_option) + option_count(arguments, &skip_column_option))
        return fail("conflicting-options", "--decimal and --skip-column apply only to --input");
    if (option_count(arguments, &traced_thread_option) > option_count(arguments, &trace_option))
        return fail("conflicting-options", "--thread chooses what --trace follows; add --trace");
    return true;
}

static Style style_of(const Arguments *arguments)
{
    if (option_count(arguments, &json_option))
        return STYLE_JSON;
    return option_count(arguments, &bits_option) ? STYLE_BITS : STYLE_VALUES;
}

static bool run_once(Runner *runner, const Arguments *arguments)
{
    const Host *host = runner->host;
    Output output;
    if (!runner_prepare(runner, 1) || !output_open(&output, option_text(arguments, &output_option, 0)))
        return false;
    Style style = style_of(arguments);
    Trace trace = trace_of(host, &output, style);
    trace.instances = runner->instances;
    swz_status status = trace_batch(&trace, runner->batch, host->diagnostics);
    if (!status)
        status = swz_batch_run(runner->batch, runner->bindings, runner->instances, host->diagnostics);
    bool ok =
        trace_finish(&trace, host, status) &&
        (style == STYLE_JSON ? print_json(output.stream, runner) : print_table(output.stream, runner, style));
    return trace_close(&trace, ok);
}

static bool run_shader(const Host *host, const swz_shader *shader)
{
    const Arguments *arguments = host->arguments;
    if (swz_shader_get_info(shader)->stage == SWZ_STAGE_COMPUTE) {
        if (option_count(arguments, &input_option) + option_count(arguments, &show_option))
            return fail(
                "conflicting-options",
                "a compute shader runs whole groups and gives its UAVs, so it takes no --input or --show");
        return run_compute(host, shader, style_of(arguments));
    }
    if (option_count(arguments, &dispatch_option) + option_count(arguments, &traced_thread_option))
        return fail("conflicting-options", "--dispatch and --thread apply only to a compute shader");
    RowsOptions rows = {.input = option_text(arguments, &input_option, 0),
                        .output = option_text(arguments, &output_option, 0),
                        .point = decimal_marks[option_number(arguments, &decimal_option)],
                        .as_bits = option_count(arguments, &bits_option)};
    Runner runner;
    bool ok = runner_open(&runner, host, shader) &&
              (rows.input ? run_rows(&runner, &rows) : run_once(&runner, arguments));
    runner_close(&runner);
    return ok;
}

static int run(const Arguments *arguments)
{
    return check_usage(arguments) ? with_shader(arguments, LOAD_TO_RUN, run_shader) : EXIT_USAGE;
}

const Command run_command = {
    .name = "run",
    .summary = "Run a shader once, or once for each row of a CSV file",
    .usage = "SHADER [--set REG=VALUES]... [--show REG]... [--json] [--trace]\n"
             "SHADER --input ROWS.csv [--output ROWS.csv] [--set REG=VALUES]...\n"
             "SHADER --buffer REG=CONTENT... [--dispatch X,Y,Z] [--json]",
    .details = "SHADER is assembly, bytecode or a C header that holds bytecode; - is standard input.\n"
               "REG is a register (v0, c6, cb0[3], v[2][0]), a semantic or a constant's name.\n"
               "VALUES is a list like 0.5,inf,nan,0x3f800000,-3i,7u,true. What is left out is 0,\n"
               "except that the w of a v# register is 1.\n"
               "CONTENT is VALUES or a file of raw bytes, after any of size=N, format=NAME and counter=N.\n"
               "ROWS.csv has a header of components (v0.x,v0.y or NORMAL.x), then one invocation a row.\n\n"
               "Example:\n"
               "  swizzle run shader.asm --set v0=1,2,3 --set c6=0.24,0.48 --show r1\n",
    .operand = "shader",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&set_option, &show_option, &json_option, &bits_option, &input_option,
                                       &output_option, &decimal_option, &skip_column_option, ATTACH_OPTIONS,
                                       &dispatch_option, &stop_on_option, &trace_option,
                                       &traced_thread_option, LOAD_OPTIONS, RUN_OPTIONS, NULL},
    .run = run,
};
