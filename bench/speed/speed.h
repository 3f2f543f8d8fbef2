// What the sections of the benchmark share.
#pragma once

#include "report.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NANOSECONDS 1e9

typedef struct Settings {
    const char *program, *workload; // NULL: every workload
    uint32_t threads;
    double seconds; // of each race
    bool jit_only;
} Settings;

extern Settings settings;

bool is_chosen(const char *workload);

void measure_throughput(void);
void measure_limits(void);
void measure_first_result(void);
void measure_small_calls(void);
void measure_vertex_calls(void);
void measure_auto(void);
void measure_doubles(void);
void measure_stalls(void);
void measure_threads(void);
void measure_growth(void);
void measure_command_growth(void); // the second table of that section

// The whole of a fresh process, which some of the sections start. Returns the exit status.
#define FRESH_OPTION "--fresh"
int run_fresh(const char *text);
