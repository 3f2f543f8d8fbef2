// One of the shaders, ready to run trial after trial just as `swizzle run` would run each.
#pragma once

#include "diff/plan.h"
#include "run/compute.h"

typedef struct Machine {
    const Side *side;
    Host host; // with this side's options, and its resources as arguments
    Arguments arguments;
    Runner runner; // a compute shader uses only its bindings and attachments
    swz_pipeline *pipeline;
    uint32_t groups[AXES];
    struct Snapshot *snapshots; // of each attachment
    Map attachment_numbers;     // by name, from 1
    bool is_open, has_ended;    // the second: whether the last run ended within the limit
} Machine;

// Each of these reports its own failure. Close the machine either way, and do not move it.
bool machine_open(Machine *machine, const Plan *plan, const Side *side, uint64_t max_steps);
// With the words that the side's targets hold.
bool machine_run(Machine *machine);
void machine_close(Machine *machine);

// NULL if the name is NULL or is not bound.
const Attachment *machine_attachment(const Machine *machine, const char *name);
