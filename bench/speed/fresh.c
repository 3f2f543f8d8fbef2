// What is timed in fresh processes: the first result, `auto` against each engine, and its longest call.
#include "rivals.h"
#include "speed.h"
#include "timing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LLVMPIPE = SWZ_ENGINE_JIT + 1, WHO_COUNT }; // after the engines
enum {
    FIRST_VERTICES = 64,
    FIRST_SIDE = 8,
    FIRST_ROUNDS = 7,
    AUTO_ROUNDS = 3,
    MOST_INVOCATIONS = 100 * MILLION,
    STALL_VERTICES = 10000,
    STALL_SIDE = 100,
    CALLS_IN_LAP = 250,
    LAPS = 40
};

typedef struct Request {
    unsigned who, is_pixel, count, threads, laps;
} Request;

typedef struct Times {
    double opening, working;
    double longest_call, laps[LAPS]; // of the calls after the first; a lap is timed from the very start
} Times;

static Work *requested_work(Request request)
{
    return request.is_pixel ? hundred_pixel_work(request.count)
                            : hundred_vertex_work(request.count < MILLION ? request.count : MILLION);
}

static Rival requested_rival(Request request, Work *work)
{
    return request.who == LLVMPIPE
               ? llvmpipe_rival(work)
               : swizzle_rival(work, (swz_engine)request.who, SWZ_VECTOR_BEST, request.threads);
}

static void run_laps(Rival *rival, unsigned laps, double start, Times *times)
{
    rival->repeats = 1;
    for (unsigned call = 0; call < laps * CALLS_IN_LAP; call++) {
        double before = clock_seconds();
        run_rival(rival);
        double after = clock_seconds();
        times->longest_call = fmax(times->longest_call, after - before);
        times->laps[call / CALLS_IN_LAP] = after - start;
    }
}

int run_fresh(const char *text)
{
    Request request;
    if (sscanf(text, "%u %u %u %u %u", &request.who, &request.is_pixel, &request.count, &request.threads,
               &request.laps) != 5)
        return EXIT_FAILURE;
    Work *work = requested_work(request);
    Rival rival = requested_rival(request, work);
    double start = clock_seconds();
    bool is_open = open_rival(&rival);
    double opened = clock_seconds();
    Times times = {.opening = NAN, .working = NAN};
    if (is_open && prepare_rival(&rival)) {
        rival.repeats = request.count > MILLION ? request.count / MILLION - 1 : 0;
        run_rival(&rival);
        times = (Times){.opening = opened - start, .working = clock_seconds() - opened};
        run_laps(&rival, request.laps, start, &times);
    }
    close_rival(&rival);
    discard_work(work);
    return fwrite(&times, sizeof times, 1, stdout) == 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}

static Times time_fresh(Request request)
{
    char text[NAME_SIZE];
    snprintf(text, sizeof text, "%u %u %u %u %u", request.who, request.is_pixel, request.count,
             request.threads, request.laps);
    int ends[2], status;
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child == 0) {
        dup2(ends[1], STDOUT_FILENO);
        execlp(settings.program, settings.program, FRESH_OPTION, text, (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    Times times;
    if (child < 0 || close(ends[1]) != 0 || read(ends[0], &times, sizeof times) != sizeof times ||
        waitpid(child, &status, 0) != child || status != 0) {
        fprintf(stderr, "a fresh process failed: %s " FRESH_OPTION " '%s'\n", settings.program, text);
        exit(EXIT_FAILURE);
    }
    close(ends[0]);
    return times;
}

static void keep_best(Times *kept, const Times *times)
{
    kept->opening = fmin(kept->opening, times->opening);
    kept->working = fmin(kept->working, times->working);
    kept->longest_call = fmin(kept->longest_call, times->longest_call);
    for (size_t lap = 0; lap < LAPS; lap++)
        kept->laps[lap] = fmin(kept->laps[lap], times->laps[lap]);
}

// For each of the first `count` contenders. They take turns, and NAN never beats a time.
static void best_of_fresh(Request request, unsigned rounds, unsigned count, Times best[])
{
    for (unsigned round = 0; round < rounds; round++) {
        for (request.who = 0; request.who < count; request.who++) {
            Times times = time_fresh(request);
            if (!round)
                best[request.who] = times;
            keep_best(&best[request.who], &times);
        }
    }
}

static double total(Times times)
{
    return times.opening + times.working;
}

static void check_request(const char *name, Request request)
{
    Work *work = requested_work(request);
    Rival rivals[WHO_COUNT];
    for (request.who = 0; request.who < WHO_COUNT; request.who++)
        rivals[request.who] = requested_rival(request, work);
    check_rivals(name, rivals, WHO_COUNT);
    for (size_t i = 0; i < WHO_COUNT; i++)
        close_rival(&rivals[i]);
    discard_work(work);
}

static void first_result(const char *name, Request request)
{
    static const Target target = {"Bytecode to first result, sooner than llvmpipe", AT_LEAST, 50, "x"};
    check_request(name, request);
    Times best[WHO_COUNT];
    best_of_fresh(request, FIRST_ROUNDS, WHO_COUNT, best);
    double ratio = best[LLVMPIPE].working / total(best[SWZ_ENGINE_AUTO]);
    begin_row("%s", name);
    add_cell(best[LLVMPIPE].opening * MILLISECONDS, 1, "");
    add_cell(best[LLVMPIPE].working * MILLISECONDS, 1, "");
    add_cell(total(best[SWZ_ENGINE_AUTO]) * MILLISECONDS, 3, "");
    add_cell(ratio, 0, "x");
    add_cell(total(best[SWZ_ENGINE_JIT]) * MILLISECONDS, 1, "");
    end_row();
    hold_to(&target, ratio, name);
}

void measure_first_result(void)
{
    if (!is_chosen("hundred"))
        return;
    begin_table("Bytecode to first result",
                "100 instructions on | llvmpipe's start, not counted, ms | llvmpipe's first call, ms | "
                "Swizzle, ms | Sooner | With the JIT forced, ms");
    first_result("64 vertices", (Request){.count = FIRST_VERTICES, .threads = settings.threads});
    first_result("64 pixels", (Request){.is_pixel = true, .count = FIRST_SIDE, .threads = settings.threads});
}

static const Target over_interpreter = {"`auto` over the interpreter's time", AT_MOST, 1.2, "x"};

void measure_auto(void)
{
    static const Target target = {"`auto` over the better engine's time, 1 to 10^8 invocations", AT_MOST, 2,
                                  "x"};
    if (!is_chosen("hundred"))
        return;
    begin_table("Choosing an engine", "Invocations | `auto`, ms | Interpreter, ms | JIT, ms | `auto` over "
                                      "the better | `auto` over the interpreter");
    for (unsigned count = 1; count <= MOST_INVOCATIONS; count *= 10) {
        Times best[LLVMPIPE];
        best_of_fresh((Request){.count = count, .threads = settings.threads}, AUTO_ROUNDS, LLVMPIPE, best);
        begin_row("%u", count);
        for (size_t engine = 0; engine < LLVMPIPE; engine++)
            add_cell(total(best[engine]) * MILLISECONDS, 2, "");
        double ratio =
            total(best[SWZ_ENGINE_AUTO]) / fmin(total(best[SWZ_ENGINE_INTERP]), total(best[SWZ_ENGINE_JIT]));
        double slowdown = total(best[SWZ_ENGINE_AUTO]) / total(best[SWZ_ENGINE_INTERP]);
        add_cell(ratio, 2, "x");
        add_cell(slowdown, 2, "x");
        end_row();
        hold_to(&target, ratio, NULL);
        hold_to(&over_interpreter, slowdown, NULL);
    }
}

static void stalls(const char *name, Request request)
{
    static const Target target = {"The longest call under `auto`", AT_MOST, 15, " ms"};
    Times best[SWZ_ENGINE_JIT];
    const Times *chosen = &best[SWZ_ENGINE_AUTO], *interpreted = &best[SWZ_ENGINE_INTERP];
    request.threads = settings.threads;
    request.laps = LAPS;
    best_of_fresh(request, AUTO_ROUNDS, COUNT_OF(best), best);
    double worst = 0;
    for (size_t lap = 0; lap < LAPS; lap++)
        worst = fmax(worst, chosen->laps[lap] / interpreted->laps[lap]);
    begin_row("%s", name);
    add_cell(chosen->longest_call * MILLISECONDS, 2, "");
    add_cell(interpreted->longest_call * MILLISECONDS, 2, "");
    add_cell(worst, 2, "x");
    add_cell(chosen->laps[LAPS - 1] / interpreted->laps[LAPS - 1], 2, "x");
    end_row();
    hold_to(&target, chosen->longest_call * MILLISECONDS, name);
    hold_to(&over_interpreter, worst, name);
}

void measure_stalls(void)
{
    if (!is_chosen("hundred"))
        return;
    begin_table("Calls while `auto` compiles",
                "10,000 calls on | Longest with `auto`, ms | Longest interpreted, ms | "
                "`auto` over the interpreter, at worst | In the end");
    stalls("10,000 vertices", (Request){.count = STALL_VERTICES});
    stalls("10,000 pixels", (Request){.is_pixel = true, .count = STALL_SIDE});
}
