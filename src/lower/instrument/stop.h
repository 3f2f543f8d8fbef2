// Lowers LowerMode.stop_on: notes the first NaN or infinity of the lowest lane that makes one.
//
// The call runs on, since which lanes run together depends on the engine: a trap would end it before a lower
// lane had come to its own. The kernel's caller looks at the record afterwards.
#pragma once

#include "isa/uses.h"
#include "lower/lowering.h"

enum { MAX_STOP_READS = 12 };

#define NO_STOP UINT32_MAX

// The content of BUFFER_STOP.
typedef struct StopRecord {
    uint32_t rank;             // NO_STOP before a call. The lane of the lowest rank fills the record
    uint32_t lane;             // likewise, and until the rest is written
    uint32_t position;         // of the instruction
    uint32_t destination;      // among its operands
    uint32_t nans, infinities; // masks of components; for a double, its high word
    uint32_t result[4];
    uint32_t reads[MAX_STOP_READS][4]; // the registers that stop_reads lists, with no swizzle or modifier
} StopRecord;

typedef struct StopReads {
    const Instruction *instruction;
    uint32_t count;
    Use uses[MAX_STOP_READS];
} StopReads;

// The registers and literals that an instruction reads as numbers.
StopReads stop_reads(const Instruction *instruction);

// How an operand's words are meant. An index or a predicate is an integer.
Sm4OperandKind stop_operand_kind(const Instruction *instruction, const Operand *operand);

// Lanes that have stopped, or come after one that has, give up a long loop, so that the body comes to its
// end.
void stop_leave_loop(Lowering *l, Value is_long, Region loop);

// These do nothing unless the mode asks.

// Before the registers change. `enables` is as for store_place.
void stop_check_result(Lowering *l, uint32_t operand, Vector values, Vector enables);
// After a barrier one thread's NaN may reach the others, so all stop checking if any has stopped.
void stop_after_barrier(Lowering *l);
// After the body: writes the record.
void stop_end(Lowering *l);
