// Sampling by texture stage, which sample_sm2.c and texcoords.c share. A stage of SM1-3 has one texture and
// one sampler.
#pragma once

#include "lower/texture/sampling.h"

Vector sample_stage(Lowering *l, uint32_t stage, Lookup *lookup);
// The `tex` of ps_1_1 to ps_1_3: samples the destination's stage at that stage's coordinates.
Vector sample_own_coordinates(Lowering *l);
