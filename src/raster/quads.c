#include "raster/quads.h"

#include "base/cpu.h"
#include "isa/formats.h"

enum { ALIGNMENT = 64 };

static size_t input_bytes(const TilePlan *plan)
{
    return (ROW_FIRST_VARYING + 4 * plan->raster->varying_count) * sizeof(uint32_t[ROW_WORDS]);
}

static uint32_t texel_bytes(const Surface *surface)
{
    return surface->memory ? swz_format_get_info(surface->format)->bytes : 0;
}

size_t quad_rows_bytes(const TilePlan *plan)
{
    size_t bytes = ALIGNMENT + input_bytes(plan);
    for (uint32_t slot = 0; slot < SWZ_MAX_TARGETS; slot++)
        bytes += round_up((size_t)texel_bytes(&plan->surfaces[slot]) * ROW_WORDS, ALIGNMENT);
    return bytes;
}

void begin_quads(QuadQueue *queue, const TilePlan *plan, Worker *worker, void *memory)
{
    uint8_t *inputs = (uint8_t *)memory + (ALIGNMENT - (uintptr_t)memory % ALIGNMENT),
            *texels = inputs + input_bytes(plan);
    queue->plan = plan;
    queue->worker = worker;
    queue->records = NULL;
    queue->rows = (uint32_t(*)[ROW_WORDS])inputs;
    queue->target_count = queue->whole_count = queue->other_count = 0;
    queue->trapped = false;
    queue->tile_x = queue->tile_y = -1;
    const IrFunction *function = worker->kernel->function;
    for (uint32_t i = 0; i < function->buffers.count; i++) {
        IrBuffer buffer = function->buffers.items[i];
        if (buffer.kind == BUFFER_INPUT_ROWS || buffer.kind == BUFFER_KEPT_LANES)
            worker->buffers[i] = (IrMemory){inputs, (uint32_t)input_bytes(plan)};
        if (buffer.kind != BUFFER_LANE_TEXELS)
            continue;
        const Surface *surface = &plan->surfaces[buffer.index];
        queue->targets[queue->target_count++] = (QuadTarget){surface, texel_bytes(surface), texels};
        worker->buffers[i] = (IrMemory){texels, texel_bytes(surface) * ROW_WORDS};
        texels += round_up(worker->buffers[i].size, ALIGNMENT);
    }
}

static inline uint32_t quad_count(const QuadQueue *queue)
{
    return queue->whole_count + queue->other_count;
}

// The lane of the quad's first pixel. A pixel's bit in Quad.pixels is its distance from there.
static inline size_t first_lane(size_t quad)
{
    return quad / 2 * 2 * QUAD_LANES + quad % 2 * QUAD_SIDE;
}

// ---- The targets ----

static ALWAYS_INLINE void move_pixels(const Surface *surface, const Quad *quad, uint8_t *lanes, size_t bytes,
                                      bool stores)
{
    for (uint32_t pixels = quad->pixels; pixels; pixels &= pixels - 1) {
        uint32_t lane = lowest_bit(pixels);
        uint8_t *texel = surface->memory + (size_t)(quad->y + lane / STAMP_SIDE) * surface->row_pitch +
                         (quad->x + lane % STAMP_SIDE) * bytes;
        memcpy(stores ? texel : lanes + lane * bytes, stores ? lanes + lane * bytes : texel, bytes);
    }
}

// Writes those of two texels that `pixels` names. The tile's thread owns both, so it may rewrite the other.
static ALWAYS_INLINE void store_pair(uint8_t *to, const uint8_t *from, uint32_t pixels, size_t bytes)
{
    typedef uint64_t Pair __attribute__((vector_size(16)));
    static const Pair wide_masks[] = {{0, 0}, {UINT64_MAX, 0}, {0, UINT64_MAX}, {UINT64_MAX, UINT64_MAX}};
    static const uint64_t masks[] = {0, UINT32_MAX, (uint64_t)UINT32_MAX << 32, UINT64_MAX};
    if (bytes == sizeof(uint32_t)) {
        uint64_t old, given;
        memcpy(&old, to, sizeof old);
        memcpy(&given, from, sizeof given);
        old ^= (old ^ given) & masks[pixels];
        memcpy(to, &old, sizeof old);
    } else {
        Pair old, given;
        memcpy(&old, to, sizeof old);
        memcpy(&given, from, sizeof given);
        old ^= (old ^ given) & wide_masks[pixels];
        memcpy(to, &old, sizeof old);
    }
}

// `bytes` is 4 or 8, and each quad lies wholly in the surface.
static ALWAYS_INLINE void move_quads(const QuadQueue *queue, const QuadTarget *target, size_t bytes,
                                     bool stores)
{
    uint8_t *memory = target->surface->memory, *texels = target->texels;
    size_t pitch = target->surface->row_pitch;
    for (size_t i = queue->whole_count, end = quad_count(queue); i < end; i++) {
        Quad quad = queue->quads[i];
        uint8_t *upper = memory + quad.y * pitch + quad.x * bytes, *lanes = texels + first_lane(i) * bytes;
        if (stores) {
            store_pair(upper, lanes, quad.pixels % (1 << STAMP_SIDE), bytes);
            store_pair(upper + pitch, lanes + STAMP_SIDE * bytes, quad.pixels >> STAMP_SIDE, bytes);
        } else {
            memcpy(lanes, upper, QUAD_SIDE * bytes);
            memcpy(lanes + STAMP_SIDE * bytes, upper + pitch, QUAD_SIDE * bytes);
        }
    }
}

static ALWAYS_INLINE void move_stamps(const QuadQueue *queue, const QuadTarget *target, size_t bytes,
                                      bool stores)
{
    uint8_t *memory = target->surface->memory, *lanes = target->texels;
    size_t pitch = target->surface->row_pitch, row_bytes = STAMP_SIDE * bytes;
    for (const Quad *first = queue->quads, *end = first + queue->whole_count; first < end;
         first += STAMP_QUADS) {
        uint8_t *row = memory + first->y * pitch + first->x * bytes;
        UNROLLED
        for (int i = 0; i < STAMP_SIDE; i++, row += pitch, lanes += row_bytes)
            memcpy(stores ? row : lanes, stores ? lanes : row, row_bytes);
    }
}

static ALWAYS_INLINE void move_target(const QuadQueue *queue, const QuadTarget *target, size_t bytes,
                                      bool stores)
{
    move_stamps(queue, target, bytes, stores);
    if ((bytes == 4 || bytes == 8) && (target->surface->width | target->surface->height) % QUAD_SIDE == 0)
        move_quads(queue, target, bytes, stores);
    else
        for (size_t i = queue->whole_count; i < quad_count(queue); i++)
            move_pixels(target->surface, &queue->quads[i], target->texels + first_lane(i) * bytes, bytes,
                        stores);
}

static ALWAYS_INLINE void move_texels(const QuadQueue *queue, bool stores)
{
    for (const QuadTarget *target = queue->targets; target < queue->targets + queue->target_count; target++) {
        switch (target->texel_bytes) { // with the size spelled out, no copy becomes a call
        case 1: move_target(queue, target, 1, stores); break;
        case 2: move_target(queue, target, 2, stores); break;
        case 4: move_target(queue, target, 4, stores); break;
        case 8: move_target(queue, target, 8, stores); break;
        case 16: move_target(queue, target, 16, stores); break;
        default: move_target(queue, target, target->texel_bytes, stores);
        }
    }
}

// ---- Calling the kernel ----

static void drop_pixels(QuadQueue *queue)
{
    bool tells_fragments = writes_depth_late(queue->plan);
    for (size_t i = 0; i < quad_count(queue); i++) {
        Quad *quad = &queue->quads[i];
        const uint32_t *live = &queue->rows[ROW_LIVE][first_lane(i)];
        uint32_t kept = (live[0] & 1) | (live[1] & 2) |
                        ((live[STAMP_SIDE] & 1) | (live[STAMP_SIDE + 1] & 2)) << STAMP_SIDE;
        uint32_t place = (uint32_t)(quad->y % STAMP_SIDE * STAMP_SIDE + quad->x % STAMP_SIDE);
        if (tells_fragments)
            queue->fragments.items[quad->fragment].pixels &= (uint16_t) ~((quad->pixels & ~kept) << place);
        quad->pixels &= kept;
    }
}

static void record_trap(QuadQueue *queue)
{
    uint32_t lane = queue->worker->call.trap_lane;
    const Quad *quad = &queue->quads[lane / (2 * QUAD_LANES) * 2 + lane % STAMP_SIDE / QUAD_SIDE];
    queue->trapped = true;
    queue->trap_pixel =
        (size_t)(quad->y + lane / STAMP_SIDE % QUAD_SIDE) << 16 | (quad->x + lane % QUAD_SIDE);
}

static bool call_kernel(QuadQueue *queue)
{
    uint32_t count = quad_count(queue);
    memcpy(queue->quads + queue->whole_count, queue->others, queue->other_count * sizeof(Quad));
    for (; count % STAMP_QUADS; count++) {
        queue->quads[count] = queue->quads[count - 1];
        queue->quads[count].pixels = 0;
    }
    const TilePlan *plan = queue->plan;
    plan->vector->interpolate(plan->raster, queue->records, queue->quads, queue->whole_count, count,
                              queue->rows);
    if (plan->reads_targets)
        move_texels(queue, false);
    if (queue->worker->kernel->function->hardware_flushes)
        return worker_call(queue->worker, count * QUAD_LANES);
    FloatMode mode = float_mode_enter(DENORMALS_KEPT);
    bool ended = worker_call(queue->worker, count * QUAD_LANES);
    float_mode_restore(mode);
    return ended;
}

// Denormals are flushed, as the vector steps need.
static void shade_queue(QuadQueue *queue)
{
    if (quad_count(queue) && !queue->trapped && !call_kernel(queue))
        record_trap(queue);
    if (queue->plan->may_drop && !queue->trapped)
        drop_pixels(queue);
    if (!queue->trapped)
        move_texels(queue, true);
    queue->whole_count = queue->other_count = 0;
}

void flush_quads(QuadQueue *queue)
{
    if (!quad_count(queue))
        return;
    FloatMode mode = float_mode_enter(DENORMALS_FLUSHED);
    shade_queue(queue);
    float_mode_restore(mode);
}

// ---- Queueing ----

typedef uint32_t QuadWords __attribute__((vector_size(sizeof(Quad)), aligned(4), may_alias));

// From a stamp's first quad to its nth.
static inline QuadWords quad_place(uint32_t nth)
{
    return (QuadWords){nth % 2 * QUAD_SIDE | nth / 2 * QUAD_SIDE << 16};
}

// A quad with no pixels is written but not counted, so there is no branch.
static inline Quad *add_quads(Quad *out, QuadWords first, uint32_t stamp_pixels)
{
    UNROLLED
    for (uint32_t nth = 0; nth < STAMP_QUADS; nth++) {
        uint32_t pixels = stamp_pixels >> first_lane(nth) & QUAD_PIXELS;
        *(QuadWords *)out = first + quad_place(nth);
        out->pixels = pixels;
        out += pixels != 0;
    }
    return out;
}

// Queues fragments until a call is full, and returns the first that is left.
static uint32_t fill_queue(QuadQueue *queue, uint32_t first, uint32_t end, uint32_t record_bytes)
{
    const Surface *surface = queue->target_count ? queue->targets->surface : NULL;
    size_t bytes = surface ? queue->targets->texel_bytes : 0, pitch = surface ? surface->row_pitch : 0;
    const uint8_t *memory = surface ? surface->memory : (const uint8_t *)queue;
    const uint32_t tile_x = (uint32_t)queue->tile_x, tile_y = (uint32_t)queue->tile_y;
    const uint32_t *numbers = queue->fragments.numbers;
    // A stamp may not stay whole if pixels are dropped, and a trap should name the first pixel in drawing
    // order.
    const uint32_t whole = queue->plan->may_drop || queue->plan->may_trap ? UINT32_MAX : UINT16_MAX;
    Quad *stamps = queue->quads + queue->whole_count, *others = queue->others + queue->other_count;
    for (; first < end && (stamps - queue->quads) + (others - queue->others) <= QUEUE_QUADS - STAMP_QUADS;
         first++) {
        Fragment f = queue->fragments.items[first];
        uint32_t x = tile_x + f.stamp % TILE_COLUMNS * STAMP_SIDE,
                 y = tile_y + f.stamp / TILE_COLUMNS * STAMP_SIDE;
        QuadWords quad = {x | y << 16, QUAD_PIXELS, numbers[f.shape] * record_bytes, first};
        UNROLLED
        for (uint32_t row = 0; row < STAMP_SIDE; row++)
            __builtin_prefetch(memory + (y + row) * pitch + x * bytes, 1);
        if (f.pixels != whole) {
            others = add_quads(others, quad, f.pixels);
            continue;
        }
        UNROLLED
        for (uint32_t nth = 0; nth < STAMP_QUADS; nth++)
            *(QuadWords *)stamps++ = quad + quad_place(nth);
    }
    queue->whole_count = (uint32_t)(stamps - queue->quads);
    queue->other_count = (uint32_t)(others - queue->others);
    return first;
}

static void queue_fragments(QuadQueue *queue, uint32_t first, uint32_t end, uint32_t record_bytes)
{
    while ((first = fill_queue(queue, first, end, record_bytes)) < end)
        shade_queue(queue);
}

// Marks the pixels of the fragments from `first` on as waiting, until one is already. Returns that fragment.
static uint32_t claim_pixels(QuadQueue *queue, uint32_t first)
{
    const Fragment *f = queue->fragments.items;
    for (; first < queue->fragments.count && !(queue->waiting[f[first].stamp] & f[first].pixels); first++)
        queue->waiting[f[first].stamp] |= f[first].pixels;
    return first;
}

static void flush_waiting(QuadQueue *queue)
{
    shade_queue(queue);
    memset(queue->waiting, 0, sizeof queue->waiting);
}

// Each run of fragments that do not overlap is tested, then shaded, and then writes what was not dropped.
static void shade_before_writing(QuadQueue *queue, const TileShapes *shapes, DepthTile *depth)
{
    const TilePlan *plan = queue->plan;
    DepthTest only_test = plan->depth;
    only_test.writes = false;
    for (uint32_t first = 0, end; first < queue->fragments.count && !queue->trapped; first = end) {
        end = claim_pixels(queue, first);
        plan->vector->test_depth(&only_test, shapes, &queue->fragments, first, end, depth);
        queue_fragments(queue, first, end, shapes->record_bytes);
        flush_waiting(queue);
        plan->vector->test_depth(&plan->depth, shapes, &queue->fragments, first, end, depth);
    }
}

static void begin_shapes(QuadQueue *queue, const TileShapes *shapes)
{
    if (queue->records != shapes->records)
        flush_quads(queue);
    queue->records = shapes->records;
    int32_t x = shapes->area.left & -TILE_WIDTH, y = shapes->area.top & -TILE_HEIGHT;
    if (x != queue->tile_x || y != queue->tile_y)
        memset(queue->waiting, 0, sizeof queue->waiting);
    queue->tile_x = x;
    queue->tile_y = y;
}

void shade_quads(QuadQueue *queue, const TileShapes *shapes, DepthTile *depth)
{
    begin_shapes(queue, shapes);
    FloatMode mode = float_mode_enter(DENORMALS_FLUSHED);
    for (uint32_t done = 0; done < shapes->count && !queue->trapped;) {
        done = queue->plan->vector->cover(shapes, done, &queue->fragments);
        shade_before_writing(queue, shapes, depth);
    }
    float_mode_restore(mode);
}

// No pixel may be in a call twice.
void shade_passing_quads(QuadQueue *queue, const TileShapes *shapes, const uint32_t *numbers,
                         const Fragment *fragments, uint32_t count)
{
    begin_shapes(queue, shapes);
    queue->fragments.numbers = numbers;
    queue->fragments.count = count;
    memcpy(queue->fragments.items, fragments, count * sizeof *fragments);
    FloatMode mode = float_mode_enter(DENORMALS_FLUSHED);
    for (uint32_t first = 0, end; first < count; first = end) {
        end = claim_pixels(queue, first);
        queue_fragments(queue, first, end, shapes->record_bytes);
        if (end < count)
            flush_waiting(queue);
    }
    float_mode_restore(mode);
}
