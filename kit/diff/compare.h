// Runs a trial on both shaders, and compares all that they give.
#pragma once

#include "diff/machine.h"

enum { MOST_DIFFERENCES = 8 };

// The parts of a result's name, which is only written out for the example. Each number counts from 1, and is
// 0 where it does not apply.
typedef struct ResultName {
    uint32_t instance, vertex;
    const char *uav;  // or NULL
    const char *noun; // "COLOR0.x", "discarded", "word"
    size_t word;
} ResultName;

typedef struct DifferingResult {
    ResultName name;
    swz_diff_value values[DIFF_SIDES];
} DifferingResult;

typedef struct TrialOutcome {
    bool neither_ended; // so nothing was compared
    bool only_one_ended;
    swz_mismatch mismatch; // the worst
    double largest_gap;    // between finite floats, allowed or not
    size_t count;
    DifferingResult differences[MOST_DIFFERENCES]; // the first of them
} TrialOutcome;

// A shader runs with few steps, and again with more if it needs them.
typedef struct Comparer {
    const DiffPlan *plan;
    uint64_t quick_steps, patient_steps;
    uint64_t long_trials; // in which neither shader ended within the quick limit
    DiffMachine quick[DIFF_SIDES];
    DiffMachine patient[DIFF_SIDES]; // opened when first needed
} Comparer;

// Each of these reports its own failure.
bool diff_comparer_open(Comparer *comparer, const DiffPlan *plan);
bool diff_compare(Comparer *comparer, const uint32_t *values, TrialOutcome *outcome);

// "instance 1 vertex 0 COLOR0.x", "u0 word 5".
const char *diff_result_name(Arena *arena, ResultName name);
