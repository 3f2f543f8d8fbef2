// Turns a resource section's values, bytes or file into a resource.
#pragma once

#include "scene/scene.h"

// These report their failures, at the step. `arena` owns the result, which is NULL on failure.
swz_resource *create_resource(Job *job, Arena *arena, const Step *step);
// Likewise, all zeros, whatever memory `shape` names.
swz_resource *create_empty(Job *job, Arena *arena, swz_resource_options shape, Place place);
// Likewise, the average of the samples of `source`.
swz_resource *create_resolved(Job *job, Arena *arena, const swz_resource *source, Place place);
// The stored bytes, which are the step's own or in the scratch arena.
bool read_contents(Job *job, const Step *step, FileData *contents);
