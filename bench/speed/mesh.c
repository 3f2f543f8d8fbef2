// Two wavy, textured sheets in perspective, which cut through each other: 100,000 triangles of 25 pixels.
#include "parts.h"

#include <math.h>

enum { WIDTH = 1920, HEIGHT = 1080, SHEETS = 2, COLUMNS = 250, ROWS = 100, CELL_INDICES = 6 };

static const float sheet_height = 0.6f; // as a share of the picture's
static const float perspective[4][4] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, -1}, {0, 0, 1, 0}};

typedef struct MeshVertex {
    float position[3], uv[2];
} MeshVertex;

static MeshVertex mesh_vertex(uint32_t sheet, float across, float down)
{
    float x = 2 * across - 1, y = 1 - 2 * (down * sheet_height + (float)sheet * (1 - sheet_height));
    float z = 3 + (sheet ? sinf(9 * x) : cosf(7 * x + 5 * y));
    return (MeshVertex){{x * z, y * z, z}, {2 * across, down}};
}

static void add_sheets(Work *work, uint32_t columns, uint32_t rows)
{
    work->count = SHEETS * columns * rows * CELL_INDICES;
    work->vertices = allocate_bytes(sizeof(MeshVertex) * SHEETS * (columns + 1) * (rows + 1));
    work->indices = allocate_bytes(sizeof(uint32_t) * work->count);
    MeshVertex *vertices = work->vertices.data;
    uint32_t *index = work->indices.data, at = 0;
    const uint32_t cell[CELL_INDICES] = {0, 1, columns + 1, 1, columns + 2, columns + 1};
    for (uint32_t sheet = 0; sheet < SHEETS; sheet++) {
        for (uint32_t row = 0; row <= rows; row++) {
            for (uint32_t column = 0; column <= columns; column++, at++) {
                vertices[at] = mesh_vertex(sheet, (float)column / (float)columns, (float)row / (float)rows);
                for (int i = 0; i < CELL_INDICES && row < rows && column < columns; i++)
                    *index++ = at + cell[i];
            }
        }
    }
}

Work *mesh_work(bool tenfold)
{
    Work *work = new_work(WORK_DRAW);
    set_shader(work, SWZ_STAGE_VERTEX, read_shader("mesh.vs_4_0.asm"));
    set_shader(work, SWZ_STAGE_PIXEL, read_shader("mesh.ps_4_0.asm"));
    add_constants(&work->stages[SWZ_STAGE_VERTEX], perspective, sizeof perspective);
    add_texture(&work->stages[SWZ_STAGE_PIXEL], read_texture_file("texture.png"),
                (swz_sampler){.size = sizeof(swz_sampler),
                              .min_filter = SWZ_FILTER_LINEAR,
                              .mag_filter = SWZ_FILTER_LINEAR,
                              .address = {SWZ_ADDRESS_WRAP, SWZ_ADDRESS_WRAP, SWZ_ADDRESS_WRAP}});
    add_floats(work, 3);
    add_floats(work, 2);
    add_sheets(work, widened(COLUMNS, tenfold), heightened(ROWS, tenfold));
    add_target(work, widened(WIDTH, tenfold), heightened(HEIGHT, tenfold));
    swz_resource_options depth = work->targets[0].shape;
    depth.format = SWZ_FORMAT_D32_FLOAT;
    work->depth = make_surface(depth);
    work->clears = true;
    return work;
}
