// The debugger's commands that stay where they are.
#pragma once

#include "debug/prompt.h"

void command_break(Prompt *prompt, const char *argument);
void command_watch(Prompt *prompt, const char *argument);
void command_delete(Prompt *prompt, const char *argument);
void command_print(Prompt *prompt, const char *argument);
void command_set(Prompt *prompt, const char *argument);
void command_why(Prompt *prompt, const char *argument);
void command_list(Prompt *prompt, const char *argument);
void command_backtrace(Prompt *prompt, const char *argument);
void info_breakpoints(Prompt *prompt, const char *argument);
void info_registers(Prompt *prompt, const char *argument);
void info_vertices(Prompt *prompt, const char *argument);

// A whole number from 1. Reports its own failure.
bool parse_count(const char *text, size_t length, const char *what, uint32_t *count);
