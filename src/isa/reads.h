// Which places of a source, before its swizzle, an instruction reads for some components of its result.
#pragma once

#include "isa/program.h"

// An instruction that reads a texture or memory is taken to read all four.
uint32_t positions_read(const Instruction *instruction, uint32_t operand, uint32_t written);

// For an SM1-3 instruction that reads no texture.
uint32_t sm1_positions_read(Opcode opcode, uint32_t operand, uint32_t written);

// The components of its register that the swizzle of `operand` puts in those places.
uint32_t swizzled_components(const Operand *operand, uint32_t positions);
