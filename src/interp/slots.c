#include "interp/slots.h"

// Something that needs a slot from `start` to `end`: a value, or after the values, a cell.
typedef struct Lifetime {
    uint32_t start, end;
    uint32_t shares; // another lifetime, whose slot it uses; or 0
    uint32_t next_starting, next_ending;
} Lifetime;

typedef struct Planner {
    Arena *scratch;
    const IrFunction *function;
    const IrInstruction *code;
    uint32_t length;
    Lifetime *lives;
    SlotPlan plan;
} Planner;

typedef LIST(Region) LoopList;

static Lifetime *cell_life(const Planner *p, Cell cell)
{
    return &p->lives[p->length + cell];
}

// What began before a loop and is used inside it must last all through it.
static void use_at(const Planner *p, Lifetime *life, uint32_t at, const LoopList *loops)
{
    for (uint32_t i = loops->count; i && loops->items[i - 1] > life->start; i--)
        at = p->code[loops->items[i - 1]].imm;
    life->end = MAX(life->end, life->start < p->function->setup_end ? p->length : at);
}

// A tuple writes its words itself, so they start with it. Equal PARTs share a slot.
static void start_part(Planner *p, Value part)
{
    Value tuple = p->code[part].operands[0];
    Value *holder = &p->plan.parts[tuple][p->code[part].imm];
    p->lives[part].start = tuple;
    p->lives[part].shares = *holder;
    *holder = *holder ? *holder : part;
}

static void measure_lifetimes(Planner *p)
{
    LoopList loops = {0};
    for (uint32_t at = 1; at < p->length; at++) {
        const IrInstruction *instruction = &p->code[at];
        p->lives[at] = (Lifetime){.start = at, .end = at};
        for (uint32_t i = 0; i < ir_operand_count(instruction); i++)
            use_at(p, &p->lives[instruction->operands[i]], at, &loops);
        if (instruction->op == IR_PART) {
            start_part(p, at);
        } else if (instruction->op == IR_GET || instruction->op == IR_SET) {
            Lifetime *cell = cell_life(p, instruction->imm);
            cell->start = cell->start ? cell->start : at;
            use_at(p, cell, at, &loops);
        } else if (instruction->op == IR_LOOP) {
            LIST_PUSH(p->scratch, &loops, at);
        } else if (instruction->op == IR_END && p->code[instruction->imm].op == IR_LOOP) {
            loops.count--;
        }
    }
}

// For each GET and SET, the next SET of its cell.
static const uint32_t *find_next_sets(const Planner *p)
{
    uint32_t *next_set = NEW_ARRAY(p->scratch, uint32_t, p->length);
    uint32_t *upcoming = NEW_ARRAY(p->scratch, uint32_t, p->function->cells.count);
    for (uint32_t at = p->length; --at;) {
        const IrInstruction *instruction = &p->code[at];
        if (instruction->op == IR_GET || instruction->op == IR_SET)
            next_set[at] = upcoming[instruction->imm] ? upcoming[instruction->imm] : p->length;
        if (instruction->op == IR_SET)
            upcoming[instruction->imm] = at;
    }
    return next_set;
}

static bool can_write_to_cell(const Planner *p, Value value, Cell cell)
{
    const IrInstruction *maker = &p->code[value];
    return value >= p->function->setup_end && !p->lives[value].shares && maker->op != IR_CONST &&
           maker->op != IR_PART && maker->varying == p->function->cells.items[cell].varying;
}

// Avoids most copies: a GET shares the cell's slot, and a value that is SET is computed into that slot.
static void share_with_cells(Planner *p)
{
    const uint32_t *next_set = find_next_sets(p);
    uint32_t *busy_until = NEW_ARRAY(p->scratch, uint32_t, p->function->cells.count);
    uint32_t last_branch = 0;
    for (uint32_t at = 1; at < p->length; at++) {
        const IrInstruction *instruction = &p->code[at];
        if (instruction->op != IR_GET && instruction->op != IR_SET) {
            last_branch = ir_flags(instruction) & IR_CONTROL ? at : last_branch;
            continue;
        }
        Cell cell = instruction->imm;
        Value value = instruction->op == IR_GET ? at : instruction->operands[0];
        bool is_free = value == at || (value > last_branch && value >= busy_until[cell] &&
                                       can_write_to_cell(p, value, cell));
        if (is_free && p->lives[value].end <= next_set[at]) {
            p->lives[value].shares = p->length + cell;
            busy_until[cell] = MAX(busy_until[cell], p->lives[value].end);
        }
        busy_until[cell] = MAX(busy_until[cell], at);
    }
}

typedef struct SlotPool {
    LIST(uint32_t) free;
    uint32_t count;
} SlotPool;

static bool life_varies(const Planner *p, uint32_t life)
{
    return life < p->length ? p->code[life].varying : p->function->cells.items[life - p->length].varying;
}

static bool needs_own_slot(const Planner *p, uint32_t life)
{
    if (life >= p->length)
        return p->lives[life].start != 0;
    const IrInstruction *instruction = &p->code[life];
    return !p->lives[life].shares && instruction->op != IR_CONST && instruction->type != TYPE_VOID &&
           instruction->type != TYPE_TUPLE;
}

// A result may take the slot of an operand that ends there, since kernels read a lane before they write it.
static void assign_slots(Planner *p, uint32_t *slots, uint32_t life_count)
{
    uint32_t *starting = NEW_ARRAY(p->scratch, uint32_t, p->length + 2);
    uint32_t *ending = NEW_ARRAY(p->scratch, uint32_t, p->length + 2);
    for (uint32_t life = 1; life < life_count; life++) {
        if (!needs_own_slot(p, life))
            continue;
        Lifetime *span = &p->lives[life];
        uint32_t end = MAX(span->end, span->start + 1);
        span->next_starting = starting[span->start];
        span->next_ending = ending[end];
        starting[span->start] = ending[end] = life;
    }
    SlotPool pools[2] = {{.count = p->plan.constant_count}, {.count = 0}};
    for (uint32_t at = 1; at < p->length; at++) {
        for (uint32_t life = ending[at]; life; life = p->lives[life].next_ending)
            LIST_PUSH(p->scratch, &pools[life_varies(p, life)].free, slots[life]);
        for (uint32_t life = starting[at]; life; life = p->lives[life].next_starting) {
            SlotPool *pool = &pools[life_varies(p, life)];
            slots[life] = pool->free.count ? pool->free.items[--pool->free.count] : pool->count++;
        }
    }
    p->plan.uniform_count = pools[0].count;
    p->plan.varying_count = pools[1].count;
}

SlotPlan plan_slots(Arena *scratch, const IrFunction *function)
{
    uint32_t length = function->code.count, life_count = length + function->cells.count;
    uint32_t *slots = NEW_ARRAY(scratch, uint32_t, life_count);
    Planner p = {.scratch = scratch,
                 .function = function,
                 .code = function->code.items,
                 .length = length,
                 .lives = NEW_ARRAY(scratch, Lifetime, life_count)};
    p.plan = (SlotPlan){.of_value = slots,
                        .of_cell = slots + length,
                        .parts = arena_allocate(scratch, length, sizeof *p.plan.parts)};
    measure_lifetimes(&p);
    share_with_cells(&p);
    for (Value value = 1; value < length; value++) {
        const Lifetime *life = &p.lives[value];
        if (p.code[value].op == IR_CONST)
            slots[value] = p.plan.constant_count++;
        if (life->shares) {
            Lifetime *owner = &p.lives[life->shares];
            owner->start = MIN(owner->start, life->start);
            owner->end = MAX(owner->end, life->end);
        }
    }
    assign_slots(&p, slots, life_count);
    for (Value value = 1; value < length; value++)
        if (p.lives[value].shares)
            slots[value] = slots[p.lives[value].shares];
    return p.plan;
}
