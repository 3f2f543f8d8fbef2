// swizzle bench: times the draws and dispatches of a scene.
#include "command.h"
#include "os.h"
#include "player/play.h"
#include "settings/setting.h"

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
static void judge(void *user, Verdict verdict, Place place, const char *message)
{
    Times *times = user;
    if (!times->later || verdict == VERDICT_FAILED)
        show_verdict(verdict, SWZ_SEVERITY_ERROR, place, message);
    times->has_failed |= verdict == VERDICT_FAILED;
}

static bool time_once(Player *player, const Times *times, double *milliseconds)
{
    bool ok = player_play(player) && !times->has_failed;
    *milliseconds = player_seconds(player) * milliseconds_in_second;
    return ok;
}

static bool measure(const Host *host, const Scene *scene, Player *player, Times *times)
{
    if (!time_once(player, times, &times->first))
        return false;
    if (!player_runs(player))
        return fail_in(scene->name, "nothing-to-run", "this scene has no draw or dispatch to time");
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

static void print_times(const Host *host, const Player *player, const Times *times)
{
    qsort(times->later, times->count, sizeof(double), compare_times);
    double median = (times->later[(times->count - 1) / 2] + times->later[times->count / 2]) / 2;
    double best = times->later[0] < times->first ? times->later[0] : times->first;
    const char *engine = swz_pipeline_engine(player_pipeline(player)) == SWZ_ENGINE_JIT ? "jit" : "interp";
    printf(
        option_count(host->arguments, &json_option)
            ? "{\"first_ms\": %.4f, \"best_ms\": %.4f, \"median_ms\": %.4f, \"runs\": %zu, "
              "\"engine\": \"%s\", \"threads\": %u}\n"
            : "first   %10.3f ms\nbest    %10.3f ms\nmedian  %10.3f ms\nruns: %zu, engine: %s, threads: %u\n",
        times->first, best, median, times->count, engine, swz_context_threads(host->context));
}

static bool bench_file(const Host *host)
{
    Times times = {0};
    PlayOptions options = {.size = size_from_option(host->arguments),
                           .is_timed = true,
                           .takes_settings = true,
                           .user = &times,
                           .judge = judge};
    Scene scene;
    bool ok = scene_read(option_text(host->arguments, OPERANDS, 0), &scene);
    if (ok) {
        Player *player = player_create(host, &scene, &options);
        ok = measure(host, &scene, player, &times);
        if (ok)
            print_times(host, player, &times);
        player_destroy(player);
    }
    scene_release(&scene);
    free(times.later);
    return ok;
}

static int run(const Arguments *arguments)
{
    return check_size_option(arguments) ? with_host(arguments, bench_file) : EXIT_USAGE;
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
