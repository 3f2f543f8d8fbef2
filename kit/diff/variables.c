// Variables, and the settings that are made of them.
#include "diff/variables.h"

#include <math.h>

static VariableGroup *find_group(DiffPlan *plan, const char *key)
{
    size_t *number = map_at(&plan->group_numbers, span_of(key));
    if (!*number) {
        LIST_PUSH(plan->arena, &plan->groups, (VariableGroup){0});
        *number = plan->groups.count;
    }
    return &plan->groups.items[*number - 1];
}

// The narrower kind wins. A number that is a float on one side must be exact on both.
static VariableKind merge_kinds(VariableKind first, VariableKind second)
{
    VariableKind wider = MIN(first, second), narrower = MAX(first, second);
    return wider == VARIABLE_FLOAT && narrower == VARIABLE_UNTYPED   ? VARIABLE_FLOAT
           : wider == VARIABLE_FLOAT && narrower == VARIABLE_INTEGER ? VARIABLE_INDEX
                                                                     : narrower;
}

uint32_t diff_claim_variable(DiffPlan *plan, const DiffSide *side, const char *key, size_t word,
                             Variable wanted)
{
    VariableGroup *group = find_group(plan, key);
    while (group->count <= word)
        LIST_PUSH(plan->arena, group, NO_VARIABLE);
    if (group->items[word] == NO_VARIABLE) {
        group->items[word] = plan->variables.count;
        LIST_PUSH(plan->arena, &plan->variables, wanted);
    }
    Variable *variable = &plan->variables.items[group->items[word]];
    variable->kind = merge_kinds(variable->kind, wanted.kind);
    if (!holds_float(variable->kind))
        variable->resting = 0;
    variable->readers |= (uint8_t)(1 << side_number(plan, side));
    return group->items[word];
}

bool diff_pin_variable(DiffPlan *plan, uint32_t variable, uint32_t word, swz_type type)
{
    if (variable == NO_VARIABLE)
        return false;
    Variable *pinned = &plan->variables.items[variable];
    float number = bits_float(word);
    if (type == SWZ_TYPE_FLOAT && pinned->kind == VARIABLE_FACE) {
        word = number > 0;
    } else if (type == SWZ_TYPE_FLOAT && !holds_float(pinned->kind)) {
        bool is_whole = number >= 1 && number <= UINT16_MAX && number == (float)(uint32_t)number;
        if (is_whole)
            word = (uint32_t)number;
        else if (word > UINT16_MAX) // otherwise it was written as an integer, like 3i
            pinned->kind = VARIABLE_FLOAT;
    }
    pinned->is_pinned = true;
    pinned->resting = word;
    return true;
}

SeededSetting *diff_add_seeded(DiffPlan *plan, DiffSide *side, SeededKind kind, const char *name,
                               size_t count)
{
    SeededSetting setting = {.kind = kind,
                             .name = name,
                             .origins = NEW_ARRAY(plan->arena, WordOrigin, count),
                             .words = NEW_ARRAY(plan->arena, uint32_t, count),
                             .count = count};
    for (size_t i = 0; i < count; i++)
        setting.origins[i].variable = NO_VARIABLE;
    LIST_PUSH(plan->arena, &side->seeded, setting);
    return LIST_LAST(&side->seeded);
}

// Word `index` of a setting, when its variable has this value.
static uint32_t word_for(const WordOrigin *origin, size_t index, VariableKind kind, uint32_t value)
{
    if (origin->converts && origin->type == SWZ_TYPE_DOUBLE) {
        double number = holds_float(kind) ? (double)bits_float(value) : (double)(int32_t)value;
        uint64_t bits;
        memcpy(&bits, &number, sizeof bits);
        return (uint32_t)(index % 2 ? bits >> 32 : bits);
    }
    bool is_float = origin->type == SWZ_TYPE_FLOAT;
    if (kind == VARIABLE_FACE)
        return is_float ? float_bits(value ? 1 : -1) : value ? UINT32_MAX : 0;
    return origin->converts && is_float && !holds_float(kind) ? float_bits((float)(int32_t)value) : value;
}

void diff_apply(const DiffPlan *plan, const DiffSide *side, const uint32_t *values)
{
    FOR_EACH (const SeededSetting, setting, &side->seeded)
        for (size_t i = 0; i < setting->count; i++) {
            const WordOrigin *origin = &setting->origins[i];
            uint32_t variable = origin->variable;
            setting->words[i] =
                variable == NO_VARIABLE
                    ? origin->unset
                    : word_for(origin, i, plan->variables.items[variable].kind, values[variable]);
            if (origin->in_bank)
                *origin->in_bank = setting->words[i];
        }
}

// As text that reads back as the same bits.
static void add_word(Text *list, const DiffPlan *plan, const WordOrigin *origin, uint32_t word)
{
    float number = bits_float(word);
    bool is_odd_float = fpclassify(number) == FP_SUBNORMAL || (isnan(number) && word != FLOAT_NAN);
    bool is_integer = !origin->converts && origin->variable != NO_VARIABLE &&
                      !holds_float(plan->variables.items[origin->variable].kind);
    bool needs_suffix = origin->type == SWZ_TYPE_FLOAT && word && (is_odd_float || is_integer);
    char text[VALUE_TEXT_SIZE];
    text_append(list, text,
                origin->type == SWZ_TYPE_BOOL && word > 1
                    ? format_bits(word, text)
                    : format_value(word, needs_suffix ? SWZ_TYPE_INT : origin->type, text));
    text_add(list, needs_suffix ? "i" : "");
}

// NULL if the shader reads the same without it.
static const char *seeded_text(const DiffPlan *plan, const SeededSetting *setting)
{
    size_t count = setting->count;
    while (count && setting->words[count - 1] == setting->origins[count - 1].unset)
        count--;
    if (!count && !setting->shape)
        return NULL;
    Text text = {.arena = plan->arena};
    text_format(&text, "%s=%s", setting->name, setting->shape ? setting->shape : "");
    for (size_t i = 0; i < count; i++) {
        text_add(&text, i || setting->shape ? "," : "");
        add_word(&text, plan, &setting->origins[i], setting->words[i]);
    }
    return text_string(&text);
}

Settings diff_write_settings(const DiffPlan *plan, const DiffSide *side, Arena *arena)
{
    LIST(swz_setting) settings = {0};
    FOR_EACH (const SeededSetting, seeded, &side->seeded) {
        const char *text = seeded_text(plan, seeded);
        if (text)
            LIST_PUSH(plan->arena, &settings,
                      (swz_setting){seeded->shape ? SWZ_SETTING_BUFFER : SWZ_SETTING_VALUE, text});
    }
    FOR_EACH (const swz_setting, fixed, &side->fixed)
        LIST_PUSH(plan->arena, &settings, *fixed);
    return copy_settings(arena, settings.items, settings.count);
}
