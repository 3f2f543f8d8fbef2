#include "fuzz/seeds.h"

#include "generator/generator.h"
#include "scene/scene.h"
#include "scenes/scene_files.h"

#undef fail // cmocka has its own
#include "support/test.h"

#include <glob.h>
#include <stdlib.h>

typedef struct Sower {
    swz_context *context;
    SeedVisitor *visit;
} Sower;

// What the project's files have too little of.
static const struct {
    const char *target, *text;
} samples[] = {
    {"text",
     "#define S(x) #x\n#define J(a, b) a##b\n#define N 2\n#ifndef G\n#define G\nvs.1.1\n#include \"a\"\n"
     "#elif defined(N) && (N << 1) / 2 > 0 ? 1 : -1\nmov J(r, N), c[a0.x + N] /* a */ ; b\n#else\n"
     "#error S(no)\n#endif\n#undef N\n#line 7 \"b\"\n#pragma once\nmov oPos, \\\nv0\n"},
    {"text", "const BYTE g_main[] = {1, 1, 254, 255, 0xff, 0xff, 0, 0};\n"},
    {"csv", "v0.x,v0.y,v0.z,v0.w\n1.5,-2,0x10,true\r\n\"1e-3\", 7 ,4294967295,0\n\nnan,\"a\"\"\nb\",,\n"},
    {"csv", "\xef\xbb\xbfsep=;\n1,5;2;3\r-inf;1.000;50%\n"},
    {"csv", "1\t2\t3\n1.#INF\t0\t1\n"},
};

static void sow_bytecode(const Sower *s, Span bytecode, const char *origin)
{
    s->visit(is_dxbc(bytecode) ? "dxbc" : "sm1", bytecode, origin);
    s->visit("execute", bytecode, origin);
}

static void sow_text(const Sower *s, Span text, const char *origin)
{
    s->visit("text", text, origin);
    s->visit("execute", text, origin);
    swz_blob *bytecode = assemble_input(s->context, text);
    if (bytecode)
        sow_bytecode(s, blob_span(bytecode), origin);
    swz_blob_destroy(bytecode);
}

static void sow_compiled(const Sower *s, Span bytecode, const char *origin)
{
    sow_bytecode(s, bytecode, origin);
    swz_blob *listing = list_input(s->context, bytecode, SWZ_LISTING_FULL);
    assert_non_null(listing);
    s->visit("text", blob_span(listing), origin);
    swz_blob_destroy(listing);
}

static void sow_files(const Sower *s, const char *pattern, void (*sow)(const Sower *, Span, const char *))
{
    glob_t found;
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        size_t size;
        char *data = read_whole_file(found.gl_pathv[i], &size);
        sow(s, (Span){data, size}, found.gl_pathv[i]);
        free(data);
    }
    globfree(&found);
}

static void sow_scene(const char *path, void *user)
{
    const Sower *s = user;
    swz_kit *kit;
    swz_scene *parsed;
    size_t size;
    char *data = read_whole_file(path, &size);
    assert_int_equal(swz_kit_create(s->context, NULL, &kit), SWZ_OK);
    assert_int_equal(swz_scene_load(kit, &(swz_source){path, data, size}, &parsed, NULL), SWZ_OK);
    const Scene scene = parsed->scene;
    s->visit("scene", (Span){data, size}, path);
    s->visit("play", (Span){data, size}, path);
    FOR_EACH (const Step, step, &scene.steps)
        if (step->kind == STEP_SHADER && step->shader.form == FORM_ASSEMBLY)
            sow_text(s, (Span){step->data.data, step->data.length}, path);
    swz_scene_destroy(parsed);
    swz_kit_destroy(kit);
    free(data);
}

static void sow_textures(const Sower *s)
{
    // Words of the file.
    enum {
        MAGIC,
        SIZE,
        HEIGHT = 3,
        WIDTH,
        DEPTH = 6,
        LEVELS,
        FLAGS = 20,
        CODE,
        BITS,
        MASKS,
        SHAPE = 28,
        DX10 = 32,
        WORDS = 320
    };
#define HEADER [MAGIC] = 0x20534444, [SIZE] = 124, [HEIGHT] = 4, [WIDTH] = 4
    static const uint32_t files[][WORDS] = {
        {HEADER, [LEVELS] = 3, [FLAGS] = 0x41, [BITS] = 32, [MASKS] = 0xff0000, 0xff00, 0xff, 0xff000000},
        {HEADER, [DEPTH] = 2, [FLAGS] = 0x40, [BITS] = 24, [MASKS] = 0xff0000, 0xff00,
         0xff, [SHAPE] = 0x200000},
        {HEADER, [LEVELS] = 2, [FLAGS] = 4, [CODE] = 0x35545844, [SHAPE] = 0xfe00}, // a DXT5 cube
        {HEADER, [FLAGS] = 4, [CODE] = 0x30315844, [DX10] = SWZ_FORMAT_BC5_UNORM, 3, 0, 2},
        {HEADER, [FLAGS] = 4, [CODE] = 0x30315844, [DX10] = SWZ_FORMAT_BC6H_SF16, 3, 4, 1},
        {HEADER, [LEVELS] = 3, [FLAGS] = 4, [CODE] = 0x30315844, [DX10] = SWZ_FORMAT_BC7_UNORM, 3, 0, 1, 0,
         1},
        {HEADER, [LEVELS] = 3, [FLAGS] = 4, [CODE] = 0x32595559}, // YUY2
        {HEADER, [FLAGS] = 0x21, [BITS] = 16},                    // A8P8
    };
#undef HEADER
    for (size_t i = 0; i < COUNT_OF(files); i++)
        s->visit("dds", (Span){(const char *)files[i], sizeof files[i]}, "a sample texture");
}

void for_each_seed(SeedVisitor *visit)
{
    static const char *const scene_folders[] = {SOURCE_DIR "/bench/workloads", SOURCE_DIR "/examples",
                                                SOURCE_DIR "/tests/scenes"};
    Sower s = {.visit = visit};
    assert_int_equal(swz_context_create(NULL, &s.context), SWZ_OK);
    sow_files(&s, SOURCE_DIR "/bench/workloads/*.bin", sow_compiled);
    sow_files(&s, SOURCE_DIR "/bench/workloads/*.asm", sow_text);
    sow_files(&s, SOURCE_DIR "/examples/*.asm", sow_text);
    sow_files(&s, SOURCE_DIR "/tests/fuzz/seed_*.asm", sow_text);
    for (size_t i = 0; i < COUNT_OF(scene_folders); i++)
        assert_true(for_each_scene(scene_folders[i], sow_scene, &s) > 0);
    for (uint64_t seed = 0; seed < GENERATED_PROFILES; seed++) {
        Generated program = generate_program(seed);
        sow_text(&s, span_of(program.text), program.profile);
        free(program.text);
    }
    for (size_t i = 0; i < COUNT_OF(samples); i++)
        visit(samples[i].target, span_of(samples[i].text), "a sample");
    sow_textures(&s);
    swz_context_destroy(s.context);
}
