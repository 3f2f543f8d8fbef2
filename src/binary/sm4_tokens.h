// The fields of SM4/5 tokens, as d3d11TokenizedProgramFormat.hpp defines them, each as the mask of its bits:
// see sm4_field and sm4_place.
#pragma once

#include "isa/sm4.h"

// Another token of the same kind follows.
#define SM4_TOKEN_EXTENDED 0x80000000u
#define SM4_VERSION_STAGE 0xffff0000u

enum {
    SM4_VERSION_MINOR = 0xf,
    SM4_VERSION_MAJOR = 0xf << 4,
    SM4_VERSION_RESERVED = 0xff << 8,

    SM4_OPCODE_NUMBER = 0x7ff,
    SM4_OPCODE_CONTROLS = 0x1fff << 11,
    SM4_OPCODE_SATURATE = 1 << 13,
    SM4_OPCODE_LENGTH = 0x7f << 24,

    SM4_EXTENSION_TYPE = 0x3f,
    SM4_EXTENSION_OFFSETS = 0xfff << 9,
    SM4_EXTENSION_DIMENSION = 0x1f << 6,
    SM4_EXTENSION_STRIDE = 0xfff << 11,
    SM4_EXTENSION_RETURN_TYPES = 0xffff << 6,

    SM4_OPERAND_COMPONENTS = 3,
    SM4_OPERAND_SELECTION = 3 << 2,
    SM4_OPERAND_MASK = 0xf << 4,
    SM4_OPERAND_SWIZZLE = 0xff << 4,
    SM4_OPERAND_TYPE = 0xff << 12,
    SM4_OPERAND_INDEX_COUNT = 3 << 20,
    SM4_OPERAND_INDEX_FORMS = 0x1ff << 22,

    SM4_OPERAND_MODIFIER = 0xff << 6, // these three are in the extended token
    SM4_OPERAND_PRECISION = 7 << 14,
    SM4_OPERAND_NON_UNIFORM = 1 << 17
};

// The width of each part of the fields that have several.
enum { SM4_OFFSET_BITS = 4, SM4_SWIZZLE_BITS = 2, SM4_INDEX_FORM_BITS = 3 };

enum { SM4_EXTENDS_NOTHING, SM4_EXTENDS_OFFSETS, SM4_EXTENDS_DIMENSION, SM4_EXTENDS_RETURN_TYPES };
enum { SM4_EXTENDS_MODIFIER = 1 };
enum { SM4_COMPONENTS_0, SM4_COMPONENTS_1, SM4_COMPONENTS_4 };
enum { SM4_SELECTS_MASK, SM4_SELECTS_SWIZZLE, SM4_SELECTS_ONE };

// By the token's number for them.
static const swz_stage sm4_token_stages[] = {SWZ_STAGE_PIXEL, SWZ_STAGE_VERTEX, SWZ_STAGE_GEOMETRY,
                                             SWZ_STAGE_HULL,  SWZ_STAGE_DOMAIN, SWZ_STAGE_COMPUTE};
static const SourceModifier sm4_token_modifiers[] = {MODIFIER_NONE, MODIFIER_NEGATE, MODIFIER_ABS,
                                                     MODIFIER_ABS_NEGATE};

static inline size_t sm4_literal_words(const Operand *literal)
{
    if (literal->selection != SELECT_SCALAR)
        return COUNT_OF(literal->literal);
    return literal->file == REG_DOUBLE_LITERAL ? 2 : 1;
}
