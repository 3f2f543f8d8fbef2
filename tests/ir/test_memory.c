// Loads and stores of each size and shape, with tails, disabled lanes and offsets beyond the buffer.
// Buffers end at a page that cannot be touched.
#include "ir/engines.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LANES = 200, SIZES = 6, AREA_BYTES = 1 << 16 };

// One function has an access of each size, on buffers DATA and up.
enum { CONTROLS, STRIDES, WORDS, DATA, BUFFERS = DATA + SIZES };

static const uint32_t sizes[SIZES] = {1, 2, 4, 8, 12, 16};

// A lane's offset is its run's start, which the code cannot foresee, plus a step for each lane before it
// there.
typedef struct Shape {
    uint32_t run; // 0 for all the lanes
    int32_t step; // in sizes of the access
    int32_t gap;  // bytes added to the step
    bool hidden;  // from the passes, so that the access is scattered
    bool late;    // the offset is just LANE times a stride, which is loaded
    bool stores;
} Shape;

typedef struct Controls {
    uint32_t enables[LANES];
    uint32_t starts[LANES][SIZES];
    uint32_t strides[SIZES];
} Controls;

typedef uint32_t Words[SIZES][LANES][IR_MAX_PARTS];

static uint32_t stride_of(const Shape *shape, uint32_t size)
{
    return shape->step * sizes[size] + shape->gap;
}

static Value build_offset(Builder *b, const Shape *shape, uint32_t size)
{
    if (shape->late) {
        uint32_t strides = ir_buffer(b, (IrBuffer){.index = STRIDES, .constant = true});
        return IR(b, MUL, IR(b, LANE, 0), load_word(b, strides, ir_word(b, size * sizeof(uint32_t))));
    }
    Value lane = IR(b, LANE, 0), at = ir_word(b, offsetof(Controls, starts) + size * sizeof(uint32_t));
    if (shape->run) {
        Value run = IR(b, SHR, lane, ir_word(b, lowest_bit(shape->run)));
        at = IR(b, ADD, at, IR(b, MUL, run, ir_word(b, sizeof(uint32_t[SIZES]))));
        lane = IR(b, AND, lane, ir_word(b, shape->run - 1));
    }
    Value start = load_word(b, CONTROLS, at);
    if (shape->hidden) {
        Value zero_or_one = load_word(b, CONTROLS, lane_offset(b, sizeof(uint32_t), 0));
        start = IR(b, ADD, start, IR(b, SHR, zero_or_one, ir_word(b, 1)));
    }
    return stride_of(shape, size) ? IR(b, ADD, start, IR(b, MUL, lane, ir_word(b, stride_of(shape, size))))
                                  : start;
}

static void build(Builder *b, const void *user)
{
    const Shape *shape = user;
    Value enable = IR(b, NE, load_word(b, CONTROLS, lane_offset(b, sizeof(uint32_t), 0)), ir_word(b, 0));
    for (uint32_t size = 0; size < SIZES; size++) {
        uint32_t bytes = sizes[size], whole = round_up(bytes, sizeof(uint32_t));
        Value offset = build_offset(b, shape, size), words[IR_MAX_PARTS];
        Value own = lane_offset(b, sizeof(uint32_t[IR_MAX_PARTS]), size * sizeof(Words) / SIZES);
        if (shape->stores) {
            ir_load(b, test_buffer(b, WORDS), ir_bool(b, true), own, whole, words);
            ir_store(b, test_buffer(b, DATA + size), enable, offset, bytes, words);
        } else {
            ir_load(b, test_buffer(b, DATA + size), enable, offset, bytes, words);
            ir_store(b, test_buffer(b, WORDS), ir_bool(b, true), own, whole, words);
        }
    }
}

// ---- Calls ----

static uint8_t *area_ends[SIZES];

static int fence_areas(void **state)
{
    size_t page = sysconf(_SC_PAGESIZE), area = round_up(AREA_BYTES, page);
    uint8_t *memory = aligned_alloc(page, SIZES * (area + page));
    for (uint32_t size = 0; memory && size < SIZES; size++) {
        area_ends[size] = memory + size * (area + page) + area;
        if (mprotect(area_ends[size], page, PROT_NONE))
            return -1;
    }
    *state = memory;
    return memory ? 0 : -1;
}

static int free_areas(void **state)
{
    for (uint32_t size = 0; size < SIZES; size++)
        mprotect(area_ends[size], sysconf(_SC_PAGESIZE), PROT_READ | PROT_WRITE);
    free(*state);
    return 0;
}

typedef enum Edge { ENDS_EXACTLY, ONE_BYTE_SHORT, HALF_OUTSIDE, WRAPS, FAR_OUTSIDE, TINY, EMPTY, EDGES } Edge;

static uint32_t offset_of(const Shape *shape, const Controls *controls, uint32_t size, uint32_t lane)
{
    uint32_t run = shape->run ? shape->run : LANES;
    return controls->starts[lane / run][size] + lane % run * stride_of(shape, size);
}

// Runs lie in a scrambled order and do not overlap. Returns the size of the buffer.
static uint32_t place_runs(const Shape *shape, Controls *controls, uint32_t size, uint32_t count, Edge edge)
{
    uint32_t run = shape->run ? shape->run : LANES, runs = (LANES + run - 1) / run;
    int32_t stride = (int32_t)stride_of(shape, size);
    uint32_t reach = (run - 1) * abs(stride), pitch = reach + sizes[size] + 1, end = 0;
    for (uint32_t i = 0; i < runs; i++) {
        uint32_t start = i * 11 % runs * pitch + (stride < 0 ? reach : 0);
        controls->starts[i][size] = edge == WRAPS ? start - 3 * sizes[size] : start;
        if (edge == FAR_OUTSIDE && i % 3 == 0)
            controls->starts[i][size] += FLOAT_SIGN;
    }
    if (shape->late)
        controls->starts[0][size] = 0;
    controls->strides[size] = stride_of(shape, size);
    for (uint32_t lane = 0; lane < count; lane++)
        end = MAX(end, offset_of(shape, controls, size, lane) + sizes[size]);
    const uint32_t ends[EDGES] = {end, end - 1, end / 2, runs * pitch, runs * pitch, sizes[size] - 1, 0};
    return ends[edge];
}

static void fill(void *memory, size_t bytes, uint64_t *seed)
{
    for (size_t i = 0; i < bytes; i++)
        ((uint8_t *)memory)[i] = random_word(seed);
}

static void check_call(const Engine *engine, const Shape *shape, uint32_t count, Edge edge, bool all_enabled)
{
    static uint8_t expected_data[SIZES][AREA_BYTES];
    static Words words, expected_words;
    static Controls controls;
    uint64_t seed = count * EDGES + edge + 1;
    for (uint32_t lane = 0; lane < LANES; lane++)
        controls.enables[lane] = all_enabled || random_below(&seed, 3);
    fill(words, sizeof words, &seed);
    memcpy(expected_words, words, sizeof words);

    IrMemory buffers[BUFFERS] = {{(uint8_t *)&controls, sizeof controls},
                                 {(uint8_t *)controls.strides, sizeof controls.strides},
                                 {(uint8_t *)words, sizeof words}};
    for (uint32_t size = 0; size < SIZES; size++) {
        uint32_t bytes = place_runs(shape, &controls, size, count, edge);
        buffers[DATA + size] = (IrMemory){bytes ? area_ends[size] - bytes : NULL, bytes};
        fill(area_ends[size] - bytes, bytes, &seed);
        memcpy(expected_data[size], area_ends[size] - bytes, bytes);
        for (uint32_t lane = 0; lane < count; lane++) {
            uint64_t offset = offset_of(shape, &controls, size, lane);
            bool happens = controls.enables[lane] && offset + sizes[size] <= bytes;
            if (!shape->stores)
                memset(expected_words[size][lane], 0, round_up(sizes[size], sizeof(uint32_t)));
            if (happens && shape->stores)
                memcpy(&expected_data[size][offset], words[size][lane], sizes[size]);
            else if (happens)
                memcpy(expected_words[size][lane], &expected_data[size][offset], sizes[size]);
        }
    }

    assert_true(engine_run(engine, buffers, &(IrCall){.count = count}));
    for (uint32_t size = 0; size < SIZES; size++) {
        uint32_t bytes = buffers[DATA + size].size;
        if (memcmp(words[size], expected_words[size], sizeof words[size]) != 0 ||
            memcmp(area_ends[size] - bytes, expected_data[size], bytes) != 0)
            fail_msg("%s: %u bytes, run %u, stride %d, %u lanes, edge %d", engine_name(engine), sizes[size],
                     shape->run, stride_of(shape, size), count, edge);
    }
}

static void check(const Engine *engine, const void *user)
{
    static const uint32_t counts[] = {1, 64, 131};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        for (Edge edge = 0; edge < EDGES; edge++) {
            check_call(engine, user, counts[i], edge, true);
            check_call(engine, user, counts[i], edge, false);
        }
    }
}

// One compilation serves every stride.
static void check_late(const Engine *engine, const void *user)
{
    static const Shape strides[] = {
        {.step = 1}, {.step = 1, .gap = 1}, {.step = 3, .gap = 4}, {.gap = 1}, {0}};
    for (size_t i = 0; i < COUNT_OF(strides); i++) {
        Shape shape = *(const Shape *)user;
        shape.step = strides[i].step;
        shape.gap = strides[i].gap;
        check(engine, &shape);
    }
}

static void try_shapes(bool stores)
{
    static const Shape shapes[] = {
        {.run = 0},
        {.run = 0, .step = 1},
        {.run = 0, .step = 2, .gap = 3},
        {.run = 0, .step = -1},
        {.run = 1},
        {.run = 2, .step = 1},
        {.run = 4},
        {.run = 4, .step = 1},
        {.run = 16},
        {.run = 16, .step = 1},
        {.run = 4, .step = 1, .hidden = true},
        {.run = 4, .gap = 3, .hidden = true},
        {.run = 16, .gap = 4, .hidden = true},
        {.run = 4, .gap = 12, .hidden = true},
    };
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        Shape shape = shapes[i];
        shape.stores = stores;
        try_on_every_engine((Trial){build, check, &shape, false});
    }
    try_on_every_engine((Trial){build, check_late, &(Shape){.late = true, .stores = stores}, false});
}

static void loads(void **state)
{
    try_shapes(false);
}

// Where lanes share an offset, the last one's bytes stay.
static void stores(void **state)
{
    try_shapes(true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(loads), cmocka_unit_test(stores)};
    return cmocka_run_group_tests(tests, fence_areas, free_areas);
}
