#include "settings/setting.h"

#include "values/values.h"

bool are_settings(const swz_setting *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!items || !items[i].text || (unsigned)items[i].kind > SWZ_SETTING_BUFFER)
            return false;
    return true;
}

Settings copy_settings(Arena *arena, const swz_setting *items, size_t count)
{
    swz_setting *copies = NEW_ARRAY(arena, swz_setting, count);
    for (size_t i = 0; i < count; i++)
        copies[i] = (swz_setting){items[i].kind, span_copy(arena, span_of(items[i].text))};
    return (Settings){copies, count};
}

const char *setting_kind_name(swz_setting_kind kind)
{
    static const char *const names[] = {"set", "texture", "sampler", "buffer"};
    return names[kind];
}

const char *setting_form(swz_setting_kind kind)
{
    static const char *const forms[] = {"REG=VALUES", "REG=FILE", "REG=STATE", "REG=CONTENT"};
    return forms[kind];
}

bool find_settable(Job *job, const swz_shader *shader, const char *name, Place place, swz_name_info *info)
{
    *info = SWZ_INIT(swz_name_info);
    swz_status status = swz_shader_find(shader, name, SWZ_NAME_INPUT, info, job->diagnostics);
    const swz_diagnostic *message = swz_diagnostics_get(job->diagnostics, 0);
    if (status != SWZ_OK && message) {
        // The library knows which names exist, and we know where this one was written.
        report(job, SWZ_SEVERITY_ERROR, place, message->rule, "%s", message->message);
        swz_diagnostics_clear(job->diagnostics);
        return false;
    }
    if (!check(job, status))
        return false;
    if (info->kind != SWZ_NAME_INPUT && info->kind != SWZ_NAME_CONSTANT)
        return fail_at(job, place, "not-settable", "'%s' is %s; only inputs and constants can be set", name,
                       info->kind == SWZ_NAME_OUTPUT ? "an output" : "a temporary register");
    return true;
}

static bool parse_values(Job *job, const swz_shader *shader, const char *list, Place place, Setting *setting)
{
    // A value takes at least one character and a comma, and gives at most two words.
    setting->words = arena_allocate(
        job->scratch, strlen(list) + 1 + (setting->info.kind == SWZ_NAME_INPUT ? setting->info.words : 0),
        sizeof(uint32_t));
    for (const char *at = list;; at++) {
        size_t length = strcspn(at, ",");
        Span text = span_trim((Span){at, length});
        if (text.length == 0)
            return fail_at(job, place, "bad-value", "a value for '%s' is missing; write a list like 1,0.5,0",
                           setting->name);
        Value value;
        const char *fault =
            parse_value(text, type_of_word(shader, &setting->info, setting->word_count), '.', &value);
        if (fault)
            return fail_at(job, place, "bad-value", "for '%s', '%.*s' %s", setting->name, QUOTED(text),
                           fault);
        for (uint32_t i = 0; i < value.word_count; i++)
            setting->words[setting->word_count++] = value.words[i];
        at += length;
        if (!*at)
            return true;
    }
}

static bool complete_input(Job *job, const swz_shader *shader, Place place, Setting *setting)
{
    const swz_name_info *info = &setting->info;
    if (setting->word_count > info->words)
        return fail_at(job, place, "too-many-values", "'%s' holds %u value%s, not %zu", setting->name,
                       info->words, info->words == 1 ? "" : "s", setting->word_count);
    const swz_port *port = port_of_name(shader, info);
    for (size_t i = setting->word_count; i < info->words; i++)
        setting->words[i] = port ? port->defaults[component_of_word(info->mask, i)] : 0;
    setting->word_count = info->words;
    return true;
}

bool parse_setting(Job *job, const swz_shader *shader, const char *text, Place place, Setting *setting)
{
    *setting = (Setting){0};
    const char *equals = strchr(text, '=');
    if (!equals || equals == text)
        return fail_at(job, place, "bad-setting", "'%s' is not REG=VALUES; write one like c0=1,0.5,0,1",
                       text);
    setting->name = span_copy(job->scratch, span_trim((Span){text, (size_t)(equals - text)}));
    return find_settable(job, shader, setting->name, place, &setting->info) &&
           parse_values(job, shader, equals + 1, place, setting) &&
           (setting->info.kind != SWZ_NAME_INPUT || complete_input(job, shader, place, setting));
}
