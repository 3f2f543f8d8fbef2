// What the sections of the benchmark share. A figure that could not be measured is NAN.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])
#define MILLISECONDS 1e3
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
void measure_auto(void);
void measure_threads(void);
void measure_growth(void);
void measure_command_growth(void); // the second table of that section

// The whole of a fresh process, which two of the sections start. Returns the exit status.
#define FRESH_OPTION "--fresh"
int run_fresh(const char *text);

// Markdown tables. `columns` is "A | B | C". A table's heading appears with its first row.
void begin_table(const char *title, const char *columns);
__attribute__((format(printf, 1, 2))) void begin_row(const char *format, ...);
void add_cell(double value, int decimals, const char *unit);
void end_row(void);

// Says it once.
void note_skipped(const char *who, const char *why);

// The last table has a row for each measure, with the worst of the values that it was given.
typedef enum Bound { AT_LEAST, AT_MOST } Bound;

typedef struct Target {
    const char *measure;
    Bound bound;
    double limit;
    const char *unit;
} Target;

// `target` and `subject` must last; the subject may be NULL.
void hold_to(const Target *target, double value, const char *subject);
void print_targets(void);
