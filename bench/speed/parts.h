// What the makers of workloads share.
#pragma once

#include "files.h"
#include "workloads.h"

Work *new_work(WorkKind kind);
void set_shader(Work *work, swz_stage stage, Loaded bytecode);
void add_constants(Stage *stage, const void *data, size_t size);
// Takes the texture's data.
void add_texture(Stage *stage, swz_resource_options texture, swz_sampler sampler);
// Of floats, after the attributes so far.
void add_floats(Work *work, uint32_t count);
void add_capture(Work *work, const char *output, const char *semantic, uint32_t count);
void add_target(Work *work, uint32_t width, uint32_t height);

// Ten times the area: 2.5 by 4.
static inline uint32_t widened(uint32_t width, bool tenfold)
{
    return tenfold ? width * 5 / 2 : width;
}

static inline uint32_t heightened(uint32_t height, bool tenfold)
{
    return tenfold ? height * 4 : height;
}
