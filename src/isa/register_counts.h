// Which registers that hold values each profile has.
#pragma once

#include "isa/program.h"

// The most that any device offers in the profile; 0 where it lacks the file. For an array of vertices this
// counts the registers of one vertex, and for constant buffers and indexable temps the arrays.
uint32_t register_count(Version version, RegisterFile file);

// The components that a register of the file has.
uint32_t register_components(Version version, RegisterFile file);
