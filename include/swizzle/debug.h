/* Watching a shader run: stepping, reading and changing registers, and stopping at a NaN.
 * Include <swizzle/swizzle.h>. What is watched runs on the interpreter, from the usual lowering. */
#ifndef SWIZZLE_DEBUG_H
#define SWIZZLE_DEBUG_H

#include <swizzle/batch.h>
#include <swizzle/pipeline.h>

#ifdef __cplusplus
extern "C" {
#endif

/* An invocation paused in a step handler, for one thread at a time. It, and all that it gives, lasts for the
 * call. */
typedef struct swz_invocation swz_invocation;

/* A register that an instruction read or wrote. */
typedef struct swz_access {
    const char *name; /* with relative indices worked out, as swz_invocation_read takes it: "c12", "x0[3]" */
    const char *operand; /* as the instruction has it: "-c8[a0.x].yyzw" */
    uint32_t mask;       /* the components of the register */
    swz_type type;
    uint32_t words[4]; /* by the register's components, before a source's swizzle and modifier */
    uint32_t feeds[4]; /* of a read: for each of those, the components of the results that depend on it */
} swz_access;

typedef enum swz_step_kind {
    SWZ_STEP_BEFORE, /* the instruction is about to run */
    SWZ_STEP_AFTER,  /* it has run, and has its accesses */
    SWZ_STEP_END     /* the invocation has ended; there is no instruction */
} swz_step_kind;

/* Declarations are not steps. What divides or closes a block is one when the line above it runs into it.
 *
 * An id's unused words are 0. In a batch it is the row. In a pipeline it is a vertex's ID and instance; a
 * patch's primitive ID, which all its domain points share; a geometry shader's primitive ID and instance; a
 * pixel's x and y, and its sample if the shader runs for each; or a thread's place in the dispatch. */
typedef struct swz_step {
    swz_step_kind kind;
    swz_stage stage;
    const swz_shader *shader;
    uint32_t id[3];   /* the row, vertex or primitive; a pixel's x, y and sample; a thread's x, y and z */
    uint64_t number;  /* of instructions that this invocation ran before this one */
    const char *file; /* for bytecode, the line is that of its listing */
    uint32_t line;
    uint32_t is_included; /* the line is one of an included file, not of swz_shader_text */
    const char *text;     /* of the instruction */
    uint32_t depth;       /* calls in progress */
    uint32_t is_branch;   /* it decides which instructions run: a test, loop, switch, call or return */
    uint32_t read_count, write_count;
    uint32_t is_discarded;
    uint32_t emitted;     /* vertices so far */
    uint32_t instruction; /* its index for swz_instructions_get; SWZ_NO_INSTRUCTION at the end */
} swz_step;

#define SWZ_NO_INSTRUCTION UINT32_MAX

/* Returning false ends the run with SWZ_ERROR_CANCELLED. */
typedef bool swz_step_handler(void *user, swz_invocation *invocation, const swz_step *step);

typedef struct swz_watch_options {
    size_t size;
    swz_step_handler *handler; /* called on the thread that started the run */
    void *user;
    swz_stage stage;   /* ignored by a batch */
    uint32_t every;    /* not 0: every invocation, each from start to end in turn (batches only) */
    uint32_t id[3];    /* otherwise the invocations with this id. Others run unseen, its quad and group too */
    uint32_t reserved; /* 0 */
} swz_watch_options;

/* Copies the options for later runs; NULL stops watching. A handler must not call these. Invocations that
 * share the id are watched in turn, each from its step 0. A pixel that is only a helper is not watched. */
SWZ_API swz_status swz_batch_watch(swz_batch *batch, const swz_watch_options *options,
                                   swz_diagnostics *diagnostics);
SWZ_API swz_status swz_pipeline_watch(swz_pipeline *pipeline, const swz_watch_options *options,
                                      swz_diagnostics *diagnostics);

/* NULL past the end. */
SWZ_API const swz_access *swz_invocation_reads(const swz_invocation *invocation, size_t index);
SWZ_API const swz_access *swz_invocation_writes(const swz_invocation *invocation, size_t index);

/* The line of the call at that depth, the outermost first; 0 past the end. */
SWZ_API uint32_t swz_invocation_caller(const swz_invocation *invocation, size_t depth);

/* Reads the words that a name holds now, at most `capacity`, and sets `count`. Besides the names of
 * swz_shader_find, "g0[5]" is a word of raw shared memory, or an element of structured. */
SWZ_API swz_status swz_invocation_read(const swz_invocation *invocation, const char *name, uint32_t *words,
                                       size_t capacity, size_t *count, swz_diagnostics *diagnostics);

/* Changes the name's first `count` words: an input or constant for the rest of this invocation, any other
 * register until the shader next writes it, and shared memory for the whole group. aL and the instance IDs
 * of a hull shader cannot be changed. */
SWZ_API swz_status swz_invocation_write(swz_invocation *invocation, const char *name, const uint32_t *words,
                                        size_t count, swz_diagnostics *diagnostics);

/* The first line of swz_shader_text, from `line` on, with an instruction that makes a step; 0 if none has. */
SWZ_API uint32_t swz_shader_next_line(const swz_shader *shader, uint32_t line);

/* The reflected name or semantic of a register's component, such as "bones[2]" for "c14", or NULL. */
SWZ_API const char *swz_invocation_describe(swz_invocation *invocation, const char *name);

#ifdef __cplusplus
}
#endif

#endif
