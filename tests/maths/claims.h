// The error bounds of exp, expp, log and logp, for the sampled test and the exhaustive sweep alike.
#pragma once

#include "maths/snippet.h"

// What a component of a result stands for.
typedef enum Quantity {
    POWER,           // 2^v
    WHOLE_POWER,     // 2^floor(v)
    FRACTION,        // v - floor(v)
    LOGARITHM,       // log2(v)
    MAGNITUDE_LOG,   // log2|v|
    FINITE_LOG,      // log2|v|, but -FLT_MAX for 0
    FINITE_EXPONENT, // the floor of that
    MANTISSA,
    ONE,
    QUANTITY_COUNT
} Quantity;

typedef struct Truth {
    double of[QUANTITY_COUNT];
} Truth;

// From 2^v and log2|v|, for a v that is flushed.
void derive_truth(Truth *truth, float v, double power, double magnitude_log);

// A denormal counts as a zero of its sign.
float flushed(float v);
// 0 or infinity where the value is beyond the normal floats.
double within_float_range(double value);

typedef struct Claim {
    const char *name;
    Snippet snippet;
    const char *component;
    Quantity quantity;
    double bound; // on the relative error
} Claim;

enum { CLAIM_COUNT = 15 };
extern const Claim claims[CLAIM_COUNT];

typedef struct Worst {
    double error;
    float input;
} Worst;

// Infinite when a zero, an infinity or a NaN is wanted and missed, or a NaN is not wanted.
double relative_error(float actual, double wanted);

// Runs the claim's snippet on the inputs, with `results` as room to work in, and raises `worst` to match.
void measure_claim(const Claim *claim, Rig *rig, const float *inputs, const Truth *truths, float *results,
                   size_t count, Worst *worst);
