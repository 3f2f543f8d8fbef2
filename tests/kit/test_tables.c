// Running a shader over CSV rows, through the kit's public API.
#include "base/bits.h"
#include "cli/shaders.h"
#include "kit/fixture.h"
#include "support/test.h"

#include <stdio.h>
#include <string.h>

static const MemoryFile files[] = {{"rows.csv", "Results\nname;v0.x\n\"two\nlines\";1,5\n\nb;-2\n"}, {0}};
static const swz_source rows_file = {.name = "rows.csv"};

// What the handlers have heard.
typedef struct Log {
    char csv[256], rows[256];
    size_t steps;
    uint64_t rows_done;
    double fraction;
    bool refuses_writes, refuses_progress;
} Log;

static bool keep_csv(void *user, const void *data, size_t size)
{
    Log *log = user;
    size_t length = strlen(log->csv);
    snprintf(log->csv + length, sizeof log->csv - length, "%.*s", (int)size, (const char *)data);
    return !log->refuses_writes;
}

static bool keep_progress(void *user, uint64_t rows, double fraction)
{
    Log *log = user;
    log->rows_done = rows;
    log->fraction = fraction;
    return !log->refuses_progress;
}

static void keep_row(void *user, const swz_table_row *row)
{
    Log *log = user;
    size_t length = strlen(log->rows);
    snprintf(log->rows + length, sizeof log->rows - length, "row %d line %d %u/%u after %zu; ",
             (int)row->number, (int)row->line, row->instance, row->instances, log->steps);
}

static bool count_step(void *user, swz_invocation *invocation, const swz_step *step)
{
    ((Log *)user)->steps += step->kind == SWZ_STEP_AFTER;
    return true;
}

static swz_status run_table(KitFixture *fixture, const char *text, swz_source source,
                            swz_table_options options, Log *log)
{
    options.size = sizeof options;
    options.progress = keep_progress;
    options.begin_row = keep_row;
    options.user = log;
    swz_shader *shader;
    swz_table *table = NULL;
    swz_status status = load_assembly(fixture, text, &shader);
    if (!status)
        status = swz_table_open(fixture->kit, shader, &source, &options, &table, fixture->diagnostics);
    if (!status)
        status = swz_table_run(table, keep_csv, log, fixture->diagnostics);
    swz_table_destroy(table);
    swz_shader_destroy(shader);
    return status;
}

static swz_source source_of(const char *csv)
{
    return (swz_source){"memory.csv", csv, strlen(csv)};
}

static swz_status run_the_file(KitFixture *fixture)
{
    swz_runner_options runner = {sizeof runner, &(swz_setting){SWZ_SETTING_VALUE, "v0.y=7"},
                                 .setting_count = 1};
    swz_table_options options = {
        .runner = &runner, .skip_columns = (const char *[]){"name"}, .skip_column_count = 1};
    Log log = {0};
    swz_status status = run_table(fixture, COPY_XY, rows_file, options, &log);
    if (!status) {
        assert_string_equal(log.csv, "o0.x,o0.y\n1.5,7\n-2,7\n");
        assert_int_equal(log.rows_done, 2);
        assert_string_equal(log.rows, "");
        expect_rule(fixture, "csv-title");
    }
    return status;
}

static void a_file_runs_and_memory_may_run_out(void **state)
{
    expect_to_survive_each_allocation_failing(run_the_file, files);
}

static void the_decimal_mark_and_bits_are_options(void **state)
{
    KitFixture fixture;
    kit_fixture_open(&fixture, NULL, NULL);
    Log log = {0};
    swz_table_options options = {.decimal = SWZ_DECIMAL_COMMA, .as_bits = true};
    assert_int_equal(run_table(&fixture, COPY_XY, source_of("v0.x\n1,500\n"), options, &log), SWZ_OK);
    assert_string_equal(log.csv, "o0.x,o0.y\n0x3fc00000,0x00000000\n");
    assert_true(log.fraction == 1);
    kit_fixture_close(&fixture);
}

// The shader has seven instructions.
static void each_watched_invocation_has_its_row(void **state)
{
    KitFixture fixture;
    kit_fixture_open(&fixture, NULL, NULL);
    Log log = {0};
    swz_runner_options runner = {sizeof runner,
                                 .watch = &(swz_watch_options){sizeof(swz_watch_options), count_step, &log}};
    swz_source source = source_of("v[0][0].x,\"\n\"\n1\n\n2\n");
    assert_int_equal(run_table(&fixture, TWO_INSTANCES, source, (swz_table_options){.runner = &runner}, &log),
                     SWZ_OK);
    assert_string_equal(log.rows, "row 2 line 3 0/2 after 0; row 2 line 3 1/2 after 7; "
                                  "row 4 line 5 0/2 after 14; row 4 line 5 1/2 after 21; ");
    kit_fixture_close(&fixture);
}

static void handlers_cancel_without_a_message(void **state)
{
    KitFixture fixture;
    kit_fixture_open(&fixture, NULL, NULL);
    Log logs[] = {{.refuses_writes = true}, {.refuses_progress = true}};
    for (size_t i = 0; i < COUNT_OF(logs); i++) {
        swz_diagnostics_clear(fixture.diagnostics);
        assert_int_equal(
            run_table(&fixture, DISCARD_NEGATIVE, source_of("t0.x\n1\n"), (swz_table_options){0}, &logs[i]),
            SWZ_ERROR_CANCELLED);
        assert_int_equal(swz_diagnostics_count(fixture.diagnostics), 0);
    }
    kit_fixture_close(&fixture);
}

static void a_table_is_cancelled_and_runs_only_once(void **state)
{
    KitFixture fixture;
    kit_fixture_open(&fixture, NULL, NULL);
    swz_shader *shader;
    swz_table *table;
    swz_source source = source_of("v0.x\n1\n");
    Log log = {0};
    assert_int_equal(load_assembly(&fixture, COPY_XY, &shader), SWZ_OK);
    assert_int_equal(swz_table_open(fixture.kit, shader, &source, NULL, &table, NULL), SWZ_OK);
    swz_table_cancel(table);
    assert_int_equal(swz_table_run(table, NULL, NULL, NULL), SWZ_ERROR_ARGUMENT);
    assert_int_equal(swz_table_run(table, keep_csv, &log, NULL), SWZ_ERROR_CANCELLED);
    assert_int_equal(swz_table_run(table, keep_csv, &log, NULL), SWZ_ERROR_ARGUMENT);
    assert_string_equal(log.csv, "");
    swz_table_destroy(table);
    swz_shader_destroy(shader);
    kit_fixture_close(&fixture);
}

static void faults_are_located_and_name_options(void **state)
{
    KitFixture fixture;
    kit_fixture_open(&fixture, files, NULL);
    Log log = {0};
    swz_table_options options = {0};
    assert_int_equal(run_table(&fixture, COPY_XY, source_of("v0.x\n1\nx\n"), options, &log), SWZ_ERROR_INPUT);
    assert_int_equal(expect_rule(&fixture, "csv-bad-cell")->line, 3);
    assert_int_equal(run_table(&fixture, COPY_XY, rows_file, options, &log), SWZ_ERROR_INPUT);
    assert_non_null(strstr(expect_rule(&fixture, "csv-column")->message, "`skip_column` 1"));
    assert_int_equal(run_table(&fixture, "cs_5_0\ndcl_thread_group 1, 1, 1\nret\n", rows_file, options, &log),
                     SWZ_ERROR_INPUT);
    expect_rule(&fixture, "conflicting-options");
    options.skip_column_count = 1;
    assert_int_equal(run_table(&fixture, COPY_XY, rows_file, options, &log), SWZ_ERROR_ARGUMENT);
    kit_fixture_close(&fixture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_runs_and_memory_may_run_out),
        cmocka_unit_test(the_decimal_mark_and_bits_are_options),
        cmocka_unit_test(each_watched_invocation_has_its_row),
        cmocka_unit_test(handlers_cancel_without_a_message),
        cmocka_unit_test(a_table_is_cancelled_and_runs_only_once),
        cmocka_unit_test(faults_are_located_and_name_options),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
