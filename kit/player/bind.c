// Gives a scene's shaders its constants, resources, samplers and class instances.
#include "player/state.h"

#include <stdio.h>
#include <stdlib.h>

// ---- Constants ----

const swz_shader *first_shader(const Player *player)
{
    const swz_shader *vertex = player_shader(player, SWZ_STAGE_VERTEX);
    return vertex ? vertex : player_shader(player, SWZ_STAGE_PIXEL);
}

bool sets_stage(const Player *player, const Step *step, const swz_shader *shader, swz_name_info *info)
{
    if (step->kind != STEP_SET || !shader || !(step->stages >> swz_shader_get_info(shader)->stage & 1))
        return false;
    char *name =
        span_copy(player->job->scratch, span_trim((Span){step->data.data, strcspn(step->data.data, "=")}));
    *info = SWZ_INIT(swz_name_info);
    bool exists = swz_shader_find(shader, name, SWZ_NAME_INPUT, info, NULL) == SWZ_OK;
    return exists && (info->kind == SWZ_NAME_CONSTANT ||
                      (info->kind == SWZ_NAME_INPUT && shader == first_shader(player)));
}

static bool fail_to_set(const Player *player, const Step *step)
{
    const swz_shader *last = NULL;
    for (swz_stage stage = 0; stage <= SWZ_STAGE_COMPUTE; stage++)
        if (step->stages >> stage & 1 && player_shader(player, stage))
            last = player_shader(player, stage);
    if (!last)
        return fail_at(player->job, step->place, "missing-shader",
                       "there is no shader yet for this to set; put one first");
    Setting setting;
    if (parse_setting(player->job, last, step->data.data, step->place, &setting))
        report(player->job, SWZ_SEVERITY_ERROR, step->place, "not-settable",
               "'%s' comes from the stage before; only constants and the first shader's inputs can be set",
               setting.name);
    return false;
}

static bool sets_any_stage(const Player *player, const Step *step)
{
    swz_name_info info;
    for (swz_stage stage = 0; stage <= SWZ_STAGE_COMPUTE; stage++)
        if (sets_stage(player, step, player_shader(player, stage), &info))
            return true;
    return false;
}

bool play_set(Player *player)
{
    log_add(&player->state.constants, player->step);
    return sets_any_stage(player, player->step) || fail_to_set(player, player->step);
}

void add_overrides(Player *player)
{
    for (size_t i = 0; i < player->overrides.steps.count; i++) {
        log_add(&player->state.constants, &player->overrides.steps.items[i]);
        player->is_overridden[i] |= sets_any_stage(player, &player->overrides.steps.items[i]);
    }
}

bool check_overrides(Player *player)
{
    for (size_t i = 0; i < player->overrides.steps.count; i++)
        if (!player->is_overridden[i] && !sets_any_stage(player, &player->overrides.steps.items[i]))
            return fail_to_set(player, &player->overrides.steps.items[i]);
    return true;
}

static bool apply_set(const Player *player, const Stage *stage, const Step *step)
{
    Job *job = player->job;
    swz_name_info info;
    if (!sets_stage(player, step, stage->shader, &info) || info.kind != SWZ_NAME_CONSTANT)
        return true;
    Setting setting;
    bool ok = parse_setting(job, stage->shader, step->data.data, step->place, &setting) &&
              check_at(player->job, step->place,
                       swz_bindings_set(stage->bindings, setting.name, setting.words, setting.word_count,
                                        job->diagnostics));
    return ok;
}

static bool is_before_model_4(const Stage *stage)
{
    return swz_shader_get_info(stage->shader)->major < 4;
}

// All stages share the uniforms, so a word that one of them has no register for is no error.
static void apply_uniform(const Stage *stage, const Step *step)
{
    for (uint32_t i = 0; i < step->data.length / sizeof(uint32_t); i++) {
        uint32_t word = step->first_word + i;
        char name[sizeof "cb0[4294967295].x"];
        snprintf(name, sizeof name, is_before_model_4(stage) ? "c%u.%c" : "cb0[%u].%c", word / COMPONENTS,
                 COMPONENT_LETTERS[word % COMPONENTS]);
        swz_bindings_set(stage->bindings, name, step->data.data + i * sizeof word, 1, NULL);
    }
}

typedef struct Register {
    char text[sizeof "cb4294967295[0],space4294967295"];
} Register;

static Register register_of(const Stage *stage, Slot slot, const char *index)
{
    const char *file = slot.kind == SLOT_CB                                    ? "cb"
                       : slot.kind == SLOT_UAV                                 ? "u"
                       : slot.kind == SLOT_SAMPLER || is_before_model_4(stage) ? "s"
                                                                               : "t";
    Register name;
    snprintf(name.text, sizeof name.text, slot.space ? "%s%u%s,space%u" : "%s%u%s", file, slot.index, index,
             slot.space);
    return name;
}

// The step is the section that filled the buffer, or an unbind.
static bool apply_buffer(const Player *player, const Stage *stage, const Step *step)
{
    Slot slot = step->kind == STEP_RESOURCE ? step->resource.slot : step->slots[0];
    const Entry *entry = find_entry(player, slot);
    if (swz_bindings_constant_buffer(stage->bindings, register_of(stage, slot, "").text, NULL, 0, NULL) ||
        !entry || entry->step != step)
        return true;
    swz_diagnostics *diagnostics = player->job->diagnostics;
    return check_at(player->job, step->place,
                    swz_bindings_set(stage->bindings, register_of(stage, slot, "[0]").text, entry->data.data,
                                     entry->data.length / sizeof(uint32_t), diagnostics));
}

bool apply_constants(Player *player, Stage *stage)
{
    bool ok = true;
    for (const Step *step; ok && (step = log_next(&player->state.constants, &stage->constants_applied));) {
        if (step->kind == STEP_UNIFORM)
            apply_uniform(stage, step);
        else
            ok = step->kind == STEP_SET ? apply_set(player, stage, step) : apply_buffer(player, stage, step);
    }
    return ok;
}

// ---- Resources and samplers ----

// Returns whether the stage's profile has such a register.
static bool unbind(const Stage *stage, Slot slot)
{
    Register name = register_of(stage, slot, "");
    if (slot.kind == SLOT_SAMPLER)
        return swz_bindings_sampler(stage->bindings, name.text, NULL, NULL) == SWZ_OK;
    return (slot.kind == SLOT_SRV || slot.kind == SLOT_UAV) &&
           swz_bindings_resource(stage->bindings, name.text, NULL, NULL, NULL) == SWZ_OK;
}

void unbind_everywhere(const Player *player, Slot slot)
{
    for (size_t i = 0; i < STAGE_COUNT; i++)
        if (player->state.stages[i].bindings)
            unbind(&player->state.stages[i], slot);
}

static bool bind_entry(const Player *player, const Stage *stage, const Entry *entry)
{
    if (!unbind(stage, entry->slot))
        return true;
    swz_diagnostics *diagnostics = player->job->diagnostics;
    Register name = register_of(stage, entry->slot, "");
    swz_status status =
        entry->slot.kind == SLOT_SAMPLER
            ? swz_bindings_sampler(stage->bindings, name.text, &entry->step->sampler.state, diagnostics)
            : swz_bindings_resource(stage->bindings, name.text, entry->resource, &entry->step->resource.view,
                                    diagnostics);
    return check_at(player->job, entry->step->place, status);
}

bool bind_entries(const Player *player, const Stage *stage)
{
    for (size_t i = 0; i < player->state.entries.count; i++)
        if (!bind_entry(player, stage, &player->state.entries.items[i]))
            return false;
    return true;
}

bool bind_settings(Player *player, swz_stage first, swz_stage last)
{
    Attached *attached = first == SWZ_STAGE_COMPUTE ? &player->state.of_dispatch : &player->state.of_draw;
    Recipient recipients[STAGE_COUNT];
    size_t count = 0;
    for (const Stage *stage = &player->state.stages[first]; stage <= &player->state.stages[last]; stage++) {
        if (!stage->shader)
            continue;
        recipients[count++] = (Recipient){stage->shader, stage->bindings};
        for (size_t i = 0; i < attached->attachments.count; i++)
            swz_bindings_resource(stage->bindings, attached->attachments.items[i].name, NULL, NULL, NULL);
    }
    attached->attachments = (Attachments){0};
    arena_release(&attached->arena);
    return attach(player->job, &attached->arena, player->options.settings, recipients, count,
                  &attached->attachments);
}

// ---- Class instances ----

static swz_instance instance_of(const Step *step)
{
    enum { MOST_DIGITS = 9 };
    swz_instance instance = step->instance;
    const char *name = step->data.data + strlen(step->data.data) + 1;
    const char *number = strncmp(name, "ft", strlen("ft")) == 0 ? name + strlen("ft") : "";
    size_t digits = strspn(number, "0123456789");
    if (digits && digits <= MOST_DIGITS && !number[digits])
        instance.function_table = (uint32_t)strtoul(number, NULL, 10);
    else
        instance.name = name;
    return instance;
}

bool play_instance(const Player *player)
{
    const char *slot = player->step->data.data;
    swz_instance instance = instance_of(player->step);
    bool is_named = false;
    for (size_t i = 0; i < STAGE_COUNT; i++) {
        swz_bindings *bindings = player->state.stages[i].bindings;
        if (!bindings || swz_bindings_instance(bindings, slot, NULL, NULL) != SWZ_OK)
            continue;
        is_named = true;
        if (!player_check(player, swz_bindings_instance(bindings, slot, &instance, player->job->diagnostics)))
            return false;
    }
    return is_named || fail_at(player->job, player->step->place, "unknown-name",
                               "no shader so far has an interface '%s'", slot);
}
