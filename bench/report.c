#include "report.h"

#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { MOST_TARGETS = 32, NOTE_SIZE = 512, NOTES_SIZE = 16 * NOTE_SIZE };

typedef struct Outcome {
    const Target *target;
    double worst;
    const char *subject;
    unsigned values, misses, skips;
} Outcome;

static const char *next_title, *next_columns;
static char notes[NOTES_SIZE];
static Outcome outcomes[MOST_TARGETS];

void begin_table(const char *title, const char *columns)
{
    next_title = title;
    next_columns = columns;
}

static void print_heading(void)
{
    printf("\n### %s\n\n| %s |\n|---|", next_title, next_columns);
    for (const char *at = next_columns; (at = strchr(at, '|')); at++)
        fputs("---|", stdout);
    putchar('\n');
    next_title = NULL;
}

void begin_row(const char *format, ...)
{
    if (next_title)
        print_heading();
    va_list arguments;
    va_start(arguments, format);
    fputs("| ", stdout);
    vprintf(format, arguments);
    va_end(arguments);
}

void add_cell(double value, int decimals, const char *unit)
{
    if (isnan(value))
        fputs(" | -", stdout);
    else
        printf(" | %.*f%s", decimals, value, unit);
}

void end_row(void)
{
    puts(" |");
    fflush(stdout);
}

void note_skipped(const char *who, const char *why)
{
    char note[NOTE_SIZE];
    snprintf(note, sizeof note, "\nSkipped: %s: %s\n", who, why);
    size_t used = strlen(notes);
    if (!strstr(notes, note))
        snprintf(notes + used, sizeof notes - used, "%s", note);
}

static bool is_worse(const Target *target, double value, double than)
{
    return target->bound == AT_LEAST ? value < than : value > than;
}

void hold_to(const Target *target, double value, const char *subject)
{
    Outcome *outcome = outcomes;
    while (outcome->target && outcome->target != target)
        outcome++;
    outcome->target = target;
    if (isnan(value)) {
        outcome->skips++;
        return;
    }
    if (!outcome->values++ || is_worse(target, value, outcome->worst)) {
        outcome->worst = value;
        outcome->subject = subject;
    }
    outcome->misses += is_worse(target, value, target->limit);
}

static void print_outcome(const Outcome *outcome)
{
    const Target *target = outcome->target;
    begin_row("%s | %g%s%s", target->measure, target->limit, target->unit,
              target->bound == AT_LEAST ? " or more"
              : target->limit > 0       ? " or less"
                                        : "");
    add_cell(outcome->values ? outcome->worst : NAN, *target->unit ? 2 : 0, target->unit);
    if (outcome->subject)
        printf(" (%s)", outcome->subject);
    printf(" | %s", !outcome->values ? "skipped" : outcome->misses ? "**missed**" : "met");
    if (outcome->misses && outcome->values > 1)
        printf(" by %u of %u", outcome->misses, outcome->values);
    if (outcome->values && outcome->skips)
        printf(", %u skipped", outcome->skips);
    end_row();
}

void print_targets(void)
{
    fputs(notes, stdout);
    begin_table("Targets", "Measure | Target | Measured, at worst | Result");
    for (const Outcome *outcome = outcomes; outcome->target; outcome++)
        print_outcome(outcome);
}
