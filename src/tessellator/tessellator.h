// The fixed-function tessellator: from a patch's factors to points of its domain, joined into primitives
// (D3D11.3 section 11.7).
#pragma once

#include "tessellator/edge.h"

enum {
    MAX_PATCH_FACTORS = 6,
    MAX_PATTERN_POINTS = (MAX_SEGMENTS + 1) * (MAX_SEGMENTS + 1),
    MAX_PATTERN_INDICES = MAX_SEGMENTS * MAX_SEGMENTS * 2 * 3
};

// The system values of a domain's factors are consecutive. Those that can cull a patch come first.
typedef struct DomainFactors {
    Sm4Name first;
    uint32_t edges, count;
} DomainFactors;

DomainFactors domain_factors(Sm4Domain domain);

// In 16.16 fixed point. A triangle's w is what u and v leave of 1.
typedef struct DomainPoint {
    uint32_t u, v;
} DomainPoint;

typedef struct Pattern {
    uint32_t point_count, index_count;
    DomainPoint points[MAX_PATTERN_POINTS];
    uint16_t indices[MAX_PATTERN_INDICES]; // tessellator_corners for each primitive
} Pattern;

typedef struct Tessellator {
    TessellatorSettings settings;
    uint32_t factors[MAX_PATCH_FACTORS]; // that made the pattern, clamped and rounded; 0 before the first
    Pattern pattern;
} Tessellator;

// Whether each setting is one that exists, and the domain can make the output primitive.
bool tessellator_accepts(const TessellatorSettings *settings);
uint32_t tessellator_corners(const TessellatorSettings *settings);

// The settings must be accepted.
void tessellator_init(Tessellator *tessellator, const TessellatorSettings *settings);

// Takes the bits of floats, in the order of their system values. NULL for a patch that is culled; otherwise
// the pattern lasts until the next call.
const Pattern *tessellate(Tessellator *tessellator, const uint32_t *factors);
