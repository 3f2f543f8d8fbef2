/* Status codes, diagnostics and the context. Include <swizzle/swizzle.h>. */
#ifndef SWIZZLE_CORE_H
#define SWIZZLE_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define SWZ_API __attribute__((visibility("default")))
#else
#define SWZ_API
#endif

#ifdef __cplusplus
template <class T> inline T swz_init()
{
    T options = T();
    options.size = sizeof(T);
    return options;
}
#define SWZ_INIT(type) swz_init<type>()
extern "C" {
#else
/* An option struct with its size set and every default: `swz_run_options o = SWZ_INIT(swz_run_options);` */
#define SWZ_INIT(type) ((type){.size = sizeof(type)})
#endif

typedef enum swz_status {
    SWZ_OK,
    SWZ_ERROR_ARGUMENT,    /* the call is wrong: a NULL handle, a name that does not exist */
    SWZ_ERROR_SHADER,      /* the shader is malformed or breaks a rule */
    SWZ_ERROR_UNSUPPORTED, /* valid, but beyond this build or this CPU */
    SWZ_ERROR_LIMIT,       /* beyond one of the documented limits */
    SWZ_ERROR_STEPS,       /* a loop ran past max_steps */
    SWZ_ERROR_CANCELLED,
    SWZ_ERROR_MEMORY,
    SWZ_ERROR_STOPPED, /* at a NaN or an infinity, as stop_on asked */
    SWZ_ERROR_INPUT    /* a scene, table, image or setting is malformed, or a file cannot be read */
} swz_status;

/* Both return static strings, from any thread. The version is "MAJOR.MINOR.PATCH". */
SWZ_API const char *swz_version(void);
SWZ_API const char *swz_status_text(swz_status status);

/* ---- Context ---- */

/* Holds the allocator, the worker threads and the JIT. Any thread may use it until it is destroyed. */
typedef struct swz_context swz_context;

typedef enum swz_vector_unit {
    SWZ_VECTOR_BEST,
    SWZ_VECTOR_BASELINE, /* SSE2, or NEON on AArch64 */
    SWZ_VECTOR_AVX2,
    SWZ_VECTOR_AVX512
} swz_vector_unit;

#define SWZ_DEFAULT_CODE_BUDGET (64u << 20)

typedef struct swz_context_options {
    size_t size;
    /* 0: one for each CPU that the affinity mask and the cgroup's quota allow. Workers start when a run first
     * needs them, and block all signals but those of faults, such as SIGSEGV. */
    uint32_t threads;
    swz_vector_unit vector_unit; /* one that the CPU lacks is SWZ_ERROR_UNSUPPORTED */
    void *user;                  /* the first argument of the hooks below */

    /* In place of malloc and free: give both or neither. Any thread may call them. The compiler does not. */
    void *(*allocate)(void *user, size_t bytes);
    void (*release)(void *user, void *memory);

    /* In place of our own workers: call job(argument, i) once for each i below `count`, on any
     * threads and in any order, and return when all have returned. */
    void (*parallel_for)(void *user, uint32_t count, void (*job)(void *argument, uint32_t i), void *argument);

    const char *jit_module; /* path of the JIT module; NULL finds it from the library's location */

    /* The bytes of prepared and compiled code to keep, for all shaders together. Past them, the code unused
     * for longest is freed, though never that of a live batch's or pipeline's latest calls. 0:
     * SWZ_DEFAULT_CODE_BUDGET. */
    size_t code_budget;

    /* The JIT compiles on threads of its own, whatever `threads` and `parallel_for` are. Not 0: it starts
     * none. SWZ_ENGINE_JIT and the calls that prepare then compile on the calling thread, and SWZ_ENGINE_AUTO
     * interprets all that was not prepared. */
    uint32_t no_compiler_threads;
    uint32_t reserved; /* 0 */
} swz_context_options;

/* The caller owns the context. It copies the options; `user` must outlive it. Neither destroying it nor
 * ending the process waits for a compile. */
SWZ_API swz_status swz_context_create(const swz_context_options *options, swz_context **context);
SWZ_API void swz_context_destroy(swz_context *context);

/* What the options resolved to. */
SWZ_API uint32_t swz_context_threads(const swz_context *context);
SWZ_API swz_vector_unit swz_context_vector_unit(const swz_context *context);

/* As malloc and free, with the context's allocator: for libraries that are built on this one. */
SWZ_API void *swz_context_allocate(const swz_context *context, size_t bytes);
SWZ_API void swz_context_release(const swz_context *context, void *memory);

/* ---- Diagnostics ---- */

/* A list of messages, for one thread at a time. */
typedef struct swz_diagnostics swz_diagnostics;

typedef enum swz_severity { SWZ_SEVERITY_ERROR, SWZ_SEVERITY_WARNING, SWZ_SEVERITY_NOTE } swz_severity;

typedef struct swz_diagnostic {
    swz_severity severity;
    const char *rule; /* a stable name, such as "unknown-mnemonic" */
    const char *message;
    const char *file;        /* NULL when the message concerns no file */
    uint32_t line, column;   /* from 1, the column in bytes; 0 when unknown */
    uint32_t offset;         /* in bytes: what locates a message about bytecode */
    const char *source_line; /* the text of that line, or NULL */
    const char *text;        /* all of the above, ready to print: ends in a newline, safe on a terminal */
    uint32_t listing_line;   /* of a message about bytecode: its line in SWZ_LISTING_EXACT, or 0 */
} swz_diagnostic;

/* The caller owns the list. The list owns its messages, until it is cleared or destroyed. */
SWZ_API swz_status swz_diagnostics_create(swz_context *context, swz_diagnostics **diagnostics);
SWZ_API void swz_diagnostics_destroy(swz_diagnostics *diagnostics);
SWZ_API void swz_diagnostics_clear(swz_diagnostics *diagnostics);
SWZ_API size_t swz_diagnostics_count(const swz_diagnostics *diagnostics);
/* NULL past the end. */
SWZ_API const swz_diagnostic *swz_diagnostics_get(const swz_diagnostics *diagnostics, size_t index);
/* Appends a copy of a message from another list, or of the caller's own. `size` is sizeof *message. It needs
 * a rule and a message. A NULL `text` is made from the rest, with `source_line` as the whole line. */
SWZ_API swz_status swz_diagnostics_add(swz_diagnostics *diagnostics, const swz_diagnostic *message,
                                       size_t size);

/* ---- How shaders run ---- */

typedef enum swz_engine {
    SWZ_ENGINE_AUTO, /* interprets; once compiling pays, compiles on another thread and then switches */
    SWZ_ENGINE_INTERP,
    SWZ_ENGINE_JIT /* waits for the compiler */
} swz_engine;

typedef enum swz_float_rules {
    SWZ_FLOAT_D3D, /* in SM1-3, zero times anything is 0 and log(0) is -FLT_MAX */
    SWZ_FLOAT_IEEE
} swz_float_rules;

typedef enum swz_precision {
    SWZ_PRECISION_FULL,
    SWZ_PRECISION_LOW /* expp, logp, _pp and minimum precision are as coarse as Direct3D allows */
} swz_precision;

#define SWZ_STOP_ON_NAN 1u
#define SWZ_STOP_ON_INFINITY 2u

#define SWZ_DEFAULT_MAX_STEPS 20000000u

typedef struct swz_run_options {
    size_t size;
    /* The instructions that one invocation may spend in a loop, the loops inside it included.
     * 0: SWZ_DEFAULT_MAX_STEPS. From 2^31 up there is no limit. */
    uint64_t max_steps;
    swz_engine engine;
    swz_float_rules float_rules;
    swz_precision precision;
    uint32_t
        stop_on; /* SWZ_STOP_ON_ bits: an instruction that makes one ends the run with SWZ_ERROR_STOPPED */
    uint32_t unoptimized; /* not 0: skip the optimisation passes, which changes no result */
    uint32_t reserved;    /* 0; fills the struct, so that a later field never lands in padding */
} swz_run_options;

/* For swz_batch_prepare and its kin. */
typedef struct swz_prepare_options {
    size_t size;
    uint32_t background; /* not 0: start the compiler, but do not wait for it */
    uint32_t reserved;   /* 0 */
} swz_prepare_options;

#ifdef __cplusplus
}
#endif

#endif
