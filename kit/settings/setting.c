#include "settings/setting.h"

#include "values/values.h"

const Option set_option = {"set", .value = "REG=VALUES", .repeats = true,
                           .help = "set an input or a constant"};

bool find_settable(const Host *host, const swz_shader *shader, const char *name, Place place,
                   swz_name_info *info)
{
    *info = SWZ_INIT(swz_name_info);
    swz_status status = swz_shader_find(shader, name, SWZ_NAME_INPUT, info, host->diagnostics);
    const swz_diagnostic *message = swz_diagnostics_get(host->diagnostics, 0);
    if (status != SWZ_OK && message) {
        // The library knows which names exist, and we know where this one was written.
        report(SWZ_SEVERITY_ERROR, place, message->rule, "%s", message->message);
        swz_diagnostics_clear(host->diagnostics);
        return false;
    }
    if (!host_check(host, status))
        return false;
    if (info->kind != SWZ_NAME_INPUT && info->kind != SWZ_NAME_CONSTANT)
        return fail_at(place, "not-settable", "'%s' is %s; only inputs and constants can be set", name,
                       info->kind == SWZ_NAME_OUTPUT ? "an output" : "a temporary register");
    return true;
}

static bool parse_values(const swz_shader *shader, const char *list, Place place, Setting *setting)
{
    // A value takes at least one character and a comma, and gives at most two words.
    setting->words = allocate(strlen(list) + 1 + COMPONENTS, sizeof(uint32_t));
    for (const char *at = list;; at++) {
        size_t length = strcspn(at, ",");
        Span text = span_trim((Span){at, length});
        if (text.length == 0)
            return fail_at(place, "bad-value", "a value for '%s' is missing; write a list like 1,0.5,0",
                           setting->name);
        Value value;
        const char *fault =
            parse_value(text, type_of_word(shader, &setting->info, setting->word_count), '.', &value);
        if (fault)
            return fail_at(place, "bad-value", "for '%s', '%.*s' %s", setting->name, QUOTED(text), fault);
        for (uint32_t i = 0; i < value.word_count; i++)
            setting->words[setting->word_count++] = value.words[i];
        at += length;
        if (!*at)
            return true;
    }
}

static bool complete_input(const swz_shader *shader, Place place, Setting *setting)
{
    const swz_name_info *info = &setting->info;
    if (setting->word_count > info->words)
        return fail_at(place, "too-many-values", "'%s' holds %u value%s, not %zu", setting->name, info->words,
                       info->words == 1 ? "" : "s", setting->word_count);
    const swz_port *port = port_of_name(shader, info);
    setting->words = reallocate(setting->words, info->words, sizeof(uint32_t));
    for (size_t i = setting->word_count; i < info->words; i++)
        setting->words[i] = port ? port->defaults[component_of_word(info->mask, i)] : 0;
    setting->word_count = info->words;
    return true;
}

bool parse_setting(const Host *host, const swz_shader *shader, const char *text, Place place,
                   Setting *setting)
{
    *setting = (Setting){0};
    const char *equals = strchr(text, '=');
    if (!equals || equals == text)
        return fail_at(place, "bad-setting", "'%s' is not REG=VALUES; write one like c0=1,0.5,0,1", text);
    setting->name = span_copy(span_trim((Span){text, (size_t)(equals - text)}));
    return find_settable(host, shader, setting->name, place, &setting->info) &&
           parse_values(shader, equals + 1, place, setting) &&
           (setting->info.kind != SWZ_NAME_INPUT || complete_input(shader, place, setting));
}

void setting_release(Setting *setting)
{
    free(setting->name);
    free(setting->words);
}
