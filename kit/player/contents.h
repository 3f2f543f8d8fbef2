// Turns a resource section's values, bytes or file into a resource.
#pragma once

#include "host.h"
#include "input.h"
#include "scene/scene.h"

// These report their failures, at the step.
// The caller destroys the result, which is NULL on failure.
swz_resource *create_resource(const Host *host, const Step *step);
// Likewise, all zeros, whatever memory `shape` names.
swz_resource *create_empty(const Host *host, swz_resource_options shape, Place place);
// Likewise, the average of the samples of `source`.
swz_resource *create_resolved(const Host *host, const swz_resource *source, Place place);
// The stored bytes. The caller frees them either way.
bool read_contents(const Host *host, const Step *step, Bytes *contents);
// As read_file, for a path that a scene gives at `place`.
bool read_named_file(Place place, const char *path, size_t limit, FileData *file);

// Whether each value of a texel is stored as the 32-bit word that a shader reads.
bool holds_words(const swz_format_info *format);
