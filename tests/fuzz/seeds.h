// The inputs that fuzzing starts from, made from the project's own files and from generated programs.
#pragma once

#include "fuzz/targets.h"

typedef void SeedVisitor(const char *target, Span seed, const char *origin);

void for_each_seed(SeedVisitor *visit);
