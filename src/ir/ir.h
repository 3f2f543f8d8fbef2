// The lane IR: what one invocation does, as SSA on 32-bit words and bools with structured control flow.
// It knows nothing of Direct3D. ops.def lists the operations.
//
// As built, each lane takes its own way through the regions. Once prepared (passes.h) the lanes that run
// together, a wave, take one way, and masks are ordinary bools. Engines see only that form.
#pragma once

#include "base/arena.h"
#include "base/limits.h"

#include <stdatomic.h>

typedef enum IrOp {
#define OP(name, ...) IR_##name,
#include "ir/ops.def"
#undef OP
    IR_OP_COUNT
} IrOp;

typedef enum IrType { TYPE_VOID, TYPE_BOOL, TYPE_WORD, TYPE_TUPLE, TYPE_ANY } IrType;

enum {
    IR_COMMUTES = 1 << 0, // its first two operands
    IR_FLOAT = 1 << 1,
    IR_DOUBLE = 1 << 2,
    IR_COMPOUND = 1 << 3,
    IR_VARIES = 1 << 4,  // between lanes, whatever its operands
    IR_PINNED = 1 << 5,  // depends on where it stands: neither merged nor moved
    IR_EFFECT = 1 << 6,  // kept even if unused. The first operand, if any, enables it
    IR_CONTROL = 1 << 7, //
    IR_HALF = 1 << 8,    // a compound that every target with FMAZ has
};

typedef struct IrOpInfo {
    const char *name;
    const char *operands;
    uint8_t operand_count;
    uint8_t type;
    uint16_t flags;
} IrOpInfo;

extern const IrOpInfo ir_op_infos[IR_OP_COUNT];

typedef enum IrAtomic {
    ATOMIC_ADD,
    ATOMIC_AND,
    ATOMIC_OR,
    ATOMIC_XOR,
    ATOMIC_IMIN,
    ATOMIC_IMAX,
    ATOMIC_UMIN,
    ATOMIC_UMAX,
    ATOMIC_EXCHANGE,
    ATOMIC_COMPARE_EXCHANGE
} IrAtomic;

// With an IrAtomic in `detail`: no other thread touches the buffer, so the CPU need not lock.
enum { ATOMIC_UNSHARED = 0x80 };

typedef uint32_t Value; // the index of the instruction that gives it
typedef uint32_t Cell;
typedef uint32_t Region; // the index of its IF or LOOP

enum { IR_MAX_OPERANDS = 6, IR_MAX_PARTS = 4, IR_RUN_WAVE = 31, IR_MAX_GROUP = LIMIT_GROUP_THREADS };

typedef struct IrInstruction {
    uint8_t op;   // IrOp
    uint8_t type; // IrType
    uint8_t detail;
    uint32_t imm;
    Value operands[IR_MAX_OPERANDS];

    // Set by preparing. A value that does not vary is the same in every lane of a wave; an effect varies
    // when any operand does. Within each aligned run of 2^run lanes a word grows by `stride` from one lane to
    // the next, modulo 2^32. Run 0 says nothing, and IR_RUN_WAVE covers a wave of any width.
    bool varying;
    uint8_t run;
    uint32_t stride;
} IrInstruction;

// Which lanes a SET must leave alone.
typedef enum CellKind {
    CELL_VARIABLE, // all that are not active. 0 at first
    CELL_JOIN,     // those waiting at the end of `region`, just after which it is read
    CELL_WHOLE     // none: no lane that is not active will read it
} CellKind;

typedef struct IrCell {
    uint8_t type;
    uint8_t kind;
    bool varying;
    Region region;
} IrCell;

// `kind` and `index` are for whoever binds it.
typedef struct IrBuffer {
    uint32_t kind, index;
    bool constant; // nothing that a later LOAD should see is written to it during a call
} IrBuffer;

typedef struct IrMemory {
    uint8_t *base; // may be NULL when the size is 0
    uint32_t size;
} IrMemory;

// ---- Routines: native code that stands for many operations, and gives their bits ----

enum { IR_ROUTINE_LANES = 64, IR_ROUTINE_BUFFERS = 3, IR_ROUTINE_STATE_BYTES = 20 };

typedef struct IrRows {
    _Alignas(64) uint32_t operands[IR_MAX_OPERANDS][IR_ROUTINE_LANES];
    uint32_t results[IR_MAX_PARTS][IR_ROUTINE_LANES];
} IrRows;

typedef struct IrRoutine IrRoutine;
// Runs with denormals flushed. `lanes` fill whole vectors, and `wanted` has a bit for each result that is
// read.
typedef void IrRoutineCode(const IrRoutine *routine, const IrMemory *buffers, IrRows *rows, uint32_t lanes,
                           uint32_t wanted);

// All but `code` is for the routine itself. There is no padding.
struct IrRoutine {
    IrRoutineCode *code;
    uint32_t buffers[IR_ROUTINE_BUFFERS];
    uint8_t state[IR_ROUTINE_STATE_BYTES];
};

// ---- Functions ----

typedef struct IrFunction {
    LIST(IrInstruction) code;
    LIST(IrCell) cells;
    LIST(IrBuffer) buffers;
    LIST(IrRoutine) routines;
    uint32_t private_words;

    // Set by preparing.
    uint32_t setup_end;    // code before this is uniform, has no regions, and need run only once a call
    bool has_barriers;     // then a call has at most IR_MAX_GROUP invocations
    bool has_hooks;        // then it must be interpreted
    bool hardware_flushes; // run with denormals flushed. Otherwise the code does so itself; keep them
} IrFunction;

static inline uint32_t ir_flags(const IrInstruction *instruction)
{
    return ir_op_infos[instruction->op].flags;
}

static inline uint32_t ir_operand_count(const IrInstruction *instruction)
{
    return ir_op_infos[instruction->op].operand_count;
}

static inline uint32_t ir_part_count(const IrInstruction *tuple)
{
    if (tuple->op == IR_HOOK || tuple->op == IR_CALL)
        return IR_MAX_PARTS;
    return tuple->op == IR_LOAD ? (tuple->detail + 3u) / 4 : 2;
}

// Of a prepared function: the x of a value that is LANE * x, if x is known after setup; otherwise 0. Such a
// value has a stride, but only at run time.
static inline Value ir_late_stride(const IrFunction *function, Value value)
{
    const IrInstruction *code = function->code.items, *product = &code[value];
    if (product->op != IR_MUL || product->run)
        return 0;
    bool lane_is_first = code[product->operands[0]].op == IR_LANE;
    Value lane = product->operands[!lane_is_first], factor = product->operands[lane_is_first];
    return code[lane].op == IR_LANE && factor < function->setup_end ? factor : 0;
}

// ---- Calling a prepared function, on either engine ----

enum { IR_MAX_BUFFER_BYTES = INT32_MAX, IR_MAX_INVOCATIONS = 1 << 30 };

// Takes a HOOK's `detail`, imm and four words. Returning false ends the call as a trap does.
typedef bool IrHook(void *user, uint32_t detail, uint32_t imm, uint32_t *words);

typedef struct IrCall {
    const IrMemory *buffers; // one for each of the function's
    void *scratch;           // as much as the engine asks for, aligned to 64, with any content
    const _Atomic uint32_t *limit;
    uint32_t count;                // at least 1
    uint32_t trap_code, trap_lane; // set by a TRAP: its imm and its lowest enabled lane
    IrHook *hook;
    void *hook_user;
} IrCall;
