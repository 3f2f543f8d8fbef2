// Prints what the debugger gives as data, on standard output.
#pragma once

#include "debug/print.h"
#include "debug/prompt.h"

// "c4 (light) = (0, 1, 0, 0)", as a line.
void show_reading(const swz_reading *reading, Radix radix);
void show_readings(const swz_reading *const *readings);
void show_vertices(const swz_vertex_record *const *vertices);
void show_breakpoint(const swz_breakpoint *breakpoint);
void show_explanation(const swz_explanation *explanation);

// After a move: why it ended, and where.
void show_pause(Prompt *prompt);
