// The numbers in a SignatureElement, and how the comment tables of a listing spell them.
#pragma once

#include "isa/sm4_keywords.h"

// Up to SM4_NAME_SAMPLE_INDEX a system value is an Sm4Name. A pixel shader's outputs have none: the
// semantic tells them apart, and only a listing shows the values from SYSTEM_VALUE_TARGET on.
enum {
    SYSTEM_VALUE_QUAD_EDGE = SM4_NAME_SAMPLE_INDEX + 1,
    SYSTEM_VALUE_QUAD_INSIDE,
    SYSTEM_VALUE_TRIANGLE_EDGE,
    SYSTEM_VALUE_TRIANGLE_INSIDE,
    SYSTEM_VALUE_LINE_DETAIL,
    SYSTEM_VALUE_LINE_DENSITY,
    SYSTEM_VALUE_TARGET = 64,
    SYSTEM_VALUE_DEPTH,
    SYSTEM_VALUE_COVERAGE,
    SYSTEM_VALUE_DEPTH_AT_LEAST,
    SYSTEM_VALUE_DEPTH_AT_MOST,
    SYSTEM_VALUE_STENCIL_REFERENCE,
    SYSTEM_VALUE_INNER_COVERAGE
};

enum { COMPONENT_UNKNOWN, COMPONENT_UINT, COMPONENT_INT, COMPONENT_FLOAT };

static inline uint32_t signature_type_of_precision(uint32_t min_precision)
{
    return min_precision == SM4_PRECISION_SINT_16   ? COMPONENT_INT
           : min_precision == SM4_PRECISION_UINT_16 ? COMPONENT_UINT
                                                    : COMPONENT_FLOAT;
}

#define SIGNATURE_NO_REGISTER UINT32_MAX

// The SysValue column, and the Format column at full precision; otherwise that has one of sm4_precisions.
extern const Sm4Keyword signature_system_values[], signature_component_types[];

// Whether the stage writes the patch constants, or reads them.
static inline bool writes_patch_constants(Version version)
{
    return version.stage == SWZ_STAGE_HULL;
}
