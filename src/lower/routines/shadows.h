// Compares a block of 4x4 texels with the reference. A shader that softens a shadow with offsets takes up to
// nine footprints from one block, and would otherwise load and compare most of those texels four times.
#pragma once

#include "lower/routines/edges.h"
#include "lower/routines/filters.h"

typedef struct Block {
    Words first[2]; // its upper left texel, which may be outside
    Words sides[2];
    Words rows[BLOCK_SIDE]; // the offsets of the rows nearest to its own
} Block;

static ALWAYS_INLINE Words nearest_within(const Block *block, uint32_t axis, uint32_t step)
{
    return addressed(SWZ_ADDRESS_CLAMP, block->first[axis] + step, block->sides[axis], false);
}

// Also gives the weights, as results.
static ALWAYS_INLINE Block locate_block(const Job *job, const Geometry *geometry, uint32_t vector)
{
    Block block;
    UNROLLED
    for (uint32_t axis = 0; axis < 2; axis++) {
        Words side = block.sides[axis] = geometry->first.sides[axis];
        Words fixed = NEAREST_INTEGER(
            from_first_centre(not_far((Floats)operand_row(job, SAMPLE_U + axis)[vector]), side));
        (*results_of(job))[BLOCK_WEIGHTS + axis][vector] = as_fraction(fixed & (FRACTION_ONE - 1));
        block.first[axis] = whole_texels(fixed + geometry->offsets[axis]);
    }
    UNROLLED
    for (uint32_t y = 0; y < BLOCK_SIDE; y++)
        block.rows[y] = layer_offset(job, vector) + nearest_within(&block, 1, y) * geometry->first.row_pitch;
    return block;
}

// Whether each row of the block lies in one piece, and needs no border colour.
static ALWAYS_INLINE bool is_whole(const Job *job, const Block *block, const Words *offsets, uint32_t bytes)
{
    Words highest = UMAX(UMAX(offsets[0], offsets[1]), UMAX(offsets[2], offsets[3]));
    Mask whole = at_most(highest, all_words(job->texels.size - BLOCK_SIDE * bytes));
    for (uint32_t axis = 0; axis < 1u + job->state->has_border; axis++)
        whole &= at_most(block->first[axis], block->sides[axis] - BLOCK_SIDE);
    return mask_bits(whole) == EVERY_LANE && job->resource->width >= BLOCK_SIDE &&
           (job->resource->height >= BLOCK_SIDE || !job->state->has_border);
}

// Takes the texels one at a time, each to the low bits of a word.
static __attribute__((noinline)) void load_ragged_block(const Job *job, const Block *block,
                                                        Words (*texels)[BLOCK_SIDE])
{
    uint32_t bytes = job->texel_bytes;
    for (uint32_t at = 0; at < BLOCK_SIDE * BLOCK_SIDE; at++) {
        const uint32_t steps[] = {at % BLOCK_SIDE, at / BLOCK_SIDE};
        Words offsets = UMIN(block->rows[steps[1]] + nearest_within(block, 0, steps[0]) * bytes,
                             all_words(job->texels.size - bytes));
        Words texel = {0};
        if (bytes == WORD_BYTES)
            load_lanes(job->texels.base, &offsets, WORD_BYTES, &texel);
        for (uint32_t lane = 0; lane < LANES && bytes < WORD_BYTES; lane++)
            memcpy((uint32_t *)&texel + lane, job->texels.base + offsets[lane], sizeof(uint16_t));
        for (uint32_t axis = 0; axis < 2; axis++)
            if (job->state->address[axis] == SWZ_ADDRESS_BORDER)
                texel = choose_words(at_most(block->first[axis] + steps[axis], block->sides[axis] - 1), texel,
                                     operand_row(job, SAMPLE_FACE_OR_BORDER)[0]);
        texels[steps[1]][steps[0]] = texel;
    }
}

static ALWAYS_INLINE void load_block_row(const Job *job, const Words *offsets, uint32_t bytes, Words *texels)
{
    Words words[IR_MAX_PARTS];
    load_lanes(job->texels.base, offsets, BLOCK_SIDE * bytes, words);
    UNROLLED
    for (uint32_t x = 0; x < BLOCK_SIDE; x++)
        texels[x] = words[x * bytes / WORD_BYTES] >> x * bytes % WORD_BYTES * CHAR_BIT;
}

static ALWAYS_INLINE Words compare_row(const Job *job, const TexelKind *kind, uint32_t vector,
                                       const Words *texels, uint32_t y)
{
    Floats depths[BLOCK_SIDE];
    Mask passes[BLOCK_SIDE];
    UNROLLED
    for (uint32_t x = 0; x < BLOCK_SIDE; x++)
        depths[x] = decode_field(kind->fields[0], &texels[x]);
    compare_four(job, vector, depths, passes);
    Words bits = {0};
    UNROLLED
    for (uint32_t x = 0; x < BLOCK_SIDE; x++)
        bits |= only_where(passes[x], all_words(1u << (y * BLOCK_SIDE + x)));
    return bits;
}

static ALWAYS_INLINE void compare_blocks_of(const Job *shared, const TexelKind *kind)
{
    const Job job = *shared; // a copy, which no store can change
    const Geometry geometry = geometry_of(&job);
    Words offsets[MAX_VECTORS][BLOCK_SIDE], ragged[MAX_VECTORS][BLOCK_SIDE][BLOCK_SIDE];
    uint32_t wholes = 0;
    for (uint32_t i = 0; i < job.vectors; i++) {
        Block block = locate_block(&job, &geometry, i);
        UNROLLED
        for (uint32_t y = 0; y < BLOCK_SIDE; y++)
            offsets[i][y] = block.rows[y] + block.first[0] * kind->bytes;
        wholes |= (uint32_t)is_whole(&job, &block, offsets[i], kind->bytes) << i;
    }
    FOR_EACH_BIT(i, ~wholes & ((1u << job.vectors) - 1))
    {
        Block block = locate_block(&job, &geometry, i);
        load_ragged_block(shared, &block, ragged[i]);
    }
    for (uint32_t i = 0; i < job.vectors; i++) {
        Words bits = {0}, texels[BLOCK_SIDE];
        UNROLLED
        for (uint32_t y = 0; y < BLOCK_SIDE; y++) {
            if (wholes >> i & 1)
                load_block_row(&job, &offsets[i][y], kind->bytes, texels);
            else
                memcpy(texels, ragged[i][y], sizeof texels);
            bits |= compare_row(&job, kind, i, texels, y);
        }
        (*results_of(&job))[BLOCK_BITS][i] = (Floats)bits;
    }
}

static __attribute__((noinline)) void compare_blocks(const Job *job)
{
    switch (job->state->kind) {
    case KIND_DEPTH16: compare_blocks_of(job, &texel_kinds[KIND_DEPTH16]); break;
    case KIND_DEPTH24: compare_blocks_of(job, &texel_kinds[KIND_DEPTH24]); break;
    default: compare_blocks_of(job, &texel_kinds[KIND_DEPTH32]); break;
    }
}
