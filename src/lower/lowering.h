// What the instruction families share: the state of a lowering, operands, and the rules that they list.
#pragma once

#include "lower/lower.h"
#include "lower/numeric/vector.h"

struct Lowering {
    Builder *b;
    const Program *program;
    const Interface *interface;
    LowerOptions options;
    bool zero_absorbs; // SM1-3 under Direct3D float rules

    const Instruction *instruction; // the one being lowered
    const struct Rule *rules[OPCODE_COUNT];
    Cell discarded;
    Value is_helper;   // a bool, or 0 if no lane is
    Cell loop_counter; // aL of the innermost `loop`, or 0 outside any
    uint32_t call_depth;
    Vector id;
    Value watched; // a bool, or 0 if no lane is

    struct Storage *storage;   // storage.c
    struct Results *results;   // operands.c
    struct Patch *patch;       // patch.c; NULL except in hull and domain shaders
    struct Stopping *stopping; // stop.c
    struct Showing *showing;   // show.c
    struct Flow *flow;         // flow.c

    struct PartialInputs *partial_inputs; // precision.c; NULL at full precision
};

// ---- Rules: how a family says what its instructions mean ----

enum { MAX_SOURCES = 4 };

// A rule sets one of `op`, `each`, `whole` and `custom`. The first three are for instructions with one
// destination followed by sources.
// An `op` that compares gives all ones or 0.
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

extern const Family atomic_family, buffer_family, class_family, conversion_family, double_family,
    exp_log_family, float_family, flow_family, geometry_family, integer_family, move_family, pixel_family,
    sample_sm2_family, sample_sm4_family, texcoord_family, texture_query_family;

// True for declarations, comments and the like, which need no rule.
bool does_nothing(Opcode opcode);
// Lowers one instruction by its rule.
void lower_instruction(Lowering *l, const Instruction *instruction);

// The mnemonic, as the program's profile spells it.
const char *instruction_name(const Lowering *l, const Instruction *instruction);
_Noreturn void fail_not_lowered(const Lowering *l);

static inline bool is_ps_1(const Lowering *l)
{
    return l->program->version.stage == SWZ_STAGE_PIXEL && l->program->version.major < 2;
}

// Whether the t# registers hold results, as they do before ps_1_4.
static inline bool has_texture_temps(const Lowering *l)
{
    return is_ps_1(l) && !version_at_least(l->program->version, 1, 4);
}

// ---- Operands, numbered as in Instruction.operands ----

// A source, swizzled, and modified as the operand's type in the opcode table asks.
Vector read_source(Lowering *l, uint32_t operand);
// As read_source, but only the first component.
Value read_scalar(Lowering *l, uint32_t operand);
// As read_source, but of the register that is `rows` further on.
Vector read_row(Lowering *l, uint32_t operand, uint32_t rows);
// A bool: whether the instruction's predicate, if any, enables the component.
Value read_predicate(Lowering *l, uint32_t component);
// A bool: the test of a conditional instruction, from this operand (and the next, if it compares two).
Value read_condition(Lowering *l, uint32_t operand);

// Whether the destination takes this component. A null destination takes none.
bool writes_component(const Lowering *l, uint32_t operand, uint32_t component);

// Applies the instruction's shift, saturation and predicate, and the operand's mask. A component that is
// value 0 is left alone. The register changes only when the instruction, or its co-issued pair, has ended.
void write_result(Lowering *l, uint32_t operand, Vector result);

// Of the current SM4/5 instruction. A feedback form has two, and the second is the status.
uint32_t destination_count(const Lowering *l);
// Writes what was read through a resource or sampler operand, by that operand's swizzle, and any status.
void write_fetched(Lowering *l, uint32_t operand, Vector fetched);

void results_begin(Lowering *l);
// Stores the results that write_result has left pending.
void commit_results(Lowering *l);

// ---- Comparisons ----

// A bool, by the comparison in the controls of an SM1-3 instruction.
Value compare_floats(Lowering *l, Value x, Value y);

// All ones or 0, from a bool.
static inline Value truth_word(Builder *b, Value condition)
{
    Value ones = ir_word(b, UINT32_MAX);
    return IR(b, SELECT, condition, ones, ir_word(b, 0));
}

static inline Value is_nonzero(Builder *b, Value word)
{
    return IR(b, NE, word, ir_word(b, 0));
}

// ---- Float arithmetic that several families need ----

// These three follow `zero_absorbs`.
Value multiply(Lowering *l, Value x, Value y);
Value multiply_add(Lowering *l, Value x, Value y, Value addend);
Value dot_product(Lowering *l, Vector x, Vector y, uint32_t components);

// Clamps x; NaN gives `low`.
Value clamp_float(Builder *b, Value x, float low, float high);
// x / y, but 1 where y is 0, as ps_1_x divides.
Value projective_divide(Builder *b, Value x, Value y);

// ---- Quads ----

// The bit of a lane's number that changes along each axis of its quad.
typedef enum Axis { AXIS_X = 1, AXIS_Y = 4 } Axis;

// The change along the quad's top row or left column, of a value made from that source operand alone.
Value coarse_derivative(Lowering *l, Value value, Axis axis, uint32_t operand);
// Inputs are known in every lane. Any other register means something only in lanes that have come this way.
bool is_known_everywhere(const Lowering *l, uint32_t operand);

// A bool: false in helper and discarded lanes, which must not write memory.
Value may_store(Lowering *l);

// ---- Doubles: a Vector holds two, each with its low word first ----

Vector saturate_doubles(Builder *b, Vector doubles);
