// Looks for a difference, and makes it small.
#pragma once

#include "diff/compare.h"
#include "diff/trials.h"

typedef struct Tally {
    uint64_t agreed, differed, unfinished;
} Tally;

typedef struct Search {
    Comparer comparer;
    Domain domain;
    uint64_t seed, count;

    Tally total, classes[CLASS_COUNT];
    double largest; // gap between finite floats
    // If any trial differed: the most telling, and the class that it came from.
    uint32_t *example;
    Verdict verdict;
    InputClass input_class;
} Search;

// Each of these reports its own failure. The caller frees the example either way.
bool search_run(Search *search);
// Leaves the plan's targets holding the example.
bool search_shrink(Search *search);
