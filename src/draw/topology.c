#include "draw/topology.h"

enum { AT_ONCE = 32 }; // compilers vectorise a loop whose count they know

typedef struct Spacing {
    uint8_t corners, step;
} Spacing;

static const Spacing spacings[] = {
    [SWZ_TOPOLOGY_POINT_LIST] = {1, 1},
    [SWZ_TOPOLOGY_LINE_LIST] = {2, 2},
    [SWZ_TOPOLOGY_LINE_STRIP] = {2, 1},
    [SWZ_TOPOLOGY_TRIANGLE_LIST] = {3, 3},
    [SWZ_TOPOLOGY_TRIANGLE_STRIP] = {3, 1},
    [SWZ_TOPOLOGY_TRIANGLE_FAN] = {3, 1},
    [SWZ_TOPOLOGY_LINE_LIST_ADJACENT] = {4, 4},
    [SWZ_TOPOLOGY_LINE_STRIP_ADJACENT] = {4, 1},
    [SWZ_TOPOLOGY_TRIANGLE_LIST_ADJACENT] = {6, 6},
    [SWZ_TOPOLOGY_TRIANGLE_STRIP_ADJACENT] = {6, 2},
};

// Indices need no alignment.
static inline uint32_t index_at(const uint8_t *indices, uint32_t bytes, size_t position)
{
    uint16_t narrow;
    uint32_t wide;
    if (bytes == sizeof narrow) {
        memcpy(&narrow, indices + position * sizeof narrow, sizeof narrow);
        return narrow;
    }
    memcpy(&wide, indices + position * sizeof wide, sizeof wide);
    return wide;
}

// The position of the next cut, or the count.
static inline uint32_t find_cut(const InputAssembler *a, uint32_t bytes, uint32_t position)
{
    uint32_t cut = bytes == sizeof(uint16_t) ? UINT16_MAX : UINT32_MAX, found = 0;
    for (; a->count - position >= AT_ONCE; position += AT_ONCE) {
        for (size_t i = 0; i < AT_ONCE; i++)
            found |= index_at(a->indices, bytes, position + i) == cut;
        if (found)
            break;
    }
    while (position < a->count && index_at(a->indices, bytes, position) != cut)
        position++;
    return position;
}

// Goes to the first strip from `start` on that has a whole primitive, if there is one.
static void find_strip(InputAssembler *a, uint32_t start)
{
    for (;; start = a->strip_end + 1) {
        a->strip_start = start;
        a->strip_end = !a->has_cuts                         ? a->count
                       : a->index_bytes == sizeof(uint16_t) ? find_cut(a, sizeof(uint16_t), start)
                                                            : find_cut(a, sizeof(uint32_t), start);
        uint32_t length = a->strip_end - start;
        a->strip_primitives = length < a->corners ? 0 : (length - a->corners) / a->step + 1;
        a->taken = 0;
        if (a->strip_primitives || a->strip_end == a->count)
            return;
    }
}

InputAssembler start_assembly(const swz_draw_options *options, bool has_cuts)
{
    bool is_patches = options->topology == SWZ_TOPOLOGY_PATCH_LIST;
    InputAssembler a = {.topology = options->topology,
                        .corners = is_patches ? options->patch_size : spacings[options->topology].corners,
                        .step = is_patches ? options->patch_size : spacings[options->topology].step,
                        .index_bytes = options->index_bytes,
                        .count = options->count};
    if (options->indices) {
        a.indices = (const uint8_t *)options->indices + (size_t)options->first * options->index_bytes;
        a.has_cuts = has_cuts;
    }
    find_strip(&a, 0);
    return a;
}

// The triangle's own vertices alternate with those beyond each of its edges.
static void adjacent_strip_triangle(uint32_t leading, uint32_t place, bool is_last, uint32_t corners[6])
{
    uint32_t before = place ? leading - 2 : leading + 1, after = leading + (is_last ? 5 : 6),
             outer = leading + 3;
    const uint32_t even[] = {leading, before, leading + 2, after, leading + 4, outer};
    const uint32_t odd[] = {leading, outer, leading + 4, after, leading + 2, before};
    memcpy(corners, place & 1 ? odd : even, sizeof even);
}

void count_from(uint32_t first, uint32_t count, uint32_t *out)
{
    for (; count >= AT_ONCE; count -= AT_ONCE, first += AT_ONCE, out += AT_ONCE)
        for (uint32_t i = 0; i < AT_ONCE; i++)
            out[i] = first + i;
    for (uint32_t i = 0; i < count; i++)
        out[i] = first + i;
}

static void widen(const uint8_t *restrict indices, size_t count, uint32_t *restrict out)
{
    size_t done = 0;
    for (; count - done >= AT_ONCE; done += AT_ONCE)
        for (size_t i = 0; i < AT_ONCE; i++)
            out[done + i] = index_at(indices, sizeof(uint16_t), done + i);
    for (; done < count; done++)
        out[done] = index_at(indices, sizeof(uint16_t), done);
}

// Gives the vertex IDs of a list's next primitives.
static void copy_list(const InputAssembler *a, uint32_t primitives, uint32_t *out)
{
    uint32_t first = a->strip_start + a->taken * a->step, count = primitives * a->corners;
    if (!a->indices)
        count_from(first, count, out);
    else if (a->index_bytes == sizeof *out)
        memcpy(out, a->indices + first * sizeof *out, count * sizeof *out);
    else
        widen(a->indices + first * sizeof(uint16_t), count, out);
}

// Where in the stream the corners of the strip's next primitives are.
static void place_corners(const InputAssembler *a, uint32_t count, uint32_t *out)
{
    uint32_t corners = a->corners, step = a->step, start = a->strip_start;
    uint32_t first = start + a->taken * step;
    swz_topology topology = a->topology;
    for (uint32_t place = a->taken, end = place + count; place < end;
         place++, first += step, out += corners) {
        if (topology == SWZ_TOPOLOGY_TRIANGLE_STRIP) {
            strip_triangle(first, place, out);
        } else if (topology == SWZ_TOPOLOGY_TRIANGLE_FAN) {
            // Direct3D 9 leads with the vertex after the hub.
            out[0] = first + 1;
            out[1] = first + 2;
            out[2] = start;
        } else if (topology == SWZ_TOPOLOGY_TRIANGLE_STRIP_ADJACENT) {
            adjacent_strip_triangle(first, place, place + 1 == a->strip_primitives, out);
        } else {
            for (uint32_t corner = 0; corner < corners; corner++)
                out[corner] = first + corner;
        }
    }
}

static inline void look_up(const uint8_t *indices, uint32_t bytes, uint32_t *positions, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        positions[i] = index_at(indices, bytes, positions[i]);
}

// Within the strip.
static void move_on(InputAssembler *a, uint32_t primitives)
{
    a->taken += primitives;
    a->next_id += primitives;
    if (is_assembly_done(a) && a->strip_end < a->count)
        find_strip(a, a->strip_end + 1);
}

uint32_t skip_primitives(InputAssembler *a, uint32_t most)
{
    uint32_t first = a->next_id;
    while (a->next_id - first < most && !is_assembly_done(a))
        move_on(a, MIN(most - (a->next_id - first), a->strip_primitives - a->taken));
    return a->next_id - first;
}

uint32_t assemble_primitives(InputAssembler *a, uint32_t most, uint32_t *corners, uint32_t *ids)
{
    uint32_t count = 0;
    bool is_list = a->corners == a->step, looks_up = a->indices && !is_list;
    while (count < most && !is_assembly_done(a)) {
        uint32_t more = MIN(most - count, a->strip_primitives - a->taken);
        (is_list ? copy_list : place_corners)(a, more, corners + (size_t)count * a->corners);
        count += more;
        move_on(a, more);
    }
    if (looks_up && a->index_bytes == sizeof(uint16_t))
        look_up(a->indices, sizeof(uint16_t), corners, count * a->corners);
    else if (looks_up)
        look_up(a->indices, sizeof(uint32_t), corners, count * a->corners);
    count_from(a->next_id - count, count, ids);
    return count;
}
