// swz_table: reads a block of rows, runs it and writes its results, until the file ends.
#include "run/request.h"
#include "table/columns.h"
#include "table/write_rows.h"

#include <swizzle/kit/tables.h>

enum { BLOCK_ROWS = 8192 };

typedef struct RowPosition {
    size_t row, line;
} RowPosition;

struct swz_table {
    swz_table_options options; // its lists are the caller's, and are read only while the table opens
    swz_watch_options watch;   // the caller's
    Runner runner;
    Csv csv;
    Columns columns;
    uint32_t *words;        // a word for each column, for each invocation of the block
    RowPosition *positions; // for each row of the block
    bool has_run;
};

// ---- Opening ----

static bool is_kind(const Column *column, swz_name_kind kind)
{
    return column->name && column->info.kind == kind;
}

static bool bind_columns(Job *job, swz_table *table)
{
    Runner *runner = &table->runner;
    const Columns *columns = &table->columns;
    size_t most_rows = BLOCK_ROWS;
    FOR_EACH (const Column, column, columns) {
        if (is_kind(column, SWZ_NAME_INPUT))
            runner_note_input(runner, &column->info);
        // Constants hold for a whole run of the batch, so each row needs its own.
        if (is_kind(column, SWZ_NAME_CONSTANT)) {
            most_rows = 1;
            swz_bindings_set(runner->bindings, column->name, NULL, 0, NULL); // so its buffer counts as bound
        }
    }
    if (!runner_prepare(runner, most_rows))
        return false;
    size_t stride = columns->count * sizeof(uint32_t);
    table->words = arena_allocate(&job->arena, runner->capacity * runner->instances, stride);
    table->positions = NEW_ARRAY(&job->arena, RowPosition, runner->capacity);
    for (size_t i = 0; i < columns->count; i++)
        if (is_kind(&columns->items[i], SWZ_NAME_INPUT) &&
            !check(job, swz_batch_input(runner->batch, columns->items[i].name, table->words + i, stride,
                                        job->diagnostics)))
            return false;
    return true;
}

static bool take_step(void *user, swz_invocation *invocation, const swz_step *step)
{
    const swz_table *table = user;
    if (table->options.begin_row && step->number == 0 && step->kind != SWZ_STEP_AFTER) {
        uint32_t instances = table->runner.instances;
        RowPosition position = table->positions[step->id[0] / instances];
        swz_table_row row = {position.row, position.line, step->id[0] % instances, instances};
        table->options.begin_row(table->options.user, &row);
    }
    return table->watch.handler(table->watch.user, invocation, step);
}

static bool start_watching(Job *job, swz_table *table)
{
    swz_watch_options watch = table->watch;
    watch.handler = take_step;
    watch.user = table;
    watch.every = true;
    return !table->watch.handler ||
           check(job, swz_batch_watch(table->runner.batch, &watch, job->diagnostics));
}

typedef struct OpenCall {
    RunRequest request;
    swz_source source;
    swz_table_options options;
    swz_table **opened;
} OpenCall;

static bool open_table(Job *job, void *argument)
{
    static const char marks[] = {[SWZ_DECIMAL_POINT] = '.', [SWZ_DECIMAL_COMMA] = ','};
    OpenCall *call = argument;
    if (swz_shader_get_info(call->request.shader)->stage == SWZ_STAGE_COMPUTE)
        return fail(job, "conflicting-options", "a compute shader runs whole groups, so it takes no rows");
    swz_table *table = NEW(&job->arena, swz_table);
    table->options = call->options;
    table->watch = call->request.watch;
    call->source.name = span_copy(&job->arena, span_of(call->source.name));
    if (!open_requested_runner(&table->runner, job, &call->request) ||
        !csv_open(&table->csv, job, call->source, marks[call->options.decimal]) ||
        !read_header(&table->csv, call->request.shader, &call->options, &table->columns) ||
        !bind_columns(job, table) || !start_watching(job, table))
        return false;
    *call->opened = table;
    return true;
}

swz_status swz_table_open(const swz_kit *kit, const swz_shader *shader, const swz_source *source,
                          const swz_table_options *options, swz_table **table, swz_diagnostics *diagnostics)
{
    OpenCall call = {.opened = table};
    const swz_table_options *ours = &call.options;
    if (table)
        *table = NULL;
    if (!kit || !is_source(source) || !table || !copy_options(&call.options, sizeof call.options, options) ||
        (unsigned)ours->decimal > SWZ_DECIMAL_COMMA || ours->reserved ||
        !are_strings(ours->skip_columns, ours->skip_column_count) ||
        !read_run_request(&call.request, shader, ours->runner))
        return wrong_call(diagnostics, __func__);
    call.source = *source;
    return job_start(kit, diagnostics, open_table, &call);
}

void swz_table_destroy(swz_table *table)
{
    if (table)
        job_destroy(table->runner.job);
}

// ---- Running ----

static ReadResult read_block(swz_table *table, size_t *count)
{
    size_t width = table->columns.count, instances = table->runner.instances;
    for (*count = 0; *count < table->runner.capacity; ++*count) {
        ReadResult result = csv_next(&table->csv);
        if (result != READ_OK)
            return result;
        uint32_t *words = table->words + *count * instances * width;
        if (!read_csv_row(&table->csv, &table->columns, words))
            return READ_FAILED;
        for (size_t instance = 1; instance < instances; instance++)
            memcpy(words + instance * width, words, width * sizeof *words);
        table->positions[*count] = (RowPosition){table->csv.row, table->csv.line};
    }
    return READ_OK;
}

static bool run_block(Job *job, swz_table *table, size_t count)
{
    const Runner *runner = &table->runner;
    for (size_t i = 0; count && i < table->columns.count; i++)
        if (is_kind(&table->columns.items[i], SWZ_NAME_CONSTANT) &&
            !check(job, swz_bindings_set(runner->bindings, table->columns.items[i].name, table->words + i, 1,
                                         job->diagnostics)))
            return false;
    swz_status status = runner_run(runner, count);
    if (check(job, status))
        return true;
    if (status == SWZ_ERROR_STEPS || status == SWZ_ERROR_STOPPED) {
        RowPosition position = table->positions[swz_batch_stopped_at(runner->batch) / runner->instances];
        report(job, SWZ_SEVERITY_NOTE, (Place){.file = table->csv.lines.name, .line = position.line},
               "csv-row", "%s for row %zu",
               status == SWZ_ERROR_STEPS ? "the loop did not end" : "that happened", position.row);
    }
    return false;
}

static bool tell_progress(Job *job, const swz_table *table, uint64_t rows)
{
    const swz_table_options *options = &table->options;
    return !options->progress ||
           options->progress(options->user, rows, lines_fraction_read(&table->csv.lines)) ||
           check(job, SWZ_ERROR_CANCELLED);
}

typedef struct RunCall {
    swz_table *table;
    swz_write_handler *write;
    void *user;
} RunCall;

static bool run_table(Job *job, void *argument)
{
    const RunCall *call = argument;
    swz_table *table = call->table;
    RowWriter writer = row_writer(&table->runner, table->options.as_bits, call->write, call->user);
    for (ReadResult result = READ_OK; result == READ_OK;) {
        size_t count;
        result = read_block(table, &count);
        if (result == READ_FAILED || !run_block(job, table, count) ||
            (writer.rows == 0 && !write_header(&writer)) || !write_rows(&writer, count) ||
            !tell_progress(job, table, writer.rows))
            return false;
    }
    return true;
}

swz_status swz_table_run(swz_table *table, swz_write_handler *write, void *user, swz_diagnostics *diagnostics)
{
    if (!table || !write)
        return wrong_call(diagnostics, __func__);
    if (table->has_run) {
        swz_diagnostic message = {.rule = "bad-call", .message = "a table runs only once; open another"};
        swz_diagnostics_add(diagnostics, &message, sizeof message);
        return SWZ_ERROR_ARGUMENT;
    }
    table->has_run = true;
    return job_run(table->runner.job, diagnostics, run_table, &(RunCall){table, write, user});
}

void swz_table_cancel(swz_table *table)
{
    if (table)
        swz_batch_cancel(table->runner.batch);
}
