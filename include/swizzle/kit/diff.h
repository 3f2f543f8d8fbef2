/* Comparing two shaders on seeded inputs, as docs/debugging.md describes. Include <swizzle/kit.h>. */
#ifndef SWIZZLE_KIT_DIFF_H
#define SWIZZLE_KIT_DIFF_H

#include <swizzle/kit/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The classes of input, from the mildest to the harshest. */
typedef enum swz_diff_class {
    SWZ_DIFF_ORDINARY,
    SWZ_DIFF_SIGNED,
    SWZ_DIFF_LITERALS,
    SWZ_DIFF_TIES,
    SWZ_DIFF_ZEROS,
    SWZ_DIFF_EXTREME,
    SWZ_DIFF_NON_FINITE
} swz_diff_class;

typedef struct swz_diff_class_info {
    const char *name;        /* "ordinary" */
    const char *description; /* "between 0 and 1" */
} swz_diff_class_info;

/* Static, for any thread. NULL past the last class. */
SWZ_API const swz_diff_class_info *swz_diff_class_get_info(swz_diff_class input_class);

/* Called before each trial. `done` stays at `count` while the example is shrunk. False ends the call with
 * SWZ_ERROR_CANCELLED, and no message. */
typedef bool swz_diff_progress_handler(void *user, uint32_t done, uint32_t count);

#define SWZ_DEFAULT_DIFF_COUNT 2000u

typedef struct swz_diff_options {
    size_t size;
    const char *names[2];        /* of the shaders, for messages; NULL: "A" and "B" */
    const swz_setting *settings; /* for both shaders, in place of seeded values */
    const char *const *ignore;   /* outputs to leave out */
    const char *const *clamp;    /* outputs to compare only between 0 and 1 */
    const float *range;          /* the lowest and the highest float to try, both finite; NULL: any */
    const uint32_t *groups;      /* the x, y and z of a dispatch; NULL: one group */
    swz_diff_progress_handler *progress;
    void *user;
    uint64_t seed;
    uint32_t setting_count, ignore_count, clamp_count;
    uint32_t count;  /* of trials; 0: SWZ_DEFAULT_DIFF_COUNT */
    uint32_t inputs; /* the classes to try, each as 1 << swz_diff_class; 0: all */
    uint32_t finite; /* not 0: try no infinities or NaN */
    uint32_t ulps;   /* floats agree if they are at most this many steps apart, */
    float tolerance; /* or at most this far apart */
} swz_diff_options;

/* The findings of a comparison. Any number of threads may read them at once. */
typedef struct swz_diff swz_diff;

/* Runs both shaders with the kit's run options, less `stop_on`. If `b` is NULL, compares `a` at full
 * precision with itself at low precision. A difference is no error; it is SWZ_ERROR_STEPS if neither shader
 * ends in any trial. The caller owns the findings, which borrow the kit, and nothing else. */
SWZ_API swz_status swz_diff_shaders(const swz_kit *kit, const swz_shader *a, const swz_shader *b,
                                    const swz_diff_options *options, swz_diff **diff,
                                    swz_diagnostics *diagnostics);
SWZ_API void swz_diff_destroy(swz_diff *diff);

/* What the functions below return belongs to the findings. */

typedef struct swz_diff_tally {
    uint32_t agreed, differed;
    uint32_t unfinished; /* neither shader ended, so nothing was compared */
} swz_diff_tally;

/* How far apart results are, from the least telling to the most. */
typedef enum swz_mismatch {
    SWZ_MISMATCH_NONE,
    SWZ_MISMATCH_ROUNDING,   /* under one part in a thousand */
    SWZ_MISMATCH_NON_FINITE, /* one shader gives an infinity or a NaN */
    SWZ_MISMATCH_PLAIN
} swz_mismatch;

/* What makes one shader give its results in the example. The kit's other options and the groups stay. */
typedef struct swz_diff_replay {
    const swz_setting *settings;
    uint32_t setting_count;
    swz_precision precision;
    uint64_t max_steps; /* 0 if the default serves */
} swz_diff_replay;

/* The most telling trial that differed, with as few and as simple values as still show it. */
typedef struct swz_diff_example {
    swz_diff_class input_class; /* of the trial that it was shrunk from */
    swz_mismatch mismatch;      /* the worst of its differences */
    uint64_t difference_count;  /* swz_diff_difference has the first 8 */
    const swz_diff_replay *replays[2];
    uint32_t only_one_ended; /* the other shader reached the step limit */
} swz_diff_example;

typedef struct swz_diff_info {
    swz_diff_tally total;
    double largest_gap;              /* between finite floats, allowed or not */
    uint64_t max_steps;              /* that each unfinished trial had, at the least */
    const swz_diff_example *example; /* NULL if no trial differed */
} swz_diff_info;

SWZ_API const swz_diff_info *swz_diff_get_info(const swz_diff *diff);
/* NULL past the last class. */
SWZ_API const swz_diff_tally *swz_diff_class_tally(const swz_diff *diff, swz_diff_class input_class);

typedef struct swz_diff_value {
    uint32_t exists; /* 0: this shader does not write it */
    swz_type type;
    uint32_t word;
} swz_diff_value;

typedef struct swz_difference {
    const char *name; /* "COLOR0.x", "discarded", "vertex 1 POSITION0.y", "u0 word 5" */
    swz_diff_value values[2];
} swz_difference;

/* A difference of the example. NULL past those that were kept. */
SWZ_API const swz_difference *swz_diff_difference(const swz_diff *diff, size_t index);

#ifdef __cplusplus
}
#endif

#endif
