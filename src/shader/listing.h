// The listing of a shader that was loaded as bytecode, made when something first asks for a line of it.
#pragma once

#include "base/task.h"
#include "base/text.h"
#include "isa/program.h"

#include <swizzle/tools.h>

// Of either instruction set. See text/print.h.
void print_program(Task *task, const Program *program, swz_listing_style style, Text *text, uint32_t *lines);

// One operand, by its number, or WHOLE_INSTRUCTION. In task->scratch.
const char *instruction_text(Task *task, const Program *program, const Instruction *instruction, int operand);
// In the source, or in the listing of bytecode. The line is 0 if the instruction is not listed.
Location instruction_location(const Program *program, const Instruction *instruction);
// Whether the instruction came from an #include.
bool is_included(const Program *program, const Instruction *instruction);

typedef struct ListingCache {
    Lister lister; // for the bytecode's Source
    Allocator allocator;
    const Program *program; // NULL until it is loaded
    _Atomic(struct Listing *) listing;
} ListingCache;

void listing_cache_init(ListingCache *cache, const Allocator *allocator);
// NULL when memory runs out.
const char *listing_cache_text(ListingCache *cache);
void listing_cache_release(ListingCache *cache);
