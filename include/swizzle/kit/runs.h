/* Running one shader from settings, with its results as data. Include <swizzle/kit.h>. */
#ifndef SWIZZLE_KIT_RUNS_H
#define SWIZZLE_KIT_RUNS_H

#include <swizzle/kit/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A shader with its inputs, constants and resources. A run is one invocation, one for each instance of a
 * geometry shader, or a dispatch of a compute shader. For one thread at a time, except for
 * swz_runner_cancel. */
typedef struct swz_runner swz_runner;

typedef struct swz_runner_options {
    size_t size;
    const swz_setting *settings; /* where two values overlap, the later wins */
    const char *const *shown;    /* registers whose final values are results too; not for a compute shader */
    uint32_t setting_count, shown_count;
    const uint32_t *groups;         /* the x, y and z of a dispatch; NULL: one group */
    const swz_watch_options *watch; /* its stage is ignored; an id is an instance, or a compute thread */
} swz_runner_options;

/* Reads the files that the settings name. The caller owns the runner, which copies the options and their
 * strings, and borrows the kit and the shader. */
SWZ_API swz_status swz_runner_create(const swz_kit *kit, const swz_shader *shader,
                                     const swz_runner_options *options, swz_runner **runner,
                                     swz_diagnostics *diagnostics);
SWZ_API void swz_runner_destroy(swz_runner *runner);

/* Each run finds the UAVs as the last one left them. */
SWZ_API swz_status swz_runner_run(swz_runner *runner, swz_diagnostics *diagnostics);
/* As swz_batch_cancel. */
SWZ_API void swz_runner_cancel(swz_runner *runner);

typedef struct swz_runner_info {
    uint32_t instances;    /* of a geometry shader, unless a setting gives vGSInstanceID; otherwise 1 */
    uint32_t is_discarded; /* the last run discarded its pixel */
} swz_runner_info;

/* It lives as long as the runner. */
SWZ_API const swz_runner_info *swz_runner_get_info(const swz_runner *runner);

/* What the functions below return belongs to the runner, and lasts until it runs again. Each gives NULL past
 * the end, and unless the last run succeeded. */

/* The components of a semantic count from where it starts in its register. */
typedef struct swz_result {
    const char *name;
    uint32_t mask; /* the components that have a value */
    uint32_t words[4];
    swz_type types[4];
    const char *semantics[4]; /* each may be NULL */
} swz_result;

typedef struct swz_emitted_vertex {
    uint32_t stream;
    uint32_t strip; /* of that stream, from 0 */
} swz_emitted_vertex;

/* The vertices that an instance of a geometry shader emitted. */
SWZ_API const swz_emitted_vertex *swz_runner_emitted(const swz_runner *runner, uint32_t instance,
                                                     uint32_t vertex);
/* The outputs of such a vertex: those of its stream. For other stages, `instance` and `vertex` are 0. */
SWZ_API const swz_result *swz_runner_output(const swz_runner *runner, uint32_t instance, uint32_t vertex,
                                            size_t index);
/* The `shown` registers, each once, as that instance left them. */
SWZ_API const swz_result *swz_runner_shown(const swz_runner *runner, uint32_t instance, size_t index);

typedef struct swz_uav_contents {
    const char *name;             /* as its setting has it */
    const swz_resource *resource; /* for its shape and counter */
    const uint32_t
        *words; /* of the first level, unpacked: x varies fastest, then y, then the slice or layer */
    size_t elements;
    uint32_t columns; /* words in an element */
    swz_type type;
} swz_uav_contents;

/* The UAVs that the settings bind, in their order. */
SWZ_API const swz_uav_contents *swz_runner_uav(const swz_runner *runner, size_t index);

#ifdef __cplusplus
}
#endif

#endif
