// Times Swizzle beside llvmpipe and hand-written code. docs/performance.md gives the method.
#include "speed.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { EXIT_USAGE = 2, NUMBER_SIZE = 16, MOST_THREADS = 64 };

static const struct {
    const char *name;
    void (*measure)(void);
} sections[] = {{"throughput", measure_throughput}, {"limits", measure_limits},
                {"first", measure_first_result},    {"small", measure_small_calls},
                {"calls", measure_vertex_calls},    {"auto", measure_auto},
                {"stalls", measure_stalls},         {"doubles", measure_doubles},
                {"threads", measure_threads},       {"growth", measure_growth}};

Settings settings = {.seconds = 1.5};
static bool has_chosen;

bool is_chosen(const char *workload)
{
    bool chosen = !settings.workload || strcmp(workload, settings.workload) == 0;
    has_chosen |= chosen;
    return chosen;
}

static bool is_section(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        if (strcmp(word, sections[i].name) == 0)
            return true;
    return false;
}

static int usage(void)
{
    fputs("usage: speed [SECTION] [WORKLOAD] [--threads N] [--seconds S] [--jit-only]\nsections:", stderr);
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        fprintf(stderr, " %s", sections[i].name);
    fputs("\nA workload is named as in the tables: tonemap, blur.ps_3_0, skinning.vs_1_1, mesh.\n", stderr);
    return EXIT_USAGE;
}

// llvmpipe reads these when it starts, here or in a fresh process.
static void configure_mesa(void)
{
    char threads[NUMBER_SIZE];
    snprintf(threads, sizeof threads, "%u", settings.threads);
    setenv("LP_NUM_THREADS", threads, true);
    setenv("MESA_SHADER_CACHE_DISABLE", "true", true);
}

int main(int count, char **words)
{
    if (count == 3 && strcmp(words[1], FRESH_OPTION) == 0)
        return run_fresh(words[2]);
    const char *section = NULL;
    long threads = sysconf(_SC_NPROCESSORS_ONLN);
    threads = threads < MOST_THREADS ? threads : MOST_THREADS;
    for (int i = 1; i < count; i++) {
        if (strcmp(words[i], "--threads") == 0 && i + 1 < count)
            threads = atol(words[++i]);
        else if (strcmp(words[i], "--seconds") == 0 && i + 1 < count)
            settings.seconds = atof(words[++i]);
        else if (strcmp(words[i], "--jit-only") == 0)
            settings.jit_only = true;
        else if (is_section(words[i]) && !section)
            section = words[i];
        else if (words[i][0] != '-' && !settings.workload)
            settings.workload = words[i];
        else
            return usage();
    }
    if (threads < 1 || threads > MOST_THREADS || !(settings.seconds > 0))
        return usage();
    settings.program = words[0];
    settings.threads = (uint32_t)threads;
    configure_mesa();
#ifndef HAVE_MESA
    note_skipped("llvmpipe", "this was built without OSMesa, Vulkan, vkd3d-shader or MojoShader");
#endif
    printf("Threads: %u\n", settings.threads);
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        if (!section || strcmp(section, sections[i].name) == 0)
            sections[i].measure();
    if (!has_chosen)
        return usage();
    print_targets();
    return EXIT_SUCCESS;
}
