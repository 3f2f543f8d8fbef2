// Turns cells into values. A GET becomes the value last SET, and fresh cells remain only where ways meet: at
// the top of a loop and past the end of a region. So a register that is reused for unrelated things no
// longer ties them together, and the builder can fold across it.
//
// Each LEAVE hands over every cell that its region sets. Where that would outgrow the region, those cells
// stay cells, so the result grows in proportion to the source.
#include "ir/internal.h"

// A handover is a cell's value passed along one way out of a region. A region may have this many, and so many
// more for each of its operations.
enum { FREE_HANDOVERS = 4096, HANDOVERS_PER_OPERATION = 4 };

typedef struct CellState {
    uint32_t born;       // a SET that every lane passes on its way to any GET, or 0
    uint32_t scope_end;  // of the region around its first access; 0 before that
    uint32_t read_until; // a place after which nothing reads it
    uint32_t last_set;
    Cell kept;     // what it became, if it stays a cell
    Value current; // otherwise; 0 stands for its first value
} CellState;

// A cell that a region sets, and that is read after it or on its next turn.
typedef struct Change {
    Cell cell;
    Cell join;    // 0 if nothing reads the cell after the region
    Cell carried; // 0 unless the region is a loop
    uint32_t arrivals;
    Value common; // what every arrival brought, or 0
} Change;

typedef struct RegionState {
    LIST(Change) changes;
    uint32_t leaves;
    bool dissolved;
    bool skipped; // in unreachable code
} RegionState;

typedef struct Promotion {
    Pass *pass;
    Builder *b;
    RegionState **regions; // by the source's index
    CellState *cells;
} Promotion;

typedef LIST(Region) RegionList;

static void note_access(Promotion *p, uint32_t at, const RegionList *open)
{
    const IrInstruction *code = p->pass->code;
    CellState *cell = &p->cells[code[at].imm];
    if (!cell->scope_end) {
        cell->born = code[at].op == IR_SET ? at : 0;
        cell->scope_end = open->count ? code[*LIST_LAST(open)].imm : p->pass->length;
    }
    if (code[at].op == IR_SET)
        return;
    if (at > cell->scope_end)
        cell->born = 0;
    cell->read_until = at;
    for (uint32_t depth = open->count; depth && open->items[depth - 1] > cell->born; depth--)
        if (code[open->items[depth - 1]].op == IR_LOOP)
            cell->read_until = code[open->items[depth - 1]].imm;
}

static void note_change(Promotion *p, uint32_t at, const RegionList *open)
{
    const IrInstruction *code = p->pass->code;
    CellState *cell = &p->cells[code[at].imm];
    uint32_t since = MAX(cell->last_set, cell->born);
    for (uint32_t depth = open->count; depth && open->items[depth - 1] > since; depth--) {
        Region region = open->items[depth - 1];
        if (cell->read_until >= code[region].imm)
            LIST_PUSH(p->b->arena, &p->regions[region]->changes, (Change){.cell = code[at].imm});
    }
    cell->last_set = at;
}

static void find_lifetimes(Promotion *p)
{
    RegionList open = {0};
    for (uint32_t at = 1; at < p->pass->length; at++) {
        const IrInstruction *instruction = &p->pass->code[at];
        if (ir_opens_region(instruction)) {
            p->regions[at] = NEW(p->b->arena, RegionState);
            LIST_PUSH(p->b->arena, &open, at);
        } else if (instruction->op == IR_END) {
            open.count--;
        } else if (instruction->op == IR_LEAVE) {
            p->regions[instruction->imm]->leaves++;
        } else if (instruction->op == IR_GET || instruction->op == IR_SET) {
            note_access(p, at, &open);
        }
    }
}

static void keep_cells_if_costly(Promotion *p, Region opener)
{
    const RegionState *region = p->regions[opener];
    uint64_t length = p->pass->code[opener].imm - opener;
    if ((uint64_t)region->leaves * region->changes.count <= FREE_HANDOVERS + HANDOVERS_PER_OPERATION * length)
        return;
    FOR_EACH (const Change, change, &region->changes)
        if (!p->cells[change->cell].kept)
            p->cells[change->cell].kept = ir_add_cell(p->b, p->pass->source->cells.items[change->cell]);
}

static void find_changes(Promotion *p)
{
    RegionList open = {0};
    for (uint32_t at = 1; at < p->pass->length; at++) {
        const IrInstruction *instruction = &p->pass->code[at];
        if (ir_opens_region(instruction)) {
            LIST_PUSH(p->b->arena, &open, at);
        } else if (instruction->op == IR_END) {
            open.count--;
            keep_cells_if_costly(p, instruction->imm);
        } else if (instruction->op == IR_SET) {
            note_change(p, at, &open);
        }
    }
}

static void drop_kept_cells(const Promotion *p, RegionState *region)
{
    uint32_t count = 0;
    FOR_EACH (const Change, change, &region->changes)
        if (!p->cells[change->cell].kept)
            region->changes.items[count++] = *change;
    region->changes.count = count;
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
    const CellState *state = &p->cells[cell];
    if (state->kept)
        return ir_get(p->b, state->kept);
    return state->current ? state->current : constant_for(p, cell, 0);
}

static void set_value(Promotion *p, Cell cell, Value value)
{
    if (p->cells[cell].kept)
        ir_set(p->b, p->cells[cell].kept, value);
    else if (!p->b->unreachable)
        p->cells[cell].current = value;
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
        if (opener->op == IR_LOOP)
            change->carried = ir_add_cell(p->b, (IrCell){.type = type, .kind = CELL_WHOLE});
        if (p->cells[change->cell].read_until == opener->imm)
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
    region->dissolved = always && !region->leaves;
    if (region->skipped || region->dissolved)
        return;

    bool may_be_skipped = opener->op == IR_IF && !always;
    drop_kept_cells(p, region);
    make_cells(p, at, may_be_skipped);
    if (may_be_skipped)
        arrive(p, region);
    carry(p, region);
    Region copy = pass_copy(p->pass, at);
    FOR_EACH (Change, change, &region->changes) {
        if (change->join)
            p->b->function->cells.items[change->join].region = copy;
        if (change->carried)
            p->cells[change->cell].current = ir_get(p->b, change->carried);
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
        p->cells[change->cell].current = joined_value(p, change, p->pass->map[opener]);
}

void pass_promote(Pass *pass)
{
    Arena *arena = pass->b.arena;
    Promotion p = {.pass = pass,
                   .b = &pass->b,
                   .regions = NEW_ARRAY(arena, RegionState *, pass->length),
                   .cells = NEW_ARRAY(arena, CellState, pass->source->cells.count)};
    pass->b.function->cells.count = 1;
    find_lifetimes(&p);
    find_changes(&p);
    for (uint32_t at = 1; at < pass->length; at++) {
        const IrInstruction *instruction = &pass->code[at];
        switch (instruction->op) {
        case IR_GET: pass->map[at] = current_value(&p, instruction->imm); break;
        case IR_SET: set_value(&p, instruction->imm, pass->map[instruction->operands[0]]); break;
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
