// The values of trials, from a seed.
#pragma once

#include "diff/plan.h"

enum { DIFF_CLASS_COUNT = SWZ_DIFF_NON_FINITE + 1 };

// A bit for each class that the options leave.
uint32_t diff_classes_tried(const swz_diff_options *options);

// A NULL range holds every float.
static inline bool is_in_range(const float *range, float number)
{
    return !range || (number >= range[0] && number <= range[1]);
}

// Fills a value for each variable. The result depends on nothing but the arguments.
swz_diff_class diff_make_trial(const DiffPlan *plan, uint32_t number, uint32_t *values);
