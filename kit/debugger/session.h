// The debugger's state. Its prompt runs inside the step handler, so the run waits beneath it.
// Going back is running again: stops are counted from the start, and a run is alike each time.
#pragma once

#include "debug/console.h"
#include "debugger/history.h"
#include "debugger/registers.h"
#include "debugger/target.h"

#define NO_STOP UINT64_MAX

// A breakpoint, or a watch if it has a name.
typedef struct Point {
    uint32_t number, line;
    char *name;
    Reading last; // of a watch
} Point;

// A `set`, to be made again when the run comes back to that stop.
typedef struct Change {
    uint64_t stop;
    char *name;
    uint32_t *words;
    size_t count;
} Change;

typedef enum Motion {
    MOTION_NONE,
    MOTION_STEP,     // `count` instructions
    MOTION_NEXT,     // likewise, of those no deeper than `depth`
    MOTION_FINISH,   // until shallower than `depth`
    MOTION_CONTINUE, // until a point, or the end of the invocation
    MOTION_REPLAY,   // from the start, unseen, to stop number `count`
    MOTION_QUIT
} Motion;

typedef struct Session {
    const Host *host;
    Target target;
    Console *console;
    History *history;
    char *repeated; // what an empty line does, or NULL

    Point *points;
    size_t point_count;
    uint32_t last_number;
    uint32_t stop_on;  // SWZ_STOP_ON_ bits, which act as breakpoints
    bool has_produced; // the last instruction made one of those
    Change *changes;   // in the order of their stops
    size_t change_count, changes_made;

    Motion motion;
    uint64_t count;
    uint32_t depth;
    bool is_leaving;     // the run in progress has been given up
    bool is_announced;   // the invocation has been named
    uint64_t stops;      // so far in this run: one before each instruction, and one at each end
    uint64_t final_stop; // NO_STOP until a run is known to have no more

    // Of the present invocation; `step` and `registers.invocation` are NULL outside the handler.
    const swz_step *step;
    Registers registers;
    bool is_under_way;
    uint64_t first_stop;
    uint32_t last_line, next_listed;
    char **vertices; // as they are shown
    size_t vertex_count;
} Session;

// session.c: the whole of it. Reports its own failure.
bool debug_session(const Host *host);
// From the start, with the changes up to that stop.
void replay_to(Session *session, uint64_t stop);
void forget_changes(Session *session, uint64_t first_stop);
void note_in_history(const Session *session, const Change *change);

// commands.c: returns when a command has set the motion.
void take_commands(Session *session);

// inspect.c: the commands that do not move. They report their own failures.
void show_stop(const Session *session);
void command_break(Session *session, const char *argument);
void command_watch(Session *session, const char *argument);
void command_delete(Session *session, const char *argument);
void command_set(Session *session, const char *argument);
void command_list(Session *session, const char *argument);
void command_backtrace(Session *session, const char *argument);
void info_breakpoints(Session *session, const char *argument);
void info_registers(Session *session, const char *argument);
void info_vertices(Session *session, const char *argument);
void release_point(Point *point);
// A whole number from 1.
bool parse_count(Span text, const char *what, uint32_t *count);
