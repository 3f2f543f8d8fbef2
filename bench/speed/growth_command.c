// How the command's time and memory change with the size of its input.
#include "growth_inputs.h"
#include "speed.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { ROUNDS = 5, TENFOLD = 10, REGISTER_BYTES = 16, KIB_PER_MIB = 1024, LINE_SIZE = 4096 };

typedef struct Cost {
    double seconds, mebibytes;
} Cost;

static _Noreturn void fail(const char *what, const char *subject)
{
    fprintf(stderr, "%s: %s\n", what, subject);
    exit(EXIT_FAILURE);
}

static void write_pattern(FILE *file, const char *pattern, unsigned size)
{
    const char *repeated = pattern;
    unsigned count = 0;
    for (const char *at = pattern; *at; at++) {
        switch (*at) {
        case '<':
            repeated = at;
            count = 0;
            break;
        case '>': at = ++count < size ? repeated : at; break;
        case '@': fprintf(file, "%u", count); break;
        case '^': fprintf(file, "%u", count * REGISTER_BYTES); break;
        case '$': fprintf(file, "%u", size); break;
        default: fputc(*at == '~' ? 0 : *at, file);
        }
    }
}

static const char *path_in(const char *folder, const char *name, char path[LINE_SIZE])
{
    snprintf(path, LINE_SIZE, "%s/%s", folder, name);
    return path;
}

static void write_file(const char *folder, const char *name, const char *pattern, unsigned size)
{
    char path[LINE_SIZE];
    FILE *file = fopen(path_in(folder, name, path), "wb");
    if (file)
        write_pattern(file, pattern, size);
    if (!file || fclose(file) != 0)
        fail("cannot write", path);
}

static Cost cost_of(const char *folder, const GrowthInput *input, unsigned size)
{
    write_file(folder, "input", input->pattern, size);
    char line[LINE_SIZE];
    snprintf(line, sizeof line, "cd '%s' && '%s' '%s' %s", folder, COST_PROGRAM, SWIZZLE_PROGRAM,
             input->arguments);
    FILE *report = popen(line, "r");
    int status;
    double seconds, kibibytes;
    if (!report || fscanf(report, "%d %lf %lf", &status, &seconds, &kibibytes) != 3 || pclose(report) != 0 ||
        status != input->exit_status)
        fail("this did not end as expected", line);
    return (Cost){seconds, kibibytes / KIB_PER_MIB};
}

static void keep_best(Cost *best, Cost cost)
{
    *best = (Cost){fmin(best->seconds, cost.seconds), fmin(best->mebibytes, cost.mebibytes)};
}

static void measure_input(const char *folder, const GrowthInput *input)
{
    static const Target time = {"Ten times the input: CPU time", AT_MOST, 12, "x"};
    static const Target memory = {"The same: peak memory", AT_MOST, 12, "x"};
    Cost once = {INFINITY, INFINITY}, tenfold = once;
    for (unsigned round = 0; round < ROUNDS; round++) {
        keep_best(&once, cost_of(folder, input, input->size));
        keep_best(&tenfold, cost_of(folder, input, input->size * TENFOLD));
    }
    begin_row("%s | `%.*s` | %u", input->name, (int)strcspn(input->arguments, " "), input->arguments,
              input->size);
    add_cell(once.seconds * MILLISECONDS, 1, "");
    add_cell(tenfold.seconds * MILLISECONDS, 1, "");
    add_cell(tenfold.seconds / once.seconds, 1, "x");
    add_cell(once.mebibytes, 1, "");
    add_cell(tenfold.mebibytes, 1, "");
    add_cell(tenfold.mebibytes / once.mebibytes, 1, "x");
    end_row();
    hold_to(&time, tenfold.seconds / once.seconds, input->name);
    hold_to(&memory, tenfold.mebibytes / once.mebibytes, input->name);
}

void measure_command_growth(void)
{
    char folder[] = "/tmp/swizzle-growth-XXXXXX", path[LINE_SIZE];
    if (!mkdtemp(folder))
        fail("cannot create", folder);
    write_file(folder, "empty", "", 0);
    write_file(folder, "row.csv", "v0.x,v0.y,v0.z,v0.w\n1,2,3,4\n", 0);
    begin_table("Ten times the input",
                "Input | Command | N | N, ms | 10 N, ms | Growth | N, MiB | 10 N, MiB | Growth");
    for (size_t i = 0; i < growth_input_count; i++)
        if (is_chosen(growth_inputs[i].name))
            measure_input(folder, &growth_inputs[i]);
    static const char *const files[] = {"empty", "row.csv", "input", "output"};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        remove(path_in(folder, files[i], path));
    rmdir(folder);
}
