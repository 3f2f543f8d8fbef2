// Checks an SM4-5.1 shader a phase at a time: its declarations, then its code, then its blocks.
#include "validate/validate.h"

#include "validate/sm4_rules.h"

enum { MODEL_RADIX = 10 }; // Sm4Info.model is 41 for 4.1

static bool begins_phase(Opcode opcode)
{
    return opcode == SM4_HS_DECLS || opcode == SM4_HS_CONTROL_POINT_PHASE || opcode == SM4_HS_FORK_PHASE ||
           opcode == SM4_HS_JOIN_PHASE;
}

static bool check_availability(Sm4Checker *checker, const Instruction *instruction)
{
    const Sm4Info *info = sm4_info(instruction->opcode);
    unsigned major = info->model / MODEL_RADIX, minor = info->model % MODEL_RADIX;
    if (!(info->stages >> checker->version.stage & 1)) {
        task_error(checker->task, instruction->where, "wrong-stage", "'%s' is for another stage than %s",
                   info->mnemonic, profile_name(checker->version).text);
        return false;
    }
    if (!version_at_least(checker->version, major, minor))
        task_error(checker->task, instruction->where, "wrong-model",
                   "'%s' needs Shader Model %u.%u; raise the version from %s", info->mnemonic, major, minor,
                   profile_name(checker->version).text);
    return true;
}

static void check_saturate(Sm4Checker *checker, const Instruction *instruction)
{
    const Sm4Info *info = sm4_info(instruction->opcode);
    if (!instruction->saturate || info->flags & SM4_FLAG_SATURATE)
        return;
    if (info->destination_count &&
        (info->operands[0] == SM4_KIND_FLOAT || info->operands[0] == SM4_KIND_UNTYPED))
        task_warning(checker->task, instruction->where, "undefined-saturate",
                     "Direct3D does not define _sat on '%s'; clamp the result with mov_sat", info->mnemonic);
    else
        task_error(checker->task, instruction->where, "bad-saturate",
                   "'%s' has no floating-point result to clamp; remove _sat", info->mnemonic);
}

static void check_sync(Sm4Checker *checker, const Instruction *sync)
{
    uint32_t for_groups = SM4_SYNC_THREADS | SM4_SYNC_SHARED;
    if (checker->version.stage != SWZ_STAGE_COMPUTE && sync->controls & for_groups)
        task_error(checker->task, sync->where, "bad-sync",
                   "only a compute shader has a thread group to wait for; use sync_uglobal");
    else if (!(sync->controls & (for_groups | SM4_SYNC_UAV_GROUP | SM4_SYNC_UAV_GLOBAL)))
        task_error(checker->task, sync->where, "bad-sync", "sync needs a fence: add _g, _ugroup or _uglobal");
}

static void check_instruction(Sm4Checker *checker, const Instruction *instruction)
{
    check_availability(checker, instruction);
    check_saturate(checker, instruction);
    if (instruction->extensions.has_offsets && !(sm4_info(instruction->opcode)->flags & SM4_FLAG_OFFSETS))
        task_error(checker->task, instruction->where, "bad-offset",
                   "'%s' takes no texel offsets; remove _aoffimmi", sm4_name(instruction));
    if (instruction->opcode == SM4_SYNC)
        check_sync(checker, instruction);
    sm4_check_operands(checker, instruction);
}

// A declaration that comes late still counts, so that it makes one error and not one for each use.
static void check_declarations(Sm4Checker *checker)
{
    const Instruction *code = NULL;
    for (const Instruction *at = checker->phase.first; at < checker->phase.end; at++) {
        if (!sm4_is_declaration(at->opcode)) {
            code = code ? code : at;
            continue;
        }
        if (code && at->opcode != SM4_CUSTOMDATA)
            task_error(checker->task, at->where, "late-declaration",
                       "declarations come before code; move this above the first '%s'", sm4_name(code));
        if (check_availability(checker, at))
            sm4_check_declaration(checker, at);
    }
}

static void check_phase(Sm4Checker *checker)
{
    check_declarations(checker);
    for (const Instruction *at = checker->phase.first; at < checker->phase.end; at++) {
        task_step(checker->task);
        if (at->opcode == SM4_CUSTOMDATA)
            sm4_check_operands(checker, at);
        if (sm4_is_declaration(at->opcode))
            continue;
        if (checker->phase.kind == SM4_HS_DECLS)
            task_error(checker->task, at->where, "hull-phase",
                       "hs_decls holds no code; begin a control point, fork or join phase first");
        else
            check_instruction(checker, at);
    }
    sm4_check_flow(checker);
}

// The opcodes are in the order of the phases.
static void check_phase_order(Sm4Checker *checker, const Instruction *marker)
{
    Opcode last = checker->phase.kind, next = marker->opcode;
    bool may_repeat = next == SM4_HS_FORK_PHASE || next == SM4_HS_JOIN_PHASE;
    if (last != SM4_NOP && (next < last || (next == last && !may_repeat)))
        task_error(checker->task, marker->where, "hull-phase",
                   "'%s' cannot follow '%s'; the order is hs_decls, one control point phase, fork phases, "
                   "join phases",
                   sm4_name(marker), sm4_info(last)->mnemonic);
}

static void check_hull_start(Sm4Checker *checker, const Instruction *at, const Instruction *end)
{
    while (at < end && at->opcode == SM4_CUSTOMDATA)
        at++;
    if (at == end || at->opcode != SM4_HS_DECLS)
        task_error(checker->task, at < end ? at->where : checker->program->where, "hull-phase",
                   "a hull shader begins with hs_decls");
}

static void check_phases(Sm4Checker *checker, const Instruction *at, const Instruction *end)
{
    bool is_hull = checker->version.stage == SWZ_STAGE_HULL;
    if (is_hull)
        check_hull_start(checker, at, end);
    checker->phase.kind = SM4_NOP;
    for (uint32_t scope = 1; at < end; scope++) {
        Opcode kind = SM4_NOP;
        if (is_hull && begins_phase(at->opcode)) {
            check_phase_order(checker, at);
            check_availability(checker, at);
            kind = at++->opcode;
        }
        checker->phase = (Sm4Phase){.kind = kind, .scope = scope, .first = at};
        while (at < end && !(is_hull && begins_phase(at->opcode)))
            at++;
        checker->phase.end = at;
        check_phase(checker);
    }
}

void validate_sm4(Task *task, const Program *program)
{
    Sm4Checker *checker = NEW(&task->scratch, Sm4Checker);
    checker->task = task;
    checker->program = program;
    checker->version = program->version;
    sm4_create_symbols(checker);
    if (program->instructions.count)
        check_phases(checker, program->instructions.items, LIST_LAST(&program->instructions) + 1);
    sm4_check_required_declarations(checker);
    sm4_check_range_overlaps(checker);
}
