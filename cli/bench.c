// swizzle bench: times the draws and dispatches of a scene.
#include "command.h"
#include "json.h"
#include "os.h"
#include "scenes.h"

#include <math.h>

enum { LEAST_RUNS = 5, MOST_RUNS = 100000 };
static const double seconds_to_spend = 1, milliseconds_in_second = 1e3;

static const Option runs_option = {
    "runs", .value = "N", .least = 1, .most = MOST_RUNS,
    .help = "how many follow the first; by default 5, or as many as fill a second"};
static const Option json_option = {"json", .help = "print the times as JSON"};

typedef struct Times {
    double first;
    double *later; // in milliseconds, as is `first`
    size_t count;
    bool has_failed;
} Times;

// Every run is checked, but only the first tells of what it skips.
static void judge(void *user, swz_verdict verdict, const swz_diagnostic *message)
{
    Times *times = user;
    if (!times->later || verdict == SWZ_VERDICT_FAILED)
        show_verdict(verdict, message, SWZ_SEVERITY_ERROR);
    times->has_failed |= verdict == SWZ_VERDICT_FAILED;
}

static bool time_once(swz_player *player, const Times *times, double *milliseconds)
{
    bool ok = succeeded(swz_player_play(player, messages)) && !times->has_failed;
    *milliseconds = swz_player_get_info(player)->seconds * milliseconds_in_second;
    return ok;
}

static bool measure(const Host *host, swz_player *player, Times *times)
{
    if (!time_once(player, times, &times->first))
        return false;
    if (!swz_player_get_info(player)->runs)
        return fail_in(option_text(host->arguments, OPERANDS, 0), "nothing-to-run",
                       "this scene has no draw or dispatch to time");
    size_t asked = option_number(host->arguments, &runs_option);
    times->later = allocate(MOST_RUNS, sizeof(double));
    double end = seconds_now() + seconds_to_spend;
    while (asked ? times->count < asked
                 : times->count < LEAST_RUNS || (times->count < MOST_RUNS && seconds_now() < end))
        if (!time_once(player, times, &times->later[times->count++]))
            return false;
    return true;
}

static int compare_times(const void *one, const void *other)
{
    return (*(const double *)one > *(const double *)other) - (*(const double *)one < *(const double *)other);
}

static json_t *json_of_time(double milliseconds)
{
    const double steps_in_one = 1e4;
    return json_of_double(round(milliseconds * steps_in_one) / steps_in_one);
}

static void print_times(const Host *host, const swz_player *player, const Times *times)
{
    qsort(times->later, times->count, sizeof(double), compare_times);
    double median = (times->later[(times->count - 1) / 2] + times->later[times->count / 2]) / 2;
    double best = times->later[0] < times->first ? times->later[0] : times->first;
    const char *engine = swz_player_get_info(player)->engine == SWZ_ENGINE_JIT ? "jit" : "interp";
    uint32_t threads = swz_context_threads(host->context);
    if (option_count(host->arguments, &json_option))
        json_print(stdout,
                   json_pack("{so so so sI ss sI}", "first_ms", json_of_time(times->first), "best_ms",
                             json_of_time(best), "median_ms", json_of_time(median), "runs",
                             (json_int_t)times->count, "engine", engine, "threads", (json_int_t)threads));
    else
        printf(
            "first   %10.3f ms\nbest    %10.3f ms\nmedian  %10.3f ms\nruns: %zu, engine: %s, threads: %u\n",
            times->first, best, median, times->count, engine, threads);
}

static bool bench_file(const Host *host)
{
    Times times = {0};
    swz_play_options options = play_options(host);
    options.is_timed = true;
    options.judge = judge;
    options.user = &times;
    swz_source source = {.name = option_text(host->arguments, OPERANDS, 0)};
    swz_scene *scene;
    swz_player *player = NULL;
    bool ok = succeeded(swz_scene_load(host->kit, &source, &scene, messages)) &&
              succeeded(swz_player_create(scene, &options, &player, messages)) &&
              measure(host, player, &times);
    if (ok)
        print_times(host, player, &times);
    swz_player_destroy(player);
    swz_scene_destroy(scene);
    free(times.later);
    return ok;
}

static int run(const Arguments *arguments)
{
    uint32_t width, height;
    return parse_size_option(arguments, &width, &height) ? with_host(arguments, bench_file) : EXIT_USAGE;
}

const Command bench_command = {
    .name = "bench",
    .summary = "Time the draws and dispatches of a scene",
    .usage = "SCENE [--json] [--size WxH] [--runs N]",
    .details = "Each run starts from the scene's own contents, does all its work and checks its probes.\n"
               "Only the draws and dispatches are timed. The first run includes compiling.\n\n"
               "Example:\n"
               "  swizzle bench bench/workloads/lighting.shader_test --engine jit --threads 1\n",
    .operand = "scene",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&json_option, &size_option, &runs_option, &set_option, LOAD_OPTIONS,
                                       RUN_OPTIONS, NULL},
    .run = run,
};
