// Other libraries' exp2 and log2, as loops over arrays.
#pragma once

#include <swizzle/swizzle.h>

typedef enum Function { FUNCTION_EXP, FUNCTION_LOG, FUNCTION_COUNT } Function;

// `count` is a multiple of 16.
typedef void (*ArrayFunction)(const float *inputs, float *outputs, size_t count);

typedef struct Peer {
    const char *name;
    swz_vector_unit unit; // SWZ_VECTOR_BEST for scalar code, which runs beside every unit
    ArrayFunction functions[FUNCTION_COUNT];
} Peer;

// The peer that ratios are taken to, where it is installed.
#define YARDSTICK_PEER "SLEEF 3.5 ULP"

// The first is the C library. A NULL name ends the list.
extern const Peer peers[];
