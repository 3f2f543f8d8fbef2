// Runs a trial on both shaders, and compares all that they give.
#pragma once

#include "diff/machine.h"

enum { MOST_DIFFERENCES = 8, LABEL_SIZE = 96 };

typedef struct Tolerance {
    uint64_t ulps;
    double absolute;
} Tolerance;

// From the least telling to the most.
typedef enum Severity {
    SEVERITY_NONE,
    SEVERITY_ROUNDING,   // under one part in a thousand
    SEVERITY_NON_FINITE, // one side has an infinity or a NaN
    SEVERITY_PLAIN
} Severity;

typedef struct Reading {
    bool exists;
    swz_type type;
    uint32_t word;
} Reading;

typedef struct Difference {
    char label[LABEL_SIZE]; // "COLOR0.x", "discarded", "u0 word 5"
    Reading readings[SIDES];
} Difference;

typedef struct Verdict {
    bool is_unfinished; // neither shader ended, so nothing was compared
    bool is_one_sided;  // just one ended
    Severity severity;  // of the worst difference
    double largest;     // of the gaps between finite floats, allowed or not
    size_t count;
    Difference differences[MOST_DIFFERENCES]; // the first of them
} Verdict;

typedef struct Comparer {
    const Plan *plan;
    Tolerance tolerance;
    uint64_t quick_steps, patient_steps;
    uint64_t long_trials; // in which neither shader ended within the quick limit
                          // A patient one opens when it is first needed.
    Machine quick[SIDES], patient[SIDES];
} Comparer;

// Each of these reports its own failure. Close the comparer either way.
bool comparer_open(Comparer *comparer, const Plan *plan, Tolerance tolerance);
bool compare_trial(Comparer *comparer, const uint32_t *values, Verdict *verdict);
void comparer_close(Comparer *comparer);
