// Draws a triangle into the program's own memory, and prints the strongest colour of each pixel.
#include <swizzle/swizzle.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 32, HEIGHT = 16 };

typedef struct Vertex {
    float position[2];
    uint8_t colour[4];
} Vertex;

static const Vertex vertices[] = {
    {{0, 1}, {255, 0, 0, 255}}, {{1, -1}, {0, 255, 0, 255}}, {{-1, -1}, {0, 0, 255, 255}}};

static const char vertex_shader[] = "vs_2_0\n"
                                    "dcl_position v0\n"
                                    "dcl_color v1\n"
                                    "mov oPos, v0\n"
                                    "mov oD0, v1\n";
static const char pixel_shader[] = "ps_2_0\n"
                                   "dcl v0\n"
                                   "mov oC0, v0\n";

static swz_diagnostics *messages;

static void check(swz_status status)
{
    if (status == SWZ_OK)
        return;
    const swz_diagnostic *first = swz_diagnostics_get(messages, 0);
    fprintf(stderr, "triangle: %s\n", first ? first->text : swz_status_text(status));
    exit(EXIT_FAILURE);
}

static swz_shader *add_shader(swz_context *context, swz_pipeline *pipeline, swz_stage stage, const char *text)
{
    swz_shader *shader;
    check(swz_shader_load(context, text, strlen(text), NULL, &shader, messages));
    check(swz_pipeline_shader(pipeline, stage, shader, NULL, messages));
    return shader;
}

static void add_attribute(swz_pipeline *pipeline, const char *name, swz_format format, size_t offset)
{
    swz_attribute attribute = SWZ_INIT(swz_attribute);
    attribute.name = name;
    attribute.format = format;
    attribute.data = (const char *)vertices + offset;
    attribute.data_size = sizeof vertices - offset;
    attribute.stride = sizeof(Vertex);
    check(swz_pipeline_attribute(pipeline, &attribute, messages));
}

static swz_resource *add_target(swz_context *context, swz_pipeline *pipeline, void *pixels, size_t bytes)
{
    swz_resource_options options = SWZ_INIT(swz_resource_options);
    options.dimension = SWZ_DIMENSION_2D;
    options.format = SWZ_FORMAT_R32G32B32A32_FLOAT;
    options.width = WIDTH;
    options.height = HEIGHT;
    options.memory = pixels;
    options.data_size = bytes;
    swz_resource *target;
    check(swz_resource_create(context, &options, &target, messages));
    check(swz_pipeline_target(pipeline, 0, target, NULL, messages));
    return target;
}

static int letter(const float rgba[4])
{
    if (rgba[3] == 0)
        return '.';
    if (rgba[0] >= rgba[1] && rgba[0] >= rgba[2])
        return 'R';
    return rgba[1] > rgba[2] ? 'G' : 'B';
}

int main(void)
{
    static float pixels[HEIGHT][WIDTH][4];
    swz_context *context;
    swz_pipeline *pipeline;
    check(swz_context_create(NULL, &context));
    check(swz_diagnostics_create(context, &messages));
    check(swz_pipeline_create(context, NULL, &pipeline, messages));
    swz_shader *vertex = add_shader(context, pipeline, SWZ_STAGE_VERTEX, vertex_shader);
    swz_shader *pixel = add_shader(context, pipeline, SWZ_STAGE_PIXEL, pixel_shader);
    swz_resource *target = add_target(context, pipeline, pixels, sizeof pixels);
    add_attribute(pipeline, "POSITION", SWZ_FORMAT_R32G32_FLOAT, offsetof(Vertex, position));
    add_attribute(pipeline, "COLOR", SWZ_FORMAT_R8G8B8A8_UNORM, offsetof(Vertex, colour));

    // Direct3D 9 would put the centres of pixels at their corners, and the picture half a pixel aside.
    swz_raster_state raster = SWZ_INIT(swz_raster_state);
    raster.pixel_center = SWZ_CENTER_HALF;
    check(swz_pipeline_raster_state(pipeline, &raster, messages));

    swz_draw_options draw = SWZ_INIT(swz_draw_options);
    draw.topology = SWZ_TOPOLOGY_TRIANGLE_LIST;
    draw.count = 3;
    check(swz_pipeline_draw(pipeline, &draw, messages));

    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++)
            putchar(letter(pixels[y][x]));
        putchar('\n');
    }

    swz_pipeline_destroy(pipeline);
    swz_resource_destroy(target);
    swz_shader_destroy(pixel);
    swz_shader_destroy(vertex);
    swz_diagnostics_destroy(messages);
    swz_context_destroy(context);
    return EXIT_SUCCESS;
}
