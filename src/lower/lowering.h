// What the instruction families share: the state of a lowering, operands, and the rules that they list.
#pragma once

#include "lower/lower.h"

typedef struct Vector {
    Value at[4];
} Vector;

static inline Vector replicate(Value value)
{
    return (Vector){{value, value, value, value}};
}

struct Lowering {
    Builder *b;
    const Program *program;
    const Interface *interface;
    LowerOptions options;
    bool zero_absorbs; // SM1-3 under Direct3D float rules

    const Instruction *instruction; // the one being lowered
    const struct Rule *rules[OPCODE_COUNT];
    Cell discarded;

    struct Storage *storage; // storage.c
    struct Results *results; // operands.c
    struct Flow *flow;       // flow.c
};

// ---- Rules: how a family says what its instructions mean ----

enum { MAX_SOURCES = 4 };

// A rule has one of the four. The first three are for one destination followed by sources.
typedef struct Rule {
    Opcode opcode;
    IrOp op;                                          // gives each component from those of the sources
    Value (*each)(Lowering *l, const Value *sources); // likewise
    Vector (*whole)(Lowering *l, const Vector *sources);
    void (*custom)(Lowering *l); // reads and writes the operands of l->instruction itself
} Rule;

// Each family's file defines one: `const Family exp_log_family = {rules, COUNT_OF(rules)};`
typedef struct Family {
    const Rule *rules;
    size_t count;
} Family;

extern const Family exp_log_family;

// ---- Operands, numbered as in Instruction.operands ----

// Swizzled, and modified as the operand's type in the opcode table asks.
Vector read_source(Lowering *l, uint32_t operand);

// Whether the destination takes this component. A null destination takes none.
bool writes_component(const Lowering *l, uint32_t operand, uint32_t component);

// Applies the instruction's shift, saturation and predicate, and the operand's mask. A component that is
// value 0 is left alone. The register changes only when the instruction, or its co-issued pair, has ended.
void write_result(Lowering *l, uint32_t operand, Vector result);

// ---- Float arithmetic that several families need ----

// These three follow `zero_absorbs`.
Value multiply(Lowering *l, Value x, Value y);
Value multiply_add(Lowering *l, Value x, Value y, Value addend);
Value dot_product(Lowering *l, Vector x, Vector y, uint32_t components);

// NaN gives `low`.
Value clamp_float(Builder *b, Value x, float low, float high);
