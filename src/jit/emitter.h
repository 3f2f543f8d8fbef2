// The state of translating one function to LLVM IR, and the vocabulary that the translators share.
//
// A uniform word is an i32 and a uniform bool an i1. A varying value is one native vector for each piece of
// the wave. Its bools are i1 with AVX-512, and elsewhere whole words, so that nothing packs them.
#pragma once

#include "jit/runtime.h"

#include <llvm-c/Core.h>

enum { WORD_BYTES = 4, WORD_BITS = 32, MAX_ARGUMENTS = 8, LEADER_SPACING = 4 };

// A value across the wave. A uniform one has `scalar`, and that repeated in its pieces.
typedef struct Lanes {
    LLVMValueRef scalar;
    LLVMValueRef pieces[MAX_PIECES];

    // Shortcuts for a varying value, each NULL unless scalar code has it.
    LLVMValueRef leaders[MAX_LANES / LEADER_SPACING]; // the first lane of each four
    LLVMValueRef every;                               // of bools: whether all are true
} Lanes;

// Stack slots for a cell, or for a value that outlives a barrier. LLVM turns them into registers.
typedef struct Variable {
    uint32_t count; // of slots; 0 when there is no variable
    bool varying;
    LLVMValueRef slots[MAX_PIECES];
} Variable;

// What is known of one instruction.
typedef struct Emitted {
    Lanes words[IR_MAX_PARTS];
    Variable homes[IR_MAX_PARTS];
    LLVMBasicBlockRef top, exit; // of a region
} Emitted;

// What checking accesses of one size to one buffer needs. It is worked out once a call.
typedef struct Bounds {
    LLVMValueRef memory; // the IrMemory
    LLVMValueRef base;   // of the buffer, or of some zeros if it is too small for any access
    LLVMValueRef size;   // as an i64
    Lanes limit;         // the lowest offset that is outside
} Bounds;

enum { ACCESS_SIZES = 6 };

typedef struct Emitter {
    const IrFunction *function;
    Plan plan;
    Emitted *emitted;
    Variable *cells;
    Bounds (*bounds)[ACCESS_SIZES]; // by buffer

    LLVMContextRef context;
    LLVMModuleRef module;
    LLVMBuilderRef builder;
    LLVMBuilderRef prologue; // adds to the block that runs first
    LLVMValueRef routine;
    LLVMValueRef end_of_setup; // the branch to the first wave
    LLVMTypeRef i1, i8, i32, i64, f32, f64, pointer;
    LLVMTypeRef words, mask; // one piece

    LLVMValueRef call, buffers, count; // the IrCall, and two of its fields
    LLVMValueRef staging;              // a Staging on the stack
    LLVMValueRef parcels;              // see parcels_of
    LLVMValueRef rows;                 // an IrRows on the stack, once a CALL needs it
    LLVMValueRef first_lane;           // of this wave
    LLVMValueRef frame;                // this wave's share of scratch, its private words first
} Emitter;

// BUILD(e, Add, x, y) adds an instruction.
#define BUILD(e, name, ...) LLVMBuild##name((e)->builder, __VA_ARGS__, "")

// Passes values as an array and its length.
#define VALUES(...) \
    (LLVMValueRef[]){__VA_ARGS__}, (unsigned)(sizeof((LLVMValueRef[]){__VA_ARGS__}) / sizeof(LLVMValueRef))

#define FOR_PIECES(e, piece) for (uint32_t piece = 0; piece < (e)->plan.pieces; piece++)

static inline const IrInstruction *instruction_at(const Emitter *e, Value value)
{
    return &e->function->code.items[value];
}

static inline bool is_emitted(const Emitter *e, Value value)
{
    return e->emitted[value].words[0].pieces[0] != NULL;
}

// ---- emitter.c ----

bool is_vector(LLVMValueRef value);
// `element`, or a vector of it as long as `model`.
LLVMTypeRef shaped_like(LLVMValueRef model, LLVMTypeRef element);
LLVMValueRef constant_like(LLVMValueRef model, uint64_t integer);
LLVMValueRef word_constant(Emitter *e, uint32_t word);
LLVMValueRef address_constant(Emitter *e, uintptr_t address);
// A vector of first, first + step and so on.
LLVMValueRef sequence(Emitter *e, uint32_t count, uint32_t first, uint32_t step);
LLVMValueRef shuffle(Emitter *e, LLVMValueRef a, LLVMValueRef b, const uint32_t *indices, uint32_t count);
LLVMValueRef splat(Emitter *e, LLVMValueRef scalar, uint32_t count);

// Between LLVM's conditions and our bools, scalar or vector.
LLVMValueRef to_bool(Emitter *e, LLVMValueRef condition);
LLVMValueRef to_condition(Emitter *e, LLVMValueRef boolean);
LLVMValueRef any_lane(Emitter *e, const Lanes *bools);
LLVMValueRef every_lane(Emitter *e, const Lanes *bools);
// An i64 with a bit for each lane.
LLVMValueRef lane_bits(Emitter *e, const Lanes *bools);
Lanes uniform_lanes(Emitter *e, LLVMValueRef scalar);
// Zero where `keep` is false.
Lanes keep_lanes(Emitter *e, const Lanes *keep, Lanes words);

// Addresses are in bytes, and accesses need no alignment.
LLVMValueRef advance(Emitter *e, LLVMValueRef address, LLVMValueRef unsigned_bytes);
LLVMValueRef advance_by(Emitter *e, LLVMValueRef address, int64_t bytes);
LLVMValueRef load_from(Emitter *e, LLVMTypeRef type, LLVMValueRef address);
LLVMValueRef store_to(Emitter *e, LLVMValueRef address, LLVMValueRef value);
// Room on the stack for IR_MAX_PARTS parcels (runtime.h) for each lane. It is made when first asked for.
LLVMValueRef parcels_of(Emitter *e);
// A word for each lane of the wave, side by side.
Lanes load_row(Emitter *e, LLVMValueRef address);
void store_row(Emitter *e, LLVMValueRef address, const Lanes *words);

LLVMValueRef call_overloaded(Emitter *e, const char *name, LLVMTypeRef *types, unsigned type_count,
                             LLVMValueRef *arguments, unsigned count);
// For an intrinsic that has one form, or a form for each type of its first argument.
LLVMValueRef call_intrinsic(Emitter *e, const char *name, LLVMValueRef *arguments, unsigned count);
// `result` may be NULL.
LLVMValueRef call_helper(Emitter *e, Helper *helper, LLVMTypeRef result, LLVMValueRef *arguments,
                         unsigned count);

// What is emitted before this stays before what is emitted after it.
void keep_order(Emitter *e);
LLVMBasicBlockRef new_block(Emitter *e, const char *name);
void continue_in(Emitter *e, LLVMBasicBlockRef block);
void branch_expecting(Emitter *e, LLVMValueRef condition, LLVMBasicBlockRef usual, LLVMBasicBlockRef rare);

// Two ways to a result. Write the usual way, then after detour_turn the rare one, then merge after
// detour_end.
typedef struct Detour {
    LLVMBasicBlockRef usual, rare, end;
} Detour;

Detour detour_unless(Emitter *e, LLVMValueRef condition);
// For two ways that are equally likely.
Detour fork_unless(Emitter *e, LLVMValueRef condition);
void detour_turn(Emitter *e, Detour *detour);
void detour_end(Emitter *e, Detour *detour);
LLVMValueRef detour_choose(Emitter *e, Detour *detour, LLVMValueRef usual, LLVMValueRef rare);
Lanes detour_merge(Emitter *e, Detour *detour, const Lanes *usual, const Lanes *rare);

// ---- values.c ----

Variable new_variable(Emitter *e, IrType type, bool varying);
Lanes read_variable(Emitter *e, const Variable *variable);
void write_variable(Emitter *e, const Variable *variable, const Lanes *lanes);
Lanes read_value(Emitter *e, Value value);
Lanes read_operand(Emitter *e, const IrInstruction *instruction, uint32_t index);
void define_value(Emitter *e, Value value, uint32_t part, Lanes lanes);

// ---- leaders.c ----

// How many lanes of the wave each of the instruction's runs has.
uint32_t run_lanes(const Emitter *e, const IrInstruction *instruction);
// The value in that lane, or NULL if only a vector has it.
LLVMValueRef leader_at(const Lanes *lanes, uint32_t lane);
Lanes lane_numbers(Emitter *e);
// Whether the instruction takes bits of LANE that are the same in every wave, and so gives constants.
bool fold_lane_bits(Emitter *e, const IrInstruction *instruction, Lanes *bits);
// Fills in the shortcuts of a varying integer operation's result.
void add_scalar_facts(Emitter *e, const IrInstruction *instruction, const Lanes *operands, Lanes *result);

// ---- The translators ----

// These take scalars, or one piece, of words and bools.
LLVMValueRef integer_operation(Emitter *e, IrOp op, LLVMValueRef *operands);
LLVMValueRef float_operation(Emitter *e, IrOp op, LLVMValueRef *operands);
LLVMValueRef half_operation(Emitter *e, IrOp op, LLVMValueRef words);
void double_operation(Emitter *e, IrOp op, LLVMValueRef *operands, LLVMValueRef *results);
// Mends the results of double_operation, which are in `parts`, where flushing may have changed them. Those
// of a uniform instruction are scalars in the first pieces.
void restore_denormals(Emitter *e, const IrInstruction *instruction, const Lanes *operands, Lanes *parts);
// Defines the value as `instruction` computes it.
void emit_arithmetic(Emitter *e, Value value, const IrInstruction *instruction);
// Also takes the arithmetic that follows the FMAZ. Returns the last instruction that it covered.
Value emit_guarded_products(Emitter *e, Value first);

void emit_call(Emitter *e, Value value);
void emit_load(Emitter *e, Value value);
void emit_store(Emitter *e, const IrInstruction *store);
void emit_atomic(Emitter *e, Value value);
void emit_private_load(Emitter *e, Value value);
void emit_private_store(Emitter *e, const IrInstruction *store);
size_t private_bytes(const Emitter *e);
void clear_private_words(Emitter *e);

// Anything but a barrier. A stretch may take later instructions along, and returns the last that it covered.
Value emit_stretch(Emitter *e, Value first);
void emit_instruction(Emitter *e, Value value); // that one alone

#define ROUTINE_NAME "swizzle_run"

// Adds ROUTINE_NAME, a JitCode's `run`, to the module. False when out of memory.
bool emit_routine(LLVMModuleRef module, const Plan *plan, size_t *scratch_bytes);
