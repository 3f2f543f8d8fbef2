// Targets that load text or bytecode of any stage, unchecked, and run it in ways that must agree.
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier): for MAP_ANONYMOUS

#include "fuzz/machine.h"
#include "fuzz/targets.h"
#include "support/same_words.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_STEPS = 200 };
enum { DRAWS = 1, IEEE = 2, LOW_PRECISION = 4, VECTOR_UNIT = 8, WATCHED = 16, SHOWN = 32, LINES = 13 };

static Trial first_trial(Span input)
{
    unsigned choice = variation(input);
    return (Trial){.options = {.size = sizeof(swz_run_options),
                               .max_steps = MAX_STEPS,
                               .engine = SWZ_ENGINE_INTERP,
                               .float_rules = choice & IEEE ? SWZ_FLOAT_IEEE : SWZ_FLOAT_D3D,
                               .precision = choice & LOW_PRECISION ? SWZ_PRECISION_LOW : SWZ_PRECISION_FULL},
                   .draws_pixels = choice & DRAWS};
}

static swz_status status_of(swz_context *context, const swz_shader *shader, Trial trial)
{
    Outcome outcome = run_trial(context, shader, &trial);
    free(outcome.results.data);
    return outcome.status;
}

// The bits of a NaN are free, and integer instructions can carry them into any result.
static bool meets_nan(swz_context *context, const swz_shader *shader, Trial trial)
{
    trial.options.stop_on = SWZ_STOP_ON_NAN;
    return status_of(context, shader, trial) == SWZ_ERROR_STOPPED;
}

static bool agree(swz_context *context, const swz_shader *shader, Trial first, Trial second)
{
    Outcome a = run_trial(context, shader, &first), b = run_trial(context, shader, &second);
    bool is_same = a.status == b.status &&
                   (a.status != SWZ_OK || (a.results.size == b.results.size &&
                                           same_words(a.results.data, b.results.data, a.results.size)));
    // Size decides whether a shader is within the limits of the IR and the JIT.
    bool is_beyond = b.status == SWZ_ERROR_LIMIT || b.status == SWZ_ERROR_UNSUPPORTED;
    is_same = is_same || is_beyond || a.may_race || meets_nan(context, shader, first);
    free(a.results.data);
    free(b.results.data);
    return is_same && !a.blames_swizzle && !b.blames_swizzle;
}

const char *fuzz_execute(swz_context *context, Span input)
{
    swz_shader *shader;
    if (swz_shader_load(context, input.data, input.length, NULL, &shader, NULL) != SWZ_OK)
        return NULL;
    Trial trial = first_trial(input), other = trial;
    other.options.unoptimized = true;
    bool is_same = agree(context, shader, trial, other);
    trial.is_watched = variation(input) & WATCHED;
    trial.options.stop_on = trial.is_watched ? 0 : SWZ_STOP_ON_NAN | SWZ_STOP_ON_INFINITY;
    trial.shown_line = variation(input) & SHOWN ? 1 + input.length % LINES : 0;
    status_of(context, shader, trial);
    swz_shader_destroy(shader);
    return is_same ? NULL : "the passes change no result";
}

// Sanitizers do not see into compiled code, so each block lies between pages that fault.
typedef struct Mapping {
    _Alignas(max_align_t) char *start;
    size_t size;
} Mapping;

static void *allocate_guarded(void *user, size_t bytes)
{
    size_t page = sysconf(_SC_PAGESIZE);
    size_t used = (bytes + 2 * sizeof(Mapping) - 1) / sizeof(Mapping) * sizeof(Mapping);
    size_t open = (used + page - 1) / page * page, size = open + 2 * page;
    char *start = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED || mprotect(start + page, open, PROT_READ | PROT_WRITE) != 0)
        abort();
    Mapping *mapping = (Mapping *)(start + page + open - used);
    *mapping = (Mapping){start, size};
    return mapping + 1;
}

static void release_guarded(void *user, void *memory)
{
    const Mapping *mapping = (Mapping *)memory - 1;
    munmap(mapping->start, mapping->size);
}

const char *fuzz_jit(swz_context *unguarded, Span input)
{
    swz_context_options options = {.size = sizeof options,
                                   .threads = 1,
                                   .vector_unit = variation(input) / VECTOR_UNIT %
                                                  (swz_context_vector_unit(unguarded) + 1),
                                   .allocate = allocate_guarded,
                                   .release = release_guarded};
    swz_context *context;
    if (swz_context_create(&options, &context) != SWZ_OK)
        return "a context can be made";
    Trial trial = first_trial(input), compiled = trial;
    compiled.options.engine = SWZ_ENGINE_JIT;
    swz_shader *shader;
    bool is_same = swz_shader_load(context, input.data, input.length, NULL, &shader, NULL) != SWZ_OK ||
                   agree(context, shader, trial, compiled);
    swz_shader_destroy(shader);
    swz_context_destroy(context);
    return is_same ? NULL : "the engines agree";
}
