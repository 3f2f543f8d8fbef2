// Plays tests/scenes/instructions in ways that the command cannot: without passes, with rows repeated across
// vectors, and with inputs rewritten as constants and literals, which reaches scalar code and folding.
#include "kit/fixture.h"
#include "player/play.h"
#include "scene/table.h"
#include "scenes/scene_files.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#undef fail
#include "support/test.h"

// Several whole vectors of any width, and a part of one.
enum { LANES = 67, REWRITTEN_INPUTS = 8 };

// Registers that no scene uses. The input's digit completes each name.
#define SM1_CONSTANT "c21"
#define SM4_CONSTANT "cb13["
#define SM4_TEMPORARY "r9"

typedef enum Feed { FEED_VARYING, FEED_CONSTANTS, FEED_LITERALS } Feed;

typedef struct Mode {
    const char *name;
    swz_engine engine;
    bool unoptimized;
    Feed feed;
    size_t verdicts[SWZ_VERDICT_SKIPPED + 1];
    FileData file; // being played
} Mode;

// A shader and the steps up to the next one.
typedef struct Case {
    const Step *shader, *end;
    const char *body; // after the version line
    bool is_sm4;
} Case;

typedef struct Inputs {
    uint32_t words[REWRITTEN_INPUTS][COMPONENTS];
} Inputs;

// ---- Rewriting ----

static bool starts_with_input(const char *text)
{
    return text[0] == 'v' && text[1] >= '0' && text[1] < '0' + REWRITTEN_INPUTS && !isalnum(text[2]);
}

static Case case_at(const Scene *scene, const Step *shader)
{
    Case test = {.shader = shader, .end = shader + 1};
    while (test.end < scene->steps.items + scene->steps.count && test.end->kind != STEP_SHADER)
        test.end++;
    test.body = strchr(shader->data.data + strspn(shader->data.data, "\n"), '\n') + 1;
    test.is_sm4 = *strpbrk(shader->data.data, "0123456789") >= '4';
    return test;
}

// Whether all its inputs are plain v# registers, for which a constant can stand.
static bool can_rewrite(const Case *test)
{
    // Earlier pixel shaders have few constants, and ps_1_x clamps them.
    if (test->shader->shader.stage == SWZ_STAGE_PIXEL &&
        *strpbrk(test->shader->data.data, "0123456789") < '3')
        return false;
    if (strstr(test->body, "v[") || strstr(test->body, "dcl_input") || strstr(test->body, "dcl_position"))
        return false;
    for (const Step *step = test->shader; step < test->end; step++) {
        if (step->kind == STEP_TABLE && !step->table->input_count)
            return false;
        for (size_t i = 0; step->kind == STEP_TABLE && i < step->table->input_count; i++)
            if (!starts_with_input(table_column(step->table, i)->name))
                return false;
    }
    return true;
}

static Step *copy_step(Scene *scene, const Step *step)
{
    Step *copy = scene_add(scene, step->kind, step->place);
    *copy = *step;
    copy->data = (Text){.arena = scene->arena};
    if (step->data.length)
        text_append(&copy->data, step->data.data, step->data.length);
    return copy;
}

// Puts `prologue` after the version line, and `before` and `after` in place of each input's letter.
static void add_shader(Scene *scene, const Case *test, const char *prologue, const char *before,
                       const char *after)
{
    Text *text = &copy_step(scene, test->shader)->data;
    text->length = test->body - test->shader->data.data;
    text_append(text, prologue, strlen(prologue));
    for (const char *at = test->body; *at; at++) {
        if (!isalnum(at[-1]) && starts_with_input(at))
            text_add(text, arena_format(scene->arena, "%s%c%s", before, *++at, after));
        else
            text_append(text, at, 1);
    }
}

static size_t values_in(const TableColumn *column)
{
    const char *mask = strchr(column->name, '.');
    return (mask ? strlen(mask + 1) : COMPONENTS) / (column->type == SWZ_TYPE_DOUBLE ? 2 : 1);
}

static Inputs inputs_of_row(const Table *table, size_t row)
{
    Inputs inputs = {0};
    for (size_t i = 0; i < table->input_count; i++) {
        const TableColumn *column = table_column(table, i);
        const char *mask = strchr(column->name, '.');
        size_t width = column->type == SWZ_TYPE_DOUBLE ? 2 : 1, word = 0;
        for (size_t c = 0; c < COMPONENTS; c++) {
            if (mask && !strchr(mask, COMPONENT_LETTERS[c]))
                continue;
            uint64_t bits = table_value(table, row, i, word / width).bits;
            inputs.words[column->name[1] - '0'][c] = word++ % width ? bits >> 32 : bits;
        }
    }
    return inputs;
}

// A table with no inputs, and the results of that one row.
static void add_results(Scene *scene, const Step *step, size_t row)
{
    const Table *whole = step->table;
    Table *table = copy_step(scene, step)->table = NEW(scene->arena, Table);
    *table = (Table){.row_count = 1, .is_ieee = whole->is_ieee, .tolerance = whole->tolerance};
    for (size_t i = whole->input_count; i < whole->columns.count; i++) {
        TableColumn column = *table_column(whole, i);
        TableCell cell = *table_cell(whole, row, i);
        cell.first = table->values.count;
        cell.count = column.is_spread ? values_in(&column) : cell.count;
        column.is_spread = false;
        for (size_t index = 0; index < cell.count; index++) {
            TableValue value = table_value(whole, row, i, index);
            LIST_PUSH(scene->arena, &table->values, value);
        }
        LIST_PUSH(scene->arena, &table->columns, column);
        LIST_PUSH(scene->arena, &table->cells, cell);
    }
}

static void add_setting(Scene *scene, const Case *test, const Inputs *inputs)
{
    Step *step = scene_add(scene, STEP_SET, test->shader->place);
    step->stages = 1u << test->shader->shader.stage;
    text_add(&step->data,
             arena_format(scene->arena, "%s=", test->is_sm4 ? SM4_CONSTANT "0]" : SM1_CONSTANT "0"));
    for (size_t i = 0; i < sizeof *inputs / sizeof(uint32_t); i++)
        text_add(&step->data, arena_format(scene->arena, "%s0x%08x", i ? "," : "",
                                           inputs->words[i / COMPONENTS][i % COMPONENTS]));
}

// Returns false if assembly cannot spell one of the values.
static bool add_literals(Scene *scene, const Case *test, const Inputs *inputs)
{
    Text prologue = {.arena = scene->arena};
    bool can_spell = true;
    for (unsigned i = 0; i < REWRITTEN_INPUTS; i++) {
        const uint32_t *words = inputs->words[i];
        float floats[COMPONENTS];
        memcpy(floats, words, sizeof floats);
        for (size_t c = 0; c < COMPONENTS; c++)
            can_spell &= test->is_sm4 || isfinite(floats[c]);
        text_add(&prologue,
                 test->is_sm4 ? arena_format(scene->arena,
                                             "mov " SM4_TEMPORARY "%u, l(0x%08x, 0x%08x, 0x%08x, 0x%08x)\n",
                                             i, words[0], words[1], words[2], words[3])
                              : arena_format(scene->arena, "def " SM1_CONSTANT "%u, %.9e, %.9e, %.9e, %.9e\n",
                                             i, floats[0], floats[1], floats[2], floats[3]));
    }
    if (can_spell)
        add_shader(scene, test, prologue.data, test->is_sm4 ? SM4_TEMPORARY : SM1_CONSTANT, "");
    return can_spell;
}

static void add_rows(Scene *scene, const Case *test, const Step *step, Feed feed)
{
    for (size_t row = 0; row < step->table->row_count; row++) {
        Inputs inputs = inputs_of_row(step->table, row);
        if (feed == FEED_CONSTANTS)
            add_setting(scene, test, &inputs);
        if (feed == FEED_CONSTANTS || add_literals(scene, test, &inputs))
            add_results(scene, step, row);
    }
}

// Other steps stay even where the tables cannot, as later cases inherit their state.
static void add_case(Scene *scene, const Case *test, Feed feed)
{
    bool is_rewritten = can_rewrite(test);
    if (!is_rewritten || feed == FEED_LITERALS)
        copy_step(scene, test->shader);
    else if (test->is_sm4)
        add_shader(scene, test, "dcl_constantbuffer " SM4_CONSTANT "8], immediateIndexed\n", SM4_CONSTANT,
                   "]");
    else
        add_shader(scene, test, "", SM1_CONSTANT, "");
    for (const Step *step = test->shader + 1; step < test->end; step++) {
        if (step->kind != STEP_TABLE)
            copy_step(scene, step);
        else if (is_rewritten)
            add_rows(scene, test, step, feed);
    }
}

// ---- Playing ----

static void judge(void *user, swz_verdict verdict, const swz_diagnostic *message)
{
    ((Mode *)user)->verdicts[verdict]++;
    if (verdict == SWZ_VERDICT_FAILED)
        print_error("%s:%u: %s\n", message->file, message->line, message->message);
}

static bool play_rewritten(Job *job, void *argument)
{
    Mode *mode = argument;
    Scene scene, rewritten = {.arena = job->scratch};
    assert_true(scene_parse(job, job->scratch, mode->file, &scene));
    FOR_EACH (const Step, step, &scene.steps) {
        if (mode->feed != FEED_VARYING && step->kind == STEP_SHADER) {
            Case test = case_at(&scene, step);
            add_case(&rewritten, &test, mode->feed);
        }
    }
    PlayOptions options = {
        .run = {sizeof options.run, .engine = mode->engine, .unoptimized = mode->unoptimized},
        .ignores_rules = true,
        .least_invocations = LANES,
        .user = mode,
        .judge = judge};
    Player *player =
        player_create(job, job->scratch, mode->feed == FEED_VARYING ? &scene : &rewritten, &options);
    return player && player_play(player);
}

static void play(const char *path, void *user)
{
    Mode *mode = user;
    KitFixture fixture;
    kit_fixture_open(&fixture, NULL, NULL);
    size_t size;
    char *text = read_whole_file(path, &size);
    mode->file = (FileData){path, {text, size}};
    mode->verdicts[SWZ_VERDICT_FAILED] +=
        job_once(fixture.kit, fixture.diagnostics, play_rewritten, mode) != SWZ_OK;
    for (size_t i = 0; i < swz_diagnostics_count(fixture.diagnostics); i++)
        print_error("%s", swz_diagnostics_get(fixture.diagnostics, i)->text);
    free(text);
    kit_fixture_close(&fixture);
}

static void rows_pass(void **state)
{
    Mode *mode = *state;
    if (mode->engine == SWZ_ENGINE_JIT && !jit_was_built())
        skip();
    for_each_scene(SOURCE_DIR "/tests/scenes/instructions", play, mode);
    print_message("%zu rows passed\n", mode->verdicts[SWZ_VERDICT_PASSED]);
    assert_int_equal(mode->verdicts[SWZ_VERDICT_FAILED], 0);
    assert_true(mode->verdicts[SWZ_VERDICT_PASSED] > 0);
}

int main(void)
{
    // Literals take a shader for each row, which is too many to compile.
    static Mode modes[] = {
        {"interpreter", SWZ_ENGINE_INTERP, .feed = FEED_VARYING},
        {"interpreter without passes", SWZ_ENGINE_INTERP, .unoptimized = true},
        {"interpreter on constants", SWZ_ENGINE_INTERP, .feed = FEED_CONSTANTS},
        {"interpreter on literals", SWZ_ENGINE_INTERP, .feed = FEED_LITERALS},
        {"JIT", SWZ_ENGINE_JIT, .feed = FEED_VARYING},
        {"JIT without passes", SWZ_ENGINE_JIT, .unoptimized = true},
        {"JIT on constants", SWZ_ENGINE_JIT, .feed = FEED_CONSTANTS},
    };
    struct CMUnitTest tests[COUNT_OF(modes)];
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        tests[i] = (struct CMUnitTest){modes[i].name, rows_pass, .initial_state = &modes[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
