// Part of unit.h: what interpolate.c does at pixel centres, for a queue of quads.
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

static ALWAYS_INLINE Floats *in_row(uint32_t *rows, size_t row)
{
    return (Floats *)(rows + row * ROW_WORDS);
}

// A vector of pixels: where they are, and what they take from their shapes' Interpolants.
typedef struct Pixels {
    Ints x, y, live;
    Floats origin[4], gradients[4], z[4], inverse_w[4];
} Pixels;

typedef struct BothWeights {
    Weights screen, perspective;
} BothWeights;

// Also fills the rows that come before the varyings'. `rows` starts at the pixels' first lane.
static ALWAYS_INLINE BothWeights weigh_pixels(const Pixels *p, bool generates, uint32_t *rows)
{
    Floats dx = to_floats(p->x) - p->origin[0], dy = to_floats(p->y) - p->origin[1];
    Weights screen = {fused(dx, p->gradients[0], dy * p->gradients[1]),
                      fused(dx, p->gradients[2], dy * p->gradients[3])};
    const Floats *inverse = p->inverse_w;
    Floats w = 1 / mix(screen, inverse[0], inverse[1] - inverse[0], inverse[2] - inverse[0]);
    *in_row(rows, ROW_LIVE) = (Floats)p->live;
    if (generates) {
        *in_row(rows, ROW_X) = (Floats)p->x;
        *in_row(rows, ROW_Y) = (Floats)p->y;
        *in_row(rows, ROW_Z) = mix(screen, p->z[0], p->z[1], p->z[2]);
        *in_row(rows, ROW_W) = w;
        *in_row(rows, ROW_IS_FRONT) = p->origin[2];
        *in_row(rows, ROW_PRIMITIVE_ID) = p->origin[3];
    }
    return (BothWeights){screen, {screen.second * inverse[1] * w, screen.third * inverse[2] * w}};
}

// ---- Quads of any shapes ----

static ALWAYS_INLINE void load_quad_words(const uint8_t *const *bases, size_t offset, Floats *words)
{
    QuadWords quads = load_quads(bases, offset);
    words[0] = QUAD_WORD(quads, 0);
    words[1] = QUAD_WORD(quads, 1);
    words[2] = QUAD_WORD(quads, 2);
    words[3] = QUAD_WORD(quads, 3);
}

// `rows` starts at that of the varying's x.
static ALWAYS_INLINE void interpolate_varying(uint32_t needed, bool is_flat, const uint8_t *const *records,
                                              size_t at, Weights weights, uint32_t *rows)
{
    Floats first[4], second[4], third[4];
    load_quad_words(records, at, first);
    load_quad_words(records, at + sizeof(Float4), second);
    load_quad_words(records, at + 2 * sizeof(Float4), third);
    UNROLLED
    for (uint32_t c = 0; c < 4; c++)
        if (needed >> c & 1)
            *in_row(rows, c) = is_flat ? first[c] : mix(weights, first[c], second[c], third[c]);
}

static ALWAYS_INLINE void interpolate_vector(const RasterPlan *plan, bool generates,
                                             const uint8_t *all_records, const Quad *quads, uint32_t *rows)
{
    const uint8_t *own[VECTOR_QUADS], *records[VECTOR_QUADS];
    UNROLLED
    for (size_t i = 0; i < VECTOR_QUADS; i++) {
        own[i] = (const uint8_t *)&quads[i];
        records[i] = all_records + quads[i].record;
    }
    const Ints column = lane_numbers() % QUAD_SIDE, row = lane_numbers() / STAMP_SIDE % QUAD_SIDE;
    Floats quad[4];
    load_quad_words(own, 0, quad);
    Pixels p;
    p.x = ((Ints)quad[0] & UINT16_MAX) + column;
    p.y = ((Ints)quad[0] >> 16) + row;
    p.live = (Ints)quad[1] & 1 << (row * STAMP_SIDE + column);
    load_quad_words(records, offsetof(Interpolants, x), p.origin);
    load_quad_words(records, offsetof(Interpolants, gradients), p.gradients);
    load_quad_words(records, offsetof(Interpolants, z), p.z);
    load_quad_words(records, offsetof(Interpolants, inverse_w), p.inverse_w);
    BothWeights weights = weigh_pixels(&p, generates, rows);

    size_t at = offsetof(Interpolants, varyings);
    rows += ROW_FIRST_VARYING * ROW_WORDS;
    for (const Varying *v = plan->varyings, *end = v + plan->varying_count; v < end;
         v++, at += sizeof(Float4[3]), rows += 4 * ROW_WORDS) {
        if (v->interpolation == INTERPOLATE_PERSPECTIVE)
            interpolate_varying(v->needed, false, records, at, weights.perspective, rows);
        else
            interpolate_varying(v->needed, v->interpolation == INTERPOLATE_FLAT, records, at, weights.screen,
                                rows);
    }
}

static void interpolate_quads(const RasterPlan *plan, const uint8_t *records, const Quad *quads, size_t first,
                              size_t end, uint32_t *rows)
{
    if (plan->generates_inputs)
        for (size_t i = first; i < end; i += VECTOR_QUADS)
            interpolate_vector(plan, true, records, quads + i, rows + i * QUAD_LANES);
    else
        for (size_t i = first; i < end; i += VECTOR_QUADS)
            interpolate_vector(plan, false, records, quads + i, rows + i * QUAD_LANES);
}

// ---- Whole stamps of one shape, whose Interpolants stay in registers ----

static ALWAYS_INLINE void weigh_stamps(const Interpolants *record, bool generates, const Quad *quads,
                                       size_t count, uint32_t *rows, BothWeights *weights)
{
    Pixels p = {.live = all_ints(1)};
    const uint8_t *bytes = (const uint8_t *)record;
    const uint8_t *const same[] = {bytes, bytes, bytes, bytes};
    load_quad_words(same, offsetof(Interpolants, x), p.origin);
    load_quad_words(same, offsetof(Interpolants, gradients), p.gradients);
    load_quad_words(same, offsetof(Interpolants, z), p.z);
    load_quad_words(same, offsetof(Interpolants, inverse_w), p.inverse_w);
    for (size_t i = 0; i < count; i += STAMP_QUADS) {
        Ints place = all_ints(quads[i].x | quads[i].y << 16);
        p.x = (place & UINT16_MAX) + lane_columns();
        UNROLLED
        for (uint32_t piece = 0; piece < PIECES; piece++, rows += LANES) {
            p.y = (place >> 16) + lane_rows(piece);
            *weights++ = weigh_pixels(&p, generates, rows);
        }
    }
}

static void interpolate_stamps(const RasterPlan *plan, const Interpolants *record, const Quad *quads,
                               size_t count, uint32_t *rows)
{
    _Alignas(sizeof(Ints)) BothWeights weights[QUEUE_QUADS / VECTOR_QUADS];
    if (plan->generates_inputs)
        weigh_stamps(record, true, quads, count, rows, weights);
    else
        weigh_stamps(record, false, quads, count, rows, weights);
    size_t vectors = count / VECTOR_QUADS;
    for (uint32_t i = 0; i < plan->varying_count; i++) {
        Interpolation interpolation = plan->varyings[i].interpolation;
        for (uint32_t needed = plan->varyings[i].needed; needed; needed &= needed - 1) {
            uint32_t c = lowest_bit(needed);
            Floats first = all_floats(record->varyings[i][0][c]),
                   second = all_floats(record->varyings[i][1][c]),
                   third = all_floats(record->varyings[i][2][c]),
                   *out = in_row(rows, ROW_FIRST_VARYING + 4 * i + c);
            UNROLLED
            for (size_t v = 0; v < vectors; v++)
                out[v] = interpolation == INTERPOLATE_FLAT ? first
                         : interpolation == INTERPOLATE_NO_PERSPECTIVE
                             ? mix(weights[v].screen, first, second, third)
                             : mix(weights[v].perspective, first, second, third);
        }
    }
}

static void interpolate(const RasterPlan *plan, const uint8_t *records, const Quad *quads,
                        uint32_t whole_count, uint32_t count, uint32_t (*rows)[ROW_WORDS])
{
    const size_t shortest_run = 4 * STAMP_QUADS;
    size_t done = 0;
    for (size_t first = 0, end; first + shortest_run <= whole_count; first = end) {
        end = first + STAMP_QUADS;
        if (quads[first + shortest_run - 1].record != quads[first].record)
            continue;
        while (end < whole_count && quads[end].record == quads[first].record)
            end += STAMP_QUADS;
        interpolate_quads(plan, records, quads, done, first, *rows);
        interpolate_stamps(plan, (const Interpolants *)(records + quads[first].record), quads + first,
                           end - first, *rows + first * QUAD_LANES);
        done = end;
    }
    interpolate_quads(plan, records, quads, done, count, *rows);
}
