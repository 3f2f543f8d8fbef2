// The structure of SM4-5.1 code: blocks, subroutines and calls.
#include "validate/sm4_rules.h"

enum { MOST_NESTING = 64 };

typedef struct Block {
    const Instruction *start;
    bool in_loop, in_switch; // itself, or one around it
    bool has_case;
    bool has_otherwise; // an else or a default
} Block;

typedef struct Flow {
    Sm4Checker *checker;
    LIST(Block) blocks;
} Flow;

static Opcode end_of(Opcode start)
{
    return start == SM4_IF ? SM4_ENDIF : start == SM4_LOOP ? SM4_ENDLOOP : SM4_ENDSWITCH;
}

static Block innermost(const Flow *flow)
{
    return flow->blocks.count ? *LIST_LAST(&flow->blocks) : (Block){0};
}

static void open_block(Flow *flow, const Instruction *start)
{
    Block outer = innermost(flow);
    if (flow->blocks.count == MOST_NESTING)
        task_error(flow->checker->task, start->where, "nesting-limit",
                   "blocks may nest %d deep; move some into a subroutine", MOST_NESTING);
    LIST_PUSH(&flow->checker->task->scratch, &flow->blocks,
              (Block){.start = start,
                      .in_loop = outer.in_loop || start->opcode == SM4_LOOP,
                      .in_switch = outer.in_switch || start->opcode == SM4_SWITCH});
}

// The innermost block, if `start` began it.
static Block *expect_block(Flow *flow, const Instruction *instruction, Opcode start)
{
    if (flow->blocks.count && LIST_LAST(&flow->blocks)->start->opcode == start)
        return LIST_LAST(&flow->blocks);
    task_error(flow->checker->task, instruction->where, "unmatched-block",
               "'%s' must be directly within a block that '%s' began", sm4_name(instruction),
               sm4_info(start)->mnemonic);
    return NULL;
}

static void close_block(Flow *flow, const Instruction *end, Opcode start)
{
    if (expect_block(flow, end, start))
        flow->blocks.count--;
}

static void close_routine(Flow *flow)
{
    FOR_EACH (const Block, block, &flow->blocks)
        task_error(flow->checker->task, block->start->where, "unclosed-block", "this '%s' needs an '%s'",
                   sm4_name(block->start), sm4_info(end_of(block->start->opcode))->mnemonic);
    flow->blocks.count = 0;
}

static void check_otherwise(Flow *flow, const Instruction *instruction, Opcode start)
{
    Block *block = expect_block(flow, instruction, start);
    if (!block)
        return;
    if (block->has_otherwise)
        task_error(flow->checker->task, instruction->where,
                   start == SM4_IF ? "unmatched-block" : "duplicate-case", "this block has its '%s' already",
                   sm4_name(instruction));
    block->has_otherwise = block->has_case = true;
}

static void check_case(Flow *flow, const Instruction *instruction)
{
    Block *block = expect_block(flow, instruction, SM4_SWITCH);
    if (!block)
        return;
    block->has_case = true;
    const Operand *value = &instruction->operands[0];
    uint32_t scope = (uint32_t)(block->start - flow->checker->program->instructions.items);
    if (value->file == REG_LITERAL &&
        !sm4_add_symbol(flow->checker, (Sm4Key){REG_LITERAL, scope, value->literal[0]}, instruction))
        task_error(flow->checker->task, value->where, "duplicate-case",
                   "this switch has a case for %d already", (int32_t)value->literal[0]);
}

static Sm4Key label_key(const Sm4Checker *checker, const Operand *label)
{
    return (Sm4Key){label->file, checker->phase.scope, label->index[0].offset};
}

static void define_label(Flow *flow, const Instruction *label, Opcode previous)
{
    Sm4Checker *checker = flow->checker;
    const Operand *name = &label->operands[0];
    close_routine(flow);
    if (previous != SM4_RET)
        task_error(checker->task, label->where, "missing-ret", "the code before a label must end with 'ret'");
    if ((name->file == REG_LABEL || name->file == REG_FUNCTION_BODY) &&
        !sm4_add_symbol(checker, label_key(checker, name), label))
        task_error(checker->task, name->where, "duplicate-label", "%s is defined already; renumber one",
                   sm4_register_name(checker, name->file, name->index[0].offset));
}

static void check_within_case(Flow *flow, const Instruction *instruction)
{
    Block block = innermost(flow);
    Opcode opcode = instruction->opcode;
    if (!block.start || block.start->opcode != SM4_SWITCH || block.has_case || opcode == SM4_CASE ||
        opcode == SM4_DEFAULT || opcode == SM4_ENDSWITCH || opcode == SM4_NOP)
        return;
    task_error(flow->checker->task, instruction->where, "code-before-case",
               "nothing can reach this; put a 'case' or 'default' before it");
    LIST_LAST(&flow->blocks)->has_case = true;
}

static void check_structure(Flow *flow, const Instruction *instruction, Opcode previous)
{
    Task *task = flow->checker->task;
    check_within_case(flow, instruction);
    switch (instruction->opcode) {
    case SM4_IF:
    case SM4_LOOP:
    case SM4_SWITCH: open_block(flow, instruction); break;
    case SM4_ENDIF: close_block(flow, instruction, SM4_IF); break;
    case SM4_ENDLOOP: close_block(flow, instruction, SM4_LOOP); break;
    case SM4_ENDSWITCH: close_block(flow, instruction, SM4_SWITCH); break;
    case SM4_ELSE: check_otherwise(flow, instruction, SM4_IF); break;
    case SM4_DEFAULT: check_otherwise(flow, instruction, SM4_SWITCH); break;
    case SM4_CASE: check_case(flow, instruction); break;
    case SM4_LABEL: define_label(flow, instruction, previous); break;
    case SM4_BREAK:
    case SM4_BREAKC:
        if (!innermost(flow).in_loop && !innermost(flow).in_switch)
            task_error(task, instruction->where, "misplaced-break", "'%s' must be within a loop or a switch",
                       sm4_name(instruction));
        break;
    case SM4_CONTINUE:
    case SM4_CONTINUEC:
        if (!innermost(flow).in_loop)
            task_error(task, instruction->where, "misplaced-break", "'%s' must be within a loop",
                       sm4_name(instruction));
        break;
    default: break;
    }
}

// ---- Calls ----

typedef enum Visit { UNSEEN, RUNNING, FINISHED } Visit;

typedef struct Frame {
    const Instruction *start, *next;
} Frame;

// Where the subroutine starts that this calls; NULL if it calls none.
static const Instruction *callee(Sm4Checker *checker, const Instruction *instruction)
{
    if (instruction->opcode != SM4_CALL && instruction->opcode != SM4_CALLC)
        return NULL;
    const Operand *name = &instruction->operands[instruction->operand_count - 1];
    if (name->file != REG_LABEL)
        return NULL;
    const Instruction *label = sm4_find_symbol(checker, label_key(checker, name));
    if (!label)
        task_error(checker->task, name->where, "undefined-label", "no 'label' defines subroutine %u",
                   name->index[0].offset);
    return label;
}

// Depth first, so each routine is read once. `visits` has an entry for each instruction of the phase.
static void follow_calls(Sm4Checker *checker, const Instruction *root, uint8_t *visits, Frame *stack)
{
    const Sm4Phase *phase = &checker->phase;
    uint32_t depth = 0;
    stack[depth++] = (Frame){root, root};
    visits[root - phase->first] = RUNNING;
    while (depth) {
        Frame *frame = &stack[depth - 1];
        const Instruction *at = frame->next;
        if (at == phase->end || (at->opcode == SM4_LABEL && at != frame->start)) {
            visits[frame->start - phase->first] = FINISHED;
            depth--;
            continue;
        }
        frame->next++;
        const Instruction *label = callee(checker, at);
        if (label && visits[label - phase->first] == RUNNING) {
            task_error(checker->task, at->where, "recursive-call",
                       "this call leads back to itself; shaders cannot recurse, so use a loop");
        } else if (label && visits[label - phase->first] == UNSEEN) {
            visits[label - phase->first] = RUNNING;
            stack[depth++] = (Frame){label, label};
        }
    }
}

static void check_calls(Sm4Checker *checker, uint32_t labels)
{
    const Sm4Phase *phase = &checker->phase;
    uint8_t *visits = NEW_ARRAY(&checker->task->scratch, uint8_t, (size_t)(phase->end - phase->first));
    Frame *stack = NEW_ARRAY(&checker->task->scratch, Frame, labels + 1);
    for (const Instruction *at = phase->first; at < phase->end; at++)
        if ((at == phase->first || at->opcode == SM4_LABEL) && visits[at - phase->first] == UNSEEN)
            follow_calls(checker, at, visits, stack);
}

void sm4_check_flow(Sm4Checker *checker)
{
    Flow flow = {.checker = checker};
    Opcode previous = SM4_NOP;
    uint32_t labels = 0;
    for (const Instruction *at = checker->phase.first; at < checker->phase.end; at++) {
        if (sm4_is_declaration(at->opcode) || at->opcode == SM4_NOP)
            continue;
        check_structure(&flow, at, previous);
        previous = at->opcode;
        labels += at->opcode == SM4_LABEL;
    }
    close_routine(&flow);
    check_calls(checker, labels);
}
