// swz_pipeline_show: finds the instruction and the register that a user has named.
#include "base/cpu.h"
#include "base/diagnostics.h"
#include "isa/uses.h"
#include "lower/lowering.h"
#include "shader/names.h"
#include "state/pipeline.h"

#include <math.h>

enum { LONGEST_NAME = 255 };

// The instruction's line in the shader's own file, or 0 if it comes from an included one.
static uint32_t own_line(const Program *program, const Instruction *instruction)
{
    Location listed = listed_location(instruction->where);
    return listed.line && strcmp(listed.source->name, program->where.source->name) == 0 ? listed.line : 0;
}

// Finds the last instruction on the line. A co-issued pair counts as its second half.
static swz_status find_instruction(const Program *program, uint32_t line, ShownValue *shown,
                                   swz_diagnostics *diagnostics)
{
    const Instruction *items = program->instructions.items;
    uint32_t count = program->instructions.count, found = count, first = 0, last = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t at = does_nothing(items[i].opcode) ? 0 : own_line(program, &items[i]);
        first = first ? first : at;
        last = at ? at : last;
        found = at && at == line ? i : found;
    }
    if (found == count)
        return report_failure(
            diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "no-instruction",
            "line %u has no instruction of the pixel shader, whose code is on lines %u to %u of %s%s", line,
            first, last, program->where.source->text ? "" : "the listing of ", program->where.source->name);
    shown->position = found + (found + 1 < count && items[found + 1].coissue);
    return SWZ_OK;
}

// The letters count from the name's own first component.
static bool apply_swizzle(const char *letters, uint32_t mask, ShownValue *shown)
{
    static const char names[] = "xyzwrgbaXYZWRGBA";
    uint32_t own[4], count = 0;
    for (; mask; mask &= mask - 1)
        own[count++] = lowest_bit(mask);
    shown->count = letters ? (uint32_t)strlen(letters) : count;
    for (uint32_t i = 0; i < shown->count; i++) {
        const char *letter = letters ? strchr(names, letters[i]) : names + i;
        if (!letter || i >= COUNT_OF(shown->components) || (uint32_t)(letter - names) % 4 >= count)
            return false;
        shown->components[i] = own[(letter - names) % 4];
    }
    return shown->count > 0;
}

static swz_status find_register(const swz_shader *shader, const char *text, ShownValue *shown,
                                swz_diagnostics *diagnostics)
{
    Name name;
    char stem[LONGEST_NAME + 1] = "";
    const char *dot = strrchr(text, '.');
    if (dot && dot - text <= LONGEST_NAME)
        memcpy(stem, text, (size_t)(dot - text));
    // A dot may also lead to a member of a structure.
    bool is_whole = resolve_name(shader, text, SWZ_NAME_INPUT, &name, NULL) == SWZ_OK;
    swz_status status =
        is_whole ? SWZ_OK : resolve_name(shader, *stem ? stem : text, SWZ_NAME_INPUT, &name, diagnostics);
    if (status != SWZ_OK)
        return status;
    if (name.info.registers != 1 || name.info.type == SWZ_TYPE_DOUBLE)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "not-showable",
                              "'%.80s' is not one register of 32-bit numbers; name one that is", text);
    if (!apply_swizzle(is_whole || !dot ? NULL : dot + 1, name.info.mask, shown))
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "bad-mask",
                              "the swizzle of '%.80s' must be one to four letters of '%.*s'", text,
                              (int)bit_count(name.info.mask), "xyzw");
    shown->reg = name.reg;
    shown->type = name.info.type;
    return SWZ_OK;
}

typedef struct TypeSearch {
    const Instruction *instruction;
    ShownValue *shown;
} TypeSearch;

// An SM4 temporary has no type but the one that the instruction gives what it writes.
static void take_written_type(void *user, const Use *use)
{
    const TypeSearch *search = user;
    ShownValue *shown = search->shown;
    if (!use->writes || memcmp(&use->reg, &shown->reg, sizeof use->reg) != 0)
        return;
    for (uint32_t i = 0; i < shown->count; i++)
        if (!(use->mask >> shown->components[i] & 1))
            return;
    const Instruction *instruction = search->instruction;
    Sm4OperandKind kind = sm4_operand_kind(instruction, (uint32_t)(use->operand - instruction->operands));
    if (kind == SM4_KIND_INT || kind == SM4_KIND_UINT)
        shown->type = kind == SM4_KIND_INT ? SWZ_TYPE_INT : SWZ_TYPE_UINT;
}

static void choose_type(const Program *program, swz_show_type asked, ShownValue *shown)
{
    static const swz_type types[] = {[SWZ_SHOW_AS_FLOAT] = SWZ_TYPE_FLOAT,
                                     [SWZ_SHOW_AS_INT] = SWZ_TYPE_INT,
                                     [SWZ_SHOW_AS_UINT] = SWZ_TYPE_UINT};
    const Instruction *instruction = &program->instructions.items[shown->position];
    if (asked != SWZ_SHOW_AS_WRITTEN)
        shown->type = types[asked];
    else if (is_sm4(program->version))
        visit_uses(instruction, take_written_type, &(TypeSearch){instruction, shown});
}

static swz_status choose_range(const swz_show_options *options, ShownValue *shown,
                               swz_diagnostics *diagnostics)
{
    shown->low = options->low;
    shown->high = options->low == 0 && options->high == 0 ? 1 : options->high;
    if (!isnormal(shown->high - shown->low))
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "bad-range",
                              "the ends of the range must be finite, and differ");
    return SWZ_OK;
}

swz_status swz_pipeline_show(swz_pipeline *pipeline, const swz_shader *shader,
                             const swz_show_options *options, swz_diagnostics *diagnostics)
{
    if (!pipeline)
        return bad_call(diagnostics, __func__);
    pipeline->shown_shader = NULL;
    if (!shader)
        return SWZ_OK;
    swz_show_options chosen;
    if (!has_interface(shader) || shader->program->version.stage != SWZ_STAGE_PIXEL ||
        !copy_options(&chosen, sizeof chosen, options) || !chosen.name || chosen.target >= SWZ_MAX_TARGETS ||
        (unsigned)chosen.type > SWZ_SHOW_AS_UINT || chosen.reserved)
        return bad_call(diagnostics, __func__);
    ShownValue shown = {0};
    FloatMode callers_mode = float_mode_enter(DENORMALS_KEPT);
    swz_status status = choose_range(&chosen, &shown, diagnostics);
    float_mode_restore(callers_mode);
    if (status == SWZ_OK)
        status = find_instruction(shader->program, chosen.line, &shown, diagnostics);
    if (status == SWZ_OK)
        status = find_register(shader, chosen.name, &shown, diagnostics);
    if (status != SWZ_OK)
        return status;
    choose_type(shader->program, chosen.type, &shown);
    pipeline->shown_shader = shader;
    pipeline->shown = shown;
    pipeline->shown_target = chosen.target;
    return SWZ_OK;
}
