// The sampling routines against the lowering that they stand for, which `unoptimized` selects, on
// seeded draws.
#include "isa/formats.h"
#include "support/fixture.h"
#include "support/random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { SEEDS = 2500, SEEDS_PER_COMPILE = 40, WIDTH = 38, HEIGHT = 22, VERTICES = 18 };
enum { TEXT_CAPACITY = 1024, PICTURE_WORDS = WIDTH * HEIGHT * 4, AREA_BYTES = 8 << 20 };

// Some of each kind, and some of none.
static const char *const colour_formats[] = {"r8g8b8a8_unorm",
                                             "b8g8r8a8_unorm",
                                             "b8g8r8x8_unorm",
                                             "r8g8b8a8_unorm_srgb",
                                             "b8g8r8x8_unorm_srgb",
                                             "r8g8b8a8_unorm",
                                             "r8_unorm",
                                             "a8_unorm",
                                             "l8",
                                             "a8l8",
                                             "r8g8_unorm",
                                             "r16_unorm",
                                             "r16g16_unorm",
                                             "r16g16b16a16_unorm",
                                             "b5g6r5_unorm",
                                             "r10g10b10a2_unorm",
                                             "r8g8_snorm",
                                             "r8g8b8a8_snorm",
                                             "r16g16_snorm",
                                             "r11g11b10_float",
                                             "r16_float",
                                             "r16g16_float",
                                             "r32_float",
                                             "r16g16b16a16_float",
                                             "r32g32_float",
                                             "r32g32b32a32_float",
                                             "r16g16b16a16_float",
                                             "cxv8u8",
                                             "b4g4r4a4_unorm",
                                             "r8g8b8a8_unorm_srgb",
                                             "d16_unorm",
                                             "d32_float",
                                             "intz",
                                             "r32_float_x8x24_typeless",
                                             "r24_unorm_x8_typeless"};
static const char *const depth_formats[] = {"d16_unorm", "d24_unorm_s8_uint", "d32_float", "r32_float",
                                            "r16_unorm"};

static const char vertex_sources[][TEXT_CAPACITY] = {
    "vs_4_0\ndcl_input v0\ndcl_input v1\ndcl_output o0\ndcl_output_siv o1, position\nmov o1, v0\nmov o0, "
    "v1\nret",
    "vs_3_0\ndcl_position v0\ndcl_texcoord v1\ndcl_texcoord o0\ndcl_position o1\nmov o1, v0\nmov o0, v1"};

typedef enum Shape { PLANE, ARRAY, CUBE, CUBE_ARRAY } Shape;

typedef struct Case {
    bool is_d3d9, compares, is_soft_shadow;
    Shape shape;
    char source[TEXT_CAPACITY];
    swz_resource_options texture;
    swz_view view;
    swz_sampler sampler;
    float vertices[VERTICES][2][4];
} Case;

static uint64_t seed;
static uint8_t *area; // for textures, between two pages that fault

#define ANY_OF(array) (array)[random_below(&seed, COUNT_OF(array))]

static bool one_in(uint32_t chances)
{
    return !random_below(&seed, chances);
}

static float between(float low, float high)
{
    return low + (high - low) * (float)random_below(&seed, 1 << 20) / (1 << 20);
}

// ---- Making a case ----

static void write_sm3(Case *c)
{
    static const char *const lookups[] = {"texld r1, v0, s0", "texld r1, r0, s0", "texldb r1, r0, s0",
                                          "texldl r1, r0, s0", "texldp r1, r0, s0"};
    snprintf(c->source, sizeof c->source, "ps_3_0\ndcl_texcoord v0\ndcl_%s s0\nmov r0, v0\n%s\nmov oC0, r1",
             c->shape == CUBE ? "cube" : "2d", ANY_OF(lookups));
}

// A lookup is of an input, of a temporary or of literals, and perhaps in a branch that splits quads.
static void write_sm5_lookup(const Case *c, char *text, size_t capacity, const char *result)
{
    static const char *const plain[][2] = {{"sample", ""},         {"sample", ""},
                                           {"sample", ""},         {"sample_l", ", r0.z"},
                                           {"sample_b", ", r0.w"}, {"sample_d", ", r2.xyzx, r2.wzyw"}};
    static const char *const comparing[][2] = {{"sample_c", ", r3.w"}, {"sample_c_lz", ", r3.w"}};
    static const char *const coordinates[] = {"v0", "v0", "v0", "r0",
                                              "r0", "r0", "r0", "l(0.3, 0.99, 0.2, 1.0)"};
    const char *const *form = c->compares ? ANY_OF(comparing) : ANY_OF(plain);
    char offsets[TEXT_CAPACITY / 16] = "";
    int reach = one_in(3) ? 7 : 1, x = (int)random_below(&seed, 2 * reach + 1) - reach;
    if (c->shape < CUBE && one_in(c->compares ? 2 : 4))
        snprintf(offsets, sizeof offsets, "_aoffimmi(%d,%d,0)", x,
                 (int)random_below(&seed, 2 * reach + 1) - reach);
    snprintf(text, capacity, "%s%s %s, %s, t0.%s, s0%s", form[0], offsets, result, ANY_OF(coordinates),
             c->compares ? "xxxx" : "xyzw", form[1]);
}

// Four taps of a soft shadow, one in each component, whose offsets are mostly in one block.
static void write_soft_shadow(char *text, size_t capacity)
{
    int centre = one_in(3) ? 3 * (int)random_below(&seed, 5) - 6 : 0;
    for (size_t length = 0, i = 0; i < 4; i++) {
        int x = centre + (int)random_below(&seed, 3) - 1, y = (int)random_below(&seed, 3) - 1 + one_in(9);
        length += snprintf(text + length, capacity - length,
                           "sample_c_lz_aoffimmi(%d,%d,0) r1.%c, r0, t0.xxxx, s0, r3.w\n", x, y, "xyzw"[i]);
    }
}

static void write_sm5(Case *c)
{
    static const char *const shapes[] = {"2d", "2darray", "cube", "cubearray"};
    static const char *const results[] = {"r1", "r1", "r1", "r1.xyz", "r1.yw", "r1.x"};
    char lookup[TEXT_CAPACITY / 3];
    if (c->is_soft_shadow)
        write_soft_shadow(lookup, sizeof lookup);
    else
        write_sm5_lookup(c, lookup, sizeof lookup, ANY_OF(results));
    bool branches = one_in(4);
    snprintf(c->source, sizeof c->source,
             "ps_5_0\ndcl_sampler s0, mode_%s\ndcl_resource_texture%s (float,float,float,float) t0\n"
             "dcl_input_ps linear v0\ndcl_output o0\ndcl_temps 5\nmov r0, v0\nmov r1, l(0,0,0,0)\n"
             "mul r2, v0, l(0.03, 0.2, -0.1, 0.01)\nmul r3, v0, l(9.0, 9.0, 9.0, 9.0)\nfrc r3, r3\n"
             "lt r4.x, r3.x, l(0.7)\n%s%s\n%smov o0, r1\nret",
             c->compares ? "comparison" : "default", shapes[c->shape], branches ? "if_nz r4.x\n" : "", lookup,
             branches ? "endif\n" : "");
}

// Flat patches make ties, and floats are mostly ordinary.
static void fill_texels(uint8_t *bytes, size_t size, const swz_format_info *format)
{
    bool is_tame = strstr(format->name, "float") && !one_in(4), has_patches = one_in(3);
    uint32_t tame_bits = strstr(format->name, "32") ? 0x3f000000 : 0x38003800;
    uint32_t free_bits = strstr(format->name, "32") ? 0x007fffff : 0x87ff07ff;
    for (size_t at = 0; at < size; at += sizeof(uint32_t)) {
        uint32_t word = is_tame ? tame_bits ^ (random_word(&seed) & free_bits) : random_word(&seed);
        if (one_in(40))
            word &= FLOAT_SIGN;
        if (has_patches && at >= MAX_TEXEL_BYTES && !one_in(20))
            memcpy(&word, bytes + at - MAX(format->bytes, sizeof word), sizeof word);
        memcpy(bytes + at, &word, MIN(sizeof word, size - at));
    }
}

// The texels lie against one end of the area.
static void make_texture(Case *c)
{
    static const uint32_t powers[] = {1, 2, 4, 16, 64, 64, 128}, layers[] = {1, 3, 6, 12};
    const swz_format_info *format =
        swz_format_find(c->compares ? ANY_OF(depth_formats) : ANY_OF(colour_formats));
    bool is_power = !one_in(3), is_cube = c->shape >= CUBE;
    uint32_t width = is_power ? ANY_OF(powers) : 1 + random_below(&seed, 70);
    uint32_t height = is_cube ? width : is_power ? ANY_OF(powers) : 1 + random_below(&seed, 70);
    uint32_t levels = c->is_soft_shadow || one_in(4) ? 1 : 1 + (uint32_t)log2(MAX(width, height));
    uint32_t padding = levels == 1 && c->shape == PLANE && one_in(3) ? format->bytes * 4 : 0;
    size_t size = (size_t)padding * (height - 1);
    for (uint32_t level = 0; level < levels; level++)
        size += (size_t)MAX(width >> level, 1) * MAX(height >> level, 1) * format->bytes * layers[c->shape];
    c->texture = (swz_resource_options){
        sizeof c->texture,
        is_cube ? SWZ_DIMENSION_CUBE : SWZ_DIMENSION_2D,
        format->format,
        width,
        height,
        .layers = layers[c->shape],
        .levels = levels,
        .row_pitch = padding ? width * format->bytes + padding : 0,
        .memory = one_in(4) ? area : area + AREA_BYTES - round_up(size, sizeof(uint32_t)),
        .data_size = size};
    assert_in_range(size, 1, AREA_BYTES);
    fill_texels(c->texture.memory, size, format);
    c->view = (swz_view){.size = sizeof c->view, .first_level = one_in(6) ? random_below(&seed, levels) : 0};
}

static void make_sampler(Case *c)
{
    swz_address other = c->is_soft_shadow ? SWZ_ADDRESS_BORDER : SWZ_ADDRESS_WRAP;
    swz_address usual = one_in(2) ? other : SWZ_ADDRESS_CLAMP;
    swz_sampler *s = &c->sampler;
    *s = (swz_sampler){.size = sizeof *s, .address = {usual, usual}};
    bool is_point = one_in(10);
    s->min_filter = !is_point && !one_in(10);
    s->mag_filter = !is_point && !one_in(10);
    s->mip_filter = one_in(2) ? SWZ_FILTER_LINEAR : random_below(&seed, SWZ_FILTER_NONE + 1);
    s->max_anisotropy = one_in(6) ? random_below(&seed, 17) : 0;
    s->srgb = one_in(8);
    for (int axis = 0; axis < 2; axis++)
        s->address[axis] = one_in(4) ? random_below(&seed, SWZ_ADDRESS_MIRROR_ONCE + 1) : usual;
    for (int i = 0; i < 4; i++)
        s->border[i] = between(0, 1);
    s->comparison = c->compares ? 1 + random_below(&seed, SWZ_COMPARE_ALWAYS) : SWZ_COMPARE_NONE;
    s->lod_bias = one_in(3) ? between(-2, 2) : 0;
    s->min_lod = one_in(6) ? between(-1, 3) : 0;
    s->has_max_lod = one_in(6);
    s->max_lod = between(0, 5);
}

// The first triangle covers the target. Some map texels to pixels one for one, as a post-processing pass
// does.
static void make_vertices(Case *c)
{
    static const float spans[] = {0, 0.02f, 0.2f, 0.5f, 0.5f, 2, 30},
                       odd[] = {NAN, INFINITY, -1e20f, 1e-40f, 1, 0};
    for (int i = 0; i < VERTICES; i += 3) {
        float span = ANY_OF(spans), centre[4], shift = (float)random_below(&seed, 4) / 2;
        for (int k = 0; k < 4; k++)
            centre[k] = c->shape >= CUBE ? between(-1, 1) : between(0, 1);
        bool is_aligned = one_in(3);
        for (int v = 0; v < 3; v++) {
            float x = i        ? between(-1.2f, 1.2f)
                      : v == 1 ? 3
                               : -1,
                  y = i        ? between(-1.2f, 1.2f)
                      : v == 2 ? 3
                               : -1;
            float w = is_aligned ? 1 : between(0.5f, 2), *at = c->vertices[i + v][1];
            memcpy(c->vertices[i + v][0], (float[]){x * w, y * w, 0, w}, sizeof(float[4]));
            for (int k = 0; k < 4; k++)
                at[k] = one_in(150) ? ANY_OF(odd) : centre[k] + between(-span, span);
            if (is_aligned) {
                at[0] = ((1 + x) * WIDTH / 2 + shift) / (float)c->texture.width;
                at[1] = ((1 - y) * HEIGHT / 2 + shift) / (float)c->texture.height;
            }
        }
    }
}

static void make_case(Case *c)
{
    static const Shape shapes[] = {PLANE, PLANE, PLANE, PLANE, PLANE, CUBE, CUBE, ARRAY, CUBE_ARRAY};
    *c = (Case){.is_d3d9 = one_in(4)};
    c->compares = one_in(4);
    c->shape = c->is_d3d9 ? (one_in(4) ? CUBE : PLANE) : ANY_OF(shapes);
    c->is_soft_shadow = c->compares && !c->is_d3d9 && c->shape < CUBE && !one_in(3);
    (c->is_d3d9 ? write_sm3 : write_sm5)(c);
    make_texture(c);
    make_sampler(c);
    make_vertices(c);
}

// ---- Drawing it ----

static swz_shader *load(swz_context *context, const char *text)
{
    swz_shader *shader;
    assert_ok(swz_shader_load(context, text, strlen(text), NULL, &shader, fixture.diagnostics));
    return shader;
}

static void set_vertices(swz_pipeline *pipeline, const Case *c)
{
    for (size_t i = 0; i < 2; i++) {
        swz_attribute attribute = {sizeof attribute,      i ? "v1" : "v0",
                                   c->vertices[0][i],     sizeof c->vertices - i * sizeof c->vertices[0][0],
                                   sizeof c->vertices[0], .format = SWZ_FORMAT_R32G32B32A32_FLOAT};
        assert_ok(swz_pipeline_attribute(pipeline, &attribute, fixture.diagnostics));
    }
}

static void draw(const Case *c, swz_context *context, swz_engine engine, uint32_t *picture)
{
    swz_diagnostics *diagnostics = fixture.diagnostics;
    swz_shader *vertex = load(context, vertex_sources[c->is_d3d9]), *pixel = load(context, c->source);
    swz_resource *texture, *target;
    swz_resource_options shape = {sizeof shape,
                                  SWZ_DIMENSION_2D,
                                  SWZ_FORMAT_R32G32B32A32_FLOAT,
                                  WIDTH,
                                  HEIGHT,
                                  .memory = picture,
                                  .data_size = PICTURE_WORDS * sizeof *picture};
    memset(picture, 0, shape.data_size);
    assert_ok(swz_resource_create(context, &c->texture, &texture, diagnostics));
    assert_ok(swz_resource_create(context, &shape, &target, diagnostics));
    swz_bindings *bindings;
    assert_ok(swz_bindings_create(pixel, &bindings));
    assert_ok(swz_bindings_resource(bindings, c->is_d3d9 ? "s0" : "t0", texture, &c->view, diagnostics));
    assert_ok(swz_bindings_sampler(bindings, "s0", &c->sampler, diagnostics));

    swz_pipeline *pipeline;
    bool is_plain = swz_context_vector_unit(context) == SWZ_VECTOR_BASELINE;
    swz_run_options run = {.size = sizeof run, .engine = engine, .unoptimized = is_plain};
    assert_ok(swz_pipeline_create(context, &run, &pipeline, diagnostics));
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_VERTEX, vertex, NULL, diagnostics));
    assert_ok(swz_pipeline_shader(pipeline, SWZ_STAGE_PIXEL, pixel, bindings, diagnostics));
    assert_ok(swz_pipeline_target(pipeline, 0, target, NULL, diagnostics));
    set_vertices(pipeline, c);
    swz_draw_options options = {sizeof options, SWZ_TOPOLOGY_TRIANGLE_LIST, .count = VERTICES};
    assert_ok(swz_pipeline_draw(pipeline, &options, diagnostics));

    swz_pipeline_destroy(pipeline);
    swz_bindings_destroy(bindings);
    swz_resource_destroy(target);
    swz_resource_destroy(texture);
    swz_shader_destroy(pixel);
    swz_shader_destroy(vertex);
    swz_diagnostics_clear(diagnostics);
}

static void compare(const Case *c, uint32_t number, swz_context *context, swz_engine engine,
                    const uint32_t *expected)
{
    static uint32_t picture[PICTURE_WORDS];
    draw(c, context, engine, picture);
    for (uint32_t i = 0; i < PICTURE_WORDS; i++)
        if (picture[i] != expected[i] && !(isnan(bits_float(picture[i])) && isnan(bits_float(expected[i]))))
            fail_msg("seed %u, unit %d, engine %d, %s of %ux%u: word %u is %08x and not %08x\n%s", number,
                     swz_context_vector_unit(context), engine, swz_format_get_info(c->texture.format)->name,
                     c->texture.width, c->texture.height, i, picture[i], expected[i], c->source);
}

static void routines_give_the_bits_of_the_lowering(void **state)
{
    swz_vector_unit best = swz_context_vector_unit(fixture.context);
    if (best == SWZ_VECTOR_BASELINE)
        skip();
    swz_context *contexts[SWZ_VECTOR_AVX512 + 1] = {0};
    for (swz_vector_unit unit = SWZ_VECTOR_BASELINE; unit <= best; unit++) {
        swz_context_options options = {.size = sizeof options, .threads = 1, .vector_unit = unit};
        assert_ok(swz_context_create(&options, &contexts[unit]));
    }
    bool compiles = have_jit(fixture.context);
    for (uint32_t number = 0; number < SEEDS; number++) {
        static uint32_t expected[PICTURE_WORDS];
        Case c;
        seed = number;
        make_case(&c);
        draw(&c, contexts[SWZ_VECTOR_BASELINE], SWZ_ENGINE_INTERP, expected);
        for (swz_vector_unit unit = SWZ_VECTOR_AVX2; unit <= best; unit++) {
            compare(&c, number, contexts[unit], SWZ_ENGINE_INTERP, expected);
            if (compiles && number % SEEDS_PER_COMPILE == unit)
                compare(&c, number, contexts[unit], SWZ_ENGINE_JIT, expected);
        }
    }
    for (swz_vector_unit unit = SWZ_VECTOR_BASELINE; unit <= best; unit++)
        swz_context_destroy(contexts[unit]);
}

static int protect_ends(int access)
{
    size_t page = sysconf(_SC_PAGESIZE);
    return mprotect(area - page, page, access) || mprotect(area + AREA_BYTES, page, access);
}

static int set_up(void **state)
{
    size_t page = sysconf(_SC_PAGESIZE);
    uint8_t *memory = aligned_alloc(page, AREA_BYTES + 2 * page);
    if (!memory)
        return -1;
    area = memory + page;
    return protect_ends(PROT_NONE) || fixture_set_up(state);
}

static int tear_down(void **state)
{
    protect_ends(PROT_READ | PROT_WRITE);
    free(area - sysconf(_SC_PAGESIZE));
    return fixture_tear_down(state);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(routines_give_the_bits_of_the_lowering)};
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
