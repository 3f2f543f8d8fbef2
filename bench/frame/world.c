#include "world.h"

#include "meshes.h"
#include "textures.h"

#include <stdlib.h>

enum { LANDSCAPE_SEED = 1, TOWN_SEED = 2, SMOKE_SEED = 3, DETAILS = 3, PLUMES = 10 };

const Vector eye = {0.4f, 3.2f, 0};
const Matrix identity = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};

static const Vector gaze = {0.12f, -0.2f, 1}, upwards = {0, 1, 0};
static const float focal_length = 1.732f; // 60 degrees from top to bottom
static const float near_plane = 0.5f, far_plane = 300;

typedef struct Axes {
    Vector right, up, ahead;
} Axes;

static Axes axes_along(Vector ahead)
{
    Vector right = unit(cross(upwards, ahead));
    return (Axes){right, cross(unit(ahead), right), unit(ahead)};
}

// Measures along `axis` from `origin`.
static void set_row(float row[4], Vector axis, float scale, Vector origin, float offset)
{
    row[0] = axis.x * scale;
    row[1] = axis.y * scale;
    row[2] = axis.z * scale;
    row[3] = offset - dot(axis, origin) * scale;
}

Matrix camera_view(void)
{
    Axes axes = axes_along(gaze);
    float depth_scale = far_plane / (far_plane - near_plane);
    Matrix view;
    set_row(view.rows[0], axes.right, focal_length * FRAME_HEIGHT / FRAME_WIDTH, eye, 0);
    set_row(view.rows[1], axes.up, focal_length, eye, 0);
    set_row(view.rows[2], axes.ahead, depth_scale, eye, -near_plane * depth_scale);
    set_row(view.rows[3], axes.ahead, 1, eye, 0);
    return view;
}

Matrix sun_view(void)
{
    const Vector centre = {4, 0, 30};
    const float reach = 55, depth = 500;
    Axes axes = axes_along(scaled(towards_sun, -1));
    Matrix view = identity;
    set_row(view.rows[0], axes.right, 1 / reach, centre, 0);
    set_row(view.rows[1], axes.up, 1 / reach, centre, 0);
    set_row(view.rows[2], axes.ahead, 1 / depth, centre, 0.5f);
    return view;
}

static Object object_at(PassDraw mesh, Vector place, Axes axes, float size)
{
    Vector x = scaled(axes.right, size), y = scaled(axes.up, size), z = scaled(axes.ahead, size);
    return (Object){.mesh = mesh,
                    .model = {{{x.x, y.x, z.x, place.x}, {x.y, y.y, z.y, place.y}, {x.z, y.z, z.z, place.z}}},
                    .order = dot(moved(place, eye, -1), unit(gaze))};
}

static Axes facing(float angle)
{
    return axes_along((Vector){sinf(angle), 0, cosf(angle)});
}

// A game does not submit what is wholly beside the view.
static bool is_in_view(Vector place, float radius)
{
    Axes axes = axes_along(gaze);
    Vector ray = moved(place, eye, -1);
    float half_width = dot(ray, axes.ahead) * FRAME_WIDTH / FRAME_HEIGHT / focal_length;
    return fabsf(dot(ray, axes.right)) < half_width + 1.5f * radius;
}

static int compare_objects(const void *one, const void *other)
{
    const Object *a = one, *b = other;
    return a->material != b->material ? (int)a->material - (int)b->material
                                      : (a->order > b->order) - (a->order < b->order);
}

static Bytes sorted(Bytes objects)
{
    qsort(objects.data, objects.size / sizeof(Object), sizeof(Object), compare_objects);
    return objects;
}

static void add_object(Bytes *objects, Object object, uint32_t material)
{
    object.material = material;
    append_bytes(objects, &object, sizeof object);
}

Bytes place_landscape(Pass *pass, uint32_t count, uint32_t materials)
{
    static const uint32_t sides[DETAILS] = {64, 44, 28};
    PassDraw meshes[SHAPE_COUNT][DETAILS];
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        for (int detail = 0; detail < DETAILS; detail++)
            meshes[shape][detail] = add_shape(pass, shape, sides[detail]);
    Bytes objects = {0};
    add_object(&objects, (Object){.mesh = add_terrain(pass), .model = identity, .order = far_plane},
               materials - 1);
    Dice dice = {LANDSCAPE_SEED, 0};
    for (uint32_t i = 1; i < count; i++) {
        float distance = 7 + 70 * powf(roll(&dice, 0, 1), 1.3f), bearing = roll(&dice, -0.72f, 0.96f);
        float size = roll(&dice, 0.5f, 1.3f) * (1 + distance / 35), apparent = size / distance;
        Vector place = {distance * sinf(bearing), 0, distance * cosf(bearing)};
        place.y = terrain_height(place.x, place.z) + 0.7f * size;
        PassDraw mesh = meshes[i % SHAPE_COUNT][apparent > 0.08f ? 0 : apparent > 0.045f ? 1 : 2];
        add_object(&objects, object_at(mesh, place, facing(roll(&dice, 0, TURN)), size), i % materials);
    }
    return sorted(objects);
}

static void lay_floor(Pass *pass, Bytes *objects, uint32_t material)
{
    const int cells = 14;
    const float side = 8;
    PassDraw mesh = add_floor(pass, side);
    for (int row = 0; row < cells; row++) {
        for (int column = -cells / 2; column <= cells / 2; column++) {
            Vector place = {(float)column * side, 0, (float)row * side};
            if (is_in_view(place, side))
                add_object(objects, object_at(mesh, place, facing(0), 1), material);
        }
    }
}

// Blocks that are stacked into houses on both sides of the street and across its end.
static void build_houses(Pass *pass, Bytes *objects, uint32_t materials, Dice *dice)
{
    const Vector block = {6, 4, 6};
    const int rows = 16, columns = 3;
    PassDraw mesh = add_box(pass, block, 2);
    for (int row = 1; row <= rows; row++) {
        for (int column = -columns; column <= columns; column++) {
            float side = (float)((column > 0) - (column < 0));
            Vector place = {(float)column * 7 + side * roll(dice, 6, 8), 0, (float)row * 6.5f};
            int floors = column || row == rows ? (int)roll(dice, 1, 4) + abs(column) / 2 + row / 6 : 0;
            uint32_t material = (uint32_t)roll(dice, 0, (float)materials);
            for (int i = 0; i < floors && is_in_view(place, block.x); i++, place.y += block.y)
                add_object(objects, object_at(mesh, place, facing(0), 1), material);
        }
    }
}

Bytes place_town(Pass *pass, uint32_t count, uint32_t materials)
{
    Bytes objects = {0};
    Dice dice = {TOWN_SEED, 0};
    lay_floor(pass, &objects, materials - 1);
    build_houses(pass, &objects, materials - 1, &dice);
    const PassDraw props[] = {add_box(pass, (Vector){1, 1, 1}, 1), add_box(pass, (Vector){2, 0.6f, 0.8f}, 2),
                              add_box(pass, (Vector){0.3f, 1.6f, 1.2f}, 1), add_pillar(pass, 0.25f, 2.5f)};
    for (uint32_t i = 0; objects.size < count * sizeof(Object); i++) {
        Vector place = {0};
        place.x = roll(&dice, -10, 10);
        place.z = roll(&dice, 3, 100);
        float size = roll(&dice, 0.3f, 1);
        Axes axes = facing(roll(&dice, 0, TURN));
        if (is_in_view(place, size))
            add_object(&objects, object_at(props[i % (sizeof props / sizeof *props)], place, axes, size),
                       i % (materials - 1));
    }
    return sorted(objects);
}

Bytes place_smoke(Pass *pass, uint32_t count)
{
    PassDraw mesh = add_square(pass);
    Axes view = axes_along(gaze);
    Bytes objects = {0};
    Dice dice = {SMOKE_SEED, 0};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t plume = i % PLUMES;
        float age = roll(&dice, 0, 1), angle = roll(&dice, 0, TURN);
        Vector place = {16 * hashed(SMOKE_SEED, plume, 1) - 8, 0.3f + 6 * age, 8 + 3.5f * (float)plume};
        place.x += age * roll(&dice, -1, 3);
        place.z += age * roll(&dice, -2, 2);
        Axes axes = {moved(scaled(view.right, cosf(angle)), view.up, sinf(angle)),
                     moved(scaled(view.up, cosf(angle)), view.right, -sinf(angle)), view.ahead};
        Object puff = object_at(mesh, place, axes, 0.4f + 1.8f * age);
        puff.order = -puff.order;
        const float colour[4] = {1 - 0.3f * age, 0.55f + 0.15f * age, 0.2f + 0.55f * age, 0.6f - 0.45f * age};
        for (int c = 0; c < 4; c++)
            puff.colour[c] = colour[c];
        add_object(&objects, puff, 0);
    }
    return sorted(objects);
}
