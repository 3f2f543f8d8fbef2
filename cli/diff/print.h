// What a search found, for people and for programs.
#pragma once

#include "diff/search.h"

void print_findings(FILE *stream, const Search *search);
void print_findings_json(FILE *stream, const Search *search);

// The `swizzle run` command that gives a side's result for the example. The caller frees it.
char *paste_command(const Search *search, const Side *side);
