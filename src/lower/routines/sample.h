// The routine itself, which each vector unit's file includes last.
#pragma once

#include "lower/routines/edges.h"
#include "lower/routines/filters.h"
#include "lower/routines/levels.h"
#include "lower/routines/shadows.h"

typedef void Filter(const Job *job, const Items *items, Colours *second);

#define KIND(name, ...)                                                            \
    static void filter_##name(const Job *job, const Items *items, Colours *second) \
    {                                                                              \
        filter_items(job, &texel_kinds[KIND_##name], items, second);               \
    }
#include "lower/routines/kinds.def"
#undef KIND

static Filter *const filters[KIND_COUNT] = {
#define KIND(name, ...) filter_##name,
#include "lower/routines/kinds.def"
#undef KIND
};

// Corners are rare, so all kinds share this code.
static __attribute__((noinline)) void filter_again_with_corners(const Job *shared, const Items *items,
                                                                uint32_t at_corners, const Mending *mending,
                                                                Colours *second)
{
    SrgbTable srgb;
    hold_srgb_table(&srgb);
    Job job = *shared;
    job.srgb = &srgb;
    FOR_EACH_BIT(item, at_corners)
    filter_in_one_step(&job, filtering_of(&job, &texel_kinds[job.state->kind], items, item, second),
                       mending->corners[item]);
}

// A vector needs a second level only if some lane gives that a weight.
static void locate_on_levels(const Job *job, Items *items)
{
    find_levels(job, items->levels);
    uint32_t seconds = 0;
    for (uint32_t i = 0; i < job->vectors; i++)
        seconds |=
            (uint32_t)(mask_bits(equal(items->levels[i] & (FRACTION_ONE - 1), all_words(0))) != EVERY_LANE)
            << i;
    items->present |= seconds << MAX_VECTORS;
    locate_footprints(job, true, items);
}

static ALWAYS_INLINE void sample(const Job *job)
{
    Items items;
    items.present = (1u << job->vectors) - 1;
    if (job->state->mip_filter == SWZ_FILTER_NONE)
        locate_footprints(job, false, &items);
    else
        locate_on_levels(job, &items);

    Mending mending;
    Colours second;
    uint32_t at_corners = items.strays ? mend_strays(job, &items, &mending) : 0;
    filters[job->state->kind](job, &items, &second);
    if (at_corners)
        filter_again_with_corners(job, &items, at_corners, &mending, &second);
    if (is_bounded(&texel_kinds[job->state->kind]))
        mix_levels(job, &texel_kinds[KIND_BYTES], &items, &second);
    else
        mix_levels(job, &texel_kinds[KIND_FLOAT], &items, &second);
}

void SAMPLE_ROUTINE(const IrRoutine *routine, const IrMemory *buffers, IrRows *rows, uint32_t lanes,
                    uint32_t wanted)
{
    const SampleState *state = (const SampleState *)routine->state;
    Job job = {.state = state,
               .texels = buffers[routine->buffers[SAMPLE_TEXELS]],
               .resource = (const ResourceDescriptor *)buffers[routine->buffers[SAMPLE_RESOURCE]].base,
               .sampler = (const SamplerDescriptor *)buffers[routine->buffers[SAMPLE_SAMPLER]].base,
               .rows = rows,
               .texel_bytes = texel_kinds[state->kind].bytes,
               .vectors = lanes / LANES,
               .wanted = wanted};
    if (state->compares_block)
        compare_blocks(&job);
    else
        sample(&job);
}
