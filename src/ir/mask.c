// Replaces the control flow of lanes by that of a wave, with masks.
//
// One cell holds the active lanes. A region where lanes part has another: those that will be active after
// it. A wave never runs a real region with no lane active, so uniform code needs no guard.
#include "ir/internal.h"

// Running this many operations for no lane costs less than a mispredicted branch.
enum { MOST_OPERATIONS_TO_FLATTEN = 16 };

typedef struct MaskedRegion {
    Region source;
    Cell resume;      // 0 if lanes do not part here
    bool flattened;   // no branch, just masks
    bool is_exit;     // see is_laden_exit
    bool loses_lanes; // to a region further out
} MaskedRegion;

typedef struct Masking {
    Pass *pass;
    Builder *b;
    Cell active;
    LIST(MaskedRegion) open;
} Masking;

static Cell new_mask_cell(Masking *m)
{
    return ir_add_cell(m->b, (IrCell){.type = TYPE_BOOL, .kind = CELL_WHOLE});
}

static bool is_worth_flattening(const Pass *pass, Region region)
{
    uint32_t operations = 0;
    for (uint32_t at = region + 1; at < pass->code[region].imm; at++) {
        const IrInstruction *instruction = &pass->code[at];
        if (ir_opens_region(instruction) || (ir_flags(instruction) & (IR_EFFECT | IR_DOUBLE)) ||
            ((instruction->op == IR_LOAD || instruction->op == IR_CALL) && instruction->varying))
            return false;
        operations += instruction->varying && !(ir_flags(instruction) & IR_CONTROL);
    }
    return operations <= MOST_OPERATIONS_TO_FLATTEN;
}

// Whether the region only leaves a loop, and hands several values out of it. Flattened, it would choose each
// of them at every turn, and keep them in registers. A branch does so only on the turns when lanes leave.
static bool is_laden_exit(const Pass *pass, Region region)
{
    const IrInstruction *last = &pass->code[pass->code[region].imm - 1];
    if (last->op != IR_LEAVE || pass->code[last->imm].op != IR_LOOP)
        return false;
    uint32_t handed = 0;
    for (const IrInstruction *instruction = &pass->code[region + 1]; instruction < last; instruction++) {
        if (ir_opens_region(instruction))
            return false;
        handed += instruction->op == IR_SET;
    }
    return handed > 1;
}

static void enter(Masking *m, uint32_t at)
{
    Builder *b = m->b;
    const IrInstruction *opener = &m->pass->code[at];
    MaskedRegion region = {.source = at};
    if (opener->varying) {
        region.resume = new_mask_cell(m);
        ir_set(b, region.resume, ir_get(b, m->active));
    }
    if (m->pass->code[opener->operands[0]].varying) {
        Value entering = IR(b, AND, ir_get(b, m->active), m->pass->map[opener->operands[0]]);
        region.is_exit = is_laden_exit(m->pass, at);
        region.flattened = !region.is_exit && is_worth_flattening(m->pass, at);
        if (!region.flattened)
            m->pass->map[at] = ir_if(b, IR(b, ANY, entering));
        ir_set(b, m->active, entering);
    } else {
        pass_copy(m->pass, at);
    }
    LIST_PUSH(b->arena, &m->open, region);
}

static void finish(Masking *m)
{
    Builder *b = m->b;
    MaskedRegion region = m->open.items[--m->open.count];
    if (!region.flattened)
        ir_end(b);
    if (region.resume)
        ir_set(b, m->active, ir_get(b, region.resume));
    if (region.loses_lanes)
        ir_leave_if(b, ir_not(b, IR(b, ANY, ir_get(b, m->active))),
                    m->pass->map[LIST_LAST(&m->open)->source]);
}

static void leave_with_some_lanes(Masking *m, Region target)
{
    Builder *b = m->b;
    MaskedRegion *innermost = LIST_LAST(&m->open);
    Value staying = ir_not(b, ir_get(b, m->active));
    for (MaskedRegion *passed = innermost; passed->source != target; passed--) {
        passed->loses_lanes = true;
        if (passed->resume)
            ir_set(b, passed->resume, IR(b, AND, ir_get(b, passed->resume), staying));
    }
    ir_set(b, m->active, ir_bool(b, false));
    if (innermost->is_exit) { // only a wave that comes this way need test whether any lane is left
        innermost->loses_lanes = false;
        ir_leave_if(b, ir_not(b, IR(b, ANY, ir_get(b, innermost->resume))),
                    m->pass->map[innermost[-1].source]);
    } else if (!innermost->flattened)
        ir_leave(b, m->pass->map[innermost->source]);
}

// A SET of a join cell need keep only the lanes that have reached the region's end. Those that pass over a
// flattened region will set it again before they do, so its SETs can share the mask from outside, which saves
// one.
static Cell lanes_to_set(const Masking *m, const IrCell *cell)
{
    const MaskedRegion *innermost = m->open.count ? LIST_LAST(&m->open) : NULL;
    bool joins_further_out = innermost && cell->kind == CELL_JOIN && cell->region < innermost->source;
    return joins_further_out && innermost->flattened ? innermost->resume : m->active;
}

static void set(Masking *m, uint32_t at)
{
    const IrInstruction *instruction = &m->pass->code[at];
    const IrCell *cell = &m->pass->source->cells.items[instruction->imm];
    Value value = m->pass->map[instruction->operands[0]];
    bool others_wait = cell->kind == CELL_JOIN && at > cell->region && m->pass->code[cell->region].varying;
    if (cell->kind == CELL_VARIABLE || others_wait)
        value = IR(m->b, SELECT, ir_get(m->b, lanes_to_set(m, cell)), value, ir_get(m->b, instruction->imm));
    ir_set(m->b, instruction->imm, value);
}

static void effect(Masking *m, uint32_t at)
{
    Builder *b = m->b;
    IrInstruction instruction = pass_mapped(m->pass, at);
    // A uniform trap is tested at every turn of a loop: keep that test scalar.
    if (instruction.op == IR_TRAP && !m->pass->code[at].varying) {
        ir_if(b, instruction.operands[0]);
        ir_trap(b, ir_get(b, m->active), instruction.imm);
        ir_end(b);
        return;
    }
    if (ir_operand_count(&instruction))
        instruction.operands[0] = IR(b, AND, instruction.operands[0], ir_get(b, m->active));
    m->pass->map[at] = ir_add_instruction(b, instruction);
}

static void start(Masking *m)
{
    Builder *b = m->b;
    for (Cell cell = 1; cell < m->pass->source->cells.count; cell++) {
        IrCell *info = &b->function->cells.items[cell];
        if (info->kind == CELL_VARIABLE)
            ir_set(b, cell, info->type == TYPE_BOOL ? ir_bool(b, false) : ir_word(b, 0));
        info->kind = CELL_WHOLE;
    }
    m->active = new_mask_cell(m);
    ir_set(b, m->active, IR(b, ULT, IR(b, LANE, 0), IR(b, COUNT, 0)));
}

void pass_mask(Pass *pass)
{
    Masking m = {.pass = pass, .b = &pass->b};
    start(&m);
    for (uint32_t at = 1; at < pass->length; at++) {
        const IrInstruction *instruction = &pass->code[at];
        if (ir_opens_region(instruction))
            enter(&m, at);
        else if (instruction->op == IR_END)
            finish(&m);
        else if (instruction->op == IR_LEAVE && instruction->varying)
            leave_with_some_lanes(&m, instruction->imm);
        else if (instruction->op == IR_SET)
            set(&m, at);
        else if (instruction->op == IR_ACTIVE)
            pass->map[at] = ir_get(m.b, m.active);
        else if (ir_flags(instruction) & IR_EFFECT)
            effect(&m, at);
        else
            pass_copy(pass, at);
    }
}
