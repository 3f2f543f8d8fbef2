// The steps that give constants and inputs their values, in order, for each shader to catch up with.
// A step goes once a later one has overwritten it, so a new shader does not replay the whole scene.
#pragma once

#include "base/map.h"
#include "scene/scene.h"

// Starts with only the arena of `latest` set. Entries are numbered from 1.
typedef struct ConstantLog {
    LIST(struct LogEntry) entries;
    size_t pruned; // the entries up to this one have displaced those that they overwrite
    Map latest;    // the entry that last wrote each place
} ConstantLog;

// The step is a uniform, a set, or one that fills or unbinds a [cb N].
void log_add(ConstantLog *log, const Step *step);
// Drops what has been overwritten. Call it after a run, which reports the faults of every step before it.
void log_prune(ConstantLog *log, Arena *scratch);
// The step after entry `*position`, which starts as 0 and is moved to it; NULL at the end.
const Step *log_next(ConstantLog *log, size_t *position);
