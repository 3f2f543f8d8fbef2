// The input assembler: divides a draw's stream of vertices into primitives (D3D11.3 sections 8.10 to 8.15).
#pragma once

#include "base/bits.h"

#include <swizzle/pipeline.h>

// Walks through one instance. A strip is what lies between two cuts, in a list too.
typedef struct InputAssembler {
    swz_topology topology;
    uint32_t corners, step; // step: vertices from one primitive to the next
    const uint8_t *indices; // or NULL
    uint32_t index_bytes, count;
    bool has_cuts;

    uint32_t strip_start, strip_end;
    uint32_t strip_primitives, taken; // of the strip
    uint32_t next_id;
} InputAssembler;

// The options are checked, and have their patch size. `has_cuts`: an index of all ones ends a strip or a
// list, as it does from Direct3D 10 on.
InputAssembler start_assembly(const swz_draw_options *options, bool has_cuts);

// Gives the corners, as vertex IDs, and the IDs of up to `most` more primitives. Returns how many.
uint32_t assemble_primitives(InputAssembler *assembler, uint32_t most, uint32_t *corners, uint32_t *ids);

// Writes `count` consecutive numbers.
void count_from(uint32_t first, uint32_t count, uint32_t *out);

// Moves on as assemble_primitives does.
uint32_t skip_primitives(InputAssembler *assembler, uint32_t most);

static inline bool is_assembly_done(const InputAssembler *assembler)
{
    return assembler->taken == assembler->strip_primitives;
}

// The triangle at `place` in a strip, whose first vertex is `leading`. Every other one is turned over.
static inline void strip_triangle(uint32_t leading, uint32_t place, uint32_t corners[3])
{
    corners[0] = leading;
    corners[1] = leading + 1 + (place & 1);
    corners[2] = leading + 2 - (place & 1);
}
