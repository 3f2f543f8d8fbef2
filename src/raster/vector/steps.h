// The rasteriser's steps that work on a vector of vertices, triangles or pixels at once. They are built for
// each vector unit that has fused multiply-add, and give the bits of the plain steps that they stand in for.
#pragma once

#include "raster/shapes.h"

enum {
    WIDEST_VECTOR = 16, // arrays that a step fills have room for a whole last vector
    MAX_SET_UP_AT_ONCE = 512,
    TILE_COLUMNS = TILE_WIDTH / STAMP_SIDE,
    TILE_STAMPS = TILE_COLUMNS * TILE_HEIGHT / STAMP_SIDE,
};

// Some of a draw's shapes, in drawing order.
typedef struct TileShapes {
    Rectangle area; // within one tile, and holding all that the shapes cover there
    const uint32_t *numbers;
    uint32_t count;
    const Shape *shapes;    // by number
    const uint8_t *records; // likewise, their Interpolants
    uint32_t record_bytes, record_count;
} TileShapes;

// ---- Coverage and depth ----

// Some pixels of one of a tile's stamps, which are counted row by row.
typedef struct Fragment {
    uint16_t pixels;
    uint8_t stamp;
    uint8_t shape; // its place in Fragments.numbers
} Fragment;

typedef struct Fragments {
    const uint32_t *numbers; // some of those in TileShapes
    uint32_t count;
    Fragment items[6 * TILE_STAMPS];
} Fragments;

typedef struct DepthTest {
    swz_comparison comparison; // SWZ_COMPARE_NONE: there is no test
    bool writes;
    uint32_t largest_code; // 0 for floats
    uint32_t kept_bits;    // of a stored word, such as the stencil
} DepthTest;

// A working copy of part of a tile's depth, stamp by stamp, with a word for each pixel.
typedef struct DepthTile {
    uint32_t words[TILE_STAMPS][STAMP_LANES];
    _Alignas(64) Rectangle area;
} DepthTile;

// ---- Interpolation ----

// A quad's pixels are lanes 0, 1, 4 and 5 of eight, or lanes 2, 3, 6 and 7, as in a stamp.
enum { QUAD_SIDE = 2, QUAD_LANES = 4, QUAD_PIXELS = 0x33, STAMP_QUADS = STAMP_LANES / QUAD_LANES };

typedef struct Quad {
    uint16_t x, y;
    uint32_t pixels;   // some of QUAD_PIXELS
    uint32_t record;   // the byte offset of its Interpolants
    uint32_t fragment; // which it came from
} Quad;

// A pixel kernel for quads reads each input from a row, which has a word for each lane.
typedef enum InputRow {
    ROW_LIVE, // not 0 where the pixel is covered. A kernel that may drop pixels writes it too
    ROW_X,
    ROW_Y,
    ROW_Z,
    ROW_W,
    ROW_IS_FRONT,
    ROW_PRIMITIVE_ID,
    ROW_FIRST_VARYING // four for each
} InputRow;

// The padding keeps the rows' starts out of each other's cache sets.
enum { QUEUE_QUADS = 128, ROW_WORDS = QUEUE_QUADS * QUAD_LANES + WIDEST_VECTOR };

typedef struct VectorSteps {
    // If the `count` IDs lie in a range of at most `longest`, makes each relative to the least. Returns the
    // range's length, or 0 with nothing changed.
    uint32_t (*rebase_ids)(uint32_t *ids, uint32_t count, uint32_t longest, uint32_t *least_id);

    // These two run with denormals kept, for a plan that has sets_up_vectors.
    void (*project)(const RasterPlan *plan, const uint32_t *vertices, uint32_t count, Corner *corners);
    // As set_up_simple on `count` primitives, but most that give nothing get no shape. `corners` has every
    // vertex, projected. Returns how many shapes it made.
    uint32_t (*set_up)(const RasterPlan *plan, const Primitives *primitives, const Corner *corners,
                       uint32_t first, uint32_t count, ShapeSink sink);

    // The others run with denormals flushed.
    // Replaces the fragments with those of the triangles from `first` on, until it has no more room.
    // Returns the first triangle that is left.
    uint32_t (*cover)(const TileShapes *shapes, uint32_t first, Fragments *fragments);
    // Tests the fragments from `first` to before `end` in order, and leaves each with the pixels that pass.
    void (*test_depth)(const DepthTest *test, const TileShapes *shapes, Fragments *fragments, uint32_t first,
                       uint32_t end, DepthTile *tile);
    // Copies the fragments that have pixels, and returns how many. `kept` has room for them all.
    uint32_t (*keep_covering)(const Fragments *fragments, Fragment *kept);
    // Fills the rows that the plan's shader reads. The first `whole_count` quads are those of whole stamps,
    // and `count` is a multiple of STAMP_QUADS.
    void (*interpolate)(const RasterPlan *plan, const uint8_t *records, const Quad *quads,
                        uint32_t whole_count, uint32_t count, uint32_t (*rows)[ROW_WORDS]);
} VectorSteps;

extern const VectorSteps avx2_steps, avx512_steps;

// NULL for a unit that has none.
static inline const VectorSteps *vector_steps_for(swz_vector_unit unit)
{
#ifdef __x86_64__
    if (unit != SWZ_VECTOR_BASELINE)
        return unit == SWZ_VECTOR_AVX512 ? &avx512_steps : &avx2_steps;
#endif
    (void)unit;
    return NULL;
}
