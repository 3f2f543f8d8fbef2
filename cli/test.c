// swizzle test: checks the probes of scenes.
#include "command.h"
#include "junit.h"
#include "os.h"
#include "output.h"
#include "scenes.h"

static const Option junit_option = {"junit", .value = "FILE", .help = "also write a report in JUnit's XML"};

typedef struct Results {
    size_t verdicts[SWZ_VERDICT_SKIPPED + 1];
    size_t broken_scenes;
    Junit junit;
    FILE *errors; // those of this scene that are not a probe's
} Results;

static void judge(void *user, swz_verdict verdict, const swz_diagnostic *message)
{
    Results *results = user;
    print_messages();
    report_copy_errors(NULL);
    show_verdict(verdict, message, SWZ_SEVERITY_ERROR);
    report_copy_errors(results->errors);
    results->verdicts[verdict]++;
    junit_add_case(&results->junit, verdict, message);
}

static bool play_file(const Host *host, const char *path, Results *results)
{
    swz_play_options options = SWZ_INIT(swz_play_options);
    options.judge = judge;
    options.user = results;
    swz_scene *scene;
    swz_player *player = NULL;
    bool ok = succeeded(swz_scene_load(host->kit, &(swz_source){.name = path}, &scene, messages)) &&
              succeeded(swz_player_create(scene, &options, &player, messages)) &&
              succeeded(swz_player_play(player, messages));
    swz_player_destroy(player);
    swz_scene_destroy(scene);
    return ok;
}

static void test_file(const Host *host, const char *path, Results *results)
{
    char *errors = NULL;
    size_t length = 0;
    double start = seconds_now();
    results->errors = open_memstream(&errors, &length);
    report_copy_errors(results->errors);
    bool ok = play_file(host, path, results);
    report_copy_errors(NULL);
    if (results->errors)
        fclose(results->errors);
    if (!ok) {
        results->broken_scenes++;
        junit_add_error(&results->junit, path, errors ? errors : "");
    } else if (!results->junit.tests) {
        report(SWZ_SEVERITY_NOTE, path, "no-probes", "this scene ran, but probes nothing");
    }
    junit_end_suite(&results->junit, path, seconds_now() - start);
    free(errors);
}

static void print_summary(const Results *results)
{
    const size_t *verdicts = results->verdicts;
    if (verdicts[SWZ_VERDICT_SKIPPED] || verdicts[SWZ_VERDICT_TODO])
        printf("%zu skipped, %zu todo\n", verdicts[SWZ_VERDICT_SKIPPED], verdicts[SWZ_VERDICT_TODO]);
    if (results->broken_scenes)
        printf("%zu scene%s stopped at an error\n", results->broken_scenes,
               results->broken_scenes == 1 ? "" : "s");
    printf("%zu passed, %zu failed\n", verdicts[SWZ_VERDICT_PASSED],
           verdicts[SWZ_VERDICT_FAILED] + results->broken_scenes);
}

static bool test_files(const Host *host)
{
    Results results = {0};
    junit_start(&results.junit);
    for (size_t i = 0; i < option_count(host->arguments, OPERANDS); i++)
        test_file(host, option_text(host->arguments, OPERANDS, i), &results);
    const char *report_path = option_text(host->arguments, &junit_option, 0);
    bool ok = !report_path || junit_write(&results.junit, report_path);
    junit_release(&results.junit);
    if (!report_path || !is_standard_output(report_path))
        print_summary(&results);
    return ok && !results.verdicts[SWZ_VERDICT_FAILED] && !results.broken_scenes;
}

static int run(const Arguments *arguments)
{
    const char *report_path = option_text(arguments, &junit_option, 0);
    return check_is_no_scene(&junit_option, report_path) ? with_host(arguments, test_files) : EXIT_USAGE;
}

const Command test_command = {
    .name = "test",
    .summary = "Run scenes and check their probes",
    .usage = "SCENE... [--junit FILE]",
    .details = "A scene is a .shader_test file, as docs/scenes.md describes. The last line counts probes;\n"
               "a scene that stops at an error counts as one failure.\n\n"
               "Example:\n"
               "  swizzle test tests/*.shader_test --junit report.xml\n",
    .operand = "scene",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options = (const Option *const[]){&junit_option, &stop_on_option, LOAD_OPTIONS, RUN_OPTIONS, NULL},
    .run = run,
};
