// Turns cells into values. A GET becomes the value last SET, and fresh cells remain only where ways meet: at
// the top of a loop and past the end of a region. So a register that is reused for unrelated things no
// longer ties them together, and the builder can fold across it.
#include "ir/internal.h"

// A cell that a region sets.
typedef struct Change {
    Cell cell;
    Cell join;    // 0 if nothing reads the cell after the region
    Cell carried; // loops: 0 if nothing reads it in or after the loop
    uint32_t arrivals;
    Value common; // what every arrival brought, or 0
} Change;

typedef struct RegionState {
    LIST(Change) changes;
    bool is_left; // by a LEAVE
    bool dissolved;
    bool skipped; // in unreachable code
} RegionState;

typedef struct Promotion {
    Pass *pass;
    Builder *b;
    RegionState **regions; // by the source's index
    uint32_t *read_until;  // for each cell, a place after which nothing reads it
    Value *current;        // for each cell; 0 stands for its first value
} Promotion;

static void survey(Promotion *p)
{
    Arena *arena = p->b->arena;
    const IrInstruction *code = p->pass->code;
    uint32_t *last_set = NEW_ARRAY(arena, uint32_t, p->pass->source->cells.count);
    LIST(Region) open = {0};
    uint32_t outermost_loop_end = 0;
    for (uint32_t at = 1; at < p->pass->length; at++) {
        uint32_t imm = code[at].imm;
        if (ir_opens_region(&code[at])) {
            p->regions[at] = NEW(arena, RegionState);
            LIST_PUSH(arena, &open, at);
            if (code[at].op == IR_LOOP)
                outermost_loop_end = MAX(outermost_loop_end, imm);
        } else if (code[at].op == IR_END) {
            open.count--;
        } else if (code[at].op == IR_LEAVE) {
            p->regions[imm]->is_left = true;
        } else if (code[at].op == IR_GET) {
            p->read_until[imm] = MAX(at, outermost_loop_end);
        } else if (code[at].op == IR_SET) {
            for (uint32_t depth = open.count; depth && open.items[depth - 1] > last_set[imm]; depth--)
                LIST_PUSH(arena, &p->regions[open.items[depth - 1]]->changes, (Change){.cell = imm});
            last_set[imm] = at;
        }
    }
}

static uint8_t type_of(const Promotion *p, Cell cell)
{
    return p->pass->source->cells.items[cell].type;
}

static Value constant_for(Promotion *p, Cell cell, uint32_t bits)
{
    return type_of(p, cell) == TYPE_BOOL ? ir_bool(p->b, bits != 0) : ir_word(p->b, bits);
}

static Value current_value(Promotion *p, Cell cell)
{
    return p->current[cell] ? p->current[cell] : constant_for(p, cell, 0);
}

static bool same_value(const Builder *b, Value x, Value y)
{
    uint32_t x_bits, y_bits;
    return x == y || (ir_is_constant(b, x, &x_bits) && ir_is_constant(b, y, &y_bits) && x_bits == y_bits);
}

// Lanes go from here to just past the region's end.
static void arrive(Promotion *p, RegionState *region)
{
    if (p->b->unreachable)
        return;
    FOR_EACH (Change, change, &region->changes) {
        if (!change->join)
            continue;
        Value value = current_value(p, change->cell);
        ir_set(p->b, change->join, value);
        if (change->arrivals++ == 0)
            change->common = value;
        else if (!same_value(p->b, change->common, value))
            change->common = 0;
    }
}

// Lanes go from here to the top of the loop.
static void carry(Promotion *p, RegionState *loop)
{
    FOR_EACH (Change, change, &loop->changes)
        if (change->carried)
            ir_set(p->b, change->carried, current_value(p, change->cell));
}

static void make_cells(Promotion *p, uint32_t at, bool may_be_skipped)
{
    const IrInstruction *opener = &p->pass->code[at];
    FOR_EACH (Change, change, &p->regions[at]->changes) {
        uint8_t type = type_of(p, change->cell);
        if (opener->op == IR_LOOP && p->read_until[change->cell] > at)
            change->carried = ir_add_cell(p->b, (IrCell){.type = type, .kind = CELL_WHOLE});
        if (p->read_until[change->cell] < opener->imm)
            continue;
        change->join = ir_add_cell(p->b, (IrCell){.type = type, .kind = CELL_JOIN});
        // So that a masked SET has something to keep, and not what an outer loop left there.
        if (!may_be_skipped)
            ir_set(p->b, change->join, constant_for(p, change->cell, 0));
    }
}

static void enter(Promotion *p, uint32_t at)
{
    RegionState *region = p->regions[at];
    const IrInstruction *opener = &p->pass->code[at];
    uint32_t taken;
    bool always = ir_is_constant(p->b, p->pass->map[opener->operands[0]], &taken) && taken;
    region->skipped = p->b->unreachable;
    region->dissolved = always && !region->is_left;
    if (region->skipped || region->dissolved)
        return;

    bool may_be_skipped = opener->op == IR_IF && !always;
    make_cells(p, at, may_be_skipped);
    if (may_be_skipped)
        arrive(p, region);
    carry(p, region);
    Region copy = pass_copy(p->pass, at);
    FOR_EACH (Change, change, &region->changes) {
        if (change->join)
            p->b->function->cells.items[change->join].region = copy;
        if (change->carried)
            p->current[change->cell] = ir_get(p->b, change->carried);
    }
}

static Value joined_value(Promotion *p, const Change *change, Region region)
{
    uint32_t bits;
    if (!change->arrivals)
        return 0;
    if (change->common && change->common < region)
        return change->common;
    if (ir_is_constant(p->b, change->common, &bits))
        return constant_for(p, change->cell, bits);
    return ir_get(p->b, change->join);
}

static void finish(Promotion *p, uint32_t opener)
{
    RegionState *region = p->regions[opener];
    if (region->skipped || region->dissolved)
        return;
    if (p->pass->code[opener].op == IR_LOOP)
        carry(p, region);
    else
        arrive(p, region);
    ir_end(p->b);
    FOR_EACH (Change, change, &region->changes)
        p->current[change->cell] = joined_value(p, change, p->pass->map[opener]);
}

void pass_promote(Pass *pass)
{
    Arena *arena = pass->b.arena;
    uint32_t cell_count = pass->source->cells.count;
    Promotion p = {.pass = pass,
                   .b = &pass->b,
                   .regions = NEW_ARRAY(arena, RegionState *, pass->length),
                   .read_until = NEW_ARRAY(arena, uint32_t, cell_count),
                   .current = NEW_ARRAY(arena, Value, cell_count)};
    pass->b.function->cells.count = 1;
    survey(&p);
    for (uint32_t at = 1; at < pass->length; at++) {
        const IrInstruction *instruction = &pass->code[at];
        switch (instruction->op) {
        case IR_GET: pass->map[at] = current_value(&p, instruction->imm); break;
        case IR_SET:
            if (!pass->b.unreachable)
                p.current[instruction->imm] = pass->map[instruction->operands[0]];
            break;
        case IR_IF:
        case IR_LOOP: enter(&p, at); break;
        case IR_END: finish(&p, instruction->imm); break;
        case IR_LEAVE:
            arrive(&p, p.regions[instruction->imm]);
            pass_copy(pass, at);
            break;
        default: pass_copy(pass, at);
        }
    }
}
