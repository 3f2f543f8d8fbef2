// The passes of the frame.
#pragma once

#include "pass.h"

// How far llvmpipe's result may be from Swizzle's.
typedef struct Leeway {
    float distance; // of a channel; in proportion to a value above 1
    double strays;  // the share of the pixels that may be further, or in another bin of a histogram
} Leeway;

typedef struct Recipe {
    const char *name;
    void (*describe)(Pass *pass);
    const char *shaders[SHADER_KINDS];
    Leeway leeway;
} Recipe;

enum { RECIPE_COUNT = 11 };
extern const Recipe recipes[RECIPE_COUNT];

// Also writes its scene. A pass that reads what another draws has Swizzle draw that first.
Pass *make_pass(const Recipe *recipe);
