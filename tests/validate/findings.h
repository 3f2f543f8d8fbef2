// Runs a validator on a shader, and compares what it finds with what a test expects.
#pragma once

#include "support/test.h"

#include "base/task.h"
#include "isa/program.h"

typedef void Validator(Task *task, const Program *program);

// `findings` is "LINE rule" for each message, joined by ", "; a warning's rule is in brackets.
void expect_findings(Validator *validate, const Program *program, const char *label, const char *findings);

// In `lines` a bar ends a line.
typedef struct RuleCase {
    const char *lines, *findings;
} RuleCase;

// Each case must parse.
void expect_cases(Validator *validate, const RuleCase *cases, size_t count);
