// The practical limit: workloads written by hand, with no pipeline around them.
#pragma once

#include "workloads.h"

// A unit of work is a band of rows or a run of vertices. The workloads' sizes are multiples of these.
enum { BAND_ROWS = 12, RUN_VERTICES = 8000 };

typedef void HandKernel(const Work *work, void *output, uint32_t unit);

typedef enum HandWorkload { HAND_TONEMAP, HAND_MANDELBROT, HAND_SKINNING, HAND_COUNT } HandWorkload;

extern HandKernel *const hand_avx512[HAND_COUNT], *const hand_avx2[HAND_COUNT];

// Runs the kernel that its device was given, on threads that sleep between runs.
extern const Backend hand_backend;
// For a context's `user`.
typedef struct HandChoice {
    HandKernel *kernel;
} HandChoice;
