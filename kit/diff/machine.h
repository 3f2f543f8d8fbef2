// One of the shaders, ready to run trial after trial just as its settings would run each.
#pragma once

#include "diff/plan.h"
#include "run/runner.h"

// What a resource holds at the start of each run.
typedef struct StartingContent {
    swz_resource *resource;
    const void *data;
    size_t bytes;
    uint32_t counter;
} StartingContent;

typedef struct DiffMachine {
    const DiffSide *side; // NULL until it is open
    Runner runner;
    LIST(StartingContent) contents; // of the seeded resources and the UAVs
    const Attachment **uavs;        // for each of the plan's pairs; NULL if it is not bound here
    bool has_ended;                 // the last run, within the limit
} DiffMachine;

// Each of these reports its own failure. The plan's arena owns what the machine makes.
bool diff_machine_open(DiffMachine *machine, const DiffPlan *plan, const DiffSide *side, uint64_t max_steps);
// With the words of the last diff_apply. Reaching the step limit is no failure.
bool diff_machine_run(DiffMachine *machine);
