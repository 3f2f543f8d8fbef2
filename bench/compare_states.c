// Generated draws that try blending, stencil and multisampling, on targets that start with seeded values.
#include "compare_builder.h"
#include "support/random.h"

#include <stdlib.h>

enum { TRIANGLES = 12, SAMPLES = 4, SUBPIXELS = 16, TEXT_BYTES = 1024 };

#define PICK(state, list) (list)[random_below(state, COUNT_OF(list))]

static bool one_in(uint64_t *state, uint32_t count)
{
    return random_below(state, count) == 0;
}

static float between(uint64_t *state, float low, float high)
{
    enum { STEPS = 1 << 16 };
    return low + (high - low) * (float)random_below(state, STEPS + 1) / STEPS;
}

// One of a few, so that equal depths occur. None lies halfway between two values of a unorm format.
static float seeded_depth(uint64_t *state)
{
    return (float)(1 + 2 * random_below(state, 4)) / 8;
}

// So do equal stencil values, and those at the ends of the range.
static uint32_t seeded_stencil(uint64_t *state)
{
    static const uint32_t values[] = {0, 1, 2, 0x55, 0x80, 0xfe, 0xff};
    return PICK(state, values);
}

static Surface seeded_target(swz_context *context, swz_format format, uint32_t samples, uint64_t *state)
{
    Surface surface = make_target(format, samples);
    size_t count = (size_t)TARGET_SIZE * TARGET_SIZE * samples;
    uint32_t *words = allocate_bytes(count * REGISTER_BYTES).data;
    bool is_depth = swz_format_get_info(format)->is_depth;
    for (size_t i = 0; i < count * 4; i++)
        words[i] = !is_depth ? float_bits(between(state, -0.25f, 1.25f))
                   : i % 4   ? seeded_stencil(state)
                             : float_bits(seeded_depth(state));
    if (swz_format_pack(context, format, words, count, surface.bytes.data) != SWZ_OK)
        abort();
    free(words);
    return surface;
}

// A format of SWZ_FORMAT_NONE leaves no target.
static void replace_targets(Builder *builder, swz_format colour, swz_format depth, uint32_t samples,
                            uint64_t *state)
{
    Work *work = builder->work;
    work->clears = false;
    for (uint32_t i = 0; i < work->target_count; i++) {
        free(work->targets[i].bytes.data);
        work->targets[i] = seeded_target(builder->context, colour, samples, state);
    }
    free(work->depth.bytes.data);
    work->depth = depth ? seeded_target(builder->context, depth, samples, state) : (Surface){0};
}

// Within the target, on sixteenths of a pixel as the samples are, and not so thin that inputs lose precision.
static void seed_corners(int32_t corners[3][2], uint64_t *state)
{
    enum { LEAST_AREA = 2 * 48 * SUBPIXELS * SUBPIXELS };
    for (int32_t area = 0; abs(area) < LEAST_AREA;) {
        uint32_t step = one_in(state, 2) ? SUBPIXELS / 2 : 1; // such edges often meet pixels' centres
        for (int i = 0; i < 3 * 2; i++)
            corners[i / 2][i % 2] = (int32_t)(random_below(state, TARGET_SIZE * SUBPIXELS / step) * step);
        area = (corners[1][0] - corners[0][0]) * (corners[2][1] - corners[0][1]) -
               (corners[2][0] - corners[0][0]) * (corners[1][1] - corners[0][1]);
    }
}

// Triangles that overlap, and face either way.
static void replace_mesh(Builder *builder, bool is_sloped, bool has_perspective, uint64_t *state)
{
    Work *work = builder->work;
    free(work->vertices.data);
    free(work->indices.data);
    work->indices = (Bytes){0};
    work->count = 3 * TRIANGLES;
    seed_vertices(builder, work->count);
    for (uint32_t triangle = 0; triangle < TRIANGLES; triangle++) {
        int32_t corners[3][2];
        seed_corners(corners, state);
        float z = seeded_depth(state);
        for (uint32_t i = 0; i < 3; i++) {
            float w = has_perspective && one_in(state, 4) ? 2 : 1, scale = 2.0f / (TARGET_SIZE * SUBPIXELS);
            float position[4] = {((float)corners[i][0] * scale - 1) * w,
                                 (1 - (float)corners[i][1] * scale) * w,
                                 (is_sloped ? between(state, 0.05f, 0.95f) : z) * w, w};
            memcpy((char *)work->vertices.data + (size_t)(3 * triangle + i) * work->vertex_stride, position,
                   sizeof position);
        }
    }
}

static Subject make_subject(const char *group, const char *name, uint32_t seed, const char *text,
                            void (*arrange)(Builder *builder, uint64_t state))
{
    Subject subject = {
        .group = group, .source = {strdup(text), strlen(text)}, .arrange = arrange, .seed = seed};
    snprintf(subject.name, sizeof subject.name, "%s/%u", name, seed);
    return subject;
}

// ---- Blending ----

// Direct3D lets a blend work at the target's precision, so each of its two products may be a step off.
static const struct {
    swz_format format;
    float steps[4];
} blended[] = {
    {SWZ_FORMAT_R32G32B32A32_FLOAT, {0}},
    {SWZ_FORMAT_R16G16B16A16_FLOAT, {0x1p-10f, 0x1p-10f, 0x1p-10f, 0x1p-10f}},
    {SWZ_FORMAT_R8G8B8A8_UNORM, {1.0f / 255, 1.0f / 255, 1.0f / 255, 1.0f / 255}},
    {SWZ_FORMAT_R8G8B8A8_UNORM_SRGB, {1.0f / 112, 1.0f / 112, 1.0f / 112, 1.0f / 255}},
    {SWZ_FORMAT_B8G8R8A8_UNORM, {1.0f / 255, 1.0f / 255, 1.0f / 255, 1.0f / 255}},
    {SWZ_FORMAT_R8G8B8A8_SNORM, {2.0f / 127, 2.0f / 127, 2.0f / 127, 2.0f / 127}}, // factors reach 2
    {SWZ_FORMAT_R16G16B16A16_UNORM, {0}},
    {SWZ_FORMAT_R10G10B10A2_UNORM, {1.0f / 1023, 1.0f / 1023, 1.0f / 1023, 0}},
    {SWZ_FORMAT_R11G11B10_FLOAT, {0x1p-6f, 0x1p-6f, 0x1p-5f, 0}},
    {SWZ_FORMAT_R32G32_FLOAT, {0}},
    {SWZ_FORMAT_B5G6R5_UNORM, {1.0f / 31, 1.0f / 63, 1.0f / 31, 0}}};

// Direct3D has no factor of a colour for alpha.
static swz_blend_factor seeded_factor(uint64_t *state, bool is_alpha, bool has_second)
{
    for (;;) {
        swz_blend_factor factor = random_below(state, SWZ_BLEND_SOURCE_ALPHA_SATURATED + 1),
                         plain = factor & ~1u;
        bool is_second = plain == SWZ_BLEND_SECOND_COLOR || plain == SWZ_BLEND_SECOND_ALPHA;
        bool is_colour = plain == SWZ_BLEND_SOURCE_COLOR || plain == SWZ_BLEND_TARGET_COLOR ||
                         plain == SWZ_BLEND_SECOND_COLOR;
        if ((has_second || !is_second) && !(is_alpha && is_colour))
            return factor;
    }
}

static swz_blend seeded_blend(uint64_t *state, bool has_second)
{
    static const swz_blend_operation operations[] = {
        SWZ_BLEND_ADD, SWZ_BLEND_ADD, SWZ_BLEND_ADD, SWZ_BLEND_SUBTRACT, SWZ_BLEND_REVERSE_SUBTRACT,
        SWZ_BLEND_MIN, SWZ_BLEND_MAX};
    swz_blend blend = SWZ_INIT(swz_blend);
    blend.color_operation = PICK(state, operations);
    blend.alpha_operation = PICK(state, operations);
    blend.source_color = seeded_factor(state, false, has_second);
    blend.target_color = seeded_factor(state, false, has_second);
    blend.source_alpha = seeded_factor(state, true, has_second);
    blend.target_alpha = seeded_factor(state, true, has_second);
    blend.disabled_channels = one_in(state, 4) ? random_below(state, 0xf) : 0;
    for (int c = 0; c < 4; c++)
        blend.constant[c] = between(state, -0.25f, 1.25f);
    return blend;
}

// The shader's second output blends into the one target, or has a target and a blend of its own. Only floats
// are blended over and over, since other formats' errors would add up.
static void arrange_blending(Builder *builder, uint64_t state)
{
    static const float STEPS = 2.01f;
    Work *work = builder->work;
    uint32_t kind = (uint32_t)(state % COUNT_OF(blended));
    bool has_second = one_in(&state, 3);
    if (has_second)
        free(work->targets[--work->target_count].bytes.data);
    replace_targets(builder, blended[kind].format, SWZ_FORMAT_NONE, 1, &state);
    if (blended[kind].format == SWZ_FORMAT_R32G32B32A32_FLOAT)
        replace_mesh(builder, false, false, &state);
    for (uint32_t i = 0; i < work->target_count; i++) {
        work->blends[i] = seeded_blend(&state, has_second);
        memcpy(work->blends[i].constant, work->blends[0].constant, sizeof work->blends[i].constant);
        for (uint32_t c = 0; c < 4; c++)
            builder->trial->tolerances[i * 4 + c] = STEPS * blended[kind].steps[c];
    }
}

Subject blending_subject(uint32_t seed)
{
    return make_subject(
        GROUP_BLENDING, "blending", seed,
        "ps_5_0\ndcl_input_ps linear v1.xyzw\ndcl_input_ps linear v2.xyzw\ndcl_output o0.xyzw\n"
        "dcl_output o1.xyzw\nmul o0.xyzw, v1.xyzw, l(0.75, 0.75, 0.75, 0.75)\n"
        "mul o1.xyzw, v2.xyzw, l(0.75, 0.75, 0.75, 0.75)\nret\n",
        arrange_blending);
}

// ---- Stencil ----

static swz_stencil_face seeded_face(uint64_t *state)
{
    swz_stencil_face face = {.test = SWZ_COMPARE_NEVER + random_below(state, SWZ_COMPARE_ALWAYS)};
    face.fail = random_below(state, SWZ_STENCIL_DECREMENT + 1);
    face.depth_fail = random_below(state, SWZ_STENCIL_DECREMENT + 1);
    face.pass = random_below(state, SWZ_STENCIL_DECREMENT + 1);
    return face;
}

static void seed_tests(Work *work, uint64_t *state)
{
    work->stencil = SWZ_INIT(swz_stencil);
    work->stencil.front = seeded_face(state);
    work->stencil.back = seeded_face(state);
    work->stencil.reference = seeded_stencil(state);
    work->stencil.disabled_read_bits = one_in(state, 2) ? random_below(state, UINT8_MAX) : 0;
    work->stencil.disabled_write_bits = one_in(state, 2) ? random_below(state, UINT8_MAX) : 0;
    work->raster = SWZ_INIT(swz_raster_state);
    work->raster.depth_test = random_below(state, SWZ_COMPARE_ALWAYS + 1);
    work->raster.no_depth_write = one_in(state, 3);
    work->raster.front_is_counterclockwise = one_in(state, 2);
    work->raster.cull = one_in(state, 4) ? SWZ_CULL_BACK + random_below(state, 2) : SWZ_CULL_NONE;
}

static const swz_format stencil_formats[] = {SWZ_FORMAT_D24_UNORM_S8_UINT, SWZ_FORMAT_D32_FLOAT_S8X24_UINT};

static void arrange_stencil(Builder *builder, uint64_t state)
{
    replace_targets(builder, SWZ_FORMAT_R32G32B32A32_FLOAT, PICK(&state, stencil_formats), 1, &state);
    replace_mesh(builder, false, false, &state);
    seed_tests(builder->work, &state);
}

// What a pixel shader may do besides writing v1 to o0. r0.xy is its pixel, and r0.z a pattern made of that.
typedef struct Effect {
    const char *declarations, *code;
} Effect;

#define DISCARD                                      \
    {                                                \
        "", "and r0.w, r0.z, l(6)\ndiscard_z r0.w\n" \
    }
#define DEPTH                                                                              \
    {                                                                                      \
        "dcl_output oDepth\n",                                                             \
            "and r0.w, r0.z, l(3)\nutof r0.w, r0.w\nmad oDepth, r0.w, l(0.25), l(0.125)\n" \
    }

static Subject shaded_subject(const char *group, const char *name, uint32_t seed, const char *interpolation,
                              Effect effect, void (*arrange)(Builder *builder, uint64_t state))
{
    char text[TEXT_BYTES];
    snprintf(text, sizeof text,
             "ps_5_0\n%sdcl_input_ps_siv linear noperspective v0.xy, position\ndcl_input_ps %s v1.xyzw\n"
             "dcl_output o0.xyzw\ndcl_temps 1\nftou r0.xy, v0.xyxx\nimad r0.z, r0.y, l(3), r0.x\n"
             "mov o0.xyzw, v1.xyzw\n%sret\n",
             effect.declarations, interpolation, effect.code);
    return make_subject(group, name, seed, text, arrange);
}

Subject stencil_subject(uint32_t seed)
{
    static const Effect effects[] = {
        {"", ""},
        DISCARD,
        DEPTH,
        {"dcl_globalFlags forceEarlyDepthStencil\n", "and r0.w, r0.z, l(6)\ndiscard_z r0.w\n"},
        {"dcl_input_ps_sgv constant v2.x, is_front_face\n", "movc o0.w, v2.x, l(1.0), l(-1.0)\n"}};
    return shaded_subject(GROUP_STENCIL, "stencil", seed, "linear", effects[seed % COUNT_OF(effects)],
                          arrange_stencil);
}

// ---- Multisampling ----

// compare_settled.txt says what llvmpipe gets wrong.
static bool avoids(const Builder *builder, const char *const *words)
{
    return !builder->subject->shows_fault && uses_any(builder, words);
}

// Sloped depths are never compared, since two could be within a rounding error of each other.
static void arrange_samples(Builder *builder, uint64_t state)
{
    Work *work = builder->work;
    bool is_tested = one_in(&state, 2) && !avoids(builder, (const char *[]){"centroid", NULL});
    bool has_perspective =
        !is_tested && !avoids(builder, (const char *[]){"centroid", " sample ", "eval_", NULL});
    replace_targets(builder, SWZ_FORMAT_R32G32B32A32_FLOAT,
                    is_tested ? PICK(&state, stencil_formats) : SWZ_FORMAT_D32_FLOAT, SAMPLES, &state);
    replace_mesh(builder, !is_tested, has_perspective, &state);
    work->raster = (swz_raster_state){sizeof work->raster, .depth_test = SWZ_COMPARE_ALWAYS};
    if (is_tested)
        seed_tests(work, &state);
    work->raster.disabled_samples = one_in(&state, 3) ? random_below(&state, (1 << SAMPLES) - 1) : 0;
    work->raster.alpha_to_coverage = strstr(builder->subject->source.data, "// alpha to coverage") != NULL;
    if (one_in(&state, 3))
        work->blends[0] = seeded_blend(&state, false);
}

static Subject sampled_subject(uint32_t seed, bool shows_fault)
{
    static const char *const interpolations[] = {"linear", "linear centroid", "linear sample", "constant",
                                                 "linear noperspective"};
    static const Effect effects[] = {{"", ""},
                                     DISCARD,
                                     DEPTH,
                                     {"dcl_output oMask\n", "mov oMask, r0.z\n"},
                                     {"dcl_input vCoverage\n", "utof o0.w, vCoverage.x\n"},
                                     {"dcl_input_ps_sgv constant v2.x, sampleIndex\n", "utof o0.w, v2.x\n"},
                                     // Between 0 and 1, Direct3D leaves the coverage to the hardware.
                                     {"", "// alpha to coverage\nand r0.w, r0.z, l(1)\nutof o0.w, r0.w\n"},
                                     {"", "eval_sample_index o0.xy, v1.xyxx, l(2)\n"}};
    const char *interpolation = interpolations[seed % COUNT_OF(interpolations)];
    Effect effect = effects[seed % COUNT_OF(effects)];
    if (!shows_fault && strstr(effect.code, "vCoverage") && strstr(interpolation, "sample"))
        interpolation = "linear";
    Subject subject =
        shaded_subject(GROUP_MULTISAMPLING, "multisampling", seed, interpolation, effect, arrange_samples);
    subject.shows_fault = shows_fault;
    return subject;
}

Subject multisampling_subject(uint32_t seed)
{
    return sampled_subject(seed, false);
}

Subject multisampling_fault_subject(uint32_t index)
{
    static const struct {
        const char *name;
        uint32_t seed; // of a draw that meets this fault and no other
    } faults[MULTISAMPLING_FAULTS] = {{"perspective", 2}, {"tested_centroid", 16}, {"sample_coverage", 52}};
    Subject subject = sampled_subject(faults[index].seed, true);
    snprintf(subject.name, sizeof subject.name, "multisampling/%s", faults[index].name);
    return subject;
}
