// A shader with its settings and arrays for its results: what one run, a table and a comparison share.
// A row is one set of inputs. It is one invocation, or one for each instance of a geometry shader.
// A compute shader has no rows: it is dispatched, and its results are its UAVs.
#pragma once

#include "settings/attach.h"
#include "settings/setting.h"
#include "values/values.h"

enum { AXES = 3 };

typedef struct RunnerOptions {
    swz_run_options run;
    Settings settings;
    const char *const *shown; // registers whose final values are results too
    size_t shown_count;
    uint32_t groups[AXES]; // of a compute shader
} RunnerOptions;

// An output or a shown register.
typedef struct Result {
    const char *name;
    Span stem;     // the name without its mask
    uint32_t mask; // the components that have a value
    uint32_t streams;
    swz_type types[COMPONENTS];
    const char *semantics[COMPONENTS];
    uint32_t *words; // `stride` for each invocation, or for each vertex of a geometry shader's outputs
    uint32_t stride;
    uint32_t word_of[COMPONENTS];
} Result;

typedef struct Runner {
    Job *job;
    Arena *arena;
    RunnerOptions options;
    const swz_shader *shader;
    const swz_shader_info *info;
    swz_bindings *bindings;
    Attachments attachments;
    swz_batch *batch;       // NULL for a compute shader
    swz_pipeline *pipeline; // NULL for any other
    bool is_geometry;
    uint32_t instances; // invocations in a row
    uint32_t vertices;  // room for vertices in an invocation; 1 unless it is a geometry shader

    // From runner_prepare on:
    size_t capacity; // in rows
    Result *results; // the outputs, then the shown registers
    size_t output_count, result_count;
    uint32_t *instance_ids, *discarded, *emitted; // for each invocation
    uint32_t *streams, *strips;                   // for each vertex
} Runner;

// Each of these reports its own failure. `arena` owns all that the runner makes. The shader, and the names of
// the shown registers, must outlive it.
bool runner_open(Runner *runner, Job *job, Arena *arena, const swz_shader *shader,
                 const RunnerOptions *options);
// Says that the caller gives this input. If it is the instance's number, a row runs only that instance.
void runner_note_input(Runner *runner, const swz_name_info *input);
// Makes room for the results of at least one row, and of up to `most_rows` if they are small.
// Warns of what is unbound by now.
bool runner_prepare(Runner *runner, size_t most_rows);
// Runs that many rows, or the dispatch. The messages stay in job->diagnostics.
swz_status runner_run(const Runner *runner, size_t rows);

static inline bool result_has(const Result *result, uint32_t component)
{
    return result->mask >> component & 1;
}

static inline uint32_t result_word(const Result *result, size_t element, uint32_t component)
{
    return result->words[element * result->stride + result->word_of[component]];
}

// Whether an output belongs to this vertex. In a geometry shader each stream has its own.
static inline bool vertex_has(const Runner *runner, size_t vertex, const Result *output)
{
    return !runner->is_geometry || output->streams >> runner->streams[vertex] & 1;
}

static inline uint32_t vertices_of(const Runner *runner, size_t invocation)
{
    return runner->is_geometry ? runner->emitted[invocation] : 1;
}
