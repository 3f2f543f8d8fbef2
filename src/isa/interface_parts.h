// The parts of interface_build. They need `info` to be filled.
#pragma once

#include "isa/interface.h"

// Also raises info.input_vertices to cover every vertex that the program names.
// Ends the task if the program declares or uses more than a limit allows.
void check_sizes(Task *task, const Program *program);

void gather_ports(Task *task, const Program *program, Interface *interface);
void gather_constants(Task *task, const Program *program, Interface *interface);
void gather_ranges(Task *task, const Program *program, Interface *interface);
