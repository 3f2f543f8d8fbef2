// swizzle run: one invocation, or one for each row of a CSV file.
#include "command.h"
#include "host.h"
#include "input.h"
#include "progress.h"
#include "run/trace.h"

static const Option show_option = {"show", .value = "REG", .repeats = true,
                                   .help = "also give a register's final value"};
static const Option json_option = {"json", .help = "print JSON in place of a table"};
static const Option bits_option = {"bits", .help = "give raw bits in the table or the CSV"};
static const Option input_option = {"input", .value = "ROWS.csv", .help = "run once for each row"};
static const Option decimal_option = {"decimal", .value = "auto|point|comma",
                                      .help = "the decimal mark of --input"};
static const Option skip_column_option = {"skip-column", .value = "COLUMN", .repeats = true,
                                          .help = "pass over a column of --input, by heading or number"};
static const Option trace_option = {"trace",
                                    .help = "print each executed instruction, and what it reads and writes"};
static const Option traced_thread_option = {"thread", .value = "X,Y,Z",
                                            .help = "the compute thread to trace; 0,0,0 by default"};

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

static bool check_stage(const Arguments *arguments, swz_stage stage)
{
    if (stage == SWZ_STAGE_COMPUTE)
        return !(option_count(arguments, &input_option) + option_count(arguments, &show_option)) ||
               fail(
                   "conflicting-options",
                   "a compute shader runs whole groups and gives its UAVs, so it takes no --input or --show");
    return !(option_count(arguments, &dispatch_option) + option_count(arguments, &traced_thread_option)) ||
           fail("conflicting-options", "--dispatch and --thread apply only to a compute shader");
}

typedef struct Run {
    const Host *host;
    const swz_shader *shader;
    swz_stage stage;
    swz_runner_options options; // with a `watch` if there is a trace
    Trace trace;
    Output output;
    Progress progress;
} Run;

static bool open_output(Run *run)
{
    return output_open(&run->output, option_text(run->host->arguments, &output_option, 0));
}

static bool run_and_print(Run *run, swz_runner *runner)
{
    Trace *trace = &run->trace;
    const swz_watch_options *watch = run->options.watch;
    swz_status status = swz_runner_run(runner, messages);
    if (!status && watch && run->stage == SWZ_STAGE_COMPUTE && !trace->has_ended)
        return fail("no-such-thread", "the dispatch has no thread %u,%u,%u; add groups with --dispatch",
                    watch->id[0], watch->id[1], watch->id[2]);
    if (watch)
        trace_finish(trace, status);
    if (!succeeded(status))
        return false;
    if (!trace->json) {
        print_table(run->output.stream, runner, run->stage, trace->radix);
        return true;
    }
    if (!watch)
        json_open(trace->json, NULL, '{');
    print_json(trace->json, runner, run->stage);
    json_close(trace->json, '}');
    return true;
}

static bool run_once(Run *run)
{
    swz_runner *runner;
    bool ok = succeeded(swz_runner_create(run->host->kit, run->shader, &run->options, &runner, messages)) &&
              open_output(run);
    if (ok) {
        JsonWriter json = {.stream = run->output.stream};
        run->trace.output = &run->output;
        run->trace.json = option_count(run->host->arguments, &json_option) ? &json : NULL;
        run->trace.row.instances = swz_runner_get_info(runner)->instances;
        ok = run_and_print(run, runner);
        // The trace of a failed run is kept.
        ok = output_close(&run->output, ok || run->trace.steps) && ok;
    }
    swz_runner_destroy(runner);
    return ok;
}

static bool show_progress(void *user, uint64_t rows, double fraction)
{
    Run *run = user;
    progress_update(&run->progress, rows, fraction);
    return true;
}

static void begin_row(void *user, const swz_table_row *row)
{
    Run *run = user;
    run->trace.row = *row;
}

static bool open_table(Run *run, swz_table **table)
{
    const Arguments *arguments = run->host->arguments;
    const char **skipped = option_texts(arguments, &skip_column_option);
    swz_table_options options = SWZ_INIT(swz_table_options);
    options.runner = &run->options;
    options.skip_columns = skipped;
    options.skip_column_count = (uint32_t)option_count(arguments, &skip_column_option);
    options.decimal = (swz_decimal_mark)option_number(arguments, &decimal_option);
    options.as_bits = run->trace.radix == RADIX_HEX;
    options.progress = run->options.watch ? NULL : show_progress;
    options.begin_row = begin_row;
    options.user = run;
    swz_source source = {.name = option_text(arguments, &input_option, 0)};
    swz_status status = swz_table_open(run->host->kit, run->shader, &source, &options, table, messages);
    free(skipped);
    return succeeded(status);
}

static bool run_rows(Run *run)
{
    swz_table *table;
    bool ok = open_table(run, &table) && open_output(run);
    if (ok) {
        // A trace stays apart from the CSV, wherever that goes.
        run->trace.output = &(Output){.stream = stderr, .name = "<stderr>"};
        run->progress = progress_start("rows", run->output.stream);
        swz_status status = swz_table_run(table, output_write, &run->output, messages);
        progress_end();
        ok = output_close(&run->output, succeeded(status));
    }
    swz_table_destroy(table);
    return ok;
}

static bool run_shader(const Host *host, const swz_shader *shader)
{
    const Arguments *arguments = host->arguments;
    Run run = {host, shader, swz_shader_get_info(shader)->stage, .options = SWZ_INIT(swz_runner_options)};
    swz_watch_options watch = SWZ_INIT(swz_watch_options);
    uint32_t groups[3];
    if (!check_stage(arguments, run.stage) || !parse_axes(arguments, &dispatch_option, 1, groups) ||
        !parse_axes(arguments, &traced_thread_option, 0, watch.id))
        return false;
    watch.handler = trace_step;
    watch.user = &run.trace;
    watch.every = run.stage != SWZ_STAGE_COMPUTE;
    run.trace.radix = option_count(arguments, &bits_option) ? RADIX_HEX : RADIX_NATURAL;

    const char **shown = option_texts(arguments, &show_option);
    run.options.settings = host->settings;
    run.options.setting_count = host->setting_count;
    run.options.shown = shown;
    run.options.shown_count = (uint32_t)option_count(arguments, &show_option);
    run.options.groups = groups;
    run.options.watch = option_count(arguments, &trace_option) ? &watch : NULL;
    bool ok = option_count(arguments, &input_option) ? run_rows(&run) : run_once(&run);
    free(shown);
    return ok;
}

static int execute(const Arguments *arguments)
{
    return check_usage(arguments) ? with_shader(arguments, SWZ_LOAD_TO_RUN, run_shader) : EXIT_USAGE;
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
    .run = execute,
};
