#include "meshes.h"

#include <stddef.h>

// Triangles come in bands this many cells wide, as a tool that orders them for a vertex cache leaves them.
enum { BAND = 7, TERRAIN_CELLS = 96, TERRAIN_SEED = 11, ROCK_SEED = 17 };

static const float terrain_side = 240, terrain_behind = 12, texture_side = 2;

typedef struct Vertex {
    Vector position, normal, tangent;
    float uv[2];
} Vertex;

// A surface over the unit square. From its front, u runs to the right and v down.
typedef struct Patch {
    Vector (*place)(const struct Patch *patch, float u, float v);
    uint32_t columns, rows;
    float repeats[2];
    Vector corner, across, down;
} Patch;

static PassDraw begin_mesh(Pass *pass)
{
    static const size_t offsets[] = {offsetof(Vertex, position), offsetof(Vertex, normal),
                                     offsetof(Vertex, tangent), offsetof(Vertex, uv)};
    pass->attribute_count = sizeof offsets / sizeof *offsets;
    for (uint32_t i = 0; i < pass->attribute_count; i++)
        pass->attributes[i] =
            (Attribute){.input = i,
                        .format = offsets[i] == offsetof(Vertex, uv) ? SWZ_FORMAT_R32G32_FLOAT
                                                                     : SWZ_FORMAT_R32G32B32_FLOAT,
                        .offset = (uint32_t)offsets[i]};
    pass->vertex_stride = sizeof(Vertex);
    pass->index_bytes = sizeof(uint16_t);
    return (PassDraw){.first = (uint32_t)(pass->indices.size / sizeof(uint16_t)),
                      .base_vertex = (uint32_t)(pass->vertices.size / sizeof(Vertex))};
}

static Vertex vertex_at(const Patch *patch, float u, float v)
{
    const float step = 1e-3f;
    float inner = fminf(fmaxf(v, 2 * step), 1 - 2 * step); // a pole has no tangent
    Vector along = moved(patch->place(patch, u + step, inner), patch->place(patch, u - step, inner), -1);
    Vector down = moved(patch->place(patch, u, inner + step), patch->place(patch, u, inner - step), -1);
    return (Vertex){patch->place(patch, u, v),
                    unit(cross(along, down)),
                    unit(along),
                    {u * patch->repeats[0], v * patch->repeats[1]}};
}

static void add_patch(Pass *pass, PassDraw *mesh, Patch patch)
{
    uint32_t first = (uint32_t)(pass->vertices.size / sizeof(Vertex)) - mesh->base_vertex;
    uint32_t pitch = patch.columns + 1;
    for (uint32_t row = 0; row <= patch.rows; row++) {
        for (uint32_t column = 0; column <= patch.columns; column++) {
            Vertex vertex =
                vertex_at(&patch, (float)column / (float)patch.columns, (float)row / (float)patch.rows);
            append_bytes(&pass->vertices, &vertex, sizeof vertex);
        }
    }
    const uint32_t cell[] = {0, 1, pitch, pitch, 1, pitch + 1};
    for (uint32_t band = 0; band < patch.columns; band += BAND)
        for (uint32_t row = 0; row < patch.rows; row++)
            for (uint32_t column = band; column < band + BAND && column < patch.columns; column++)
                for (size_t i = 0; i < sizeof cell / sizeof *cell; i++, mesh->count++)
                    append_bytes(&pass->indices,
                                 &(uint16_t){(uint16_t)(first + row * pitch + column + cell[i])},
                                 sizeof(uint16_t));
}

static PassDraw add_one_patch(Pass *pass, Patch patch)
{
    PassDraw mesh = begin_mesh(pass);
    add_patch(pass, &mesh, patch);
    return mesh;
}

static Vector turned(float u, float radius, float height)
{
    return (Vector){radius * sinf(u * TURN), height, -radius * cosf(u * TURN)};
}

static Vector on_rock(const Patch *patch, float u, float v)
{
    (void)patch;
    float girth = sinf(v * TURN / 2),
          radius = 1 + girth * 0.7f * (rough_noise(ROCK_SEED, u, v / 2, 8) - 0.5f);
    return turned(u, radius * girth, radius * cosf(v * TURN / 2));
}

static Vector on_ring(const Patch *patch, float u, float v)
{
    (void)patch;
    Vector flat = turned(u, 0.75f + 0.3f * sinf(v * TURN), 0.3f * cosf(v * TURN));
    return (Vector){flat.x, flat.z, -flat.y};
}

static Vector on_vase(const Patch *patch, float u, float v)
{
    (void)patch;
    float ends = sqrtf(fabsf(sinf(v * TURN / 2))), flutes = 1 + 0.04f * sinf(8 * u * TURN);
    return turned(u, ends * flutes * (0.5f - 0.2f * sinf(v * TURN * 1.1f)), 1.6f - 2.6f * v);
}

PassDraw add_shape(Pass *pass, Shape shape, uint32_t sides)
{
    static Vector (*const places[])(const Patch *, float, float) = {on_rock, on_ring, on_vase};
    return add_one_patch(
        pass, (Patch){.place = places[shape], .columns = sides, .rows = sides * 3 / 4, .repeats = {2, 1}});
}

float terrain_height(float x, float z)
{
    float far = (x * x + z * z) / (terrain_side * terrain_side);
    return (1 + 90 * far) * noise(TERRAIN_SEED, x / terrain_side, z / terrain_side, 8) - 1;
}

static Vector on_plane(const Patch *patch, float u, float v)
{
    return moved(moved(patch->corner, patch->across, u), patch->down, v);
}

static Vector on_terrain(const Patch *patch, float u, float v)
{
    Vector place = on_plane(patch, u, v);
    place.y = terrain_height(place.x, place.z);
    return place;
}

static Patch plane(Vector centre, Vector across, Vector down, uint32_t cuts)
{
    return (Patch){
        .place = on_plane,
        .columns = cuts,
        .rows = cuts,
        .repeats = {sqrtf(dot(across, across)) / texture_side, sqrtf(dot(down, down)) / texture_side},
        .corner = moved(moved(centre, across, -0.5f), down, -0.5f),
        .across = across,
        .down = down};
}

PassDraw add_terrain(Pass *pass)
{
    Patch patch = plane((Vector){0, 0, terrain_side / 2 - terrain_behind}, (Vector){terrain_side, 0, 0},
                        (Vector){0, 0, -terrain_side}, TERRAIN_CELLS);
    patch.place = on_terrain;
    patch.repeats[0] = patch.repeats[1] = terrain_side / 6;
    return add_one_patch(pass, patch);
}

PassDraw add_box(Pass *pass, Vector size, uint32_t cuts)
{
    PassDraw mesh = begin_mesh(pass);
    const Vector x = {size.x, 0, 0}, z = {0, 0, size.z}, down = {0, -size.y, 0}, centre = {0, size.y / 2, 0};
    for (int i = 0; i < 2; i++) {
        float sign = i ? 1 : -1;
        add_patch(pass, &mesh, plane(moved(centre, z, sign / 2), scaled(x, -sign), down, cuts));
        add_patch(pass, &mesh, plane(moved(centre, x, sign / 2), scaled(z, sign), down, cuts));
        add_patch(pass, &mesh, plane(moved(centre, down, sign / 2), x, scaled(z, sign), cuts));
    }
    return mesh;
}

static Vector on_pillar(const Patch *patch, float u, float v)
{
    return turned(u, patch->corner.x * fminf(v * (float)patch->rows, 1), patch->corner.y * (1 - v));
}

PassDraw add_pillar(Pass *pass, float radius, float height)
{
    return add_one_patch(pass, (Patch){.place = on_pillar,
                                       .columns = 12,
                                       .rows = 6,
                                       .repeats = {1, height / texture_side},
                                       .corner = {radius, height, 0}});
}

PassDraw add_floor(Pass *pass, float side)
{
    return add_one_patch(pass, plane((Vector){0}, (Vector){side, 0, 0}, (Vector){0, 0, -side}, 2));
}

PassDraw add_square(Pass *pass)
{
    return add_one_patch(pass, plane((Vector){0}, (Vector){2, 0, 0}, (Vector){0, -2, 0}, 1));
}

PassDraw add_covering_triangle(Pass *pass)
{
    PassDraw mesh = add_one_patch(pass, plane((Vector){1, -1, 0}, (Vector){4, 0, 0}, (Vector){0, -4, 0}, 1));
    mesh.count /= 2;
    return mesh;
}
