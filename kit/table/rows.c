#include "table/rows.h"

#include "progress.h"
#include "run/trace.h"
#include "table/columns.h"
#include "table/write_rows.h"

enum { BLOCK_ROWS = 8192 };

typedef struct Rows {
    Runner *runner;
    Csv csv;
    Columns columns;
    Trace trace;
    uint32_t *words;        // a word for each column, for each invocation of the block
    RowPosition *positions; // for each row of the block
} Rows;

static bool is_kind(const Column *column, swz_name_kind kind)
{
    return column->name && column->info.kind == kind;
}

static bool bind_columns(Rows *rows)
{
    Runner *runner = rows->runner;
    const Columns *columns = &rows->columns;
    size_t most_rows = BLOCK_ROWS;
    for (size_t i = 0; i < columns->count; i++) {
        if (is_kind(&columns->items[i], SWZ_NAME_INPUT))
            runner_note_input(runner, &columns->items[i].info);
        // Constants hold for a whole run of the library, so each row needs its own.
        if (is_kind(&columns->items[i], SWZ_NAME_CONSTANT))
            most_rows = 1;
    }
    if (!runner_prepare(runner, most_rows))
        return false;
    size_t stride = columns->count * sizeof(uint32_t);
    rows->words = allocate(runner->capacity * runner->instances, stride);
    rows->positions = allocate(runner->capacity, sizeof(RowPosition));
    for (size_t i = 0; i < columns->count; i++)
        if (is_kind(&columns->items[i], SWZ_NAME_INPUT) &&
            !host_check(runner->host, swz_batch_input(runner->batch, columns->items[i].name, rows->words + i,
                                                      stride, runner->host->diagnostics)))
            return false;
    return true;
}

static ReadResult read_block(Rows *rows, size_t *count)
{
    size_t width = rows->columns.count, instances = rows->runner->instances;
    for (*count = 0; *count < rows->runner->capacity; ++*count) {
        ReadResult result = csv_next(&rows->csv);
        if (result != READ_OK)
            return result;
        uint32_t *words = rows->words + *count * instances * width;
        if (!read_csv_row(&rows->csv, &rows->columns, words))
            return READ_FAILED;
        for (size_t instance = 1; instance < instances; instance++)
            memcpy(words + instance * width, words, width * sizeof *words);
        rows->positions[*count] = (RowPosition){rows->csv.row, rows->csv.line};
    }
    return READ_OK;
}

static bool run_block(Rows *rows, size_t count)
{
    Runner *runner = rows->runner;
    const Host *host = runner->host;
    for (size_t i = 0; count && i < rows->columns.count; i++)
        if (is_kind(&rows->columns.items[i], SWZ_NAME_CONSTANT) &&
            !host_check(host, swz_bindings_set(runner->bindings, rows->columns.items[i].name, rows->words + i,
                                               1, host->diagnostics)))
            return false;
    swz_status status =
        swz_batch_run(runner->batch, runner->bindings, count * runner->instances, host->diagnostics);
    if (host_check(host, status))
        return true;
    if (status == SWZ_ERROR_STEPS || status == SWZ_ERROR_STOPPED) {
        RowPosition position = rows->positions[swz_batch_stopped_at(runner->batch) / runner->instances];
        report(SWZ_SEVERITY_NOTE, (Place){.file = rows->csv.lines.input.name, .line = position.line},
               "csv-row", "%s for row %zu",
               status == SWZ_ERROR_STEPS ? "the loop did not end" : "that happened", position.row);
    }
    return false;
}

static bool stream_blocks(Rows *rows, Output *output, bool as_bits)
{
    const Input *input = &rows->csv.lines.input;
    Progress progress = progress_start("rows", output->stream);
    progress.enabled &= !rows->trace.is_on;
    uint64_t done = 0;
    for (ReadResult result = READ_OK; result == READ_OK;) {
        size_t count;
        result = read_block(rows, &count);
        if (result == READ_FAILED || !run_block(rows, count) ||
            (done == 0 && !write_header(output, rows->runner)) ||
            !write_rows(output, rows->runner, done, count, as_bits))
            return false;
        done += count;
        progress_update(&progress, done, input->size ? (double)input->consumed / (double)input->size : -1);
    }
    progress_end();
    return true;
}

static bool start_trace(Rows *rows)
{
    const Host *host = rows->runner->host;
    rows->trace.positions = rows->positions;
    rows->trace.instances = rows->runner->instances;
    return host_check(host, trace_batch(&rows->trace, rows->runner->batch, host->diagnostics));
}

bool run_rows(Runner *runner, const RowsOptions *options)
{
    // A trace stays apart from the CSV, wherever that goes.
    Output output, messages = {.stream = stderr, .name = "<stderr>"};
    Rows rows = {.runner = runner,
                 .trace = trace_of(runner->host, &messages, options->as_bits ? STYLE_BITS : STYLE_VALUES)};
    bool ok = csv_open(&rows.csv, options->input);
    rows.csv.point = options->point;
    ok = ok && read_header(runner->host, runner->shader, &rows.csv, &rows.columns) && bind_columns(&rows) &&
         start_trace(&rows) && output_open(&output, options->output) &&
         output_close(&output, stream_blocks(&rows, &output, options->as_bits));
    free(rows.words);
    free(rows.positions);
    columns_release(&rows.columns);
    csv_close(&rows.csv);
    return ok;
}
