// What the rules of SM4-5.1 share: all that is known of a shader part of the way through it.
#pragma once

#include "base/task.h"
#include "isa/sm4.h"

enum {
    SM4_PORTS = 32,          // registers in a file of inputs or outputs, at most
    SM4_VECTOR_LIMIT = 4096, // in a constant buffer
    SM4_WORD_BYTES = 4
};

// The key of a symbol: a register or range of a file, or with REG_LITERAL a case of the switch `scope`.
typedef struct Sm4Key {
    RegisterFile file;
    uint32_t scope; // 0, or for what a hull phase has to itself, Sm4Phase.scope
    uint32_t number;
} Sm4Key;

typedef struct Sm4Symbol {
    Sm4Key key;
    const Instruction *declaration; // NULL in a free entry
} Sm4Symbol;

// A hull phase, or the whole of any other shader.
typedef struct Sm4Phase {
    Opcode kind; // the instruction that begins it, or SM4_NOP
    uint32_t scope;
    const Instruction *first, *end;
    uint32_t temps;
    uint64_t all_temps;                            // r# and x# together
    uint8_t ports[REGISTER_FILE_COUNT][SM4_PORTS]; // the declared components
    uint8_t stream_outputs[SM4_PORTS];             // likewise, since the last dcl_stream
    bool has_index_range[REGISTER_FILE_COUNT];
} Sm4Phase;

typedef struct Sm4Checker {
    Task *task;
    const Program *program;
    Version version;
    Sm4Phase phase;
    const Instruction *declarations[OPCODE_COUNT]; // the first with each opcode, so far
    const Instruction *immediate_buffer;
    uint64_t shared_bytes;
    Sm4Symbol *symbols; // a hash table with room for one for each instruction
    uint32_t symbol_mask;
} Sm4Checker;

static inline const char *sm4_name(const Instruction *instruction)
{
    return sm4_info(instruction->opcode)->mnemonic;
}

static inline bool sm4_has_ranges(const Sm4Checker *checker)
{
    return version_at_least(checker->version, 5, 1);
}

// ---- sm4_symbols.c ----

void sm4_create_symbols(Sm4Checker *checker);
// NULL if it has not been declared.
const Instruction *sm4_find_symbol(const Sm4Checker *checker, Sm4Key key);
// False if it is there already. An instruction may add one symbol.
bool sm4_add_symbol(Sm4Checker *checker, Sm4Key key, const Instruction *declaration);
// The same for a register, with an error if it is there already.
void sm4_declare_symbol(Sm4Checker *checker, Sm4Key key, const Instruction *declaration);
// sm4_find_symbol, with an error if it is missing.
const Instruction *sm4_require_symbol(Sm4Checker *checker, Sm4Key key, Location where);
// "t3" or "vPrim", for a message.
const char *sm4_register_name(const Sm4Checker *checker, RegisterFile file, uint32_t number);

// ---- sm4_declarations.c ----

void sm4_check_declaration(Sm4Checker *checker, const Instruction *declaration);
void sm4_check_required_declarations(Sm4Checker *checker);
// False, with an error, unless `least` <= `value` <= `most`.
bool sm4_check_amount(Sm4Checker *checker, const Instruction *declaration, const char *what, uint64_t value,
                      uint32_t least, uint32_t most);

// ---- sm4_ports.c ----

void sm4_declare_port(Sm4Checker *checker, const Instruction *declaration);
void sm4_declare_index_range(Sm4Checker *checker, const Instruction *declaration);
// `operand` is an input or output with the right number of indices.
void sm4_check_port_use(Sm4Checker *checker, const Operand *operand);

// ---- sm4_bindings.c ----

// Constant buffers, samplers, resources, UAVs and shared memory.
void sm4_declare_binding(Sm4Checker *checker, const Instruction *declaration);
void sm4_check_range_overlaps(Sm4Checker *checker);
// The declaration of what the operand names. NULL if there is none, or if an interface chooses it.
const Instruction *sm4_check_binding_use(Sm4Checker *checker, const Operand *operand);

// ---- sm4_resources.c ----

// Whether the resource, UAV, shared memory or sampler of `declaration` suits the instruction.
void sm4_check_resource_use(Sm4Checker *checker, const Instruction *instruction, const Operand *operand,
                            const Instruction *declaration);

// ---- sm4_operands.c ----

void sm4_check_operands(Sm4Checker *checker, const Instruction *instruction);
// False, with an error, unless the operand has as many indices as its file has in code.
bool sm4_check_index_count(Sm4Checker *checker, const Operand *operand);

// ---- sm4_flow.c ----

// The blocks, subroutines and calls of the phase.
void sm4_check_flow(Sm4Checker *checker);
