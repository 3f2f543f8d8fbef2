#include "lower/flow.h"

#include "base/limits.h"
#include "lower/hull.h"
#include "lower/instrument/show.h"
#include "lower/instrument/stop.h"
#include "lower/instrument/watch.h"
#include "lower/structure.h"

// The steps that a discarded lane may spend in a loop for its neighbours' sake. Only then does it give up,
// since the discard may be all that was meant to end the loop.
enum { DISCARDED_LANE_STEPS = 1 << 16 };

// Above any limit, and low enough to add another count to.
#define STEP_CEILING 0x80000000u

// The regions that each kind of jump leaves.
typedef struct JumpTargets {
    Region on_break, on_continue, on_return;
} JumpTargets;

typedef struct Flow {
    Structure structure;
    uint32_t next; // the instruction to lower next; a block's rule moves it past the block
    uint32_t depth;
    uint32_t phase; // for label_key
    JumpTargets targets;
    uint32_t lowered;         // instructions, counted at each call
    uint32_t loop_steps;      // those of the innermost loop so far, without the loops inside it
    LIST(Cell) step_counters; // of all loops so far, in order
} Flow;

static const Instruction *instruction_at(const Lowering *l, uint32_t position)
{
    return &l->program->instructions.items[position];
}

static uint32_t position_of(const Lowering *l)
{
    return (uint32_t)(l->instruction - l->program->instructions.items);
}

static uint32_t next_part(const Lowering *l, uint32_t position)
{
    return l->flow->structure.links[position].next;
}

// A barrier counts as several steps, since each iteration of its loop waits for the whole group.
static uint32_t steps_of(const Lowering *l, const Instruction *instruction)
{
    enum { THREADS_PER_STEP = 8 };
    const uint32_t *size = l->interface->group_size;
    return 1 +
           (waits_for_group(l->program, instruction) ? size[0] * size[1] * size[2] / THREADS_PER_STEP : 0);
}

static void lower_range(Lowering *l, uint32_t first, uint32_t end)
{
    Flow *flow = l->flow;
    if (flow->depth++ > LIMIT_NESTING)
        fail_too_deep(l, l->instruction);
    show_at(l, first - 1); // what opens the range, such as an else or a label
    for (flow->next = first; flow->next < end;) {
        const Instruction *instruction = instruction_at(l, flow->next++);
        if (++flow->lowered > LIMIT_IR_OPERATIONS)
            task_fail(l->b->task, SWZ_ERROR_LIMIT, instruction->where, "inlining-limit",
                      "with its calls written out the shader has over %d instructions; make fewer calls",
                      LIMIT_IR_OPERATIONS);
        flow->loop_steps += steps_of(l, instruction);
        if (!instruction->coissue)
            show_at(l, flow->next - 1); // before, for the lanes that it makes jump
        lower_instruction(l, instruction);
        show_at(l, flow->next - 1); // the instruction, or the end of its block
    }
    commit_results(l);
    flow->depth--;
}

// Lowers from the instruction that opens or divides a block up to the next, whose position it returns.
static uint32_t lower_part(Lowering *l, uint32_t position)
{
    uint32_t end = next_part(l, position);
    lower_range(l, position + 1, end);
    watch_before(l, instruction_at(l, end));
    l->flow->loop_steps++;
    l->flow->next = end + 1;
    return end;
}

static uint32_t lower_part_if(Lowering *l, Value condition, uint32_t position)
{
    ir_if(l->b, condition);
    uint32_t end = lower_part(l, position);
    ir_end(l->b);
    return end;
}

// ---- Branches ----

static void lower_if(Lowering *l)
{
    Value condition = read_condition(l, 0);
    uint32_t end = lower_part_if(l, condition, position_of(l));
    Opcode closer = instruction_at(l, end)->opcode;
    if (closer == SM1_ELSE || closer == SM4_ELSE)
        lower_part_if(l, ir_not(l->b, condition), end);
}

static Value case_matches(Lowering *l, uint32_t position, Value selector)
{
    l->instruction = instruction_at(l, position);
    return IR(l->b, EQ, selector, read_scalar(l, 0));
}

static Value no_case_matches(Lowering *l, uint32_t opener, Value selector)
{
    Value any = ir_bool(l->b, false);
    for (uint32_t at = opener; instruction_at(l, at)->opcode != SM4_ENDSWITCH; at = next_part(l, at))
        if (instruction_at(l, at)->opcode == SM4_CASE)
            any = IR(l->b, OR, any, case_matches(l, at, selector));
    return ir_not(l->b, any);
}

// A lane runs every part from the one that it matches, until it breaks.
static void lower_switch(Lowering *l)
{
    JumpTargets outer = l->flow->targets;
    uint32_t opener = position_of(l);
    Value selector = read_scalar(l, 0);
    l->flow->targets.on_break = ir_block(l->b);
    Value entered = ir_bool(l->b, false);
    uint32_t at = next_part(l, opener);
    while (instruction_at(l, at)->opcode != SM4_ENDSWITCH) {
        bool is_case = instruction_at(l, at)->opcode == SM4_CASE;
        Value matches = is_case ? case_matches(l, at, selector) : no_case_matches(l, opener, selector);
        entered = IR(l->b, OR, entered, matches);
        bool is_empty = next_part(l, at) == at + 1 && !l->options.mode.shown.count;
        at = is_empty ? at + 1 : lower_part_if(l, entered, at);
    }
    ir_end(l->b);
    l->flow->targets = outer;
    l->flow->next = at + 1;
}

// ---- Loops ----

typedef struct Loop {
    uint32_t position;
    Region region;
    Cell steps;
    uint32_t first_inner; // in step_counters
    JumpTargets outer_targets;
    uint32_t outer_steps;
} Loop;

static Cell new_counter(Builder *b, Value start)
{
    Cell cell = ir_cell(b, TYPE_WORD);
    ir_set(b, cell, start);
    return cell;
}

static Loop begin_loop(Lowering *l)
{
    Flow *flow = l->flow;
    Loop loop = {.position = position_of(l), .outer_targets = flow->targets, .outer_steps = flow->loop_steps};
    loop.steps = new_counter(l->b, ir_word(l->b, 0));
    LIST_PUSH(&l->b->task->scratch, &flow->step_counters, loop.steps);
    loop.first_inner = flow->step_counters.count;
    loop.region = flow->targets.on_break = ir_loop(l->b);
    flow->loop_steps = 0;
    return loop;
}

// The loop's steps once this iteration is added. It takes over those of every loop inside, at any depth,
// since one that is left before its iteration ends has not taken over its own.
static Value count_steps(Lowering *l, const Loop *loop)
{
    Builder *b = l->b;
    Value steps = ir_get(b, loop->steps);
    for (uint32_t i = loop->first_inner; i < l->flow->step_counters.count && !b->unreachable; i++) {
        Cell inner = l->flow->step_counters.items[i];
        steps = IR(b, ADD, steps, ir_get(b, inner));
        steps = IR(b, UMIN, steps, ir_word(b, STEP_CEILING));
        ir_set(b, inner, ir_word(b, 0));
    }
    return IR(b, ADD, steps, ir_word(b, l->flow->loop_steps));
}

static Value has_spent_allowance(Builder *b, Value limit, Value steps)
{
    return IR(b, ULT, IR(b, UMIN, limit, ir_word(b, DISCARDED_LANE_STEPS)), steps);
}

static void end_loop(Lowering *l, const Loop *loop)
{
    Builder *b = l->b;
    Value steps = count_steps(l, loop);
    Value limit = IR(b, LIMIT, 0);
    if (l->interface->info.can_discard && instruction_at(l, loop->position)->opcode == SM4_LOOP) {
        Value spent = has_spent_allowance(b, limit, steps);
        ir_leave_if(b, IR(b, AND, spent, lower_discarded(l)), loop->region);
    }
    if (l->options.mode.stop_on)
        stop_leave_loop(l, has_spent_allowance(b, limit, steps), loop->region);
    ir_trap(b, IR(b, ULT, limit, steps), loop->position);
    ir_set(b, loop->steps, steps);
    ir_end(b);
    l->flow->targets = loop->outer_targets;
    l->flow->loop_steps = loop->outer_steps;
}

static void lower_endless_loop(Lowering *l)
{
    Loop loop = begin_loop(l);
    bool continues = l->flow->structure.links[loop.position].continues;
    if (continues)
        l->flow->targets.on_continue = ir_block(l->b);
    lower_part(l, loop.position);
    if (continues)
        ir_end(l->b);
    end_loop(l, &loop);
}

// `stride` is added to aL after each iteration, unless it is value 0.
static void repeat(Lowering *l, Value count, Value stride)
{
    Builder *b = l->b;
    Cell done = new_counter(b, ir_word(b, 0));
    Loop loop = begin_loop(l);
    Value iteration = ir_get(b, done);
    ir_leave_if(b, IR(b, ILE, count, iteration), loop.region);
    lower_part(l, loop.position);
    ir_set(b, done, IR(b, ADD, iteration, ir_word(b, 1)));
    if (stride)
        ir_set(b, l->loop_counter, IR(b, ADD, ir_get(b, l->loop_counter), stride));
    end_loop(l, &loop);
}

static void lower_rep(Lowering *l)
{
    repeat(l, read_scalar(l, 0), 0);
}

static void lower_counted_loop(Lowering *l)
{
    enum { COUNT, START, STRIDE };
    Vector control = read_source(l, 1);
    Cell outer = l->loop_counter;
    l->loop_counter = new_counter(l->b, control.at[START]);
    repeat(l, control.at[COUNT], control.at[STRIDE]);
    l->loop_counter = outer;
}

// ---- Jumps and calls ----

static void jump(Lowering *l, Region target)
{
    if (l->instruction->operand_count)
        ir_leave_if(l->b, read_condition(l, 0), target);
    else
        ir_leave(l->b, target);
}

static void lower_break(Lowering *l)
{
    jump(l, l->flow->targets.on_break);
}

static void lower_continue(Lowering *l)
{
    jump(l, l->flow->targets.on_continue);
}

static void lower_return(Lowering *l)
{
    jump(l, l->flow->targets.on_return);
}

static void lower_routine(Lowering *l, Routine *routine)
{
    Flow *flow = l->flow;
    JumpTargets outer = flow->targets;
    uint32_t next = flow->next;
    routine->running = true;
    if (routine->returns_early)
        flow->targets.on_return = ir_block(l->b);
    lower_range(l, routine->first, routine->end);
    if (routine->ends_with_return) {
        watch_before(l, instruction_at(l, routine->end));
        show_at(l, routine->end);
    }
    if (routine->returns_early)
        ir_end(l->b);
    routine->running = false;
    flow->targets = outer;
    flow->next = next;
}

void lower_subroutine(Lowering *l, Register label)
{
    Routine *routine = register_map_find(&l->flow->structure.subroutines, label_key(label, l->flow->phase));
    const char *spelling = register_infos[label.file].spelling;
    if (!routine)
        task_fail(l->b->task, SWZ_ERROR_SHADER, l->instruction->where, "undefined-label",
                  "there is no subroutine to call; add 'label %s%u'", spelling, label.index[0]);
    if (routine->running)
        task_fail(l->b->task, SWZ_ERROR_SHADER, l->instruction->where, "recursive-call",
                  "%s%u is called from within itself; shaders cannot recurse, so use a loop", spelling,
                  label.index[0]);
    l->call_depth++;
    lower_routine(l, routine);
    l->call_depth--;
}

static void lower_call(Lowering *l)
{
    lower_subroutine(l, operand_register(&l->instruction->operands[0]));
}

static void lower_conditional_call(Lowering *l)
{
    uint32_t label_operand = l->instruction->opcode == SM4_CALLC;
    ir_if(l->b, read_condition(l, 1 - label_operand));
    lower_subroutine(l, operand_register(&l->instruction->operands[label_operand]));
    ir_end(l->b);
}

void lower_main_routine(Lowering *l)
{
    l->flow = NEW(&l->b->task->scratch, Flow);
    l->flow->structure = find_structure(l);
    lower_routine(l, &l->flow->structure.main);
    FOR_EACH (Routine, phase, &l->flow->structure.phases) {
        l->flow->phase++;
        lower_phase(l, phase, lower_routine);
    }
}

// What divides or closes a block is read by the rule that opens it.
static const Rule rules[] = {
    {SM1_IF, .custom = lower_if},
    {SM1_IFC, .custom = lower_if},
    {SM1_LOOP, .custom = lower_counted_loop},
    {SM1_REP, .custom = lower_rep},
    {SM1_BREAK, .custom = lower_break},
    {SM1_BREAKC, .custom = lower_break},
    {SM1_BREAKP, .custom = lower_break},
    {SM1_CALL, .custom = lower_call},
    {SM1_CALLNZ, .custom = lower_conditional_call},
    {SM1_RET, .custom = lower_return},

    {SM4_IF, .custom = lower_if},
    {SM4_SWITCH, .custom = lower_switch},
    {SM4_LOOP, .custom = lower_endless_loop},
    {SM4_BREAK, .custom = lower_break},
    {SM4_BREAKC, .custom = lower_break},
    {SM4_CONTINUE, .custom = lower_continue},
    {SM4_CONTINUEC, .custom = lower_continue},
    {SM4_CALL, .custom = lower_call},
    {SM4_CALLC, .custom = lower_conditional_call},
    {SM4_RET, .custom = lower_return},
    {SM4_RETC, .custom = lower_return},
};

const Family flow_family = {rules, COUNT_OF(rules)};
