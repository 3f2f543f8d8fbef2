// The order of the passes.
#include "ir/internal.h"
#include "ir/passes.h"

#include <stdio.h>

typedef struct Preparation {
    Task *task;
    bool optimise;
    IrFunction *function;
    // Touching new pages costs more than the passes do, so they take turns with two arenas.
    Arena *function_arena, *spare_arena;
} Preparation;

IrInstruction pass_mapped(const Pass *pass, uint32_t at)
{
    const IrInstruction *old = &pass->code[at];
    IrInstruction mapped = {.op = old->op, .type = old->type, .detail = old->detail, .imm = old->imm};
    for (uint32_t i = 0; i < ir_operand_count(old); i++)
        mapped.operands[i] = pass->map[old->operands[i]];
    return mapped;
}

Value pass_copy(Pass *pass, uint32_t at)
{
    IrInstruction instruction = pass_mapped(pass, at);
    switch (instruction.op) {
    case IR_IF: return pass->map[at] = ir_if(&pass->b, instruction.operands[0]);
    case IR_LOOP: return pass->map[at] = ir_loop(&pass->b);
    case IR_END: ir_end(&pass->b); return 0;
    case IR_LEAVE: ir_leave(&pass->b, pass->map[instruction.imm]); return 0;
    default: return pass->map[at] = ir_add_instruction(&pass->b, instruction);
    }
}

#define COPY_LIST(arena, list)                                                                   \
    do {                                                                                         \
        (list)->items = arena_copy(arena, (list)->items, (list)->count * sizeof *(list)->items); \
        (list)->capacity = (list)->count;                                                        \
    } while (0)

IrFunction *ir_copy_function(Arena *arena, const IrFunction *source)
{
    IrFunction *copy = arena_copy(arena, source, sizeof *source);
    COPY_LIST(arena, &copy->code);
    COPY_LIST(arena, &copy->cells);
    COPY_LIST(arena, &copy->buffers);
    COPY_LIST(arena, &copy->routines);
    return copy;
}

static void dump(const Preparation *p, const char *heading)
{
    if (SWIZZLE_DUMP) {
        Text text = {.arena = &p->task->scratch};
        ir_print(&text, p->function);
        fprintf(stderr, "==== %s ====\n%s", heading, text_string(&text));
    }
}

#define RUN(p, name) (run(p, pass_##name), dump(p, #name))

static void run(Preparation *p, void (*pass_function)(Pass *pass))
{
    enum { ROOM_TO_GROW = 64 };
    Arena *arena = p->spare_arena;
    IrFunction *source = p->function;
    Pass pass = {.b = ir_builder_of_length(p->task, arena, p->optimise, source->code.count + ROOM_TO_GROW),
                 .source = source,
                 .code = source->code.items,
                 .length = source->code.count,
                 .map = NEW_ARRAY(arena, Value, source->code.count)};
    IrFunction *next = pass.b.function;
    next->cells = source->cells;
    COPY_LIST(arena, &next->cells);
    FOR_EACH (IrCell, cell, &next->cells)
        cell->region = 0; // it was a place in the source
    next->buffers = source->buffers;
    next->routines = source->routines;
    next->private_words = source->private_words;

    pass_function(&pass);
    p->function = next;
    p->spare_arena = p->function_arena;
    p->function_arena = arena;
    arena_release(p->spare_arena);
    if (p->optimise)
        ir_remove_dead_code(p->spare_arena, next);
    arena_release(p->spare_arena);
}

static void analyse(Preparation *p)
{
    task_stop_if_cancelled(p->task);
    ir_analyse_uniformity(p->spare_arena, p->function);
    arena_release(p->spare_arena);
}

// Once masked, no lane waits at a region's end. A join would go on naming a place that later passes move.
static void promote_masked(Preparation *p)
{
    RUN(p, promote);
    FOR_EACH (IrCell, cell, &p->function->cells)
        cell->kind = CELL_WHOLE;
}

static bool uses_kind(const IrFunction *function, uint32_t flags)
{
    FOR_EACH (const IrInstruction, instruction, &function->code)
        if (ir_flags(instruction) & flags)
            return true;
    return false;
}

static bool has_uniform_compound(const IrFunction *function)
{
    FOR_EACH (const IrInstruction, instruction, &function->code)
        if ((ir_flags(instruction) & IR_COMPOUND) && !instruction->varying)
            return true;
    return false;
}

// Simplifying during one expansion can make another compound uniform.
static void expand_uniform_compounds(Preparation *p)
{
    for (analyse(p); has_uniform_compound(p->function); analyse(p))
        RUN(p, expand_uniform);
}

static IrFunction *finish(Preparation *p, Arena *arena, bool hardware_flushes)
{
    IrFunction *function = ir_copy_function(arena, p->function);
    arena_release(p->function_arena);
    function->setup_end = ir_find_setup_end(function);
    function->hardware_flushes = hardware_flushes;
    FOR_EACH (const IrInstruction, instruction, &function->code) {
        function->has_barriers |= instruction->op == IR_BARRIER;
        function->has_hooks |= instruction->op == IR_HOOK;
    }
    return function;
}

IrFunction *ir_prepare(Task *task, Arena *arena, const IrFunction *source, IrTarget target)
{
    IrFunction first = *source;
    Preparation p = {.task = task,
                     .optimise = target.optimise,
                     .function = &first,
                     .function_arena = arena_child(&task->scratch),
                     .spare_arena = arena_child(&task->scratch)};
    dump(&p, "as lowered");
    if (target.optimise)
        RUN(&p, promote);
    else
        p.function = ir_copy_function(&task->scratch, source); // for the analysis to write on
    analyse(&p);
    RUN(&p, mask);
    if (target.optimise)
        promote_masked(&p);

    bool expands = !(target.has_compounds && target.hardware_flushes) && uses_kind(p.function, IR_COMPOUND);
    if (expands && target.has_fmaz && target.hardware_flushes)
        RUN(&p, expand_all_but_fmaz);
    else if (expands)
        RUN(&p, expand_all);
    if (!target.hardware_flushes)
        RUN(&p, flush);
    expand_uniform_compounds(&p);
    if (target.optimise) {
        RUN(&p, hoist);
        expand_uniform_compounds(&p);
    }
    p.function = finish(&p, arena, target.hardware_flushes);
    dump(&p, "as run");
    return p.function;
}
