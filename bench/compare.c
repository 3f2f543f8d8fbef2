// compare [NAME...]
//
// Runs corpus and generated shaders here and on Mesa, and fails on a disagreement that compare_settled.txt
// does not explain. With names, it runs those alone, and shows the text of generated ones. A name that ends
// with a slash stands for all that start with it.
#include "compare.h"
#include "base/bits.h"
#include "corpus/seeded.h"
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { GENERATED = 550, MAX_SUBJECTS = 8192, SECONDS_EACH = 30 };

typedef struct Comparison {
    Subject subjects[MAX_SUBJECTS];
    size_t count;
    Generated generated[GENERATED];
    char **wanted;   // ends with NULL; empty for all
    Report *reports; // shared with the processes that run the trials
    char *settled;
} Comparison;

static void add_subject(Comparison *comparison, Subject subject)
{
    bool is_wanted = !comparison->wanted[0], is_named = false;
    for (char **name = comparison->wanted; *name; name++) {
        is_named |= strcmp(*name, subject.name) == 0;
        is_wanted |= (strlen(*name) == strcspn(subject.name, "/") + 1 &&
                      strncmp(*name, subject.name, strlen(*name)) == 0);
    }
    if (is_named && !memchr(subject.source.data, 0, subject.source.size))
        puts(subject.source.data);
    if ((is_wanted || is_named) && comparison->count < MAX_SUBJECTS)
        comparison->subjects[comparison->count++] = subject;
    else {
        free(subject.source.data);
        free(subject.peers_source.data);
    }
}

static const char *corpus_group(Bytes bytecode)
{
    swz_context *context;
    swz_shader *shader;
    if (swz_context_create(&(swz_context_options){sizeof(swz_context_options), .threads = 1}, &context) !=
            SWZ_OK ||
        swz_shader_load(context, bytecode.data, bytecode.size, NULL, &shader, NULL) != SWZ_OK)
        abort();
    bool has_vertices = swz_shader_get_info(shader)->input_vertices;
    swz_shader_destroy(shader);
    swz_context_destroy(context);
    return has_vertices ? GROUP_STAGES : "Corpus, SM4/5";
}

static void add_corpus_shader(const char *path, void *comparison)
{
    Stage stage;
    stage.bytecode.data = read_whole_file(path, &stage.bytecode.size);
    Subject subject = {.group = is_sm4_stage(&stage) ? corpus_group(stage.bytecode) : "Corpus, SM1-3",
                       .source = stage.bytecode};
    name_corpus_shader(path, subject.name, sizeof subject.name);
    add_subject(comparison, subject);
}

static void add_generated(Comparison *comparison)
{
    for (uint64_t seed = 0; seed < GENERATED; seed++) {
        Generated *program = &comparison->generated[seed];
        *program = generate_tame_program(seed);
        Subject subject = {.group = program->profile[0] == 'g'               ? GROUP_GEOMETRY
                                    : program->profile[strlen("vs_")] >= '4' ? "Generated, SM4/5"
                                                                             : "Generated, SM1-3",
                           .source = {program->text, strlen(program->text)},
                           .real_types = program->output_types};
        snprintf(subject.name, sizeof subject.name, "generated/%u.%s", (unsigned)seed, program->profile);
        add_subject(comparison, subject);
    }
    static const struct {
        Subject (*make)(uint32_t seed);
        uint32_t count;
    } families[] = {{generated_hull_subject, 48},
                    {blending_subject, 132},
                    {stencil_subject, 80},
                    {multisampling_subject, 120},
                    {multisampling_fault_subject, MULTISAMPLING_FAULTS}};
    for (size_t i = 0; i < COUNT_OF(families); i++)
        for (uint32_t seed = 0; seed < families[i].count; seed++)
            add_subject(comparison, families[i].make(seed));
}

// Each trial has a process, since a peer may crash or hang.
static void run_trials(Comparison *comparison)
{
    long idle = sysconf(_SC_NPROCESSORS_ONLN);
    fflush(stdout);
    for (size_t i = 0; i < comparison->count; i++) {
        Report *report = &comparison->reports[i];
        if (is_racy(comparison->subjects[i].name)) {
            *report = (Report){.verdict = SKIPPED, .text = "its invocations race"};
            continue;
        }
        *report = (Report){.verdict = FAILED, .text = "its process did not start"};
        if (idle-- <= 0)
            wait(NULL);
        if (fork() == 0) {
            alarm(SECONDS_EACH);
            run_trial(&comparison->subjects[i], report);
            fflush(stdout);
            _exit(EXIT_SUCCESS);
        }
    }
    while (wait(NULL) > 0)
        continue;
}

static bool is_settled(const Comparison *comparison, const char *name)
{
    char line[SUBJECT_NAME_SIZE + 2];
    snprintf(line, sizeof line, "\n%s\n", name);
    return strstr(comparison->settled, line) != NULL;
}

static size_t print_faults(const Comparison *comparison)
{
    size_t faults = 0;
    for (size_t i = 0; i < comparison->count; i++) {
        const Report *report = &comparison->reports[i];
        const char *name = comparison->subjects[i].name;
        bool settled = is_settled(comparison, name);
        bool is_fault = report->verdict == FAILED || (report->verdict == DIFFERED && !settled);
        faults += is_fault;
        if (is_fault || (comparison->wanted[0] && report->verdict != AGREED))
            printf("%s: %s\n", name, report->text);
        else if (settled && report->verdict != DIFFERED)
            printf("%s: listed as settled, but does not differ\n", name);
    }
    return faults;
}

// The line and column in a compiler's message would make each reason unique.
static size_t reason_length(const Report *report)
{
    return strcspn(report->text, ":");
}

static void print_skips(const Comparison *comparison)
{
    bool *counted = allocate_bytes(comparison->count).data;
    for (size_t i = 0; i < comparison->count; i++) {
        const Report *report = &comparison->reports[i];
        size_t same = 0, length = reason_length(report);
        for (size_t j = i; j < comparison->count && report->verdict == SKIPPED; j++) {
            const Report *other = &comparison->reports[j];
            if (!counted[j] && other->verdict == SKIPPED && strncmp(other->text, report->text, length) == 0) {
                counted[j] = true;
                same++;
            }
        }
        if (same)
            printf("%5zu skipped: %.*s\n", same, (int)length, report->text);
    }
    free(counted);
}

// Returns how many shaders agreed.
static size_t print_group(const Comparison *comparison, const char *group)
{
    size_t verdicts[FAILED + 1] = {0}, settled = 0, values = 0, unstable = 0;
    for (size_t i = 0; i < comparison->count; i++) {
        const Report *report = &comparison->reports[i];
        if (strcmp(comparison->subjects[i].group, group) != 0)
            continue;
        verdicts[report->verdict]++;
        settled += report->verdict == DIFFERED && is_settled(comparison, comparison->subjects[i].name);
        values += report->values;
        unstable += report->unstable;
    }
    if (verdicts[AGREED] + verdicts[DIFFERED] + verdicts[SKIPPED] + verdicts[FAILED] == 0)
        return 0;
    printf("%-18s %8zu %8zu %8zu %8zu %8zu %10zu %9zu\n", group, verdicts[AGREED] + verdicts[DIFFERED],
           verdicts[AGREED], settled, verdicts[DIFFERED] - settled + verdicts[FAILED], verdicts[SKIPPED],
           values, unstable);
    return verdicts[AGREED];
}

static bool print_summary(const Comparison *comparison)
{
    static const char *const groups[] = {"Corpus, SM1-3",     "Corpus, SM4/5",    GROUP_STAGES,
                                         "Generated, SM1-3",  "Generated, SM4/5", GROUP_GEOMETRY,
                                         GROUP_TESSELLATOR,   GROUP_BLENDING,     GROUP_STENCIL,
                                         GROUP_MULTISAMPLING, "Written"};
    size_t faults = print_faults(comparison), agreed = 0;
    printf("%-18s %8s %8s %8s %8s %8s %10s %9s\n", "", "compared", "agreed", "settled", "faults", "skipped",
           "values", "unstable");
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        agreed += print_group(comparison, groups[i]);
    print_skips(comparison);
    return faults == 0 && agreed > 0;
}

// In a process of its own, since a driver's threads do not survive a fork.
static bool peer_starts(const Backend *peer)
{
    if (fork() == 0) {
        Failure failure;
        bool started = peer->open(NULL, NULL, &failure) != NULL;
        if (!started)
            fprintf(stderr, "compare: %s\n", failure.text);
        _exit(started ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    int status;
    return wait(&status) > 0 && status == 0;
}

int main(int argc, char **argv)
{
    (void)argc;
    // llvmpipe's exact paths, and no files left behind.
    setenv("GALLIVM_PERF", "no_aos_sampling,no_rho_approx,no_quad_lod", false);
    setenv("MESA_SHADER_CACHE_DISABLE", "true", false);
    setenv("LP_NUM_THREADS", "1", false);
    setenv("VKD3D_SHADER_DEBUG", "fixme", true);
    if (!peer_starts(&vulkan_backend) || !peer_starts(&opengl_backend))
        return EXIT_FAILURE;

    static Comparison comparison;
    comparison.wanted = argv + 1;
    comparison.settled = read_whole_file(SOURCE_DIR "/bench/compare_settled.txt", NULL);
    comparison.reports =
        mmap(NULL, MAX_SUBJECTS * sizeof(Report), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (comparison.reports == MAP_FAILED)
        return EXIT_FAILURE;
    for_each_corpus_file(".bin", add_corpus_shader, &comparison);
    if (!corpus_folder())
        puts("The full corpus is absent; set SWIZZLE_CORPUS to compare its shaders too.");
    add_generated(&comparison);
    for (size_t i = 0; i < written_count; i++)
        add_subject(&comparison, written_subject(i));
    run_trials(&comparison);
    return print_summary(&comparison) ? EXIT_SUCCESS : EXIT_FAILURE;
}
