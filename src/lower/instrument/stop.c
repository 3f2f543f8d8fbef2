#include "lower/instrument/stop.h"

#include "lower/storage.h"

enum { FLOAT_INFINITY = 0x7f800000, DOUBLE_INFINITY_HIGH = 0x7ff00000 };

// ---- Operands ----

static bool is_own_operand(const Instruction *instruction, const Operand *operand, uint32_t *index)
{
    for (*index = 0; *index < instruction->operand_count; ++*index)
        if (operand == &instruction->operands[*index])
            return true;
    return false;
}

Sm4OperandKind stop_operand_kind(const Instruction *instruction, const Operand *operand)
{
    uint32_t index;
    if (!is_own_operand(instruction, operand, &index))
        return SM4_KIND_INT;
    if (instruction->opcode > SM1_LAST_OPCODE)
        return sm4_operand_kind(instruction, index);
    if (operand->file == REG_ADDRESS || operand->file == REG_LOOP || operand->file == REG_PREDICATE)
        return SM4_KIND_INT;
    return operand->file == REG_SAMPLER ? SM4_KIND_SAMPLER : SM4_KIND_FLOAT;
}

static void list_read(void *user, const Use *use)
{
    StopReads *reads = user;
    if (!use->writes && reads->count < MAX_STOP_READS &&
        sm4_kind_is_value(stop_operand_kind(reads->instruction, use->operand)))
        reads->uses[reads->count++] = *use;
}

StopReads stop_reads(const Instruction *instruction)
{
    StopReads reads = {.instruction = instruction};
    visit_uses(instruction, list_read, &reads);
    return reads;
}

// ---- Which results are floats ----

static bool holds_floats(Lowering *l, uint32_t operand)
{
    const Operand *resource = &l->instruction->operands[operand];
    uint32_t range = find_range(l->interface, resource->file, resource->index[0].offset);
    const Instruction *declaration =
        range == SWZ_NO_PORT ? NULL : l->interface->ranges.items[range].declaration;
    return declaration &&
           (declaration->opcode == SM4_DCL_RESOURCE || declaration->opcode == SM4_DCL_UAV_TYPED) &&
           sm4_return_type(declaration, 0) == SM4_RETURN_FLOAT;
}

// Only a float modifier, or the declaration of a texture, gives a type to what is copied.
static bool copies_floats(Lowering *l)
{
    const Instruction *instruction = l->instruction;
    bool all_modified = false;
    for (uint32_t i = destination_count(l); i < instruction->operand_count; i++) {
        Sm4OperandKind kind = sm4_operand_kind(instruction, i);
        if (kind == SM4_KIND_RESOURCE || kind == SM4_KIND_UAV)
            return holds_floats(l, i);
        if (kind != SM4_KIND_UNTYPED)
            continue;
        if (instruction->operands[i].modifier == MODIFIER_NONE)
            return false;
        all_modified = true;
    }
    return all_modified;
}

// ---- The record ----

// Two bools.
typedef struct NonFinite {
    Value is_nan, is_infinite;
} NonFinite;

// Tests the bits, so that no pass can reason a NaN away. `low` is a double's other word, or value 0.
static NonFinite classify(Lowering *l, Value high, Value low)
{
    Builder *b = l->b;
    Value magnitude = IR(b, AND, high, ir_word(b, INT32_MAX));
    if (low)
        magnitude = IR(b, OR, magnitude, IR(b, UMIN, low, ir_word(b, 1)));
    Value infinity = ir_word(b, low ? DOUBLE_INFINITY_HIGH : FLOAT_INFINITY), never = ir_bool(b, false);
    uint32_t wanted = l->options.mode.stop_on;
    return (NonFinite){wanted & SWZ_STOP_ON_NAN ? IR(b, ULT, infinity, magnitude) : never,
                       wanted & SWZ_STOP_ON_INFINITY ? IR(b, EQ, infinity, magnitude) : never};
}

// Each lane keeps a record of its own in cells, since memory is slow to compile at every instruction.
typedef struct Stopping {
    Cell stopped, leads; // bools. A lane leads if its rank was the lowest when it stopped
    Cell words[sizeof(StopRecord) / sizeof(uint32_t)]; // 0 until needed
} Stopping;

static Stopping *stopping(Lowering *l)
{
    if (!l->stopping) {
        l->stopping = NEW(&l->b->task->scratch, Stopping);
        l->stopping->stopped = ir_cell(l->b, TYPE_BOOL);
        l->stopping->leads = ir_cell(l->b, TYPE_BOOL);
    }
    return l->stopping;
}

static uint32_t record_buffer(Builder *b)
{
    return ir_buffer(b, (IrBuffer){.kind = BUFFER_STOP});
}

// Returns the rank that the record had.
static Value offer_rank(Builder *b, Value rank)
{
    return ir_atomic(b, record_buffer(b), ATOMIC_UMIN | ATOMIC_UNSHARED, ir_bool(b, true),
                     ir_word(b, offsetof(StopRecord, rank)), rank, ir_word(b, 0));
}

// Keeps the words that are not value 0 in the lane's record, from this offset on.
static void keep_words(Lowering *l, size_t offset, Vector words)
{
    Cell *cells = &stopping(l)->words[offset / sizeof(uint32_t)];
    for (uint32_t c = 0; c < 4; c++) {
        if (!words.at[c])
            continue;
        cells[c] = cells[c] ? cells[c] : ir_cell(l->b, TYPE_WORD);
        ir_set(l->b, cells[c], words.at[c]);
    }
}

static Vector load_read(Lowering *l, const Use *use)
{
    const Operand *operand = use->operand;
    if (operand->file != REG_LITERAL && operand->file != REG_DOUBLE_LITERAL) {
        Place place = locate_operand(l, operand);
        place.reg = use->reg;
        return load_place(l, &place, use->mask);
    }
    Vector words;
    for (uint32_t c = 0; c < 4; c++)
        words.at[c] = ir_word(l->b, operand->literal[c]);
    return words;
}

// The pixels of a quad share a rank, since derivatives carry a NaN between them: the earliest keeps it.
static Value lane_rank(Lowering *l)
{
    Value lane = IR(l->b, LANE, 0);
    return l->options.quads ? IR(l->b, AND, lane, ir_word(l->b, ~(uint32_t)(AXIS_X | AXIS_Y))) : lane;
}

static void record(Lowering *l, uint32_t operand, Vector values, Value nans, Value infinities)
{
    Builder *b = l->b;
    Value rank = lane_rank(l);
    ir_set(b, stopping(l)->leads, IR(b, ULT, rank, offer_rank(b, rank)));
    ir_set(b, stopping(l)->stopped, ir_bool(b, true));

    uint32_t position = (uint32_t)(l->instruction - l->program->instructions.items);
    keep_words(l, offsetof(StopRecord, position),
               (Vector){{ir_word(b, position), ir_word(b, operand), nans, infinities}});
    keep_words(l, offsetof(StopRecord, result), values);
    StopReads reads = stop_reads(l->instruction);
    for (uint32_t i = 0; i < reads.count; i++)
        keep_words(l, offsetof(StopRecord, reads) + (size_t)i * REGISTER_BYTES, load_read(l, &reads.uses[i]));
}

static Value add_bit_if(Builder *b, Value mask, uint32_t component, Value condition)
{
    return IR(b, SELECT, condition, IR(b, OR, mask, ir_word(b, 1u << component)), mask);
}

void stop_check_result(Lowering *l, uint32_t operand, Vector values, Vector enables)
{
    if (!l->options.mode.stop_on)
        return;
    Sm4OperandKind kind = stop_operand_kind(l->instruction, &l->instruction->operands[operand]);
    bool doubles = kind == SM4_KIND_DOUBLE;
    if (!doubles && kind != SM4_KIND_FLOAT && !(kind == SM4_KIND_UNTYPED && copies_floats(l)))
        return;

    Builder *b = l->b;
    Value nans = ir_word(b, 0), infinities = nans;
    for (uint32_t c = 0; c < 4; c++) {
        if (!values.at[c] || (doubles && (c % 2 == 0 || !values.at[c - 1])))
            continue;
        NonFinite found = classify(l, values.at[c], doubles ? values.at[c - 1] : 0);
        Value written = enables.at[c] ? enables.at[c] : ir_bool(b, true);
        nans = add_bit_if(b, nans, c, IR(b, AND, written, found.is_nan));
        infinities = add_bit_if(b, infinities, c, IR(b, AND, written, found.is_infinite));
    }
    Value counts = IR(b, AND, may_store(l), ir_not(b, ir_get(b, stopping(l)->stopped)));
    ir_if(b, IR(b, AND, counts, is_nonzero(b, IR(b, OR, nans, infinities))));
    record(l, operand, values, nans, infinities);
    ir_end(b);
}

void stop_after_barrier(Lowering *l)
{
    if (!l->options.mode.stop_on)
        return;
    Value none = ir_word(l->b, NO_STOP);
    ir_set(l->b, stopping(l)->stopped, IR(l->b, NE, offer_rank(l->b, none), none));
}

void stop_leave_loop(Lowering *l, Value is_long, Region loop)
{
    Builder *b = l->b;
    ir_if(b, is_long);
    Value outranked = IR(b, ULE, offer_rank(b, ir_word(b, NO_STOP)), lane_rank(l));
    ir_leave_if(b, IR(b, OR, outranked, ir_get(b, stopping(l)->stopped)), loop);
    ir_end(b);
}

void stop_end(Lowering *l)
{
    if (!l->stopping)
        return;
    Builder *b = l->b;
    ir_if(b, ir_get(b, l->stopping->leads));
    Value rank = lane_rank(l), wins = IR(b, EQ, rank, offer_rank(b, rank)), lane = IR(b, LANE, 0);
    ir_store(b, record_buffer(b), wins, ir_word(b, offsetof(StopRecord, lane)), sizeof(uint32_t), &lane);
    for (uint32_t i = 0; i < COUNT_OF(l->stopping->words); i++) {
        if (!l->stopping->words[i])
            continue;
        Value word = ir_get(b, l->stopping->words[i]);
        ir_store(b, record_buffer(b), wins, ir_word(b, i * (uint32_t)sizeof word), sizeof word, &word);
    }
    ir_end(b);
}
