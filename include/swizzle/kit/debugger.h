/* Stepping through an invocation of a shader, alone or in a scene, with calls that return.
 * Include <swizzle/kit.h>. docs/debugging.md describes what each motion does. */
#ifndef SWIZZLE_KIT_DEBUGGER_H
#define SWIZZLE_KIT_DEBUGGER_H

#include <swizzle/kit/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* For one thread at a time, except for swz_debugger_interrupt.
 *
 * Between calls the run waits on a thread of the debugger's own. The kit's file callbacks and the context's
 * hooks are called on that thread too, but only while a call below waits for it. Without that thread they are
 * called on the caller's, and each call that moves or looks at registers runs again from the start.
 *
 * Each list below is an array of pointers that ends with NULL. */
typedef struct swz_debugger swz_debugger;

typedef struct swz_debugger_options {
    size_t size;
    const swz_setting *settings;
    /* Three words, as in swz_step; messages call them `pixel`, `vertex`, `thread` or `primitive`. NULL is
     * 0, 0, 0. A pixel or vertex shader with an id is drawn over a quad; without one it runs once. */
    const uint32_t *id;
    const uint32_t *dispatch; /* three counts of groups, for a compute shader alone; NULL is 1, 1, 1 */
    uint32_t setting_count;
    /* Bit n allows swz_stage n; 0 allows all. The first that the scene runs is debugged, in the order pixel,
     * compute, vertex, geometry, hull, domain. */
    uint32_t stages;
    uint32_t draw;          /* not 0: only this draw or dispatch of a scene, from 1 */
    uint32_t width, height; /* not 0: the size of every target */
    uint32_t is_threadless; /* not 0: start no thread, as happens where none can be started */
} swz_debugger_options;

/* The source is a shader or a scene. Nothing runs until SWZ_MOVE_RESTART. Of the kit's run options, `stop_on`
 * acts as a breakpoint, and a `max_steps` of 0 is 1,000,000. The caller owns the debugger, which copies the
 * options and borrows the kit. */
SWZ_API swz_status swz_debugger_create(const swz_kit *kit, const swz_source *source,
                                       const swz_debugger_options *options, swz_debugger **debugger,
                                       swz_diagnostics *diagnostics);
SWZ_API void swz_debugger_destroy(swz_debugger *debugger);

/* ---- Values ---- */

/* What a name holds or held. */
typedef struct swz_reading {
    const char *name;        /* "c4.xy" */
    const char *description; /* its reflected name or semantic, or NULL */
    const uint32_t *words;
    const swz_type *types; /* of each word: as declared, or else as an instruction wrote it */
    uint32_t count;
} swz_reading;

/* One run of an instruction. */
typedef struct swz_record {
    const swz_instruction *instruction;
    const swz_reading *const *reads, *const *writes;
    /* The earlier runs that swz_debugger_why leaves out after this one, and the span of their lines. */
    uint32_t skipped, first_skipped_line, last_skipped_line;
} swz_record;

/* ---- Breakpoints and watches ---- */

/* It lasts as long as the debugger. */
typedef struct swz_breakpoint {
    uint32_t number;  /* from 1 */
    uint32_t line;    /* 0 for a watch */
    const char *name; /* what a watch reads; NULL for a breakpoint */
} swz_breakpoint;

/* These need a paused invocation. A breakpoint goes to the first line with an instruction from `line` on.
 * A watch takes what swz_debugger_read does. `added` may be NULL. */
SWZ_API swz_status swz_debugger_break(swz_debugger *debugger, uint32_t line, const swz_breakpoint **added,
                                      swz_diagnostics *diagnostics);
SWZ_API swz_status swz_debugger_watch(swz_debugger *debugger, const char *name, const swz_breakpoint **added,
                                      swz_diagnostics *diagnostics);
/* False if none has that number. */
SWZ_API bool swz_debugger_delete(swz_debugger *debugger, uint32_t number);
/* Both kinds, the oldest first. NULL past the end. */
SWZ_API const swz_breakpoint *swz_debugger_breakpoint(const swz_debugger *debugger, size_t index);

/* ---- Moving ---- */

typedef enum swz_motion {
    SWZ_MOVE_RESTART,  /* to the first instruction, undoing each swz_debugger_write */
    SWZ_MOVE_STEP,     /* `count` instructions */
    SWZ_MOVE_NEXT,     /* likewise, with a call as one instruction */
    SWZ_MOVE_FINISH,   /* until this call returns */
    SWZ_MOVE_CONTINUE, /* to a breakpoint, a watch or the invocation's end */
    SWZ_MOVE_BACK      /* `count` instructions, undoing the writes that it passes */
} swz_motion;

/* A `count` of 0 is 1. From an invocation's end, going on comes to the next with the same id. If the run
 * fails, as with SWZ_ERROR_STEPS, the debugger is paused at the last instruction reached; after
 * SWZ_ERROR_MEMORY, nowhere. Being interrupted is no failure. */
SWZ_API swz_status swz_debugger_move(swz_debugger *debugger, swz_motion motion, uint64_t count,
                                     swz_diagnostics *diagnostics);

/* From any thread or a signal handler: the move in progress, if there is one, stops at its next step. A
 * second call gives up waiting for that step, as when the rest of a group never reaches a barrier. */
SWZ_API void swz_debugger_interrupt(swz_debugger *debugger);

#define SWZ_PAUSE_NAN SWZ_STOP_ON_NAN /* the last instruction wrote one and read none */
#define SWZ_PAUSE_INFINITY SWZ_STOP_ON_INFINITY
#define SWZ_PAUSE_BREAKPOINT 0x100u
#define SWZ_PAUSE_WATCH 0x200u
#define SWZ_PAUSE_END 0x400u /* of the invocation */
#define SWZ_PAUSE_INTERRUPTED 0x800u
#define SWZ_PAUSE_NOTHING_MORE 0x1000u /* the move found no later instruction, and stayed */

typedef struct swz_hit {
    const swz_breakpoint *breakpoint;
    const swz_reading *before, *after; /* NULL unless it is a watch */
} swz_hit;

/* Where the debugger is, and why. */
typedef struct swz_pause {
    uint32_t reasons;       /* SWZ_PAUSE_ bits; 0 if the motion just ran its course */
    uint32_t is_last;       /* a move has found that nothing runs after this */
    const swz_step *step;   /* SWZ_STEP_BEFORE or SWZ_STEP_END; NULL when no invocation is paused */
    uint64_t position;      /* how many steps lead here from the start; an invocation's end is one too */
    const char *invocation; /* "pixel 3,4", "instance 1"; NULL for the only one of a shader that runs once */
    uint32_t draw;          /* a scene's draw or dispatch, from 1; 0 without a scene */
    uint32_t previous_line; /* of the last instruction that ran */
    const swz_hit *const *hits;
    const swz_record *producer; /* of the NaN or infinity, or NULL */
    /* The next instruction, then each call in progress from the innermost. Empty at the end. */
    const swz_instruction *const *backtrace;
} swz_pause;

/* It lasts until the next move. Its shader and instructions last as long as the debugger. */
SWZ_API const swz_pause *swz_debugger_get_pause(const swz_debugger *debugger);

/* ---- Registers ----
 * These need a paused invocation. A result belongs to the debugger, and lasts until the next call that takes
 * diagnostics. */

/* Takes the names of swz_invocation_read, with any swizzle. */
SWZ_API swz_status swz_debugger_read(swz_debugger *debugger, const char *name, const swz_reading **reading,
                                     swz_diagnostics *diagnostics);
/* As swz_invocation_write. */
SWZ_API swz_status swz_debugger_write(swz_debugger *debugger, const char *name, const uint32_t *words,
                                      size_t count, swz_diagnostics *diagnostics);

typedef struct swz_vertex_record {
    uint32_t stream, line;
    const swz_reading *const *outputs;
} swz_vertex_record;

typedef struct swz_registers {
    const swz_reading *const *inputs, *const *outputs;
    const swz_reading *const *temporaries;    /* those that have been written */
    const swz_vertex_record *const *vertices; /* of a geometry shader, so far */
} swz_registers;

SWZ_API swz_status swz_debugger_registers(swz_debugger *debugger, const swz_registers **registers,
                                          swz_diagnostics *diagnostics);

#define SWZ_ORIGIN_START 1u     /* an input, a constant, or what nothing has written */
#define SWZ_ORIGIN_WRITE 2u     /* swz_debugger_write */
#define SWZ_ORIGIN_ELSEWHERE 4u /* a change outside this invocation's instructions */
#define SWZ_ORIGIN_FORGOTTEN 8u /* an instruction older than the history */

typedef struct swz_explanation {
    const swz_record *const *records; /* the newest first, with only the components that feed the value */
    uint32_t origins;                 /* SWZ_ORIGIN_ bits: where the chains end */
} swz_explanation;

/* The instructions that produced the value of one register, or of some of its components. Unless
 * `runs_per_line` is 0, a line has at most that many records; its earlier runs are followed and counted. */
SWZ_API swz_status swz_debugger_why(swz_debugger *debugger, const char *name, uint32_t runs_per_line,
                                    const swz_explanation **explanation, swz_diagnostics *diagnostics);

#ifdef __cplusplus
}
#endif

#endif
