// Looks into a player's state, and passes on its messages and verdicts.
#include "player/state.h"

Entry *find_entry(const Player *player, Slot slot)
{
    for (size_t i = 0; i < player->state.entries.count; i++) {
        Entry *entry = &player->state.entries.items[i];
        if (entry->slot.kind == slot.kind && entry->slot.index == slot.index &&
            entry->slot.space == slot.space)
            return entry;
    }
    return NULL;
}

Entry *require_entry(const Player *player, Slot slot)
{
    Entry *entry = find_entry(player, slot);
    if (!entry)
        report(player->job, SWZ_SEVERITY_ERROR, player->step->place, "missing-resource",
               "there is no %s yet; add the section [%s] before this", slot_name(slot).text,
               slot_name(slot).text);
    return entry;
}

swz_resource *player_resource(const Player *player, Slot slot)
{
    const Entry *entry = find_entry(player, slot);
    return entry ? entry->resource : NULL;
}

const swz_shader *player_shader(const Player *player, swz_stage stage)
{
    return player->state.stages[stage].shader;
}

swz_pipeline *player_pipeline(const Player *player)
{
    return player->pipeline;
}

bool player_check(const Player *player, swz_status status)
{
    return check_at(player->job, player->step->place, status);
}

bool player_holds(const Player *player, Condition condition)
{
    return condition >> player->state.model & 1;
}

void player_judge_at(Player *player, Place place, swz_verdict verdict, const char *words)
{
    static const char *const rules[] = {"probe-passed", "probe-failed", "todo", "skipped"};
    if (verdict == SWZ_VERDICT_FAILED && player_holds(player, player->step->todo))
        verdict = SWZ_VERDICT_TODO;
    player->state.info.verdicts[verdict]++;
    if (!player->options.judge)
        return;
    if (player->state.title && *words)
        words = arena_format(player->job->scratch, "%s: %s", player->state.title, words);
    swz_severity severity = verdict == SWZ_VERDICT_FAILED ? SWZ_SEVERITY_ERROR : SWZ_SEVERITY_NOTE;
    swz_diagnostic message = message_at(player->job, severity, place, rules[verdict], words);
    player->options.judge(player->options.user, verdict, &message);
}

void player_judge(Player *player, swz_verdict verdict, const char *words)
{
    player_judge_at(player, player->step->place, verdict, words);
}

bool excuse(Player *player)
{
    swz_status status = player->job->status;
    if (status == SWZ_ERROR_MEMORY || status == SWZ_ERROR_CANCELLED ||
        !player_holds(player, player->step->todo))
        return false;
    player_judge(player, SWZ_VERDICT_TODO, "this failure is known");
    return true;
}
