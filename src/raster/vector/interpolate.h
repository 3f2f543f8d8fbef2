// Part of unit.h: what interpolate.c does at pixel centres, for quads that each have their own shape.
#pragma once

enum { VECTOR_QUADS = LANES / QUAD_LANES };

// The barycentric weights of corners 1 and 2.
typedef struct Weights {
    Floats second, third;
} Weights;

static ALWAYS_INLINE Floats mix(Weights weights, Floats first, Floats to_second, Floats to_third)
{
    return fused(weights.third, to_third, fused(weights.second, to_second, first));
}

// `row` is that of the varying's x, at this vector's first lane.
static ALWAYS_INLINE void interpolate_one(const Varying *varying, const uint8_t *const *records, size_t at,
                                          Weights weights, uint32_t *row)
{
    QuadWords first = load_quads(records, at), second = load_quads(records, at + sizeof(Float4)),
              third = load_quads(records, at + 2 * sizeof(Float4));
    uint32_t needed = varying->needed;
    bool is_flat = varying->interpolation == INTERPOLATE_FLAT;
#define COMPONENT(c)                           \
    if (needed >> (c)&1)                       \
    *(Floats *)(row + (size_t)(c)*ROW_WORDS) = \
        is_flat ? QUAD_WORD(first, c)          \
                : mix(weights, QUAD_WORD(first, c), QUAD_WORD(second, c), QUAD_WORD(third, c))
    COMPONENT(0);
    COMPONENT(1);
    COMPONENT(2);
    COMPONENT(3);
#undef COMPONENT
}

static void interpolate_quads(const RasterPlan *plan, const uint8_t *all_records, const Quad *quads,
                              uint32_t count, uint32_t (*rows)[ROW_WORDS])
{
    const Ints column = lane_numbers() % QUAD_SIDE, row = lane_numbers() / STAMP_SIDE % QUAD_SIDE;
    const uint32_t varying_count = plan->varying_count;
    const bool generates = plan->generates_inputs;
    for (size_t lane = 0; lane < (size_t)count * QUAD_LANES; lane += LANES, quads += VECTOR_QUADS) {
        const uint8_t *own[VECTOR_QUADS], *records[VECTOR_QUADS];
        UNROLLED
        for (size_t i = 0; i < VECTOR_QUADS; i++) {
            own[i] = (const uint8_t *)&quads[i];
            records[i] = all_records + quads[i].record;
        }
        QuadWords quad = load_quads(own, 0), origin = load_quads(records, offsetof(Interpolants, x)),
                  gradients = load_quads(records, offsetof(Interpolants, gradients)),
                  inverse = load_quads(records, offsetof(Interpolants, inverse_w));
        Ints x = ((Ints)QUAD_WORD(quad, 0) & UINT16_MAX) + column, y = ((Ints)QUAD_WORD(quad, 0) >> 16) + row;
        *(Ints *)&rows[ROW_LIVE][lane] = (Ints)QUAD_WORD(quad, 1) & 1 << (row * STAMP_SIDE + column);

        Floats dx = to_floats(x) - QUAD_WORD(origin, 0), dy = to_floats(y) - QUAD_WORD(origin, 1);
        Weights screen = {fused(dx, QUAD_WORD(gradients, 0), dy * QUAD_WORD(gradients, 1)),
                          fused(dx, QUAD_WORD(gradients, 2), dy * QUAD_WORD(gradients, 3))};
        Floats first = QUAD_WORD(inverse, 0), second = QUAD_WORD(inverse, 1), third = QUAD_WORD(inverse, 2);
        Floats w = 1 / mix(screen, first, second - first, third - first);
        Weights perspective = {screen.second * second * w, screen.third * third * w};
        if (generates) {
            QuadWords z = load_quads(records, offsetof(Interpolants, z));
            *(Ints *)&rows[ROW_X][lane] = x;
            *(Ints *)&rows[ROW_Y][lane] = y;
            *(Floats *)&rows[ROW_Z][lane] = mix(screen, QUAD_WORD(z, 0), QUAD_WORD(z, 1), QUAD_WORD(z, 2));
            *(Floats *)&rows[ROW_W][lane] = w;
            *(Floats *)&rows[ROW_IS_FRONT][lane] = QUAD_WORD(origin, 2);
            *(Floats *)&rows[ROW_PRIMITIVE_ID][lane] = QUAD_WORD(origin, 3);
        }
        for (uint32_t i = 0; i < varying_count; i++) {
            const Varying *varying = &plan->varyings[i];
            size_t at = offsetof(Interpolants, varyings) + i * sizeof(Float4[3]);
            uint32_t *out = &rows[ROW_FIRST_VARYING + 4 * i][lane];
            if (varying->interpolation == INTERPOLATE_PERSPECTIVE)
                interpolate_one(varying, records, at, perspective, out);
            else
                interpolate_one(varying, records, at, screen, out);
        }
    }
}
