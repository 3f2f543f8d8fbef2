// Steps 4 to 8 of texture/sampling.h as native routines, for the linear filters of 2D and cube textures. They
// give the bits that the lowering in texture/ gives, which tests/lower/test_routines.c checks.
//
// A routine takes many lanes through each step before the next, so its loads wait for no address:
//
//   levels.h      the level of detail, once for each quad
//   footprints.h  the offsets and weights of the texels, on one level or two, where they lie in pairs
//   edges.h       copies those of the other vectors to where they do
//   filters.h     loads, decodes and weighs them
//   shadows.h     in place of all those, compares a block of texels that several lookups share
//
// avx2.c and avx512.c each define the operations on vectors, and then include these through sample.h.
#pragma once

#include "ir/ir.h"
#include "isa/formats.h"

enum { SAMPLE_TEXELS, SAMPLE_RESOURCE, SAMPLE_SAMPLER }; // the buffers: the memory, and two descriptors

// The operands.
enum {
    SAMPLE_U,
    SAMPLE_V,
    SAMPLE_LOD,            // as LodSource says
    SAMPLE_LAYER_OFFSET,   // of an array
    SAMPLE_FACE_OR_BORDER, // a cube's face, or else the border colour as a texel
    SAMPLE_REFERENCE       // already rounded as a texel would be
};

// With `compares_block`, the offsets are those of the upper left footprint of nine, and these are the
// results.
enum { BLOCK_SIDE = 4 };
enum {
    BLOCK_BITS,   // bit y * BLOCK_SIDE + x is set if that texel passes
    BLOCK_WEIGHTS // along x and then y, as floats
};

typedef enum LodSource {
    LOD_UNUSED,
    LOD_GIVEN,       // the operand is the clamped level of detail
    LOD_FROM_QUADS,  // it comes from the coordinates in each quad, and there is no operand
    LOD_FROM_ACTIVE, // likewise, of the lanes in which the operand is all ones
} LodSource;

// The common samplers have code of their own.
typedef enum Addressing {
    ALL_WRAP, // with sides that are powers of two
    ALL_CLAMP,
    ALL_CLAMP_WITH_OFFSETS,
    ANY_ADDRESSING,
    MIXED_FILTERS // one is point and the other linear, as the given level of detail chooses
} Addressing;

typedef enum TexelKindName {
#define KIND(name, ...) KIND_##name,
#include "lower/routines/kinds.def"
#undef KIND
    KIND_COUNT
} TexelKindName;

typedef enum KindFilter { WEIGHS_FLOATS, WEIGHS_BYTES, COMPARES } KindFilter;

// Result n of a routine is field n, filtered. Lowering puts the fields in the order of the channels.
typedef struct TexelKind {
    KindFilter filter;
    uint32_t bytes;
    Channel fields[4];
} TexelKind;

static const TexelKind texel_kinds[KIND_COUNT] = {
#define FIELD(encoding, first_bit, bits)     \
    {                                        \
        ENCODING_##encoding, first_bit, bits \
    }
#define KIND(name, filter, bytes, ...) {filter, bytes, {__VA_ARGS__}},
#include "lower/routines/kinds.def"
#undef KIND
#undef FIELD
};

// An IrRoutine's state.
typedef struct SampleState {
    uint8_t kind;       // TexelKindName
    uint8_t lod_source; // LodSource
    uint8_t mip_filter; // swz_filter
    uint8_t comparison; // swz_comparison: one of the four that order
    uint8_t addressing; // Addressing
    uint8_t address[2]; // swz_address
    int8_t offsets[2];
    bool minifies_linearly, magnifies_linearly;
    bool power_of_two, is_array, is_cube, is_seamless, has_border, compares_block;
} SampleState;

_Static_assert(sizeof(SampleState) <= IR_ROUTINE_STATE_BYTES, "the state fits");

IrRoutineCode sample_with_avx2, sample_with_avx512;
