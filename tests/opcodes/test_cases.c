// Runs every case on both engines, with and without passes. An argument picks cases by title: "*lit*".

#include "opcodes/cases.h"
#include "opcodes/rewrite.h"
#include "pipeline/context.h"
#include "support/test.h"

#include <math.h>

// Rows repeat to fill this many lanes: several whole vectors of any width, and a part of one.
enum { LANES = 67, UNWRITTEN_BYTE = 0xcd };

#define DOUBLE_INFINITY_HIGH 0x7ff00000u

typedef enum Feed { FEED_VARYING, FEED_CONSTANTS, FEED_LITERALS } Feed;

typedef struct Mode {
    const char *name;
    swz_engine engine;
    bool unoptimised;
    Feed feed;
} Mode;

// Literals take a shader for each row, which is too many to compile.
static const Mode modes[] = {
    {"interpreter", SWZ_ENGINE_INTERP, false, FEED_VARYING},
    {"interpreter without passes", SWZ_ENGINE_INTERP, true, FEED_VARYING},
    {"interpreter on constants", SWZ_ENGINE_INTERP, false, FEED_CONSTANTS},
    {"interpreter on literals", SWZ_ENGINE_INTERP, false, FEED_LITERALS},
    {"JIT", SWZ_ENGINE_JIT, false, FEED_VARYING},
    {"JIT without passes", SWZ_ENGINE_JIT, true, FEED_VARYING},
    {"JIT on constants", SWZ_ENGINE_JIT, false, FEED_CONSTANTS},
};

static swz_context *context;
static swz_diagnostics *diagnostics;
static Arena arena;
static bool has_jit;

// One case in one mode.
typedef struct Run {
    const OpcodeCase *test;
    const Mode *mode;
    swz_shader_info info;
    swz_shader *shader;
    swz_batch *batch;
    swz_bindings *bindings;
    uint32_t **arrays; // for each column
} Run;

static void require(const Run *run, swz_status status)
{
    if (status == SWZ_OK)
        return;
    const swz_diagnostic *first = swz_diagnostics_get(diagnostics, 0);
    fail_msg("%s:%u: %s: %s", run->test->file, run->test->line, run->mode->name,
             first ? first->text : swz_status_text(status));
}

// ---- The layout of a column ----

static uint32_t element_words(const CaseColumn *column)
{
    const char *mask = strchr(column->name, '.');
    return column->name[0] == '@' ? 1 : mask ? strlen(mask + 1) : 4;
}

static bool is_per_vertex(const Run *run, const CaseColumn *column)
{
    return run->info.stage == SWZ_STAGE_GEOMETRY && column->expected &&
           strcmp(column->name, SWZ_OUTPUT_EMITTED) != 0;
}

static uint32_t lane_words(const Run *run, const CaseColumn *column)
{
    return element_words(column) * (is_per_vertex(run, column) ? run->info.max_output_vertices : 1);
}

static const CaseRow *row_at(const CaseGroup *group, const CaseColumn *column, uint32_t lane, uint32_t word)
{
    return &group->rows.items[(lane + (column->spread ? word : 0)) % group->rows.count];
}

static CaseWord word_at(const Run *run, const CaseGroup *group, uint32_t index, uint32_t lane, uint32_t word)
{
    const CaseColumn *column = &run->test->columns.items[index];
    const CaseRow *row = row_at(group, column, lane, word);
    const CaseCell *cell = &row->cells[index];
    uint32_t whole = column->spread ? 1 : lane_words(run, column);
    bool may_be_short = is_per_vertex(run, column) || cell->count == 0;
    if (cell->count > whole || (cell->count < whole && !may_be_short))
        fail_msg("%s:%u: %s takes %u words, not %u", run->test->file, row->line, column->name, whole,
                 cell->count);
    uint32_t at = column->spread ? 0 : word;
    return at < cell->count ? cell->items[at] : (CaseWord){.match = MATCH_ANY};
}

static void fill_lane(const Run *run, const CaseGroup *group, uint32_t index, uint32_t lane, uint32_t *words)
{
    for (uint32_t word = 0; word < element_words(&run->test->columns.items[index]); word++)
        words[word] = word_at(run, group, index, lane, word).bits;
}

static InputValues lane_inputs(const Run *run, const CaseGroup *group, uint32_t lane)
{
    InputValues values = {0};
    for (uint32_t i = 0; !run->test->columns.items[i].expected; i++) {
        uint32_t words[4];
        fill_lane(run, group, i, lane, words);
        set_input_value(&values, run->test->columns.items[i].name, words);
    }
    return values;
}

// ---- Comparing ----

static bool matches(const OpcodeCase *test, CaseWord wanted, uint32_t bits)
{
    uint32_t magnitude = bits & ~FLOAT_SIGN;
    switch (wanted.match) {
    case MATCH_BITS: return bits == wanted.bits;
    case MATCH_ANY: return true;
    case MATCH_ZERO: return magnitude == 0;
    case MATCH_NAN: return magnitude > FLOAT_EXPONENT;
    case MATCH_DOUBLE_NAN: return magnitude > DOUBLE_INFINITY_HIGH;
    case MATCH_NEAR:
        return fabs(bits_float(bits) - wanted.near) <=
               fmax(test->absolute_error, test->relative_error * fabs(wanted.near));
    }
    return false;
}

// `shown` is the lane whose row went into lane `lane` of the batch.
static void check_lane(const Run *run, const CaseGroup *group, uint32_t lane, uint32_t shown)
{
    for (uint32_t i = 0; i < run->test->columns.count; i++) {
        const CaseColumn *column = &run->test->columns.items[i];
        uint32_t words = column->expected ? lane_words(run, column) : 0;
        for (uint32_t word = 0; word < words; word++) {
            CaseWord wanted = word_at(run, group, i, shown, word);
            uint32_t bits = run->arrays[i][lane * words + word];
            if (!matches(run->test, wanted, bits))
                fail_msg("%s:%u: %s: word %u of %s is %.9g (0x%08x), not %.9g (0x%08x)", run->test->file,
                         row_at(group, column, shown, word)->line, run->mode->name, word, column->name,
                         bits_float(bits), bits,
                         wanted.match == MATCH_NEAR ? wanted.near : bits_float(wanted.bits), wanted.bits);
        }
    }
}

// ---- Running ----

static swz_status open_run(Run *run, const char *source)
{
    swz_diagnostics_clear(diagnostics);
    run->shader = load_opcode_case(context, run->test, source);
    require(run, swz_bindings_create(run->shader, &run->bindings));
    swz_run_options options = SWZ_INIT(swz_run_options);
    options.engine = run->mode->engine;
    options.unoptimised = run->mode->unoptimised;
    options.float_rules = run->test->float_rules;
    run->batch = NULL;
    return swz_batch_create(run->shader, &options, &run->batch, diagnostics);
}

static void close_run(Run *run)
{
    swz_batch_destroy(run->batch);
    swz_bindings_destroy(run->bindings);
    swz_shader_destroy(run->shader);
}

static void connect_columns(const Run *run)
{
    for (uint32_t i = 0; i < run->test->columns.count; i++) {
        const CaseColumn *column = &run->test->columns.items[i];
        size_t stride = element_words(column) * sizeof(uint32_t);
        if (column->expected)
            require(run, swz_batch_output(run->batch, column->name, run->arrays[i], stride, diagnostics));
        else if (run->mode->feed == FEED_VARYING)
            require(run, swz_batch_input(run->batch, column->name, run->arrays[i], stride, diagnostics));
    }
}

static void set_constants(const Run *run, const CaseGroup *group)
{
    FOR_EACH (const CaseConstant, constant, &group->constants) {
        if (constant->whole_buffer)
            require(run, swz_bindings_constant_buffer(run->bindings, constant->name, constant->words,
                                                      constant->count * sizeof(uint32_t), diagnostics));
        else
            require(run, swz_bindings_set(run->bindings, constant->name, constant->words, constant->count,
                                          diagnostics));
    }
}

static void run_batch(const Run *run, uint32_t lanes)
{
    for (uint32_t i = 0; i < run->test->columns.count; i++) {
        const CaseColumn *column = &run->test->columns.items[i];
        if (column->expected)
            memset(run->arrays[i], UNWRITTEN_BYTE, lanes * lane_words(run, column) * sizeof(uint32_t));
    }
    require(run, swz_batch_run(run->batch, run->bindings, lanes, diagnostics));
    assert_int_equal(swz_batch_engine(run->batch), run->mode->engine);
}

static void run_rows_together(const Run *run, const CaseGroup *group)
{
    assert_true(group->rows.count <= LANES);
    for (uint32_t i = 0; !run->test->columns.items[i].expected; i++) {
        uint32_t words = element_words(&run->test->columns.items[i]);
        for (uint32_t lane = 0; lane < LANES; lane++)
            fill_lane(run, group, i, lane, run->arrays[i] + lane * words);
    }
    run_batch(run, LANES);
    for (uint32_t lane = 0; lane < LANES; lane++)
        check_lane(run, group, lane, lane);
}

static void run_one_row(const Run *run, const CaseGroup *group, uint32_t row)
{
    run_batch(run, LANES);
    check_lane(run, group, 0, row);
    check_lane(run, group, LANES - 1, row);
}

static void run_rows_as_constants(const Run *run, const CaseGroup *group)
{
    for (uint32_t row = 0; row < group->rows.count; row++) {
        InputValues values = lane_inputs(run, group, row);
        require(run, swz_bindings_set(run->bindings, first_input_constant(&run->info), &values,
                                      sizeof values / sizeof(uint32_t), diagnostics));
        run_one_row(run, group, row);
    }
}

static void run_rows_as_literals(Run *run, const CaseGroup *group)
{
    for (uint32_t row = 0; row < group->rows.count; row++) {
        InputValues values = lane_inputs(run, group, row);
        const char *source = inputs_as_literals(&arena, run->test, &run->info, &values);
        if (!source)
            continue;
        require(run, open_run(run, source));
        connect_columns(run);
        for (const CaseGroup *earlier = run->test->groups.items; earlier <= group; earlier++)
            set_constants(run, earlier);
        run_one_row(run, group, row);
        close_run(run);
    }
}

static void run_table(Run *run)
{
    const OpcodeCase *test = run->test;
    Feed feed = run->mode->feed;
    if (feed != FEED_VARYING && !can_rewrite_inputs(test, &run->info))
        return;
    if (feed == FEED_LITERALS) {
        FOR_EACH (const CaseGroup, group, &test->groups)
            run_rows_as_literals(run, group);
        return;
    }
    require(run, open_run(run, feed == FEED_VARYING ? text_string(&test->source)
                                                    : inputs_as_constants(&arena, test, &run->info)));
    connect_columns(run);
    FOR_EACH (const CaseGroup, group, &test->groups) {
        set_constants(run, group);
        if (feed == FEED_VARYING)
            run_rows_together(run, group);
        else
            run_rows_as_constants(run, group);
    }
    close_run(run);
}

static void expect_refusal(Run *run)
{
    if (run->mode->feed != FEED_VARYING)
        return;
    swz_status status = open_run(run, text_string(&run->test->source));
    if (status == SWZ_OK)
        status = swz_batch_run(run->batch, NULL, 1, diagnostics);
    close_run(run);
    assert_int_not_equal(status, SWZ_OK);
    const swz_diagnostic *error = swz_diagnostics_get(diagnostics, 0);
    assert_non_null(error);
    assert_string_equal(error->rule, run->test->refusal);
    FOR_EACH (const char *, mnemonic, &run->test->covers) {
        if (!strstr(error->message, *mnemonic))
            fail_msg("%s:%u: '%s' is not named in: %s", run->test->file, run->test->line, *mnemonic,
                     error->message);
    }
}

static void run_case(void **state)
{
    Run run = {.test = *state};
    swz_shader *shader = load_opcode_case(context, run.test, text_string(&run.test->source));
    run.info = *swz_shader_get_info(shader);
    swz_shader_destroy(shader);
    if (run.test->only_loads)
        return;

    run.arrays = NEW_ARRAY(&arena, uint32_t *, run.test->columns.count);
    for (uint32_t i = 0; i < run.test->columns.count; i++)
        run.arrays[i] = NEW_ARRAY(&arena, uint32_t, LANES * lane_words(&run, &run.test->columns.items[i]));
    for (run.mode = modes; run.mode < modes + COUNT_OF(modes); run.mode++) {
        if (run.mode->engine == SWZ_ENGINE_JIT && !has_jit)
            continue;
        if (run.test->refusal)
            expect_refusal(&run);
        else
            run_table(&run);
    }
}

int main(int argc, char **argv)
{
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    if (swz_context_create(NULL, &context) != SWZ_OK ||
        swz_diagnostics_create(context, &diagnostics) != SWZ_OK)
        return 1;
    has_jit = context_jit(context) != NULL;
    if (!has_jit)
        print_message("Leaving out the JIT: %s\n", context->jit_error);

    OpcodeCases cases = read_opcode_cases(&arena);
    struct CMUnitTest *tests = NEW_ARRAY(&arena, struct CMUnitTest, cases.count);
    for (uint32_t i = 0; i < cases.count; i++)
        tests[i] = (struct CMUnitTest){cases.items[i].title, run_case, .initial_state = &cases.items[i]};
    int failed = _cmocka_run_group_tests("opcodes", tests, cases.count, NULL, NULL);

    arena_release(&arena);
    swz_diagnostics_destroy(diagnostics);
    swz_context_destroy(context);
    return failed != 0;
}
