// What a comparison found, for people and for programs.
#pragma once

#include "host.h"

enum { SIDES = 2 };

// `commands` show the example, if there is one.
void print_findings(FILE *stream, const swz_diff *diff, char *const commands[SIDES]);
void print_findings_json(FILE *stream, const swz_diff *diff, char *const commands[SIDES]);

// The `swizzle run` command that gives one shader's results in the example. The caller frees it.
char *paste_command(const Arguments *arguments, const char *path, const swz_diff_replay *replay);
