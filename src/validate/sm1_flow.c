// Blocks, subroutines, how deep they nest, and what may stand inside them.
//
// Calls go only forwards, so every call of a subroutine comes before its label.
#include "validate/sm1_validator.h"

typedef enum Nesting { NEST_STATIC, NEST_DYNAMIC, NEST_LOOP, NEST_CALL, NESTING_COUNT } Nesting;

enum { FEW_BRANCHES = VS_2_0 | VS_2_X, MOST_STATIC_BRANCHES = 16 };

// What surrounds an instruction, through the worst of the calls that reach it.
typedef struct Surroundings {
    uint32_t depths[NESTING_COUNT];
    bool lacks_counter; // aL
    bool varies;        // neighbouring pixels may take different paths
} Surroundings;

typedef struct Block {
    const Instruction *opener;
    Surroundings outside;
    bool has_else;
} Block;

typedef struct Subroutine {
    const Operand *first_call;
    Surroundings surroundings;
    bool is_defined;
} Subroutine;

typedef struct Sm1Flow {
    Surroundings here;
    LIST(Block) blocks;
    uint32_t open_loops; // among the blocks
    Subroutine *subroutines;
    uint32_t label_count;
    const Instruction *label; // of this subroutine, or NULL
    bool has_returned;        // the last instruction ended the main program or a subroutine
    bool *has_break;          // for each instruction: it opens a loop with a break of its own
    uint32_t static_branches;
} Sm1Flow;

static bool opens_loop(Opcode opcode)
{
    return opcode == SM1_LOOP || opcode == SM1_REP;
}

static bool breaks(Opcode opcode)
{
    return opcode == SM1_BREAK || opcode == SM1_BREAKC || opcode == SM1_BREAKP;
}

// ---- Limits ----

static void nest(Sm1Validator *validator, const Instruction *instruction, Surroundings *inside,
                 Nesting nesting)
{
    static const struct {
        const char *name;
        uint32_t in_vs_2_0, later;
    } limits[NESTING_COUNT] = {
        {"static branches", 24, 24}, {"dynamic branches", 0, 24}, {"loops", 1, 4}, {"calls", 1, 4}};
    uint32_t limit = validator->profile == VS_2_0 ? limits[nesting].in_vs_2_0 : limits[nesting].later;
    inside->varies |= nesting == NEST_DYNAMIC;
    if (inside->depths[nesting]++ == limit)
        SM1_ERROR(validator, instruction->where, "nesting-depth", "in %s, %s nest at most %u deep",
                  validator->name.text, limits[nesting].name, limit);
}

static void count_static_branch(Sm1Validator *validator, const Instruction *instruction)
{
    if (validator->flow->static_branches++ == MOST_STATIC_BRANCHES && validator->profile & FEW_BRANCHES)
        SM1_ERROR(validator, instruction->where, "static-flow-count",
                  "%s allows %d static branches in all, counting if, else, rep, loop, call and callnz",
                  validator->name.text, MOST_STATIC_BRANCHES);
}

// ---- Blocks ----

static bool is_dynamic_if(const Instruction *opener)
{
    return opener->opcode == SM1_IFC || (opener->opcode == SM1_IF && opener->operands->file == REG_PREDICATE);
}

static const char *closer_name(const Instruction *opener)
{
    return opener->opcode == SM1_LOOP ? "endloop" : opener->opcode == SM1_REP ? "endrep" : "endif";
}

static void open_block(Sm1Validator *validator, const Instruction *opener)
{
    Sm1Flow *flow = validator->flow;
    LIST_PUSH(&validator->task->scratch, &flow->blocks, (Block){.opener = opener, .outside = flow->here});
    if (is_dynamic_if(opener)) {
        nest(validator, opener, &flow->here, NEST_DYNAMIC);
        return;
    }
    count_static_branch(validator, opener);
    nest(validator, opener, &flow->here, opens_loop(opener->opcode) ? NEST_LOOP : NEST_STATIC);
    flow->open_loops += opens_loop(opener->opcode);
    flow->here.lacks_counter &= opener->opcode != SM1_LOOP;
    flow->here.varies |= flow->has_break[opener - validator->program->instructions.items];
}

// The innermost block, if `closer` is what ends it.
static Block *matching_block(Sm1Validator *validator, const Instruction *instruction, const char *closer)
{
    Sm1Flow *flow = validator->flow;
    const char *name = sm1_name(validator, instruction);
    if (!flow->blocks.count) {
        SM1_ERROR(validator, instruction->where, "unmatched-block", "no block is open for this %s", name);
        return NULL;
    }
    Block *block = LIST_LAST(&flow->blocks);
    if (strcmp(closer_name(block->opener), closer) == 0)
        return block;
    SM1_ERROR(validator, instruction->where, "unmatched-block", "expected %s before this %s",
              closer_name(block->opener), name);
    return NULL;
}

static void check_else(Sm1Validator *validator, const Instruction *instruction)
{
    Block *block = matching_block(validator, instruction, "endif");
    if (!block)
        return;
    if (block->has_else)
        SM1_ERROR(validator, instruction->where, "unmatched-block", "this if already has an else");
    block->has_else = true;
    if (!is_dynamic_if(block->opener))
        count_static_branch(validator, instruction);
}

static void close_block(Sm1Validator *validator, const Instruction *closer)
{
    Sm1Flow *flow = validator->flow;
    const Block *block = matching_block(validator, closer, sm1_name(validator, closer));
    if (!block)
        return;
    flow->here = block->outside;
    flow->open_loops -= opens_loop(block->opener->opcode);
    flow->blocks.count--;
}

static void abandon_blocks(Sm1Validator *validator)
{
    Sm1Flow *flow = validator->flow;
    FOR_EACH (const Block, block, &flow->blocks)
        SM1_ERROR(validator, block->opener->where, "unclosed-block", "this %s has no %s",
                  sm1_name(validator, block->opener), closer_name(block->opener));
    flow->blocks.count = flow->open_loops = 0;
}

static void check_break(Sm1Validator *validator, const Instruction *instruction)
{
    Surroundings test = validator->flow->here;
    if (!validator->flow->open_loops)
        SM1_ERROR(validator, instruction->where, "break-outside-loop",
                  "there is no loop or rep to leave; a subroutine cannot leave its caller's");
    if (instruction->opcode == SM1_BREAKC)
        nest(validator, instruction, &test, NEST_DYNAMIC);
}

// ---- Subroutines ----

// NULL for an operand that has been reported.
static Subroutine *find_subroutine(Sm1Flow *flow, const Operand *label)
{
    bool is_label = label->file == REG_LABEL && sm1_number(label) < flow->label_count;
    return is_label ? &flow->subroutines[sm1_number(label)] : NULL;
}

static void check_call(Sm1Validator *validator, const Instruction *call)
{
    const Operand *label = call->operands;
    Subroutine *callee = find_subroutine(validator->flow, label);
    if (!callee)
        return;
    if (callee->is_defined) {
        SM1_ERROR(validator, label->where, "backward-call",
                  "a call can only go forwards, and %s is above; there is no recursion",
                  sm1_operand_name(label).text);
        return;
    }
    Surroundings inside = validator->flow->here, *worst = &callee->surroundings;
    nest(validator, call, &inside, NEST_CALL);
    if (call->opcode == SM1_CALLNZ && call->operands[1].file == REG_PREDICATE)
        nest(validator, call, &inside, NEST_DYNAMIC);
    else
        count_static_branch(validator, call);
    for (Nesting nesting = 0; nesting < NESTING_COUNT; nesting++)
        worst->depths[nesting] = MAX(worst->depths[nesting], inside.depths[nesting]);
    worst->lacks_counter |= inside.lacks_counter;
    worst->varies |= inside.varies;
    if (!callee->first_call)
        callee->first_call = label;
}

static void check_label(Sm1Validator *validator, const Instruction *label)
{
    Sm1Flow *flow = validator->flow;
    if (!flow->has_returned && !flow->blocks.count)
        SM1_ERROR(validator, label->where, "missing-ret", "the code before a label must end with ret");
    abandon_blocks(validator);
    flow->label = label;
    Subroutine *subroutine = find_subroutine(flow, label->operands);
    if (!subroutine)
        return;
    if (subroutine->is_defined)
        SM1_ERROR(validator, label->operands->where, "duplicate-label", "there is already a label %s",
                  sm1_operand_name(label->operands).text);
    subroutine->is_defined = true;
    flow->here = subroutine->surroundings;
}

// ---- What may stand where ----

static void check_counter(Sm1Validator *validator, const Instruction *instruction)
{
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        const Operand *index = instruction->operands[i].index[0].relative;
        if (index && index->file == REG_LOOP)
            SM1_ERROR(validator, index->where, "counter-outside-loop",
                      "aL exists only between loop and endloop, and in subroutines called only from there");
    }
}

static void check_varying(Sm1Validator *validator, const Instruction *instruction)
{
    Opcode opcode = instruction->opcode;
    const Operand *operands = instruction->operands;
    bool varies = validator->flow->here.varies;
    if (varies && (opcode == SM1_TEX || opcode == SM1_DSX || opcode == SM1_DSY) &&
        operands[1].file == REG_TEMP)
        SM1_ERROR(validator, operands[1].where, "gradient-in-flow",
                  "%s needs the gradient of %s, which has none under a dynamic branch or in a loop with a "
                  "break; move it out, or use texldd or texldl",
                  sm1_name(validator, instruction), sm1_operand_name(&operands[1]).text);
    if ((varies || instruction->predicate) && validator->profile == PS_2_X && opcode == SM1_MOV &&
        register_infos[operands->file].role == ROLE_OUTPUT)
        SM1_ERROR(validator, operands->where, "output-in-flow",
                  "ps_2_x cannot write %s under a dynamic branch or a predicate",
                  sm1_operand_name(operands).text);
}

static void check_return(Sm1Validator *validator, const Instruction *instruction)
{
    Sm1Flow *flow = validator->flow;
    bool returns = instruction->opcode == SM1_RET;
    if (flow->has_returned && instruction->opcode != SM1_LABEL)
        SM1_ERROR(validator, instruction->where, "misplaced-ret", "only a label can follow ret");
    else if (returns && flow->blocks.count)
        SM1_ERROR(validator, instruction->where, "misplaced-ret", "expected %s before ret",
                  closer_name(LIST_LAST(&flow->blocks)->opener));
    flow->has_returned = returns && !flow->blocks.count;
}

void sm1_check_flow(Sm1Validator *validator, const Instruction *instruction)
{
    if (validator->flow->here.lacks_counter)
        check_counter(validator, instruction);
    check_varying(validator, instruction);
    switch (instruction->opcode) {
    case SM1_IF:
    case SM1_IFC:
    case SM1_LOOP:
    case SM1_REP: open_block(validator, instruction); break;
    case SM1_ELSE: check_else(validator, instruction); break;
    case SM1_ENDIF:
    case SM1_ENDLOOP:
    case SM1_ENDREP: close_block(validator, instruction); break;
    case SM1_CALL:
    case SM1_CALLNZ: check_call(validator, instruction); break;
    case SM1_LABEL: check_label(validator, instruction); break;
    default: break;
    }
    if (breaks(instruction->opcode))
        check_break(validator, instruction);
    if (!sm1_declares(instruction))
        check_return(validator, instruction);
}

// A break makes all of its loop vary, also what comes before it.
static bool *find_breaks(Arena *arena, const Program *program)
{
    bool *has_break = NEW_ARRAY(arena, bool, program->instructions.count);
    LIST(uint32_t) loops = {0};
    for (uint32_t i = 0; i < program->instructions.count; i++) {
        Opcode opcode = program->instructions.items[i].opcode;
        if (opens_loop(opcode))
            LIST_PUSH(arena, &loops, i);
        else if (loops.count && breaks(opcode))
            has_break[*LIST_LAST(&loops)] = true;
        else if (loops.count && (opcode == SM1_ENDLOOP || opcode == SM1_ENDREP))
            loops.count--;
    }
    return has_break;
}

void sm1_begin_flow(Sm1Validator *validator)
{
    Arena *arena = &validator->task->scratch;
    Sm1Flow *flow = validator->flow = NEW(arena, Sm1Flow);
    flow->here.lacks_counter = true;
    flow->label_count = profile_register_count(validator->program->version, REG_LABEL);
    flow->subroutines = NEW_ARRAY(arena, Subroutine, flow->label_count);
    flow->has_break = find_breaks(arena, validator->program);
}

void sm1_end_flow(Sm1Validator *validator)
{
    const Sm1Flow *flow = validator->flow;
    if (flow->label && !flow->has_returned && !flow->blocks.count)
        SM1_ERROR(validator, flow->label->where, "missing-ret", "this subroutine must end with ret");
    abandon_blocks(validator);
    for (uint32_t i = 0; i < flow->label_count; i++) {
        const Operand *call = flow->subroutines[i].first_call;
        if (call && !flow->subroutines[i].is_defined)
            SM1_ERROR(validator, call->where, "undefined-label", "there is no label %s",
                      sm1_operand_name(call).text);
    }
}
