// The parts of interface_build. They need `info` to be filled.
#pragma once

#include "isa/interface.h"

// Also raises info.input_vertices to cover every vertex that the program names.
void gather_ports(Task *task, const Program *program, Interface *interface);
void gather_constants(Task *task, const Program *program, Interface *interface);
void gather_ranges(Task *task, const Program *program, Interface *interface);
