// run with textures, samplers and buffers: image files, compute shaders and what can go wrong.
#include "support/command.h"

#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Words of a DDS file.
enum {
    HEIGHT = 3,
    WIDTH,
    DEPTH = 6,
    LEVELS,
    FLAGS = 20,
    FOUR_CC,
    BITS,
    MASKS,
    CAPS = 28,
    BODY = 32,
    DX10_BODY = 37
};
#define DDS(...)                     \
    (uint32_t[])                     \
    {                                \
        0x20534444, 124, __VA_ARGS__ \
    }
#define DX10(...) DDS([FLAGS] = 4, 0x30315844, __VA_ARGS__)
#define WRITE_WORDS(path, words) write_file(path, words, sizeof(words))

// Samples t0 at cb0[0], whose w is the level.
static void write_sampling_shader(const char *dimension)
{
    char text[400];
    snprintf(text, sizeof text,
             "ps_4_0\ndcl_constantbuffer cb0[1], immediateIndexed\ndcl_sampler s0, mode_default\n"
             "dcl_resource_%s (float,float,float,float) t0\ndcl_output o0.xyzw\n"
             "sample_l o0.xyzw, cb0[0].xyzx, t0.xyzw, s0, cb0[0].w\nret\n",
             dimension);
    write_text("s.asm", text);
}

#define SAMPLE(place, ...) SWIZZLE("run", "s.asm", "--json", "--set", place, __VA_ARGS__)

static void expect_colour(Outcome outcome, const float rgba[4])
{
    if (outcome.status)
        fail_msg("%s", outcome.err);
    json_t *root = json_loads(outcome.out, 0, NULL);
    json_t *value =
        json_object_get(json_object_iter_value(json_object_iter(json_object_get(root, "outputs"))), "value");
    assert_int_equal(json_array_size(value), 4);
    for (size_t i = 0; i < 4; i++)
        assert_float_equal(json_number_value(json_array_get(value, i)), rgba[i], 1e-6);
    json_decref(root);
}

#define EXPECT_COLOUR(outcome, ...) expect_colour(outcome, (float[4]){__VA_ARGS__})

// Two pixels.
static void write_png(int colour_type, int depth, int interlace, const uint8_t *row)
{
    FILE *file = fopen("a.png", "wb");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, 2, 1, depth, colour_type, interlace, 0, 0);
    png_set_gAMA(png, info, 0.3);
    if (colour_type == PNG_COLOR_TYPE_PALETTE) {
        png_set_PLTE(png, info, (png_color[]){{0, 0, 0}, {255, 51, 0}}, 2);
        png_set_tRNS(png, info, (png_byte[]){0, 102}, 2, NULL);
    }
    png_set_rows(png, info, (png_bytep[]){(png_bytep)row});
    png_write_png(png, info, 0, NULL);
    png_destroy_write_struct(&png, &info);
    fclose(file);
}

static void png_files_of_every_colour_type(void **state)
{
    static const struct {
        int colour_type, depth, interlace;
        uint8_t row[12];
        float second[4];
    } cases[] = {
        {PNG_COLOR_TYPE_RGBA, 8, 1, {0, 0, 0, 0, 255, 51, 0, 102}, {1, 0.2f, 0, 0.4f}},
        {PNG_COLOR_TYPE_RGB, 16, 0, {[6] = 0x01, 0x02, 0xff, 0xff}, {258.0f / 65535, 1, 0, 1}},
        {PNG_COLOR_TYPE_GRAY, 2, 0, {0x10}, {1.0f / 3, 1.0f / 3, 1.0f / 3, 1}},
        {PNG_COLOR_TYPE_GA, 8, 0, {0, 0, 51, 102}, {0.2f, 0.2f, 0.2f, 0.4f}},
        {PNG_COLOR_TYPE_PALETTE, 1, 0, {0x40}, {1, 0.2f, 0, 0.4f}},
    };
    write_sampling_shader("texture2d");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_png(cases[i].colour_type, cases[i].depth, cases[i].interlace, cases[i].row);
        expect_colour(SAMPLE("cb0[0]=0.75,0.5", "--texture", "t0=a.png"), cases[i].second);
    }
}

static void mips_srgb_and_samplers_are_asked_for(void **state)
{
    write_sampling_shader("texture2d");
    write_png(PNG_COLOR_TYPE_GRAY, 8, 0, (uint8_t[]){0, 102});
    EXPECT_COLOUR(SAMPLE("cb0[0]=0.75,0.5,0,1", "--texture", "t0=a.png", "--sampler", "s0=point"), 0.4f, 0.4f,
                  0.4f, 1);
    EXPECT_COLOUR(SAMPLE("cb0[0]=0.75,0.5,0,1", "--texture", "t0=a.png,mips"), 0.2f, 0.2f, 0.2f, 1);
    EXPECT_COLOUR(SAMPLE("cb0[0]=0.75,0.5", "--texture", "t0=a.png,srgb"), 0.1328683f, 0.1328683f, 0.1328683f,
                  1);
    EXPECT_COLOUR(SAMPLE("cb0[0]=0,0.5", "--texture", "t0=a.png", "--sampler", "s0=linear,wrap"), 0.2f, 0.2f,
                  0.2f, 1);
    EXPECT_COLOUR(SAMPLE("cb0[0]=0,2", "--texture", "t0=a.png", "--sampler", "s0=wrap:border,border=1:0.2"),
                  1, 0.2f, 0, 0);
    EXPECT_COLOUR(SAMPLE("cb0[0]=0,1", "--buffer", "t0=size=1x2,format=r32_float,5,6"), 6, 0, 0, 1);
    EXPECT_COLOUR(SAMPLE("cb0[0]=0,1", "--buffer", "t0=size=1x2,format=a8,1,0.2"), 0, 0, 0, 0.2f);
    EXPECT_COLOUR(SAMPLE("cb0[0]=0", "--buffer", "t0=format=a8l8,0.4,0.2"), 0.4f, 0.4f, 0.4f, 0.2f);
    EXPECT_COLOUR(SAMPLE("cb0[0]=0.75,0.5,0,1", "--texture", "t0=a.png,mips", "--sampler",
                         "s0=none,point:point:none,srgb"),
                  0.1328683f, 0.1328683f, 0.1328683f, 1);
    EXPECT_FAILURE(SAMPLE("cb0[0]=0", "--sampler", "s0=filter=none"), 1, "point or linear");
    EXPECT_FAILURE(SAMPLE("cb0[0]=0", "--sampler", "s0=linaer"), 1, "linaer", "[bad-sampler]");
    EXPECT_FAILURE(SAMPLE("cb0[0]=0", "--sampler", "s0=bias=1:2"), 1, "at most 1 value");
    expect_text(SWIZZLE("run", "s.asm").err, "[unbound-resource]");
}

static void direct3d_9_fills_missing_channels_with_ones(void **state)
{
    write_text("s.asm", "ps_1_1\ntex t0\nmov r0, t0\n");
    WRITE_WORDS("a.dds",
                (DDS([HEIGHT] = 1, 1, [FLAGS] = 0x40, [BITS] = 32, 0xffff, 0xffff0000, [BODY] = 0x3333)));
    EXPECT_COLOUR(SWIZZLE("run", "s.asm", "--json", "--texture", "s0=a.dds"), 0.2f, 0, 1, 1);
    EXPECT_COLOUR(SWIZZLE("run", "s.asm", "--json", "--buffer", "s0=size=2x2,format=l8,0.2,0.4,0.6,0.8",
                          "--sampler", "s0=fetch4"),
                  0.4f, 0.6f, 0.8f, 0.2f);
    WRITE_WORDS("a.dds", (DDS([HEIGHT] = 4, 4, [FLAGS] = 4, 0x32495441, [BODY] = 0x33, 0, 0xcc, 0))); // ATI2
    EXPECT_COLOUR(SWIZZLE("run", "s.asm", "--json", "--texture", "s0=a.dds,mips"), 0.8f, 0.2f, 1, 1);
}

static void dds_files_of_every_shape(void **state)
{
    write_sampling_shader("texture2d");
    WRITE_WORDS("a.dds", (DDS([HEIGHT] = 1, 2, [LEVELS] = 2, [FLAGS] = 0x40, [BITS] = 24, 0xff0000, 0xff00,
                              0xff, [BODY] = 0, 0x33000000, 0xff)));
    EXPECT_COLOUR(SAMPLE("cb0[0]=0,0,0,1", "--texture", "t0=a.dds"), 1, 0.2f, 0, 1);
    WRITE_WORDS("a.dds", (DDS([HEIGHT] = 4, 4, [FLAGS] = 4, 0x31545844, [BODY] = 0x07e0, 0))); // DXT1
    EXPECT_COLOUR(SAMPLE("cb0[0]=0", "--texture", "t0=a.dds"), 0, 1, 0, 1);
    write_sampling_shader("texturecube");
    WRITE_WORDS("a.dds", (DDS([HEIGHT] = 1, 1, [FLAGS] = 0x20000, [BITS] = 8,
                              0xff, [CAPS] = 0xfe00, [BODY] = 0x33000000, 0)));
    EXPECT_COLOUR(SAMPLE("cb0[0]=0,-1,0", "--texture", "t0=a.dds"), 0.2f, 0.2f, 0.2f, 1);
    write_sampling_shader("texture3d");
    WRITE_WORDS("a.dds", (DDS([HEIGHT] = 1, 1, [DEPTH] = 2, [FLAGS] = 4, 114, [CAPS] = 0x200000, [BODY] = 0,
                              0x40400000)));
    EXPECT_COLOUR(SAMPLE("cb0[0]=0,0,0.75", "--texture", "t0=a.dds"), 3, 0, 0, 1);
    write_sampling_shader("texture2darray");
    WRITE_WORDS("a.dds", (DX10([HEIGHT] = 1, 1, [BODY] = 28, 3, 0, 2, [DX10_BODY] = 0, 0x660033ff)));
    EXPECT_COLOUR(SAMPLE("cb0[0]=0,0,1", "--texture", "t0=a.dds"), 1, 0.2f, 0, 0.4f);
}

static void expect_bad_image(const char *why)
{
    EXPECT_FAILURE(SAMPLE("cb0[0]=0", "--texture", "t0=bad"), 1, "bad: error", why);
}

static void bad_images_are_named(void **state)
{
    write_sampling_shader("texture2d");
    expect_bad_image("No such file");
    write_text("bad", "GIF89a");
    expect_bad_image("neither a PNG nor a DDS");
    write_text("bad", "DDS |");
    expect_bad_image("ends within its header");
    WRITE_WORDS("bad", (DX10([HEIGHT] = 16384, 16384, [BODY] = 28, 3, 0, 1, 0)));
    expect_bad_image("but has 0");
    WRITE_WORDS("bad", (DX10([HEIGHT] = UINT32_MAX, 1, [BODY] = 28, 3, 0, 1, 0)));
    expect_bad_image("at most 16384");
    WRITE_WORDS("bad", (DX10([HEIGHT] = 4, 4, [BODY] = 103, 3, 0, 1, 0)));
    expect_bad_image("DXGI format 103");

    write_png(PNG_COLOR_TYPE_GRAY, 8, 0, (uint8_t[]){0, 102});
    size_t size;
    char *png = read_whole_file("a.png", &size);
    write_file("bad", png, size - 20);
    free(png);
    expect_bad_image("ends early");
}

static const char scale_shader[] =
    "cs_5_0\ndcl_constantbuffer cb0[1], immediateIndexed\ndcl_resource_raw t0\n"
    "dcl_uav_structured u0, 8\ndcl_input vThreadID.x\ndcl_temps 1\ndcl_thread_group 1, 1, 1\n"
    "ishl r0.x, vThreadID.x, l(2)\nld_raw r0.x, r0.x, t0.xxxx\nutof r0.x, r0.x\n"
    "mul r0.x, r0.x, cb0[0].x\nimm_atomic_alloc r0.y, u0\n"
    "store_structured u0.x, vThreadID.x, l(4), r0.x\nret\n";

static void compute_shaders_give_their_uavs(void **state)
{
    write_text("c.asm", scale_shader);
    expect_json(SWIZZLE("run", "c.asm", "--set", "cb0[0]=0.5", "--buffer", "t0=4,6", "--buffer",
                        "u0=size=2,counter=5,1", "--dispatch", "2", "--json"),
                "{'buffers': {'u0': {'value': [[1, 2], [0, 3]], 'counter': 7,"
                "'bits': [['0x3f800000', '0x40000000'], ['0x00000000', '0x40400000']]}}}");
    WRITE_WORDS("in.bin", ((uint32_t[]){9}));
    expect_output(
        SWIZZLE("run", "c.asm", "--set", "cb0[0]=0.5", "--buffer", "t0=in.bin", "--buffer", "u0=size=1"),
        "u0 (counter 1)\n       0              0            4.5\n");
}

static void wrong_buffers_are_explained(void **state)
{
    static const char *const cases[][3] = {
        {"--buffer", "u0", "takes REG=CONTENT"},
        {"--buffer", "u0=size=0", "is no size"},
        {"--buffer", "u0=size=1,1,2,3", "[too-many-values]"},
        {"--buffer", "u0=1,two", "'two'"},
        {"--buffer", "u0=format=rgb,1", "[unknown-format]"},
        {"--buffer", "u0=format=r8_unorm,1", "32-bit words"},
        {"--buffer", "u0=size=4000000000", "below 2 GiB"},
        {"--buffer", "u0=gone.bin", "gone.bin"},
        {"--buffer", "nothing=1", "nothing"},
        {"--dispatch", "1,2,3,4", "three counts"},
        {"--set", "vThreadID=1", "[not-settable]"},
        {"--show", "r0", "[conflicting-options]"},
    };
    write_text("c.asm", scale_shader);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        EXPECT_FAILURE(SWIZZLE("run", "c.asm", cases[i][0], cases[i][1]), 1, cases[i][2]);
}

// The shader changes nothing, so the bits that come out are those that -1 was read as.
static void structured_buffers_take_their_reflected_type(void **state)
{
    static const char *const cases[][2] = {{"int", "0xffffffff"}, {"float", "0xbf800000"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char text[600];
        snprintf(
            text, sizeof text,
            "// Buffer Definitions:\n//\n// Resource bind info for pairs\n// {\n// struct Pair\n// {\n"
            "// int a; // Offset: 0\n// %s b; // Offset: 4\n// } $Element; // Offset: 0 Size: 8\n// }\n//\n"
            "// Resource Bindings:\n//\n// Name Type Format Dim Slot Elements\n// ----\n"
            "// pairs UAV struct r/w 0 1\n//\n"
            "cs_5_0\ndcl_uav_structured u0, 8\ndcl_thread_group 1, 1, 1\nret\n",
            cases[i][0]);
        write_text("c.asm", text);
        expect_text(SWIZZLE("run", "c.asm", "--buffer", "pairs=-1,-1", "--json").out, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {COMMAND_TEST(png_files_of_every_colour_type),
                                       COMMAND_TEST(mips_srgb_and_samplers_are_asked_for),
                                       COMMAND_TEST(direct3d_9_fills_missing_channels_with_ones),
                                       COMMAND_TEST(dds_files_of_every_shape),
                                       COMMAND_TEST(bad_images_are_named),
                                       COMMAND_TEST(compute_shaders_give_their_uavs),
                                       COMMAND_TEST(structured_buffers_take_their_reflected_type),
                                       COMMAND_TEST(wrong_buffers_are_explained)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
