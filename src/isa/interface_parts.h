// The parts of interface_build. They need `info` to be filled.
#pragma once

#include "isa/interface.h"

// These end the task past a limit. `interface` has counted the r# registers up to this instruction.
void check_instruction_sizes(Task *task, const Interface *interface, const Instruction *instruction);
void check_signature_sizes(Task *task, const Program *program);

// Also raises info.input_vertices to cover every vertex that the program names.
void gather_ports(Task *task, const Program *program, Interface *interface);
void gather_constants(Task *task, const Program *program, Interface *interface);
void gather_ranges(Task *task, const Program *program, Interface *interface);
