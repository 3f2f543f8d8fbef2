// The steps of matching two shaders, in order, and then the caller's pinned values.
#include "diff/match.h"

#include "diff/banks.h"
#include "diff/parts.h"
#include "job/load.h"
#include "job/owned.h"

static bool knows_name(const DiffPlan *plan, const DiffSide *side, const char *setting)
{
    Span rest = span_of(setting);
    const char *name = span_copy(plan->arena, span_take(&rest, '='));
    swz_name_info info = SWZ_INIT(swz_name_info);
    return swz_shader_find(side->shader, name, SWZ_NAME_INPUT, &info, NULL) == SWZ_OK;
}

static bool pin_in_side(DiffPlan *plan, const DiffSide *side, const char *text, bool *is_pinned)
{
    Setting setting;
    if (!parse_setting(plan->job, side->shader, text, NO_PLACE, &setting))
        return false;
    if (setting.info.type == SWZ_TYPE_DOUBLE)
        return fail(plan->job, "not-settable", "'%s' holds doubles, which diff cannot pin", setting.name);
    *is_pinned =
        (setting.info.kind == SWZ_NAME_INPUT ? diff_pin_input : diff_pin_constant)(plan, side, &setting);
    return true;
}

// A name is the first shader's if that reads it.
static bool pin_setting(DiffPlan *plan, const char *text)
{
    const DiffSide *a = &plan->sides[0], *b = &plan->sides[1];
    bool in_b = knows_name(plan, b, text), is_pinned = false;
    if ((!in_b || knows_name(plan, a, text)) && !pin_in_side(plan, a, text, &is_pinned))
        return false;
    if (!is_pinned && in_b && !pin_in_side(plan, b, text, &is_pinned))
        return false;
    if (!is_pinned)
        report(plan->job, SWZ_SEVERITY_WARNING, NO_PLACE, "unused-setting",
               "`set` %s pins nothing that either shader reads", text);
    return true;
}

static bool check_stages(const DiffPlan *plan)
{
    const DiffSide *a = &plan->sides[0], *b = &plan->sides[1];
    if (plan->options->groups && a->info->stage != SWZ_STAGE_COMPUTE)
        return fail(plan->job, "conflicting-options", "`dispatch` applies only to a compute shader");
    if (a->info->stage != b->info->stage)
        return fail(plan->job, "cannot-match",
                    "%s is a %s shader and %s a %s shader; compare two of one stage", a->name,
                    stage_name(a->info->stage), b->name, stage_name(b->info->stage));
    if (a->info->instances != b->info->instances)
        return fail(plan->job, "cannot-match", "%s has %u instances and %s has %u", a->name,
                    a->info->instances, b->name, b->info->instances);
    return true;
}

static bool study_side(DiffPlan *plan, DiffSide *side)
{
    swz_reflection **reflection = own_reflection(plan->arena);
    if (!check(plan->job, swz_shader_reflect(side->shader, reflection, plan->job->diagnostics)))
        return false;
    side->reflection = *reflection;
    side->info = swz_shader_get_info(side->shader);
    side->is_sm4 = side->info->major >= 4;
    diff_make_banks(plan, side);
    return diff_scan_code(plan, side);
}

bool diff_match(DiffPlan *plan)
{
    plan->group_numbers.arena = plan->arena;
    if (!study_side(plan, &plan->sides[0]) || !study_side(plan, &plan->sides[1]) || !check_stages(plan))
        return false;
    diff_match_inputs(plan);
    diff_match_constants(plan);
    if (!diff_match_resources(plan) || !diff_match_outputs(plan))
        return false;
    const swz_setting *settings = plan->options->settings;
    for (uint32_t i = 0; i < plan->options->setting_count; i++)
        if (settings[i].kind == SWZ_SETTING_VALUE && !pin_setting(plan, settings[i].text))
            return false;
    return true;
}
