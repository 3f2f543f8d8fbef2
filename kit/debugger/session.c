// Follows the steps of a run, and decides where to stop.
#include "debugger/session.h"

#include "os.h"

#include <math.h>
#include <stdatomic.h>

// A watched invocation sees Ctrl-C at its next step. At any other time the run must be cancelled.
static atomic_bool is_interrupted, is_stepping, is_paused;

static void interrupt(int number)
{
    (void)number;
    if (is_paused)
        return;
    // A second one means that no step has come, as when the rest of the group never reaches a barrier.
    if (atomic_exchange(&is_interrupted, true) || !is_stepping)
        target_cancel();
}

// ---- Going back ----

void forget_changes(Session *session, uint64_t first_stop)
{
    while (session->change_count && session->changes[session->change_count - 1].stop >= first_stop) {
        Change *change = &session->changes[--session->change_count];
        free(change->name);
        free(change->words);
        session->final_stop = NO_STOP;
    }
}

void replay_to(Session *session, uint64_t stop)
{
    forget_changes(session, stop + 1);
    session->motion = MOTION_REPLAY;
    session->count = stop;
}

// Fewer values than a register holds change only its first components.
void note_in_history(const Session *session, const Change *change)
{
    swz_name_info info = SWZ_INIT(swz_name_info);
    bool is_partial =
        swz_shader_find(session->step->shader, change->name, SWZ_NAME_INPUT, &info, NULL) == SWZ_OK &&
        info.words == COMPONENTS && change->count < COMPONENTS && !strchr(change->name, '.');
    char *name = is_partial ? format_string("%s.%.*s", change->name, (int)change->count, COMPONENT_LETTERS)
                            : span_copy(span_of(change->name));
    history_note_set(session->history, session->step->shader, name);
    free(name);
}

static void repeat_changes(Session *session, uint64_t stop)
{
    for (; session->changes_made < session->change_count; session->changes_made++) {
        const Change *change = &session->changes[session->changes_made];
        if (change->stop != stop)
            return;
        swz_invocation_write(session->registers.invocation, change->name, change->words, change->count, NULL);
        note_in_history(session, change);
    }
}

// ---- Following an invocation ----

static void forget_vertices(Session *session)
{
    while (session->vertex_count)
        free(session->vertices[--session->vertex_count]);
}

static void begin_invocation(Session *session)
{
    history_clear(session->history);
    registers_forget(&session->registers);
    forget_vertices(session);
    session->first_stop = session->stops;
    if (session->motion != MOTION_REPLAY)
        session->is_announced = false;
}

static void note_vertex(Session *session)
{
    const char *operand = strstr(session->step->text, " m");
    uint32_t stream = operand && is_digit(operand[2]) ? (uint32_t)(operand[2] - '0') : 0;
    char *text = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&text, &size);
    if (!memory)
        return;
    fprintf(memory, "vertex %zu (stream %u, line %u)\n", session->vertex_count, stream, session->step->line);
    print_outputs(memory, &session->registers, 1U << stream);
    fclose(memory);
    session->vertices = reallocate(session->vertices, session->vertex_count + 1, sizeof text);
    session->vertices[session->vertex_count++] = text;
}

static bool check_watch(const Session *session, Point *watch, bool is_silent)
{
    Reading now;
    read_register(&session->registers, watch->name, true, &now);
    bool has_changed = !is_silent && now.count && now.count == watch->last.count &&
                       memcmp(now.words, watch->last.words, now.count * sizeof *now.words) != 0;
    if (has_changed) {
        printf("Watch %u: %s changed from ", watch->number, watch->name);
        print_reading(stdout, &watch->last, RADIX_NATURAL);
        fputs(" to ", stdout);
        print_reading(stdout, &now, RADIX_NATURAL);
        printf(" at line %u\n", session->last_line);
    }
    reading_release(&watch->last);
    watch->last = now;
    return has_changed;
}

// The SWZ_STOP_ON_ bits of what an access holds.
static uint32_t oddities_of(const swz_access *access)
{
    uint32_t found = 0, width = access->type == SWZ_TYPE_DOUBLE ? 2 : 1;
    for (uint32_t i = 0; i < COMPONENTS && (width == 2 || access->type == SWZ_TYPE_FLOAT); i += width) {
        union {
            float narrow;
            double wide;
        } value;
        memcpy(&value, &access->words[i], width * sizeof(uint32_t));
        double number = width == 2 ? value.wide : (double)value.narrow;
        if (access->mask >> i & 1)
            found |= isnan(number) ? SWZ_STOP_ON_NAN : isinf(number) ? SWZ_STOP_ON_INFINITY : 0;
    }
    return found;
}

// Passing one on is not making it.
static void check_results(Session *session)
{
    swz_invocation *invocation = session->registers.invocation;
    uint32_t made = 0;
    for (size_t i = 0; i < session->step->write_count; i++)
        made |= oddities_of(swz_invocation_writes(invocation, i)) & session->stop_on;
    for (size_t i = 0; i < session->step->read_count; i++)
        made &= ~oddities_of(swz_invocation_reads(invocation, i));
    session->has_produced = made;
    if (!made)
        return;
    printf("This produced %s:\n", made & SWZ_STOP_ON_NAN ? "a NaN" : "an infinity");
    print_instruction(stdout, session->step->line, session->step->text);
    print_accesses(stdout, invocation, RADIX_NATURAL);
}

static bool check_points(Session *session, bool is_silent)
{
    const swz_step *step = session->step;
    bool is_hit = session->has_produced;
    session->has_produced = false;
    for (size_t i = 0; i < session->point_count; i++) {
        Point *point = &session->points[i];
        if (point->name) {
            is_hit |= check_watch(session, point, is_silent || session->stops == session->first_stop + 1);
        } else if (!is_silent && step->kind == SWZ_STEP_BEFORE && step->line == point->line &&
                   !step->is_included) {
            printf("Breakpoint %u\n", point->number);
            is_hit = true;
        }
    }
    return is_hit;
}

static bool has_arrived(Session *session)
{
    const swz_step *step = session->step;
    if (session->motion == MOTION_REPLAY) {
        if (session->stops <= session->count && !is_interrupted)
            return false;
        check_points(session, true);
        return true;
    }
    if (check_points(session, false) || step->kind == SWZ_STEP_END || is_interrupted)
        return true;
    switch (session->motion) {
    case MOTION_STEP: return --session->count == 0;
    case MOTION_NEXT:
        if (step->depth > session->depth)
            return false;
        session->depth = step->depth;
        return --session->count == 0;
    case MOTION_FINISH: return step->depth < session->depth;
    default: return false;
    }
}

static void announce(Session *session)
{
    const Target *target = &session->target;
    const swz_shader_info *info = swz_shader_get_info(session->step->shader);
    session->is_announced = true;
    if (target->shader && info->instances <= 1)
        return;
    char *name = name_invocation(target, session->step->id);
    printf("%s, %s", info->profile, name);
    if (target->scene.name)
        printf(", %s %zu", info->stage == SWZ_STAGE_COMPUTE ? "dispatch" : "draw", target->runs);
    putchar('\n');
    free(name);
}

static void pause_here(Session *session)
{
    if (is_interrupted)
        puts("\nInterrupted.");
    forget_changes(session, session->stops);
    if (!session->is_announced)
        announce(session);
    show_stop(session);
    session->next_listed = 0;
    report_hide_warnings(true); // each later run would give the same
    is_stepping = true;
    is_paused = true;
    is_interrupted = false;
    take_commands(session);
    is_paused = false;
    session->is_leaving = session->motion == MOTION_REPLAY || session->motion == MOTION_QUIT;
}

static bool handle_step(void *user, swz_invocation *invocation, const swz_step *step)
{
    Session *session = user;
    if (session->is_leaving)
        return false;
    session->step = step;
    session->registers.invocation = invocation;
    session->registers.shader = step->shader;
    if (!session->is_under_way)
        begin_invocation(session);
    history_record(session->history, invocation, step);
    if (step->kind == SWZ_STEP_AFTER) {
        session->last_line = step->line;
        registers_note_writes(&session->registers);
        if (session->stop_on && session->motion != MOTION_REPLAY)
            check_results(session);
        if (step->emitted > session->vertex_count)
            note_vertex(session);
    } else {
        repeat_changes(session, session->stops++);
        if (has_arrived(session))
            pause_here(session);
    }
    session->is_under_way = step->kind != SWZ_STEP_END;
    if (is_stepping != session->is_under_way)
        is_stepping = session->is_under_way;
    session->step = NULL;
    session->registers.invocation = NULL;
    return !session->is_leaving;
}

// ---- Runs ----

// A run that ends, well or badly, takes its registers with it. The next one stops where they were last seen.
static void return_to_last_stop(Session *session, bool has_finished)
{
    if (has_finished) {
        puts("Nothing more runs.");
        session->final_stop = session->stops - 1;
    }
    replay_to(session, session->stops - 1);
}

static bool run_until_quit(Session *session)
{
    for (bool is_first = true; session->motion != MOTION_QUIT; is_first = false) {
        session->stops = session->changes_made = 0;
        session->is_leaving = session->is_under_way = false;
        is_stepping = false;
        is_interrupted = false;
        bool has_finished = target_run(&session->target);
        if (session->is_leaving)
            continue;
        if (is_interrupted)
            puts("\nInterrupted.");
        if (session->stops) {
            return_to_last_stop(session, has_finished && !is_interrupted);
        } else if (is_interrupted || !is_first) {
            take_commands(session);
        } else {
            if (has_finished)
                target_explain_absence(&session->target);
            return false;
        }
    }
    return true;
}

bool debug_session(const Host *given)
{
    // Watched steps are slow, and an endless loop should not keep the prompt away for long.
    enum { USUAL_MAX_STEPS = 1000000 };
    Host own = *given, *host = &own;
    own.run_options.max_steps = own.run_options.max_steps ? own.run_options.max_steps : USUAL_MAX_STEPS;
    own.run_options.stop_on = 0;
    Session session = {
        .host = host,
        .console = console_open(),
        .history = history_create(),
        .registers = {.host = host, .written = allocate(REMEMBERED_REGISTERS, sizeof(Written))},
        .stop_on = given->run_options.stop_on,
        .motion = MOTION_REPLAY,
        .final_stop = NO_STOP};
    bool ok = target_open(&session.target, host, handle_step, &session);
    os_catch_interrupts(interrupt);
    ok = ok && run_until_quit(&session);
    os_catch_interrupts(NULL);

    report_hide_warnings(false);
    forget_changes(&session, 0);
    forget_vertices(&session);
    for (size_t i = 0; i < session.point_count; i++)
        release_point(&session.points[i]);
    void *arrays[] = {session.changes, session.vertices, session.points, session.repeated,
                      session.registers.written};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    target_close(&session.target);
    history_destroy(session.history);
    console_close(session.console);
    return ok;
}
