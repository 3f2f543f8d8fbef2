// Plays tests/scenes/instructions in ways that the command cannot: without passes, with rows repeated across
// vectors, and with inputs rewritten as constants and literals, which reaches scalar code and folding.
#include "player/play.h"
#include "scene/table.h"
#include "scenes/scene_files.h"

#include <ctype.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#undef fail
#include <cmocka.h>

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
    size_t verdicts[VERDICT_COUNT];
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
    while (test.end < scene->steps + scene->step_count && test.end->kind != STEP_SHADER)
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

static void add_text(Bytes *bytes, char *text)
{
    bytes_append(bytes, text, strlen(text));
    free(text);
}

static Step *copy_step(Scene *scene, const Step *step)
{
    Step *copy = scene_add(scene, step->kind, step->place);
    *copy = *step;
    copy->data = (Bytes){0};
    if (step->data.size)
        bytes_append(&copy->data, step->data.data, step->data.size);
    return copy;
}

// Puts `prologue` after the version line, and `before` and `after` in place of each input's letter.
static void add_shader(Scene *scene, const Case *test, const char *prologue, const char *before,
                       const char *after)
{
    Bytes *text = &copy_step(scene, test->shader)->data;
    text->size = test->body - test->shader->data.data;
    bytes_append(text, prologue, strlen(prologue));
    for (const char *at = test->body; *at; at++) {
        if (!isalnum(at[-1]) && starts_with_input(at))
            add_text(text, format_string("%s%c%s", before, *++at, after));
        else
            bytes_append(text, at, 1);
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
    Table *table = copy_step(scene, step)->table = allocate(1, sizeof *table);
    *table = (Table){.row_count = 1, .is_ieee = whole->is_ieee, .tolerance = whole->tolerance};
    for (size_t i = whole->input_count; i < whole->column_count; i++, table->column_count++) {
        TableColumn column = *table_column(whole, i);
        TableCell cell = *table_cell(whole, row, i);
        cell.first = table->values.size / sizeof(TableValue);
        cell.count = column.is_spread ? values_in(&column) : cell.count;
        column.is_spread = false;
        for (size_t index = 0; index < cell.count; index++) {
            TableValue value = table_value(whole, row, i, index);
            bytes_append(&table->values, &value, sizeof value);
        }
        bytes_append(&table->columns, &column, sizeof column);
        bytes_append(&table->cells, &cell, sizeof cell);
    }
}

static void add_setting(Scene *scene, const Case *test, const Inputs *inputs)
{
    Step *step = scene_add(scene, STEP_SET, test->shader->place);
    step->stages = 1u << test->shader->shader.stage;
    add_text(&step->data, format_string("%s=", test->is_sm4 ? SM4_CONSTANT "0]" : SM1_CONSTANT "0"));
    for (size_t i = 0; i < sizeof *inputs / sizeof(uint32_t); i++)
        add_text(&step->data,
                 format_string("%s0x%08x", i ? "," : "", inputs->words[i / COMPONENTS][i % COMPONENTS]));
}

// Returns false if assembly cannot spell one of the values.
static bool add_literals(Scene *scene, const Case *test, const Inputs *inputs)
{
    Bytes prologue = {0};
    bool can_spell = true;
    for (unsigned i = 0; i < REWRITTEN_INPUTS; i++) {
        const uint32_t *words = inputs->words[i];
        float floats[COMPONENTS];
        memcpy(floats, words, sizeof floats);
        for (size_t c = 0; c < COMPONENTS; c++)
            can_spell &= test->is_sm4 || isfinite(floats[c]);
        add_text(&prologue,
                 test->is_sm4 ? format_string("mov " SM4_TEMPORARY "%u, l(0x%08x, 0x%08x, 0x%08x, 0x%08x)\n",
                                              i, words[0], words[1], words[2], words[3])
                              : format_string("def " SM1_CONSTANT "%u, %.9e, %.9e, %.9e, %.9e\n", i,
                                              floats[0], floats[1], floats[2], floats[3]));
    }
    if (can_spell)
        add_shader(scene, test, prologue.data, test->is_sm4 ? SM4_TEMPORARY : SM1_CONSTANT, "");
    free(prologue.data);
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

static void judge(void *user, Verdict verdict, Place place, const char *message)
{
    Mode *mode = user;
    mode->verdicts[verdict]++;
    show_verdict(verdict, SWZ_SEVERITY_ERROR, place, message);
}

static void play(const char *path, void *user)
{
    Mode *mode = user;
    Host host;
    Scene scene, rewritten = {.name = path};
    assert_true(host_open(&host, &(Arguments){0}));
    host.run_options.engine = mode->engine;
    host.run_options.unoptimized = mode->unoptimized;
    assert_true(scene_read(path, &scene));
    for (size_t i = 0; mode->feed != FEED_VARYING && i < scene.step_count; i++) {
        if (scene.steps[i].kind == STEP_SHADER) {
            Case test = case_at(&scene, &scene.steps[i]);
            add_case(&rewritten, &test, mode->feed);
        }
    }
    PlayOptions options = {.ignores_rules = true, .least_invocations = LANES, .user = mode, .judge = judge};
    Player *player = player_create(&host, mode->feed == FEED_VARYING ? &scene : &rewritten, &options);
    mode->verdicts[VERDICT_FAILED] += !player_play(player);
    player_destroy(player);
    scene_release(&rewritten);
    scene_release(&scene);
    host_close(&host);
}

static void rows_pass(void **state)
{
    Mode *mode = *state;
    if (mode->engine == SWZ_ENGINE_JIT && !jit_was_built())
        skip();
    for_each_scene(SOURCE_DIR "/tests/scenes/instructions", play, mode);
    print_message("%zu rows passed\n", mode->verdicts[VERDICT_PASSED]);
    assert_int_equal(mode->verdicts[VERDICT_FAILED], 0);
    assert_true(mode->verdicts[VERDICT_PASSED] > 0);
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
