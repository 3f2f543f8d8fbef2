// A report in JUnit's XML, which CI systems show.
#pragma once

#include "util.h"

#include <stdio.h>

// XML that gathers in memory. It must not move.
typedef struct Xml {
    FILE *stream;
    char *text;
    size_t length;
} Xml;

typedef struct Junit {
    Xml suites, cases; // those that are finished, and the cases of the next suite
    size_t tests, failures, errors, skipped;
} Junit;

void junit_start(Junit *report);
void junit_add_case(Junit *report, swz_verdict verdict, const swz_diagnostic *message);
// Of a scene that did not run to its end.
void junit_add_error(Junit *report, const char *scene, const char *words);
// Gathers the cases since the last suite.
void junit_end_suite(Junit *report, const char *scene, double seconds);

// Reports its own failure.
bool junit_write(Junit *report, const char *path);
void junit_release(Junit *report);
