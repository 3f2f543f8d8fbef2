#include "debugger/session.h"

#include "debugger/why.h"

#define NO_POSITION UINT64_MAX

typedef struct Change {
    uint64_t position;
    const char *name;
    const uint32_t *words;
    size_t count;
} Change;

static const swz_hit *const no_hits[] = {NULL};
static const swz_instruction *const no_frames[] = {NULL};

// ---- The user's changes ----

static void forget_changes(Session *session, uint64_t first_position)
{
    while (session->changes.count && LIST_LAST(&session->changes)->position >= first_position) {
        session->changes.count--;
        session->last_position = NO_POSITION;
    }
}

static bool repeat_changes(Session *session, uint64_t position)
{
    for (; session->changes_made < session->changes.count; session->changes_made++) {
        const Change *change = &session->changes.items[session->changes_made];
        if (change->position != position)
            break;
        if (!write_register(&session->tracker.registers, change->name, change->words, change->count))
            return false;
    }
    return true;
}

bool session_write(Session *session, const char *name, const uint32_t *words, size_t count)
{
    Arena *arena = &session->job->arena;
    if (!write_register(&session->tracker.registers, name, words, count))
        return false;
    refresh_watches(&session->breakpoints, &session->tracker.registers);
    LIST_PUSH(arena, &session->changes,
              (Change){session->pause.position, span_copy(arena, span_of(name)),
                       arena_copy(arena, words, count * sizeof *words), count});
    session->changes_made = session->changes.count;
    session->last_position = NO_POSITION;
    session->pause.is_last = false;
    return true;
}

// ---- Inside the step handler ----

static void pause_here(Session *session, uint64_t position)
{
    const swz_step *step = session->step;
    const Tracker *tracker = &session->tracker;
    Request *request = &session->request;
    Arena *arena = session->pause_arena;
    forget_changes(session, position + 1);
    LIST_PUSH(arena, &request->hits, NULL);
    bool has_produced = request->reasons & (SWZ_PAUSE_NAN | SWZ_PAUSE_INFINITY);
    session->pause =
        (swz_pause){.reasons = request->reasons | (step->kind == SWZ_STEP_END ? SWZ_PAUSE_END : 0) |
                               (session->is_interrupted ? SWZ_PAUSE_INTERRUPTED : 0),
                    .is_last = position == session->last_position,
                    .step = tracker_copy_step(tracker, arena, step),
                    .position = position,
                    .invocation = name_invocation(&session->target, arena, step->id),
                    .draw = session->target.scene.name ? session->target.runs : 0,
                    .previous_line = tracker->previous_line,
                    .hits = request->hits.items,
                    .producer = has_produced ? describe_newest_record(&tracker->registers, arena) : NULL,
                    .backtrace = tracker_backtrace(tracker, arena, step)};
    request->is_met = true;
}

static bool motion_has_ended(Request *request, uint32_t depth)
{
    switch (request->goal) {
    case GOAL_STEP: return --request->count == 0;
    case GOAL_NEXT:
        if (depth > request->depth)
            return false;
        request->depth = depth;
        return --request->count == 0;
    case GOAL_FINISH: return depth < request->depth;
    default: return false;
    }
}

static void move_to(Session *session, uint64_t position)
{
    Request *request = &session->request;
    const swz_step *step = session->step;
    request->reasons |= check_breakpoints(&session->breakpoints, &session->tracker.registers, step,
                                          session->pause_arena, &request->hits);
    if (request->reasons || step->kind == SWZ_STEP_END || session->is_interrupted ||
        motion_has_ended(request, step->depth))
        pause_here(session, position);
}

// An interrupt cuts short only a replay that goes back: any other move must not end before where it began.
static void replay_to(Session *session, uint64_t position)
{
    Request *request = &session->request;
    if (position != request->destination && !(request->goal == GOAL_RETURN && session->is_interrupted))
        return;
    request->is_replaying = false;
    refresh_watches(&session->breakpoints, &session->tracker.registers);
    if (request->goal == GOAL_VISIT) {
        request->status = job_run(session->job, session->report, request->visit, request->argument);
        request->is_met = true;
    } else if (request->goal == GOAL_RETURN || session->is_interrupted) {
        pause_here(session, position);
    }
}

static bool take_step(Job *job, void *argument)
{
    Session *session = argument;
    Request *request = &session->request;
    if (!tracker_follow(&session->tracker, session->step))
        return false;
    if (session->step->kind == SWZ_STEP_AFTER) {
        if (job->kit->run.stop_on && !request->is_replaying)
            request->reasons |=
                non_finite_produced(session->tracker.registers.invocation) & job->kit->run.stop_on;
        return true;
    }
    uint64_t position = session->next_position++;
    if (!repeat_changes(session, position))
        return false;
    if (request->is_replaying)
        replay_to(session, position);
    else
        move_to(session, position);
    return true;
}

static bool handle_step(void *user, swz_invocation *invocation, const swz_step *step)
{
    Session *session = user;
    Job *job = session->job;
    if (session->is_given_up)
        return false;
    session->step = step;
    session->tracker.registers.invocation = invocation;
    atomic_store_explicit(&session->is_in_invocation, step->kind != SWZ_STEP_END, memory_order_relaxed);
    if (!job_attempt(job, take_step, session)) {
        session->request.status = job->status;
        session->is_given_up = true;
    } else if (session->request.is_met) {
        job->hides_warnings = true; // each later run would give the same
        if (coroutine_is_active(session->coroutine))
            coroutine_yield(session->coroutine);
        else
            session->is_given_up = true;
    }
    job->report = session->is_given_up ? NULL : session->report;
    session->tracker.registers.invocation = NULL;
    return !session->is_given_up;
}

// ---- Runs ----

static bool run_target(Job *job, void *target)
{
    (void)job;
    return target_run(target);
}

static void run(void *argument)
{
    Session *session = argument;
    session->run_status = job_run(session->job, session->report, run_target, &session->target);
}

void session_end_run(Session *session)
{
    session->is_given_up = true;
    if (coroutine_is_active(session->coroutine))
        coroutine_resume(session->coroutine);
}

// Returns when the request is met or the run has ended.
static void start_or_resume(Session *session)
{
    if (!session->request.is_replaying) {
        coroutine_resume(session->coroutine);
        return;
    }
    session_end_run(session);
    session->next_position = session->changes_made = 0;
    session->is_given_up = false;
    session->is_in_invocation = false;
    if (session->is_threadless || !coroutine_start(session->coroutine, run, session))
        run(session);
}

static void plan_replay(Request *request, uint64_t destination)
{
    request->is_replaying = true;
    request->destination = destination;
}

// Returns whether the run ended by itself, with the request neither met nor failed.
static bool run_out(Session *session)
{
    Request *request = &session->request;
    for (;;) {
        start_or_resume(session);
        if (request->is_met || request->status != SWZ_OK)
            return false;
        if (session->run_status != SWZ_ERROR_CANCELLED || session->is_interrupted)
            return true;
        // An interrupt came too late for an earlier move, and has cancelled this one.
        if (!request->is_replaying)
            plan_replay(request, session->next_position - 1);
    }
}

static bool explain_absence(Job *job, void *target)
{
    (void)job;
    return target_explain_absence(target);
}

// A run that ends, well or badly, takes its registers with it. The next pauses where they were last seen.
static swz_status pursue_motion(Session *session)
{
    Request *request = &session->request;
    swz_status failure = SWZ_OK;
    while (run_out(session)) {
        bool is_interrupted = atomic_exchange(&session->is_interrupted, false);
        bool has_finished = session->run_status == SWZ_OK && !is_interrupted;
        if (session->run_status != SWZ_OK && session->run_status != SWZ_ERROR_CANCELLED)
            failure = session->run_status;
        request->reasons = is_interrupted ? SWZ_PAUSE_INTERRUPTED : has_finished ? SWZ_PAUSE_NOTHING_MORE : 0;
        bool was_coming_back = is_interrupted && request->is_replaying && request->goal != GOAL_RETURN;
        uint64_t reached = was_coming_back ? request->destination + 1 : session->next_position;
        if (!reached && has_finished)
            return job_run(session->job, session->report, explain_absence, &session->target);
        if (!reached || failure == SWZ_ERROR_MEMORY) {
            session->pause.reasons = request->reasons;
            return failure;
        }
        if (has_finished)
            session->last_position = reached - 1;
        request->goal = GOAL_RETURN;
        plan_replay(request, reached - 1);
    }
    return request->status != SWZ_OK ? request->status : failure;
}

// ---- Calls ----

static Request plan_motion(const Session *session, swz_motion motion, uint64_t count)
{
    static const Goal goals[] = {[SWZ_MOVE_STEP] = GOAL_STEP,
                                 [SWZ_MOVE_NEXT] = GOAL_NEXT,
                                 [SWZ_MOVE_FINISH] = GOAL_FINISH,
                                 [SWZ_MOVE_CONTINUE] = GOAL_CONTINUE};
    const swz_pause *pause = &session->pause;
    if (motion == SWZ_MOVE_RESTART || motion == SWZ_MOVE_BACK) {
        uint64_t destination = motion == SWZ_MOVE_BACK ? pause->position - MIN(count, pause->position) : 0;
        return (Request){.goal = GOAL_RETURN, .is_replaying = true, .destination = destination};
    }
    // The next invocation pauses at its start, unless a breakpoint or watch says where.
    bool goes_to_start = pause->step->kind == SWZ_STEP_END &&
                         (motion != SWZ_MOVE_CONTINUE || !breakpoint_at(&session->breakpoints, 0));
    return (Request){.goal = goes_to_start ? GOAL_STEP : goals[motion],
                     .is_replaying = !coroutine_is_active(session->coroutine),
                     .destination = pause->position,
                     .count = goes_to_start ? 1 : count,
                     .depth = pause->step->depth};
}

swz_status session_move(Session *session, swz_motion motion, uint64_t count, swz_diagnostics *diagnostics)
{
    swz_pause *pause = &session->pause;
    session->request = plan_motion(session, motion, count);
    if (pause->is_last && session->request.goal != GOAL_RETURN) {
        pause->reasons = (pause->reasons & SWZ_PAUSE_END) | SWZ_PAUSE_NOTHING_MORE;
        pause->hits = no_hits;
        pause->producer = NULL;
        return SWZ_OK;
    }
    if (motion == SWZ_MOVE_RESTART)
        forget_changes(session, 0);
    *pause = (swz_pause){.hits = no_hits, .backtrace = no_frames};
    arena_release(session->pause_arena);
    session->report = diagnostics;
    session->is_interrupted = false;
    session->is_moving = true;
    swz_status status = pursue_motion(session);
    session->is_moving = false;
    return status;
}

static bool explain_divergence(Job *job, void *argument)
{
    (void)argument;
    return fail(job, "not-repeatable", "the run did not come back to this instruction; has a file changed?");
}

swz_status session_visit(Session *session, swz_diagnostics *diagnostics, JobWork *work, void *argument)
{
    Request *request = &session->request;
    *request = (Request){.goal = GOAL_VISIT, .visit = work, .argument = argument};
    plan_replay(request, session->pause.position);
    session->report = diagnostics;
    session->is_interrupted = false;
    if (coroutine_is_active(session->coroutine))
        request->status = job_run(session->job, diagnostics, work, argument);
    else if (run_out(session))
        return session->run_status != SWZ_OK ? session->run_status
                                             : job_run(session->job, diagnostics, explain_divergence, NULL);
    // The work may have left the registers half changed. A replay makes them again.
    if (request->status == SWZ_ERROR_MEMORY)
        session_end_run(session);
    return request->status;
}

// A watched invocation sees an interrupt at its next step. At any other time the run must be cancelled, and
// so it must at a second interrupt, which means that no step has come.
void session_interrupt(Session *session)
{
    if (session->is_moving && (atomic_exchange(&session->is_interrupted, true) || !session->is_in_invocation))
        target_cancel(&session->target);
}

bool session_open(Session *session, Job *job, swz_source source, const swz_debugger_options *options)
{
    session->job = job;
    session->last_position = NO_POSITION;
    session->is_threadless = options->is_threadless;
    session->pause = (swz_pause){.hits = no_hits, .backtrace = no_frames};
    session->pause_arena = arena_child(&job->arena);
    session->coroutine = coroutine_create(&job->arena);
    tracker_init(&session->tracker, job);
    return target_open(&session->target, job, source, options, handle_step, session);
}
