// The values of trials, from a seed.
#pragma once

#include "diff/plan.h"

// From the mildest to the harshest.
typedef enum InputClass {
    CLASS_ORDINARY,
    CLASS_SIGNED,
    CLASS_LITERALS,
    CLASS_TIES,
    CLASS_ZEROS,
    CLASS_EXTREME,
    CLASS_NON_FINITE,
    CLASS_COUNT
} InputClass;

typedef struct ClassInfo {
    const char *name, *description;
} ClassInfo;

extern const ClassInfo input_classes[CLASS_COUNT];

typedef struct Domain {
    InputClass classes[CLASS_COUNT]; // those to try, in turn
    size_t class_count;
    bool has_range;
    float low, high;
} Domain;

bool domain_allows(const Domain *domain, float number);

// Fills a value for each cell. The result depends on nothing but the arguments.
InputClass make_trial(const Plan *plan, const Domain *domain, uint64_t seed, uint64_t number,
                      uint32_t *values);
