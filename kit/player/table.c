// Runs the rows of a table side by side in a batch, and judges each.
#include "scene/table.h"

#include "job/owned.h"
#include "player/state.h"
#include <stdio.h>

// Fills the arrays, so that a result that is never stored cannot pass for 0.
enum { UNWRITTEN_BYTE = 0xcd };

// The values of one column, for every invocation.
typedef struct Array {
    char *data;
    size_t value_bytes, values; // `values`: of one invocation
} Array;

typedef struct Run {
    Player *player;
    const Table *table;
    const Stage *stage;
    swz_batch **batch;
    size_t invocations;
    Array *arrays;
} Run;

static char *address_of(const Array *array, size_t invocation, size_t index)
{
    return array->data + (invocation * array->values + index) * array->value_bytes;
}

static bool check_cells(const Run *run, size_t index, bool is_per_vertex)
{
    const TableColumn *column = table_column(run->table, index);
    size_t whole = column->is_spread ? 1 : run->arrays[index].values;
    for (size_t row = 0; row < run->table->row_count; row++) {
        const TableCell *cell = table_cell(run->table, row, index);
        if (cell->count > whole || (cell->count && cell->count < whole && !is_per_vertex))
            return fail_at(run->player->job, cell->place, "cell-size",
                           "'%s' takes %s%zu value%s, not %zu; a mask such as .xy picks components",
                           column->name, is_per_vertex ? "at most " : "", whole, whole == 1 ? "" : "s",
                           cell->count);
    }
    return true;
}

static bool count_words(const Run *run, const TableColumn *column, bool is_input, size_t *words)
{
    swz_diagnostics *diagnostics = run->player->job->diagnostics;
    swz_name_info info = SWZ_INIT(swz_name_info);
    info.words = 1;
    swz_status status = column->name[0] == '@' ? SWZ_OK
                                               : swz_shader_find(run->stage->shader, column->name,
                                                                 is_input ? SWZ_NAME_INPUT : SWZ_NAME_OUTPUT,
                                                                 &info, diagnostics);
    *words = info.words;
    return check_at(run->player->job, column->place, status) &&
           (column->type != SWZ_TYPE_DOUBLE || info.words % 2 == 0 ||
            fail_at(run->player->job, column->place, "cell-size",
                    "a double takes two components, such as .xy or .zw"));
}

static bool connect_column(const Run *run, size_t index)
{
    const TableColumn *column = table_column(run->table, index);
    const swz_shader_info *info = swz_shader_get_info(run->stage->shader);
    bool is_input = index < run->table->input_count;
    bool is_per_vertex =
        info->stage == SWZ_STAGE_GEOMETRY && !is_input && !span_is(span_of(column->name), SWZ_OUTPUT_EMITTED);
    size_t words;
    if (!count_words(run, column, is_input, &words))
        return false;
    size_t stride = words * sizeof(uint32_t);
    Array *array = &run->arrays[index];
    array->value_bytes = column->type == SWZ_TYPE_DOUBLE ? sizeof(double) : sizeof(uint32_t);
    array->values = stride / array->value_bytes * (is_per_vertex ? info->max_output_vertices : 1);
    if (!check_cells(run, index, is_per_vertex))
        return false;
    size_t values = run->invocations * array->values;
    array->data = memset(arena_allocate(run->player->job->scratch, values + 1, array->value_bytes),
                         UNWRITTEN_BYTE, values * array->value_bytes);
    for (size_t i = 0; is_input && i < values; i++) {
        TableValue value = table_value(run->table, i / array->values, index, i % array->values);
        memcpy(address_of(array, 0, i), &value.bits, array->value_bytes);
    }
    swz_diagnostics *diagnostics = run->player->job->diagnostics;
    swz_status status = is_input
                            ? swz_batch_input(*run->batch, column->name, array->data, stride, diagnostics)
                            : swz_batch_output(*run->batch, column->name, array->data, stride, diagnostics);
    return check_at(run->player->job, column->place, status);
}

// The first that is wrong in a row.
typedef struct Fault {
    char *message;
    size_t column;
} Fault;

static void check_value(const Run *run, size_t invocation, size_t column, size_t index, Fault *faults)
{
    const Table *table = run->table;
    const TableColumn *heading = table_column(table, column);
    const Array *array = &run->arrays[column];
    TableValue wanted = table_value(table, invocation, column, index);
    Fault *fault = &faults[table_row(table, invocation, column, index)];
    uint64_t actual[COMPONENTS] = {0};
    memcpy(actual, address_of(array, invocation, index), array->value_bytes);
    if (wanted.match == MATCH_ANY || wanted.bits == actual[0] || fault->message)
        return;
    ProbeStep probe = {.type = heading->type,
                       .is_wide = heading->type == SWZ_TYPE_DOUBLE,
                       .count = 1,
                       .wanted = {wanted.bits},
                       .tolerance = table->tolerance};
    if (wanted.match == MATCH_CLOSE && probe_matches(&probe, 0, actual[0]))
        return;
    // Bits tell apart what would print the same.
    probe.as_bits = strcmp(probe_text(&probe, probe.wanted, 0).text, probe_text(&probe, actual, 0).text) == 0;
    char which[sizeof ", value 18446744073709551615"] = "";
    if (array->values > 1)
        snprintf(which, sizeof which, ", value %zu", index + 1);
    *fault =
        (Fault){arena_format(run->player->job->scratch, "%s%s: wanted %s, got %s", heading->name, which,
                             probe_text(&probe, probe.wanted, 0).text, probe_text(&probe, actual, 0).text),
                column};
}

static void judge_rows(const Run *run)
{
    const Table *table = run->table;
    Fault *faults = arena_allocate(run->player->job->scratch, table->row_count, sizeof *faults);
    for (size_t column = table->input_count; column < table->columns.count; column++)
        for (size_t invocation = 0; invocation < run->invocations; invocation++)
            for (size_t index = 0; index < run->arrays[column].values; index++)
                check_value(run, invocation, column, index, faults);
    for (size_t row = 0; row < table->row_count; row++) {
        char *message = faults[row].message;
        player_judge_at(run->player, table_cell(table, row, faults[row].column)->place,
                        message ? SWZ_VERDICT_FAILED : SWZ_VERDICT_PASSED, message ? message : "");
    }
}

static bool run_rows(Run *run)
{
    const Player *player = run->player;
    swz_diagnostics *diagnostics = player->job->diagnostics;
    swz_run_options options = player->options.run;
    if (run->table->is_ieee)
        options.float_rules = SWZ_FLOAT_IEEE;
    if (!player_check(player, swz_batch_create(run->stage->shader, &options, run->batch, diagnostics)))
        return false;
    for (size_t column = 0; column < run->table->columns.count; column++)
        if (!connect_column(run, column))
            return false;
    return player_check(player,
                        swz_batch_run(*run->batch, run->stage->bindings, run->invocations, diagnostics));
}

bool play_table(Player *player)
{
    const Table *table = player->step->table;
    Stage *stage = &player->state.stages[player->state.last_stage];
    if (!stage->shader)
        return fail_at(player->job, player->step->place, "missing-shader",
                       "there is no shader for this table; put one first");
    if (!table->row_count)
        return fail_at(player->job, player->step->place, "empty-table",
                       "this table has no rows; put them right after it");
    size_t least = player->options.least_invocations;
    Run run = {.player = player,
               .table = table,
               .stage = stage,
               .batch = own_batch(player->job->scratch),
               .invocations = table->row_count > least ? table->row_count : least,
               .arrays = arena_allocate(player->job->scratch, table->columns.count, sizeof(Array))};
    add_overrides(player);
    bool ok = bind_entries(player, stage) && apply_constants(player, stage) && run_rows(&run);
    if (ok)
        judge_rows(&run);
    return ok;
}
