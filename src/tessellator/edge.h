// Tessellation in one dimension: how a factor divides an edge (D3D11.3 sections 11.7.3 to 11.7.5, 11.7.7 and
// 11.7.11).
#pragma once

#include "isa/interface.h"

enum { DOMAIN_FRACTION_BITS = 16, DOMAIN_ONE = 1 << DOMAIN_FRACTION_BITS };
enum { MAX_SEGMENTS = 64, HALF_EDGE_SLOTS = MAX_SEGMENTS / 2 };

typedef struct DividedEdge {
    uint32_t segments;
    uint32_t at[MAX_SEGMENTS + 1]; // from 0 to DOMAIN_ONE, and symmetric
} DividedEdge;

// From a float's bits to 16.16 fixed point, in the partitioning's range. NaN gives the least.
uint32_t round_factor(uint32_t bits, Sm4Partitioning partitioning, uint32_t max_bits);

// `factor` is as round_factor gives it.
DividedEdge divide_edge(uint32_t factor, Sm4Partitioning partitioning);

// As a factor grows, each new segment opens at a fixed slot among the others, counted from the corner. These
// are the slots that half of an edge has filled, a bit each. An odd edge's middle segment has none.
uint32_t filled_slots(uint32_t segments);
