// The benchmarks' tables. A figure that could not be measured is NAN.
#pragma once

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])
#define MILLISECONDS 1e3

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
