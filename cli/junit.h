// A report in JUnit's XML, which CI systems show.
#pragma once

#include "player/play.h"

typedef struct Junit {
    Bytes suites, cases; // as XML: those that are finished, and the cases of the next suite
    size_t tests, failures, errors, skipped;
} Junit;

void junit_add_case(Junit *report, Verdict verdict, Place place, const char *message);
// Of a scene that did not run to its end.
void junit_add_error(Junit *report, const char *scene, const char *message);
// Gathers the cases since the last suite.
void junit_end_suite(Junit *report, const char *scene, double seconds);

// Reports its own failure.
bool junit_write(const Junit *report, const char *path);
void junit_release(Junit *report);
