// A Program to a listing.
#pragma once

#include "base/task.h"
#include "base/text.h"
#include "isa/program.h"

#include <swizzle/tools.h>

// `lines`, unless NULL, receives for each instruction the line that it starts on, or 0 if it has none.
void print_sm1(Task *task, const Program *program, swz_listing_style style, Text *text, uint32_t *lines);
void print_sm4(Task *task, const Program *program, swz_listing_style style, Text *text, uint32_t *lines);

// One operand, by its number, or the whole instruction, without indentation or the line's end.
enum { WHOLE_INSTRUCTION = -1 };
void print_sm1_part(const Program *program, const Instruction *instruction, int operand, Text *text);
void print_sm4_part(Task *task, const Program *program, const Instruction *instruction, int operand,
                    Text *text);

// The estimate that ends an SM4/5 listing.
uint32_t sm4_listing_slots(const Program *program);
