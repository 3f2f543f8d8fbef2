// Coverage and interpolation, against the rules of the specification worked out pixel by pixel.
#include "support/test.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <swizzle/swizzle.h>

// Powers of two, so that a position in pixels survives the viewport exactly. Wider than a tile.
enum { WIDTH = 512, HEIGHT = 64, SUBPIXELS = 256, MOST_VERTICES = 6000 };

typedef struct Vertex {
    float position[4], colour[4];
} Vertex;

static const char vertex_source[] = "vs_4_0\ndcl_input v0\ndcl_input v1\ndcl_output_siv o0, position\n"
                                    "dcl_output o1\nmov o0, v0\nmov o1, v1\nret";
static const char pixel_source[] = "ps_4_0\ndcl_input_ps linear v1\ndcl_output o0\nmov o0, v1\nret";

static struct {
    swz_context *context;
    swz_shader *vertex_shader, *pixel_shader;
    swz_pipeline *pipeline;
    swz_resource *target;
    uint32_t samples;
    Vertex vertices[MOST_VERTICES];
    uint32_t count;
} scene;

static void ok(swz_status status)
{
    assert_int_equal(status, SWZ_OK);
}

static int open_scene(void **state)
{
    swz_context_options two_threads = {.size = sizeof two_threads, .threads = 2};
    ok(swz_context_create(&two_threads, &scene.context));
    ok(swz_shader_load(scene.context, vertex_source, strlen(vertex_source), NULL, &scene.vertex_shader,
                       NULL));
    ok(swz_shader_load(scene.context, pixel_source, strlen(pixel_source), NULL, &scene.pixel_shader, NULL));
    ok(swz_pipeline_create(scene.context, NULL, &scene.pipeline, NULL));
    ok(swz_pipeline_shader(scene.pipeline, SWZ_STAGE_VERTEX, scene.vertex_shader, NULL, NULL));
    ok(swz_pipeline_shader(scene.pipeline, SWZ_STAGE_PIXEL, scene.pixel_shader, NULL, NULL));
    for (int i = 0; i < 2; i++) {
        swz_attribute attribute = {.size = sizeof attribute,
                                   .name = i ? "v1" : "v0",
                                   .data = i ? scene.vertices->colour : scene.vertices->position,
                                   .data_size = sizeof scene.vertices - i * sizeof(float[4]),
                                   .stride = sizeof(Vertex),
                                   .format = SWZ_FORMAT_R32G32B32A32_FLOAT};
        ok(swz_pipeline_attribute(scene.pipeline, &attribute, NULL));
    }
    return 0;
}

static int close_scene(void **state)
{
    swz_pipeline_destroy(scene.pipeline);
    swz_resource_destroy(scene.target);
    swz_shader_destroy(scene.pixel_shader);
    swz_shader_destroy(scene.vertex_shader);
    swz_context_destroy(scene.context);
    return 0;
}

// With `adding`, red counts how often each sample was drawn.
static void begin(uint32_t samples, bool adding)
{
    swz_resource_options options = {.size = sizeof options,
                                    .dimension = SWZ_DIMENSION_2D,
                                    .width = WIDTH,
                                    .height = HEIGHT,
                                    .format = SWZ_FORMAT_R32G32B32A32_FLOAT,
                                    .samples = samples};
    swz_blend sum = {.size = sizeof sum,
                     .color_operation = SWZ_BLEND_ADD,
                     .source_color = SWZ_BLEND_ONE,
                     .target_color = SWZ_BLEND_ONE};
    swz_resource_destroy(scene.target);
    ok(swz_resource_create(scene.context, &options, &scene.target, NULL));
    ok(swz_pipeline_target(scene.pipeline, 0, scene.target, NULL, NULL));
    ok(swz_pipeline_blend(scene.pipeline, 0, adding ? &sum : NULL, NULL));
    scene.samples = samples;
    scene.count = 0;
}

static void add_vertex(double x, double y, float red)
{
    scene.vertices[scene.count++] =
        (Vertex){{(float)(x * 2 / WIDTH - 1), (float)(1 - y * 2 / HEIGHT), 0.5f, 1}, {red}};
}

static void draw(swz_topology topology)
{
    swz_draw_options options = {.size = sizeof options, .topology = topology, .count = scene.count};
    ok(swz_pipeline_draw(scene.pipeline, &options, NULL));
}

static float red_at(int x, int y, int sample)
{
    const float *texels = swz_resource_get_info(scene.target)->memory;
    return texels[((y * WIDTH + x) * scene.samples + sample) * 4];
}

// ---- Triangles ----

typedef struct Point {
    int64_t x, y; // in subpixels
} Point;

// A sample on an edge belongs to the triangle if that edge is a top or a left one. That is the same as moving
// the sample a little to the right, and far less downwards.
static bool covers(const Point *corners, Point sample)
{
    int turns = 0;
    for (int i = 0; i < 3; i++) {
        Point from = corners[i], to = corners[(i + 1) % 3];
        int64_t side = (to.x - from.x) * (sample.y - from.y) - (to.y - from.y) * (sample.x - from.x);
        side = side ? side : to.y != from.y ? from.y - to.y : to.x - from.x;
        turns += (side > 0) - (side < 0);
    }
    return abs(turns) == 3;
}

// Half of them lie on a coarse grid, so that edges often pass exactly through samples.
static void random_triangle(uint64_t *seed, Point *corners)
{
    int64_t grain = random_below(seed, 2) ? SUBPIXELS / 8 << random_below(seed, 3) : 1;
    int64_t reach = (random_below(seed, 8) ? 12 : 700) * SUBPIXELS;
    Point centre = {random_below(seed, WIDTH * SUBPIXELS), random_below(seed, HEIGHT * SUBPIXELS)};
    for (int i = 0; i < 3; i++) {
        corners[i].x = (centre.x + random_below(seed, 2 * reach) - reach) / grain * grain;
        corners[i].y = (centre.y + random_below(seed, 2 * reach) - reach) / grain * grain;
    }
}

static void check_random_triangles(uint32_t samples, const Point *sixteenths, int count)
{
    Point(*triangles)[3] = calloc(count, sizeof *triangles);
    uint64_t seed = samples;
    for (int adding = 0; adding < 2; adding++) {
        begin(samples, adding);
        for (int t = 0; t < count; t++) {
            random_triangle(&seed, triangles[t]);
            for (int i = 0; i < 3; i++)
                add_vertex((double)triangles[t][i].x / SUBPIXELS, (double)triangles[t][i].y / SUBPIXELS,
                           (float)(t + 1));
        }
        draw(SWZ_TOPOLOGY_TRIANGLE_LIST);
        for (int i = 0; i < WIDTH * HEIGHT * (int)samples; i++) {
            int sample = i % (int)samples, x = i / (int)samples % WIDTH, y = i / (int)samples / WIDTH,
                wanted = 0;
            Point at = {x * SUBPIXELS + (8 + sixteenths[sample].x) * 16,
                        y * SUBPIXELS + (8 + sixteenths[sample].y) * 16};
            for (int t = 0; t < count; t++)
                if (covers(triangles[t], at))
                    wanted = (adding ? wanted : 0) + t + 1;
            if (red_at(x, y, sample) != (float)wanted)
                fail_msg("sample %d of %d,%d is %g, not %d", sample, x, y, red_at(x, y, sample), wanted);
        }
    }
    free(triangles);
}

static void triangles_follow_the_top_left_rule_in_order(void **state)
{
    check_random_triangles(1, (Point[]){{0, 0}}, 1500);
}

static void samples_lie_on_the_standard_pattern(void **state)
{
    check_random_triangles(2, (Point[]){{4, 4}, {-4, -4}}, 100);
    check_random_triangles(4, (Point[]){{-2, -6}, {6, -2}, {-6, 2}, {2, 6}}, 100);
}

static void assert_all_red(float wanted)
{
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        if (red_at(i % WIDTH, i / WIDTH, 0) != wanted)
            fail_msg("pixel %d,%d is %g", i % WIDTH, i / WIDTH, red_at(i % WIDTH, i / WIDTH, 0));
}

static void clipped_neighbours_leave_no_gap_or_overlap(void **state)
{
    const int spokes = 97;
    begin(1, true);
    add_vertex(200.3, 31.7, 1);
    for (int i = 0; i <= spokes; i++)
        add_vertex(1e7 * cos(i % spokes * 2 * M_PI / spokes), 1e7 * sin(i % spokes * 2 * M_PI / spokes), 1);
    draw(SWZ_TOPOLOGY_TRIANGLE_FAN);
    assert_all_red(1);
}

// The floor y = -1 from behind the eye to w = 1000, whose red is its w. Row y sees it at w = -1 / ndc(y).
static void a_floor_through_the_eye_is_clipped_and_in_perspective(void **state)
{
    const float near = 2;
    const float corners[][2] = {{0, -5}, {-4e5f, 1000}, {4e5f, 1000}};
    begin(1, false);
    for (int i = 0; i < 3; i++)
        scene.vertices[scene.count++] =
            (Vertex){{corners[i][0], -1, corners[i][1] - near, corners[i][1]}, {corners[i][1]}};
    draw(SWZ_TOPOLOGY_TRIANGLE_LIST);
    for (int y = 0; y < HEIGHT; y++) {
        double w = 1 / ((y + 0.5) * 2 / HEIGHT - 1), wanted = w >= near ? w : 0;
        for (int x = 0; x < WIDTH; x += 37)
            assert_float_equal(red_at(x, y, 0), wanted, wanted * 0.005);
    }
}

static void positions_that_are_not_numbers_draw_nothing(void **state)
{
    const float odd[] = {NAN, INFINITY, -INFINITY};
    begin(1, false);
    for (int i = 0; i < 12; i++) {
        add_vertex(0, 0, 1);
        add_vertex(WIDTH, 0, 1);
        add_vertex(0, HEIGHT, 1);
        scene.vertices[scene.count - 1].position[i % 4] = odd[i / 4];
    }
    draw(SWZ_TOPOLOGY_TRIANGLE_LIST);
    assert_all_red(0);
}

// ---- Lines and points ----

// `picture` has a # for each pixel drawn once, in rows of eight.
static void assert_picture(const char *picture)
{
    for (int i = 0; i < 8 * 8; i++) {
        bool drawn = i < (int)strlen(picture) && picture[i] == '#';
        if (red_at(i % 8, i / 8, 0) != (float)drawn)
            fail_msg("pixel %d,%d is %g in \"%s\"", i % 8, i / 8, red_at(i % 8, i / 8, 0), picture);
    }
}

static void check_line(double x0, double y0, double x1, double y1, const char *picture)
{
    begin(1, true);
    add_vertex(x0, y0, 1);
    add_vertex(x1, y1, 1);
    draw(SWZ_TOPOLOGY_LINE_LIST);
    assert_picture(picture);
}

// Cases of the specification's figure of aliased lines, moved to the corner.
static void a_line_covers_the_diamonds_that_it_leaves(void **state)
{
    check_line(0.5, 0.5, 1.5, 0.75, "#");
    check_line(1.5, 0.75, 0.5, 0.5, ".#");
    check_line(0.5, 0.75, 0.5, 1.25, "#");
    check_line(0.25, 0.125, 0.125, 0.25, "");
    check_line(1, 0.5, 1, 2.5, "#.......#");     // down the right corners
    check_line(0.5, 1, 2.5, 1, "##");            // along the bottom corners
    check_line(1, 0.5, 5.5, 2, ".##........##"); // from a corner that neither diamond has
    check_line(2.5, 1, 0.5, 3, "..#......#");    // along the lower right edges
}

static void a_point_is_a_square_of_one_pixel(void **state)
{
    begin(1, true);
    add_vertex(0.5, 0.5, 1);
    add_vertex(3, 1, 1); // on a corner, so the top-left rule picks
    add_vertex(5.9, 1.1, 1);
    draw(SWZ_TOPOLOGY_POINT_LIST);
    assert_picture("#.#..........#");
}

// ---- The states of primitives ----

static void points_take_their_size_from_the_state(void **state)
{
    swz_points points = {.size = sizeof points, .point_size = 9, .max_size = 2};
    ok(swz_pipeline_points(scene.pipeline, &points, NULL));
    begin(1, true);
    add_vertex(2, 1, 1);
    draw(SWZ_TOPOLOGY_POINT_LIST);
    ok(swz_pipeline_points(scene.pipeline, NULL, NULL));
    assert_picture(".##......##");
}

static void a_clip_plane_cuts_a_wireframe(void **state)
{
    swz_shading shading = {.size = sizeof shading, .fill = SWZ_FILL_WIREFRAME};
    swz_clip_planes planes = {
        .size = sizeof planes, .planes[6] = {-1, 0, 0, 3 * 2.0f / WIDTH - 1}, .enabled = 1 << 6};
    ok(swz_pipeline_shading(scene.pipeline, &shading, NULL));
    ok(swz_pipeline_clip_planes(scene.pipeline, &planes, NULL));
    begin(1, true);
    add_vertex(0.5, 0.5, 1);
    add_vertex(4.5, 0.5, 1);
    add_vertex(0.5, 4.5, 1);
    draw(SWZ_TOPOLOGY_TRIANGLE_LIST);
    ok(swz_pipeline_shading(scene.pipeline, NULL, NULL));
    ok(swz_pipeline_clip_planes(scene.pipeline, NULL, NULL));
    assert_picture("###....."
                   "#......."
                   "#.#....."
                   "##......"
                   "#");
}

// Draws at depth 0.5 over a depth target of zeros. Gives the status, and the first pixel's depth.
static swz_status draw_over_depth(uint32_t width, float *depth)
{
    swz_resource_options options = {.size = sizeof options,
                                    .dimension = SWZ_DIMENSION_2D,
                                    .width = width,
                                    .height = HEIGHT,
                                    .format = SWZ_FORMAT_D32_FLOAT};
    swz_raster_state raster = {.size = sizeof raster, .depth_test = SWZ_COMPARE_ALWAYS};
    swz_draw_options triangle = {.size = sizeof triangle, .count = 3};
    swz_resource *target;
    begin(1, false);
    add_vertex(0, 0, 1);
    add_vertex(4, 0, 1);
    add_vertex(0, 4, 1);
    ok(swz_resource_create(scene.context, &options, &target, NULL));
    ok(swz_pipeline_depth_target(scene.pipeline, target, NULL, NULL));
    ok(swz_pipeline_raster_state(scene.pipeline, &raster, NULL));
    swz_status status = swz_pipeline_draw(scene.pipeline, &triangle, NULL);
    *depth = *(const float *)swz_resource_get_info(target)->memory;
    ok(swz_pipeline_depth_target(scene.pipeline, NULL, NULL, NULL));
    swz_resource_destroy(target);
    return status;
}

static void a_wrong_state_is_refused_and_changes_nothing(void **state)
{
    swz_depth_bias bias = {.size = sizeof bias, .constant = 3};
    ok(swz_pipeline_depth_bias(scene.pipeline, &bias, NULL));
    bias.slope_scale = NAN;
    const swz_status statuses[] = {
        swz_pipeline_depth_bias(scene.pipeline, &bias, NULL),
        swz_pipeline_points(scene.pipeline, &(swz_points){.size = sizeof(swz_points), .min_size = -1}, NULL),
        swz_pipeline_shading(scene.pipeline,
                             &(swz_shading){.size = sizeof(swz_shading), .fill = SWZ_FILL_POINTS + 1}, NULL),
        swz_pipeline_clip_planes(
            scene.pipeline, &(swz_clip_planes){.size = sizeof(swz_clip_planes), .enabled = 1 << 8}, NULL)};
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++)
        assert_int_equal(statuses[i], SWZ_ERROR_ARGUMENT);
    float depth;
    ok(draw_over_depth(WIDTH, &depth));
    ok(swz_pipeline_depth_bias(scene.pipeline, NULL, NULL));
    assert_true(depth == 0.5f + 3 * 0x1p-24f);
}

static void shader_model_4_refuses_a_larger_depth_target(void **state)
{
    float depth;
    assert_int_equal(draw_over_depth(WIDTH + 1, &depth), SWZ_ERROR_ARGUMENT);
    assert_true(depth == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triangles_follow_the_top_left_rule_in_order),
        cmocka_unit_test(samples_lie_on_the_standard_pattern),
        cmocka_unit_test(clipped_neighbours_leave_no_gap_or_overlap),
        cmocka_unit_test(a_floor_through_the_eye_is_clipped_and_in_perspective),
        cmocka_unit_test(positions_that_are_not_numbers_draw_nothing),
        cmocka_unit_test(a_line_covers_the_diamonds_that_it_leaves),
        cmocka_unit_test(a_point_is_a_square_of_one_pixel),
        cmocka_unit_test(points_take_their_size_from_the_state),
        cmocka_unit_test(a_clip_plane_cuts_a_wireframe),
        cmocka_unit_test(a_wrong_state_is_refused_and_changes_nothing),
        cmocka_unit_test(shader_model_4_refuses_a_larger_depth_target),
    };
    return cmocka_run_group_tests(tests, open_scene, close_scene);
}
