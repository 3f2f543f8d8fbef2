// Looks for a difference, and makes it small.
#pragma once

#include "diff/compare.h"
#include "diff/trials.h"

typedef struct DiffSearch {
    Comparer comparer;
    swz_diff_tally total, classes[DIFF_CLASS_COUNT];
    double largest_gap;
    // If any trial differed: the values of the most telling, its outcome and its class.
    uint32_t *example;
    TrialOutcome outcome;
    swz_diff_class input_class;
} DiffSearch;

// Runs the trials and shrinks the example. Reports its own failure. The plan's arena owns what it makes.
bool diff_search(DiffSearch *search, const DiffPlan *plan);
