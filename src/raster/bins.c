#include "raster/bins.h"

enum {
    SPARE_LINKS = 4096,                                 // of one part, beyond one for each tile
    SPARE_SHAPES = WIDEST_VECTOR + MAX_CLIPPED_CORNERS, // for a whole last vector, and one clipped primitive
    FEWEST_SET_UP = 4 * WIDEST_VECTOR,                  // a block with room for fewer is given up
};

typedef struct BinLink {
    uint32_t bin, shape;
} BinLink;

size_t binner_bytes(TileGrid grid)
{
    return grid.tiles * (sizeof(Bin) + sizeof(uint32_t)) + (grid.tiles + SPARE_LINKS) * sizeof(BinLink);
}

void begin_binning(Binner *b, void *scratch)
{
    b->last_part = &b->first_part;
    b->bins = scratch;
    b->links = (BinLink *)(b->bins + b->grid.tiles);
    b->bin_of_tile = (uint32_t *)(b->links + b->grid.tiles + SPARE_LINKS);
}

// ---- Memory ----

static size_t room_in(Block block)
{
    return block.next ? (size_t)(block.end - block.next) : 0;
}

static bool make_room(Binner *b, Block *block, size_t bytes)
{
    if (room_in(*block) >= bytes)
        return true;
    ShapeMemory *memory = b->memory;
    bytes = round_up(MAX(bytes, memory->block_bytes), CACHE_LINE_BYTES);
    size_t first = atomic_fetch_add(&memory->taken, bytes);
    b->is_full |= first + bytes > memory->bytes;
    if (!b->is_full)
        *block = (Block){memory->base + first, memory->base + first + bytes};
    return !b->is_full;
}

// ---- Parts ----

static Rectangle tile_area(TileGrid grid, uint32_t tile)
{
    int32_t left = (int32_t)(tile % grid.columns) * TILE_WIDTH,
            top = (int32_t)(tile / grid.columns) * TILE_HEIGHT;
    return (Rectangle){left, top, left + TILE_WIDTH, top + TILE_HEIGHT};
}

static void sort_links(const Binner *b, Part *part)
{
    uint32_t *numbers = (uint32_t *)(part->bins + b->bin_count);
    for (uint32_t i = 0; i < b->bin_count; i++) {
        Bin *open = &b->bins[i];
        part->bins[i] = (Bin){part,       NULL,        numbers,
                              open->tile, open->count, intersect(open->area, tile_area(b->grid, open->tile))};
        open->numbers = numbers;
        numbers += open->count;
    }
    for (const BinLink *link = b->links, *end = link + b->link_count; link < end; link++)
        *b->bins[link->bin].numbers++ = link->shape;
}

// Makes a part of what has been binned. The sink may go on into the next.
static bool seal_part(Binner *b)
{
    if (!b->link_count)
        return true;
    Block *block = &b->blocks->parts;
    size_t bytes = round_up(sizeof(Part) + b->bin_count * sizeof(Bin) + b->link_count * sizeof(uint32_t),
                            _Alignof(Part));
    if (!make_room(b, block, bytes))
        return false;
    Part *part = (Part *)block->next;
    block->next += bytes;
    *part = (Part){NULL, b->painter, b->sink.shapes, b->sink.records, b->sink.count, b->bin_count, b->totals};
    sort_links(b, part);
    *b->last_part = part;
    b->last_part = &part->next;
    b->sealed += b->totals.shapes;
    b->totals = (ShapeTotals){0};
    b->link_count = b->bin_count = 0;
    return true;
}

// The sink lies at the start of what is left of two blocks, and takes from them only as it closes.
static bool close_sink(Binner *b)
{
    if (!b->painter)
        return true;
    bool ok = seal_part(b);
    b->blocks->shapes.next = (uint8_t *)(b->sink.shapes + b->sink.count);
    b->blocks->records.next = (uint8_t *)record_at(&b->painter->plan->raster, b->sink, b->sink.count);
    b->painter = NULL;
    return ok;
}

static uint32_t room_in_sink(const Binner *b)
{
    return (uint32_t)MIN(room_in(b->blocks->shapes) / sizeof(Shape),
                         room_in(b->blocks->records) / b->painter->plan->raster.record_bytes) -
           b->sink.count;
}

static bool open_sink(Binner *b, const Painter *painter, size_t shapes)
{
    if (b->painter && paint_alike(b->painter, painter) && room_in_sink(b) >= shapes)
        return true;
    Blocks *blocks = b->blocks;
    if (!close_sink(b) || !make_room(b, &blocks->shapes, shapes * sizeof(Shape)) ||
        !make_room(b, &blocks->records, shapes * painter->plan->raster.record_bytes))
        return false;
    b->painter = painter;
    b->sink = (ShapeSink){(Shape *)blocks->shapes.next, blocks->records.next, 0};
    return true;
}

void end_binning(Binner *b)
{
    if (!b->is_full)
        close_sink(b);
}

// ---- Binning ----

static inline void add_to_bin(Binner *b, uint32_t tile, uint32_t shape, Rectangle bounds)
{
    uint32_t number = b->bin_of_tile[tile];
    if (number >= b->bin_count || b->bins[number].tile != tile) {
        number = b->bin_of_tile[tile] = b->bin_count++;
        b->bins[number] = (Bin){.tile = tile, .area = bounds};
    }
    Bin *bin = &b->bins[number];
    bin->count++;
    bin->area = unite(bin->area, bounds);
    b->links[b->link_count++] = (BinLink){number, shape};
}

static inline bool bin_shape(Binner *b, uint32_t shape)
{
    if (b->skipped) {
        b->skipped--;
        return true;
    }
    if (b->link_count > SPARE_LINKS && !seal_part(b))
        return false;
    Rectangle bounds = b->sink.shapes[shape].bounds;
    uint32_t left = (uint32_t)bounds.left / TILE_WIDTH, right = (uint32_t)(bounds.right - 1) / TILE_WIDTH;
    uint32_t top = (uint32_t)bounds.top / TILE_HEIGHT, bottom = (uint32_t)(bounds.bottom - 1) / TILE_HEIGHT;
    for (uint32_t row = top; row <= bottom; row++)
        for (uint32_t column = left; column <= right; column++)
            add_to_bin(b, row * b->grid.columns + column, shape, bounds);
    b->totals.shapes++;
    b->totals.has_perspective |= b->sink.shapes[shape].has_perspective;
    b->totals.pixels += (uint64_t)(bounds.right - bounds.left) * (uint64_t)(bounds.bottom - bounds.top);
    return true;
}

static bool bin_postponed(Binner *b, const Primitives *primitives, uint32_t primitive)
{
    uint32_t shape = b->sink.count;
    set_up_postponed(&b->painter->plan->raster, primitives, primitive, &b->sink);
    while (shape < b->sink.count && bin_shape(b, shape))
        shape++;
    return !b->is_full;
}

// Bins the sink's shapes from `shape` on. If it has no room to clip one, `next` becomes that primitive.
static bool bin_shapes(Binner *b, const Primitives *primitives, uint32_t shape, uint32_t *next)
{
    bool ok = true;
    for (uint32_t end = b->sink.count; shape < end && ok; shape++) {
        const Shape *made = &b->sink.shapes[shape];
        if (made->kind == SHAPE_POSTPONED && room_in_sink(b) < MAX_CLIPPED_CORNERS) {
            *next = made->primitive;
            break;
        }
        if (made->kind == SHAPE_TRIANGLE)
            ok = bin_shape(b, shape);
        else if (made->kind == SHAPE_POSTPONED)
            ok = bin_postponed(b, primitives, made->primitive);
    }
    return ok;
}

// Returns how many shapes it made.
static uint32_t set_up_some(const RasterPlan *plan, const Primitives *primitives, const Corner *corners,
                            uint32_t first, uint32_t count, ShapeSink sink)
{
    if (plan->sets_up_vectors)
        return plan->vector->set_up(plan, primitives, corners, first, count, sink);
    for (uint32_t i = 0; i < count; i++) {
        Shape *shape = &sink.shapes[sink.count];
        set_up_simple(plan, primitives, first + i, shape, record_at(plan, sink, sink.count));
        sink.count += shape->kind != SHAPE_NOTHING;
    }
    return sink.count;
}

bool bin_primitives(Binner *b, const Painter *painter, const Primitives *primitives, const Corner *corners,
                    uint32_t first, uint32_t end)
{
    const RasterPlan *plan = &painter->plan->raster;
    while (first < end) {
        uint32_t count =
            MIN(end - first, (uint32_t)(plan->draws_solid_triangles ? MAX_SET_UP_AT_ONCE : FEWEST_SET_UP));
        if (!open_sink(b, painter, MIN(count, (uint32_t)FEWEST_SET_UP) + SPARE_SHAPES))
            return false;
        count = MIN(count, room_in_sink(b) - SPARE_SHAPES);
        uint32_t shape = b->sink.count;
        ShapeSink rest = {b->sink.shapes + shape, (uint8_t *)record_at(plan, b->sink, shape), 0};
        b->sink.count += set_up_some(plan, primitives, corners, first, count, rest);
        first += count;
        if (!bin_shapes(b, primitives, shape, &first))
            return false;
    }
    return true;
}
