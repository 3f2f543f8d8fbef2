// The calls of swizzle/kit/debugger.h: checks their arguments, and gives their work to the session.
#include "debugger/session.h"
#include "debugger/why.h"

struct swz_debugger {
    Session session;
    Arena results; // of the last call
};

// The arguments of a call, and its result.
typedef struct Call {
    swz_debugger *debugger;
    const char *name;
    const uint32_t *words;
    size_t count;
    uint32_t number;
    const void *result;
} Call;

// ---- Creating ----

typedef struct Creation {
    swz_source source;
    swz_debugger_options options;
    swz_debugger *debugger;
} Creation;

static bool create(Job *job, void *argument)
{
    Creation *creation = argument;
    swz_debugger *debugger = NEW(&job->arena, swz_debugger);
    debugger->results = job_arena(job);
    if (!session_open(&debugger->session, job, creation->source, &creation->options))
        return false;
    creation->debugger = debugger;
    return true;
}

swz_status swz_debugger_create(const swz_kit *kit, const swz_source *source,
                               const swz_debugger_options *options, swz_debugger **debugger,
                               swz_diagnostics *diagnostics)
{
    Creation creation = {0};
    swz_debugger_options *ours = &creation.options;
    if (debugger)
        *debugger = NULL;
    if (!kit || !is_source(source) || !debugger || !copy_options(ours, sizeof *ours, options) ||
        !are_settings(ours->settings, ours->setting_count) || ours->stages > ALL_STAGES ||
        !ours->width != !ours->height)
        return wrong_call(diagnostics, __func__);
    ours->stages = ours->stages ? ours->stages : ALL_STAGES;
    creation.source = *source;
    swz_status status = job_start(kit, diagnostics, create, &creation);
    *debugger = creation.debugger;
    return status;
}

void swz_debugger_destroy(swz_debugger *debugger)
{
    if (!debugger)
        return;
    session_end_run(&debugger->session);
    arena_release(&debugger->results);
    job_destroy(debugger->session.job);
}

// ---- Moving ----

static swz_status refuse(swz_diagnostics *diagnostics, const char *rule, const char *words)
{
    swz_diagnostic message = {.rule = rule, .message = words};
    swz_diagnostics_add(diagnostics, &message, sizeof message);
    return SWZ_ERROR_ARGUMENT;
}

static swz_status refuse_without_pause(swz_diagnostics *diagnostics)
{
    return refuse(diagnostics, "not-running", "no invocation is paused; restart the debugger");
}

swz_status swz_debugger_move(swz_debugger *debugger, swz_motion motion, uint64_t count,
                             swz_diagnostics *diagnostics)
{
    if (!debugger || (unsigned)motion > SWZ_MOVE_BACK)
        return wrong_call(diagnostics, __func__);
    const swz_step *step = debugger->session.pause.step;
    if (!step && motion != SWZ_MOVE_RESTART)
        return refuse_without_pause(diagnostics);
    if (motion == SWZ_MOVE_FINISH && !step->depth)
        return refuse(diagnostics, "no-caller", "no call is in progress; 'continue' runs to the end");
    return session_move(&debugger->session, motion, count ? count : 1, diagnostics);
}

void swz_debugger_interrupt(swz_debugger *debugger)
{
    if (debugger)
        session_interrupt(&debugger->session);
}

const swz_pause *swz_debugger_get_pause(const swz_debugger *debugger)
{
    return debugger ? &debugger->session.pause : NULL;
}

// ---- Registers ----

// The last call's results go only after the work, as its arguments may be among them.
static swz_status visit(Call *call, JobWork *work, swz_diagnostics *diagnostics)
{
    swz_debugger *debugger = call->debugger;
    if (!debugger->session.pause.step)
        return refuse_without_pause(diagnostics);
    Arena earlier = debugger->results;
    debugger->results = job_arena(debugger->session.job);
    swz_status status = session_visit(&debugger->session, diagnostics, work, call);
    arena_release(&earlier);
    return status;
}

static Registers *registers_of(const Call *call)
{
    return &call->debugger->session.tracker.registers;
}

static bool read_name(Job *job, void *argument)
{
    (void)job;
    Call *call = argument;
    call->result = read_register(registers_of(call), &call->debugger->results, call->name, false);
    return call->result;
}

swz_status swz_debugger_read(swz_debugger *debugger, const char *name, const swz_reading **reading,
                             swz_diagnostics *diagnostics)
{
    Call call = {debugger, .name = name};
    swz_status status = debugger && name && reading ? visit(&call, read_name, diagnostics)
                                                    : wrong_call(diagnostics, __func__);
    if (reading)
        *reading = call.result;
    return status;
}

static bool write_name(Job *job, void *argument)
{
    (void)job;
    Call *call = argument;
    return session_write(&call->debugger->session, call->name, call->words, call->count);
}

swz_status swz_debugger_write(swz_debugger *debugger, const char *name, const uint32_t *words, size_t count,
                              swz_diagnostics *diagnostics)
{
    if (!debugger || !name || !words)
        return wrong_call(diagnostics, __func__);
    return visit(&(Call){debugger, .name = name, .words = words, .count = count}, write_name, diagnostics);
}

static bool list_registers(Job *job, void *argument)
{
    (void)job;
    Call *call = argument;
    Arena *arena = &call->debugger->results;
    swz_registers *lists = NEW(arena, swz_registers);
    lists->inputs = read_inputs(registers_of(call), arena);
    lists->outputs = read_outputs(registers_of(call), arena, 0);
    lists->temporaries = read_temporaries(registers_of(call), arena);
    lists->vertices = tracker_vertices(&call->debugger->session.tracker, arena);
    call->result = lists;
    return true;
}

swz_status swz_debugger_registers(swz_debugger *debugger, const swz_registers **registers,
                                  swz_diagnostics *diagnostics)
{
    Call call = {.debugger = debugger};
    swz_status status =
        debugger && registers ? visit(&call, list_registers, diagnostics) : wrong_call(diagnostics, __func__);
    if (registers)
        *registers = call.result;
    return status;
}

static bool explain(Job *job, void *argument)
{
    (void)job;
    Call *call = argument;
    call->result = explain_register(registers_of(call), &call->debugger->results, call->name, call->number);
    return call->result;
}

swz_status swz_debugger_why(swz_debugger *debugger, const char *name, uint32_t runs_per_line,
                            const swz_explanation **explanation, swz_diagnostics *diagnostics)
{
    Call call = {debugger, .name = name, .number = runs_per_line};
    swz_status status = debugger && name && explanation ? visit(&call, explain, diagnostics)
                                                        : wrong_call(diagnostics, __func__);
    if (explanation)
        *explanation = call.result;
    return status;
}

// ---- Breakpoints and watches ----

static bool break_at_line(Job *job, void *argument)
{
    Call *call = argument;
    Session *session = &call->debugger->session;
    uint32_t line = swz_shader_next_line(session->pause.step->shader, call->number);
    if (!line)
        return fail(job, "no-such-line", "this shader has no instruction from line %u on", call->number);
    call->result = add_breakpoint(job, &session->breakpoints, line, NULL);
    return true;
}

swz_status swz_debugger_break(swz_debugger *debugger, uint32_t line, const swz_breakpoint **added,
                              swz_diagnostics *diagnostics)
{
    Call call = {debugger, .number = line};
    swz_status status = !debugger ? wrong_call(diagnostics, __func__)
                        : !debugger->session.pause.step
                            ? refuse_without_pause(diagnostics)
                            : job_run(debugger->session.job, diagnostics, break_at_line, &call);
    if (added)
        *added = call.result;
    return status;
}

static bool watch_name(Job *job, void *argument)
{
    Call *call = argument;
    const swz_reading *value = read_register(registers_of(call), job->scratch, call->name, false);
    call->result = value ? add_breakpoint(job, &call->debugger->session.breakpoints, 0, value) : NULL;
    return call->result;
}

swz_status swz_debugger_watch(swz_debugger *debugger, const char *name, const swz_breakpoint **added,
                              swz_diagnostics *diagnostics)
{
    Call call = {debugger, .name = name};
    swz_status status =
        debugger && name ? visit(&call, watch_name, diagnostics) : wrong_call(diagnostics, __func__);
    if (added)
        *added = call.result;
    return status;
}

bool swz_debugger_delete(swz_debugger *debugger, uint32_t number)
{
    return debugger && delete_breakpoint(&debugger->session.breakpoints, number);
}

const swz_breakpoint *swz_debugger_breakpoint(const swz_debugger *debugger, size_t index)
{
    return debugger ? breakpoint_at(&debugger->session.breakpoints, index) : NULL;
}
