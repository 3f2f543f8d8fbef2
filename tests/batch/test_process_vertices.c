// examples/process_vertices.c skins a packed mesh, against the same arithmetic in doubles.
int example_main(void);
#define main example_main
#include "../../examples/process_vertices.c" // NOLINT(bugprone-suspicious-include)
#undef main

#include "support/fixture.h"

#include <math.h>

enum { COUNT = 2 * CHUNK + 30, BONES = 5, FIRST_BONE = 8, FILLER = 0x5a };

typedef struct Skin {
    int16_t position[4];
    uint8_t bones[4], weights[4];
} Skin;

typedef struct Surface {
    uint16_t coordinates[2];
    uint32_t colour, unread;
} Surface;

typedef struct Result {
    float position[4];
    uint32_t colour, gap, unwritten;
    float coordinates[2];
} Result;

static const char source[] =
    "vs_1_1\ndef c4, 3, 1, 0.5, 0\n"
    "dcl_position v0\ndcl_blendindices v1\ndcl_blendweight v2\ndcl_texcoord1 v3\ndcl_color v4\n"
    "mul r0, v1, c4.x\nmov a0.x, r0.x\nm4x3 r1.xyz, v0, c8[a0.x]\n"
    "mov a0.x, r0.y\nm4x3 r2.xyz, v0, c8[a0.x]\n"
    "mul r1.xyz, r1, v2.x\nmad r1.xyz, r2, v2.y, r1\nmov r1.w, c4.y\n"
    "m4x4 oPos, r1, c0\nmov oD0, v4.zyxw\nmul oT0, v3, c4.z";

// Stream, offset, D3DDECLTYPE, method, D3DDECLUSAGE and its index. The shader has no NORMAL and no second
// COLOR.
static const Element in[] = {{0, 0, 10, 0, 0, 0},   {0, 8, 5, 0, 2, 0},  {0, 12, 8, 0, 1, 0},
                             {1, 0, 11, 0, 5, 1},   {1, 4, 4, 0, 10, 0}, {1, 8, 14, 0, 3, 0},
                             {.stream = END_STREAM}};
static const Element out[] = {{0, 0, 3, 0, 9, 0},
                              {0, 16, 4, 0, 10, 0},
                              {0, 24, 4, 0, 10, 1},
                              {0, 28, 1, 0, 5, 0},
                              {.stream = END_STREAM}};

static const Viewport viewport = {10, 20, 640, 480, 0.25f, 0.75f};
static float registers[FIRST_BONE + 3 * BONES][4] = {
    {4, 0, 0, 0}, {0, 5, 1, 0}, {0, 0, 4, 2}, {0, 0, 0.25f, 3}};
static Skin skins[COUNT];
static Surface surfaces[COUNT];

static void make_mesh(void)
{
    uint64_t seed = 1;
    for (int i = 0; i < 3 * BONES * 4; i++)
        registers[FIRST_BONE + i / 4][i % 4] = (float)random_below(&seed, 2001) / 1000 - 1;
    for (int i = 0; i < COUNT; i++) {
        for (int c = 0; c < 3; c++)
            skins[i].position[c] = (int16_t)((int)random_below(&seed, 65535) - 32767);
        skins[i].position[3] = 32767;
        skins[i].bones[0] = random_below(&seed, BONES);
        skins[i].bones[1] = random_below(&seed, BONES);
        skins[i].weights[0] = random_word(&seed);
        skins[i].weights[1] = 255 - skins[i].weights[0];
        surfaces[i] = (Surface){{random_word(&seed), random_word(&seed)}, random_word(&seed), 0};
    }
}

static void transform(const Skin *skin, double clip[4])
{
    double world[4] = {0, 0, 0, 1};
    for (int row = 0; row < 3; row++)
        for (int k = 0; k < 2; k++)
            for (int c = 0; c < 4; c++)
                world[row] += skin->weights[k] / 255.0 * skin->position[c] / 32767.0 *
                              registers[FIRST_BONE + 3 * skin->bones[k] + row][c];
    for (int row = 0; row < 4; row++) {
        clip[row] = 0;
        for (int c = 0; c < 4; c++)
            clip[row] += registers[row][c] * world[c];
    }
}

static void check_vertex(int i, const Result *result, uint8_t flags)
{
    double p[4];
    transform(&skins[i], p);
    const double screen[] = {330 + 320 * p[0] / p[3], 260 - 240 * p[1] / p[3], 0.25 + 0.5 * p[2] / p[3],
                             1 / p[3]};
    for (int c = 0; c < 4; c++)
        assert_true(fabs(result->position[c] - screen[c]) < (c < 2 ? 2e-3 : 2e-6));
    // In the order of the D3DCS_ bits: left, right, top, bottom, front and back.
    const double distances[] = {p[3] + p[0], p[3] - p[0], p[3] - p[1], p[3] + p[1], p[2], p[3] - p[2]};
    for (int plane = 0; plane < 6; plane++)
        assert_true(fabs(distances[plane]) < 1e-5 || (flags >> plane & 1) == (distances[plane] < 0));

    uint32_t argb = surfaces[i].colour;
    assert_int_equal(result->colour, (argb & 0xff00ff00) | (argb >> 16 & 0xff) | (argb & 0xff) << 16);
    for (int c = 0; c < 2; c++)
        assert_true(fabs(result->coordinates[c] - surfaces[i].coordinates[c] / 65535.0 / 2) < 1e-7);
    assert_int_equal(result->gap, FILLER * 0x01010101u);
    assert_int_equal(result->unwritten, FILLER * 0x01010101u);
}

static void process_with(swz_engine engine)
{
    static Result results[COUNT];
    static uint8_t flags[COUNT];
    make_mesh();
    memset(results, FILLER, sizeof results);
    fixture_load(source);
    swz_constant_file file = {
        .size = sizeof file, .floats = registers[0], .float_count = COUNT_OF(registers)};
    assert_ok(swz_bindings_constant_file(fixture.bindings, &file, NULL));
    Processor processor;
    assert_ok(make_processor(&processor, fixture.shader, in, out));
    swz_batch_destroy(processor.batch);
    swz_run_options options = {.size = sizeof options, .engine = engine};
    assert_ok(swz_batch_create(fixture.shader, &options, &processor.batch, NULL));
    const Stream streams[] = {{skins, sizeof *skins}, {surfaces, sizeof *surfaces}};
    assert_ok(process_vertices(&processor, fixture.bindings, streams, (Stream){results, sizeof *results},
                               COUNT, &viewport, flags));
    swz_batch_destroy(processor.batch);

    int any = 0, all = 0xff;
    for (int i = 0; i < COUNT; i++) {
        check_vertex(i, &results[i], flags[i]);
        any |= flags[i];
        all &= flags[i];
    }
    assert_int_equal(any, 0x3f);
    assert_int_equal(all, 0);
}

static void interpreted(void **state)
{
    process_with(SWZ_ENGINE_INTERP);
}

static void compiled(void **state)
{
    if (!have_jit(fixture.context))
        skip();
    process_with(SWZ_ENGINE_JIT);
}

static void the_program_runs(void **state)
{
    assert_int_equal(example_main(), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(interpreted), cmocka_unit_test(compiled),
                                       cmocka_unit_test(the_program_runs)};
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
