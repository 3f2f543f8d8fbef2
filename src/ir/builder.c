#include "base/limits.h"
#include "ir/internal.h"
#include "ir/range.h"

// The pure values in scope. Entries come and go as a stack, so each chain only ever changes at its head.
typedef struct KnownValue {
    Value value;
    uint32_t hash;
    uint32_t next; // an entry's index plus one
} KnownValue;

typedef struct ValueTable {
    LIST(KnownValue) entries;
    uint32_t *chains;
    uint32_t chain_count;
} ValueTable;

Builder ir_builder(Task *task, Arena *arena, bool simplify)
{
    enum { USUAL_LENGTH = 1024 };
    return ir_builder_of_length(task, arena, simplify, USUAL_LENGTH);
}

Builder ir_builder_of_length(Task *task, Arena *arena, bool simplify, uint32_t expected)
{
    Builder b = {.task = task, .arena = arena, .function = NEW(arena, IrFunction), .simplify = simplify};
    b.known = NEW(arena, ValueTable);
    LIST_RESERVE(arena, &b.known->entries, expected);
    LIST_RESERVE(arena, &b.function->code, expected);
    LIST_RESERVE(arena, &b.ranges, expected);
    LIST_PUSH(arena, &b.ranges, (FloatRange){0});
    LIST_PUSH(arena, &b.function->code, (IrInstruction){.op = IR_NONE});
    LIST_PUSH(arena, &b.function->cells, (IrCell){0});
    return b;
}

static uint32_t hash_instruction(const IrInstruction *instruction)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15u;
    uint64_t hash = ((uint64_t)instruction->op << 32 | instruction->imm) * golden_ratio;
    for (uint32_t i = 0; i < ir_operand_count(instruction); i++)
        hash = (hash ^ instruction->operands[i]) * golden_ratio;
    return (uint32_t)(hash >> 32);
}

static bool same_instruction(const IrInstruction *x, const IrInstruction *y)
{
    return x->op == y->op && x->type == y->type && x->detail == y->detail && x->imm == y->imm &&
           memcmp(x->operands, y->operands, sizeof x->operands) == 0;
}

static uint32_t *chain_of(const ValueTable *table, uint32_t hash)
{
    return &table->chains[hash & (table->chain_count - 1)];
}

static Value find_known(const Builder *b, const IrInstruction *instruction, uint32_t hash)
{
    const ValueTable *table = b->known;
    for (uint32_t link = table->chains ? *chain_of(table, hash) : 0; link;) {
        const KnownValue *entry = &table->entries.items[link - 1];
        if (entry->hash == hash && same_instruction(ir_at(b, entry->value), instruction))
            return entry->value;
        link = entry->next;
    }
    return 0;
}

static void link_entry(ValueTable *table, uint32_t index)
{
    uint32_t *chain = chain_of(table, table->entries.items[index].hash);
    table->entries.items[index].next = *chain;
    *chain = index + 1;
}

static void remember(Builder *b, Value value, uint32_t hash)
{
    ValueTable *table = b->known;
    if (table->entries.count == table->chain_count) {
        table->chain_count = MAX(table->chain_count * 4, 1024);
        table->chains = NEW_ARRAY(b->arena, uint32_t, table->chain_count);
        for (uint32_t i = 0; i < table->entries.count; i++)
            link_entry(table, i);
    }
    LIST_PUSH(b->arena, &table->entries, (KnownValue){.value = value, .hash = hash});
    link_entry(table, table->entries.count - 1);
}

static void forget_from(ValueTable *table, uint32_t first)
{
    for (; table->entries.count > first; table->entries.count--)
        *chain_of(table, LIST_LAST(&table->entries)->hash) = LIST_LAST(&table->entries)->next;
}

static Value append(Builder *b, IrInstruction instruction)
{
    if (b->function->code.count == LIMIT_IR_OPERATIONS)
        task_fail(b->task, SWZ_ERROR_LIMIT, NOWHERE, "code-size-limit",
                  "with its calls inlined the shader needs more than the limit of %d operations",
                  LIMIT_IR_OPERATIONS);
    FloatRange range = ir_find_range(b, &instruction);
    LIST_PUSH(b->arena, &b->ranges, range);
    LIST_PUSH(b->arena, &b->function->code, instruction);
    return b->function->code.count - 1;
}

bool ir_is_pure(const IrFunction *function, const IrInstruction *instruction)
{
    if (instruction->op == IR_LOAD)
        return function->buffers.items[instruction->imm].constant;
    return !(ir_flags(instruction) & (IR_PINNED | IR_EFFECT | IR_CONTROL));
}

static uint8_t result_type(const Builder *b, const IrInstruction *instruction)
{
    const IrOpInfo *info = &ir_op_infos[instruction->op];
    if (info->type != TYPE_ANY)
        return info->type;
    return info->operand_count ? ir_at(b, instruction->operands[1])->type : instruction->type;
}

static bool is_disabled_effect(const Builder *b, const IrInstruction *instruction)
{
    uint32_t enable;
    return (ir_flags(instruction) & IR_EFFECT) && instruction->type == TYPE_VOID &&
           ir_is_constant(b, instruction->operands[0], &enable) && !enable;
}

void ir_spend(Builder *b, uint32_t entries)
{
    task_step(b->task);
    b->work += entries;
    if (b->work > LIMIT_IR_WORK)
        task_fail(b->task, SWZ_ERROR_LIMIT, NOWHERE, "inlining-limit",
                  "with its calls written out the shader takes over %d steps to prepare; make fewer calls",
                  LIMIT_IR_WORK);
}

Value ir_add_instruction(Builder *b, IrInstruction instruction)
{
    ir_spend(b, 1);
    if (b->unreachable)
        return 0;
    instruction.type = result_type(b, &instruction);
    if (!b->simplify)
        return append(b, instruction);
    if (!ir_is_pure(b->function, &instruction))
        return is_disabled_effect(b, &instruction) ? 0 : append(b, instruction);

    Value value = ir_simplify(b, &instruction);
    if (value)
        return value;
    uint32_t hash = hash_instruction(&instruction);
    value = find_known(b, &instruction, hash);
    if (!value) {
        value = append(b, instruction);
        remember(b, value, hash);
    }
    return value;
}

Value ir_word(Builder *b, uint32_t bits)
{
    return ir_add_instruction(b, (IrInstruction){.op = IR_CONST, .type = TYPE_WORD, .imm = bits});
}

Value ir_float(Builder *b, float value)
{
    return ir_word(b, float_bits(value));
}

Value ir_bool(Builder *b, bool value)
{
    return ir_add_instruction(b, (IrInstruction){.op = IR_CONST, .type = TYPE_BOOL, .imm = 0u - value});
}

bool ir_is_constant(const Builder *b, Value value, uint32_t *bits)
{
    *bits = ir_at(b, value)->imm;
    return ir_at(b, value)->op == IR_CONST;
}

Value ir_part(Builder *b, Value tuple, uint32_t part)
{
    return ir_add_instruction(b, (IrInstruction){.op = IR_PART, .imm = part, .operands = {tuple}});
}

Value ir_swap(Builder *b, Value value, uint32_t lane_bits)
{
    return ir_add_instruction(b, (IrInstruction){.op = IR_SWAP, .imm = lane_bits, .operands = {value}});
}

Value ir_not(Builder *b, Value value)
{
    return IR(b, XOR, value, ir_at(b, value)->type == TYPE_BOOL ? ir_bool(b, true) : ir_word(b, UINT32_MAX));
}

Value ir_fneg(Builder *b, Value value)
{
    return IR(b, XOR, value, ir_word(b, FLOAT_SIGN));
}

Value ir_fabs(Builder *b, Value value)
{
    return IR(b, AND, value, ir_word(b, ~FLOAT_SIGN));
}

Value ir_flush(Builder *b, Value value)
{
    Value is_tiny = IR(b, EQ, IR(b, AND, value, ir_word(b, FLOAT_EXPONENT)), ir_word(b, 0));
    return IR(b, SELECT, is_tiny, IR(b, AND, value, ir_word(b, FLOAT_SIGN)), value);
}

uint32_t ir_buffer(Builder *b, IrBuffer buffer)
{
    uint32_t hash = hash_pair(buffer.kind, buffer.index);
    const IrBuffer *known = b->function->buffers.items;
    FOR_EACH_CANDIDATE (at, &b->buffer_index, hash)
        if (known[at].kind == buffer.kind && known[at].index == buffer.index)
            return at;
    hash_index_add(b->arena, &b->buffer_index, hash);
    LIST_PUSH(b->arena, &b->function->buffers, buffer);
    return b->function->buffers.count - 1;
}

void ir_load(Builder *b, uint32_t buffer, Value enable, Value offset, uint32_t bytes, Value *words)
{
    IrInstruction load = {
        .op = IR_LOAD, .detail = (uint8_t)bytes, .imm = buffer, .operands = {enable, offset}};
    Value tuple = ir_add_instruction(b, load);
    for (uint32_t i = 0; i < ir_part_count(&load); i++)
        words[i] = ir_part(b, tuple, i);
}

void ir_store(Builder *b, uint32_t buffer, Value enable, Value offset, uint32_t bytes, const Value *words)
{
    IrInstruction store = {
        .op = IR_STORE, .detail = (uint8_t)bytes, .imm = buffer, .operands = {enable, offset}};
    for (uint32_t i = 0; i < IR_MAX_PARTS; i++)
        store.operands[2 + i] = i * 4 < bytes ? words[i] : ir_word(b, 0);
    ir_add_instruction(b, store);
}

Value ir_atomic(Builder *b, uint32_t buffer, uint32_t kind, Value enable, Value offset, Value value,
                Value expected)
{
    IrInstruction atomic = {.op = IR_ATOMIC,
                            .detail = (uint8_t)kind,
                            .imm = buffer,
                            .operands = {enable, offset, value, expected ? expected : value}};
    return ir_add_instruction(b, atomic);
}

static uint32_t routine_number(Builder *b, const IrRoutine *routine)
{
    uint32_t hash = hash_text((const char *)routine, sizeof *routine);
    FOR_EACH_CANDIDATE (at, &b->routine_index, hash)
        if (memcmp(&b->function->routines.items[at], routine, sizeof *routine) == 0)
            return at;
    hash_index_add(b->arena, &b->routine_index, hash);
    LIST_PUSH(b->arena, &b->function->routines, *routine);
    return b->function->routines.count - 1;
}

Value ir_call(Builder *b, const IrRoutine *routine, const Value *operands)
{
    IrInstruction call = {.op = IR_CALL, .imm = routine_number(b, routine)};
    for (uint32_t i = 0; i < IR_MAX_OPERANDS; i++) {
        call.detail |= (uint8_t)((operands[i] != 0) << i);
        call.operands[i] = operands[i] ? operands[i] : ir_word(b, 0);
    }
    return ir_add_instruction(b, call);
}

uint32_t ir_reserve_private(Builder *b, uint32_t words)
{
    b->function->private_words += words;
    return b->function->private_words - words;
}

void ir_trap(Builder *b, Value enable, uint32_t code)
{
    ir_add_instruction(b, (IrInstruction){.op = IR_TRAP, .imm = code, .operands = {enable}});
}

Cell ir_add_cell(Builder *b, IrCell cell)
{
    LIST_PUSH(b->arena, &b->function->cells, cell);
    return b->function->cells.count - 1;
}

Cell ir_cell(Builder *b, IrType type)
{
    return ir_add_cell(b, (IrCell){.type = (uint8_t)type, .kind = CELL_VARIABLE});
}

Value ir_get(Builder *b, Cell cell)
{
    uint8_t type = b->function->cells.items[cell].type;
    return ir_add_instruction(b, (IrInstruction){.op = IR_GET, .type = type, .imm = cell});
}

void ir_set(Builder *b, Cell cell, Value value)
{
    ir_add_instruction(b, (IrInstruction){.op = IR_SET, .imm = cell, .operands = {value}});
}

static Region open_region(Builder *b, IrInstruction opener)
{
    if (b->unreachable) {
        b->skipped_regions++;
        return 0;
    }
    Region region = append(b, opener);
    LIST_PUSH(b->arena, &b->open, (OpenRegion){region, b->known->entries.count});
    return region;
}

Region ir_if(Builder *b, Value condition)
{
    Region region = open_region(b, (IrInstruction){.op = IR_IF, .operands = {condition}});
    uint32_t taken;
    if (b->simplify && ir_is_constant(b, condition, &taken) && !taken)
        b->unreachable = true;
    return region;
}

Region ir_block(Builder *b)
{
    return ir_if(b, ir_bool(b, true));
}

Region ir_loop(Builder *b)
{
    return open_region(b, (IrInstruction){.op = IR_LOOP});
}

void ir_end(Builder *b)
{
    if (b->skipped_regions) {
        b->skipped_regions--;
        return;
    }
    OpenRegion closing = b->open.items[--b->open.count];
    forget_from(b->known, closing.first_known);
    b->unreachable = false;
    Value end = append(b, (IrInstruction){.op = IR_END, .imm = closing.region});
    b->function->code.items[closing.region].imm = end;
}

void ir_leave(Builder *b, Region region)
{
    if (b->unreachable)
        return;
    bool falls_out = LIST_LAST(&b->open)->region == region && ir_at(b, region)->op == IR_IF;
    if (!falls_out)
        append(b, (IrInstruction){.op = IR_LEAVE, .imm = region});
    b->unreachable = true;
}

void ir_leave_if(Builder *b, Value condition, Region region)
{
    ir_if(b, condition);
    ir_leave(b, region);
    ir_end(b);
}
