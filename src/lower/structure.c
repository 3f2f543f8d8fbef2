#include "lower/structure.h"

#include "base/limits.h"

typedef enum BlockKind { BLOCK_IF, BLOCK_LOOP, BLOCK_REP, BLOCK_SWITCH } BlockKind;

static const struct {
    const char *opener, *closer;
} block_names[] = {{"if", "endif"}, {"loop", "endloop"}, {"rep", "endrep"}, {"switch", "endswitch"}};

typedef struct OpenBlock {
    BlockKind kind;
    uint32_t opener;
    uint32_t latest;   // the opener, or the last instruction that divided the block
    bool has_fallback; // an `else` or a `default`
} OpenBlock;

typedef struct Scan {
    const Lowering *l;
    Structure *structure;
    uint32_t at;
    Routine *routine;
    bool returned; // the routine has ended, and what follows is dead
    uint32_t depth;
    OpenBlock open[LIMIT_NESTING];
} Scan;

static const Instruction *instruction_at(const Scan *scan, uint32_t position)
{
    return &scan->l->program->instructions.items[position];
}

static _Noreturn void fail_outside(const Scan *scan, const char *block)
{
    const Instruction *instruction = instruction_at(scan, scan->at);
    task_fail(scan->l->b->task, SWZ_ERROR_SHADER, instruction->where, "unmatched-block",
              "'%s' has no open %s to belong to; add one or remove this",
              instruction_name(scan->l, instruction), block);
}

static _Noreturn void fail_unclosed(const Scan *scan)
{
    const OpenBlock *block = &scan->open[scan->depth - 1];
    task_fail(scan->l->b->task, SWZ_ERROR_SHADER, instruction_at(scan, block->opener)->where,
              "unclosed-block", "this %s is not closed; add '%s'", block_names[block->kind].opener,
              block_names[block->kind].closer);
}

// ---- Blocks ----

static void open_block(Scan *scan, BlockKind kind)
{
    if (scan->depth == LIMIT_NESTING)
        fail_too_deep(scan->l, instruction_at(scan, scan->at));
    scan->open[scan->depth++] = (OpenBlock){.kind = kind, .opener = scan->at, .latest = scan->at};
}

// NULL if no open block is of one of the `kinds`, a set of bits.
static const OpenBlock *enclosing(const Scan *scan, uint32_t kinds)
{
    for (uint32_t i = scan->depth; i-- > 0;)
        if (kinds >> scan->open[i].kind & 1)
            return &scan->open[i];
    return NULL;
}

static OpenBlock *divide_block(Scan *scan, BlockKind kind)
{
    if (!enclosing(scan, 1u << kind))
        fail_outside(scan, block_names[kind].opener);
    OpenBlock *block = &scan->open[scan->depth - 1];
    if (block->kind != kind)
        fail_unclosed(scan);
    scan->structure->links[block->latest].next = scan->at;
    block->latest = scan->at;
    return block;
}

static void add_fallback(Scan *scan, BlockKind kind)
{
    OpenBlock *block = divide_block(scan, kind);
    const Instruction *instruction = instruction_at(scan, scan->at);
    if (block->has_fallback)
        task_fail(scan->l->b->task, SWZ_ERROR_SHADER, instruction->where, "unmatched-block",
                  "this %s already has its '%s'; remove one", block_names[kind].opener,
                  instruction_name(scan->l, instruction));
    block->has_fallback = true;
}

static void close_block(Scan *scan, BlockKind kind)
{
    divide_block(scan, kind);
    scan->depth--;
}

static void note_break(const Scan *scan)
{
    if (!enclosing(scan, ~(1u << BLOCK_IF)))
        fail_outside(scan, is_sm4(scan->l->program->version) ? "loop or switch" : "loop or rep");
}

static void note_continue(const Scan *scan)
{
    const OpenBlock *loop = enclosing(scan, 1u << BLOCK_LOOP);
    if (!loop)
        fail_outside(scan, "loop");
    scan->structure->links[loop->opener].continues = true;
}

// ---- Routines ----

static void end_routine(Scan *scan)
{
    if (scan->depth)
        fail_unclosed(scan);
    if (!scan->returned)
        scan->routine->end = scan->at;
    scan->returned = true;
}

static void note_return(Scan *scan, bool conditional)
{
    if (!conditional && !scan->depth) {
        scan->routine->ends_with_return = true;
        end_routine(scan);
    } else if (!scan->returned) {
        scan->routine->returns_early = true;
    }
}

static void begin_subroutine(Scan *scan)
{
    end_routine(scan);
    const Instruction *label = instruction_at(scan, scan->at);
    Register name = operand_register(&label->operands[0]);
    scan->routine =
        register_map_at(&scan->structure->subroutines, label_key(name, scan->structure->phases.count));
    if (scan->routine->first)
        task_fail(scan->l->b->task, SWZ_ERROR_SHADER, label->where, "duplicate-label",
                  "%s%u already labels a subroutine; give this one another number",
                  register_infos[name.file].spelling, name.index[0]);
    scan->routine->first = scan->at + 1;
    scan->returned = false;
}

static void begin_phase(Scan *scan)
{
    const Instruction *marker = instruction_at(scan, scan->at);
    if (scan->l->program->version.stage != SWZ_STAGE_HULL)
        task_fail(scan->l->b->task, SWZ_ERROR_SHADER, marker->where, "wrong-stage",
                  "only a hull shader can use '%s'", instruction_name(scan->l, marker));
    end_routine(scan);
    LIST_PUSH(&scan->l->b->task->scratch, &scan->structure->phases, (Routine){.first = scan->at + 1});
    scan->routine = LIST_LAST(&scan->structure->phases);
    scan->returned = false;
}

static void scan_instruction(Scan *scan)
{
    switch (instruction_at(scan, scan->at)->opcode) {
    case SM1_IF:
    case SM1_IFC:
    case SM4_IF: open_block(scan, BLOCK_IF); break;
    case SM1_ELSE:
    case SM4_ELSE: add_fallback(scan, BLOCK_IF); break;
    case SM1_ENDIF:
    case SM4_ENDIF: close_block(scan, BLOCK_IF); break;
    case SM1_LOOP:
    case SM4_LOOP: open_block(scan, BLOCK_LOOP); break;
    case SM1_ENDLOOP:
    case SM4_ENDLOOP: close_block(scan, BLOCK_LOOP); break;
    case SM1_REP: open_block(scan, BLOCK_REP); break;
    case SM1_ENDREP: close_block(scan, BLOCK_REP); break;
    case SM4_SWITCH: open_block(scan, BLOCK_SWITCH); break;
    case SM4_CASE: divide_block(scan, BLOCK_SWITCH); break;
    case SM4_DEFAULT: add_fallback(scan, BLOCK_SWITCH); break;
    case SM4_ENDSWITCH: close_block(scan, BLOCK_SWITCH); break;
    case SM1_BREAK:
    case SM1_BREAKC:
    case SM1_BREAKP:
    case SM4_BREAK:
    case SM4_BREAKC: note_break(scan); break;
    case SM4_CONTINUE:
    case SM4_CONTINUEC: note_continue(scan); break;
    case SM1_RET:
    case SM4_RET: note_return(scan, false); break;
    case SM4_RETC: note_return(scan, true); break;
    case SM4_HS_CONTROL_POINT_PHASE:
    case SM4_HS_FORK_PHASE:
    case SM4_HS_JOIN_PHASE: begin_phase(scan); break;
    case SM1_LABEL:
    case SM4_LABEL: begin_subroutine(scan); break;
    default: break;
    }
}

Structure find_structure(const Lowering *l)
{
    Arena *arena = &l->b->task->scratch;
    uint32_t count = l->program->instructions.count;
    Structure structure = {.links = NEW_ARRAY(arena, BlockLink, count),
                           .subroutines = {.arena = arena, .record_size = sizeof(Routine)}};
    Scan scan = {.l = l, .structure = &structure, .routine = &structure.main};
    for (; scan.at < count; scan.at++)
        scan_instruction(&scan);
    end_routine(&scan);
    return structure;
}

_Noreturn void fail_too_deep(const Lowering *l, const Instruction *instruction)
{
    task_fail(l->b->task, SWZ_ERROR_LIMIT, instruction->where, "nesting-limit",
              "blocks and calls nest more than %d deep here; flatten them", LIMIT_NESTING);
}
