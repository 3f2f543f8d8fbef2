// Gives both shaders the same textures, buffers and samplers: the caller's, or small seeded ones.
#include "diff/parts.h"
#include "diff/variables.h"

enum { MOST_OF_A_RANGE = 4, LEAST_ELEMENTS = 16, MOST_BUFFER_WORDS = 1 << 13 };

// The first whose word is in the declared type applies.
static const struct {
    const char *word, *size;
    uint32_t texels;
} shapes[] = {{"1darray", "4x2", 8}, {"1d", "4", 4},          {"cube", "2x2x6", 24}, {"array", "4x4x2", 32},
              {"3d", "4x4x2", 32},   {"volume", "4x4x2", 32}, {"", "4x4", 16}};

// One register of a declaration, as a resource or as a sampler. An SM1-3 sampler register is both.
typedef struct ResourceRegister {
    const swz_declared_resource *declared;
    bool is_sampler;
    const char *name; // "t3"
    const char *key;  // what both shaders call it
} ResourceRegister;

typedef struct ResourceMatch {
    DiffPlan *plan;
    LIST(ResourceRegister) registers[DIFF_SIDES];
    Map setting_numbers; // by key: the last of the caller's settings for it, from 1
    Map uav_numbers;     // by key, from 1
} ResourceMatch;

// ---- Registers ----

static Span kind_and_name(Arena *arena, const swz_declared_resource *declared)
{
    return span_of(arena_format(arena, "%u %s", (unsigned)declared->kind, declared->name));
}

static Map declared_names(Arena *arena, const DiffSide *side)
{
    Map names = {.arena = arena};
    const swz_declared_resource *declared;
    for (size_t i = 0; (declared = swz_reflection_resource(side->reflection, i)); i++)
        if (declared->name)
            *map_at(&names, kind_and_name(arena, declared)) = 1;
    return names;
}

static void add_registers(ResourceMatch *match, size_t s, const swz_declared_resource *declared,
                          bool is_sampler, bool by_name)
{
    Arena *arena = match->plan->arena;
    const char *use = is_sampler ? "s" : declared->kind == SWZ_RESOURCE_UAV ? "u" : "t";
    const char *file = declared->kind == SWZ_RESOURCE_SAMPLER ? "s" : use;
    for (uint32_t i = 0; i < declared->count && i < MOST_OF_A_RANGE; i++) {
        uint32_t slot = declared->slot + i;
        const char *name = declared->space ? arena_format(arena, "%s%u,space%u", file, slot, declared->space)
                                           : arena_format(arena, "%s%u", file, slot);
        const char *key = by_name ? arena_format(arena, "%s %s %u", use, declared->name, i)
                                  : arena_format(arena, "%s%u %u", use, slot, declared->space);
        LIST_PUSH(arena, &match->registers[s], (ResourceRegister){declared, is_sampler, name, key});
    }
}

static void list_registers(ResourceMatch *match, size_t s)
{
    Arena *arena = match->plan->arena;
    const DiffSide *side = &match->plan->sides[s], *other = other_side(match->plan, side);
    Map other_names = declared_names(arena, other);
    const swz_declared_resource *declared;
    for (size_t i = 0; (declared = swz_reflection_resource(side->reflection, i)); i++) {
        bool is_sampler = declared->kind == SWZ_RESOURCE_SAMPLER;
        bool is_shared = declared->name && map_get(&other_names, kind_and_name(arena, declared));
        if (declared->kind != SWZ_RESOURCE_CONSTANT_BUFFER)
            add_registers(match, s, declared, is_sampler, is_shared);
        if (is_sampler && !side->is_sm4)
            add_registers(match, s, declared, false, is_shared && !other->is_sm4);
    }
}

// ---- The caller's settings ----

// The key of the register that a setting names, in the first shader that has it, or NULL.
static const char *key_of_setting(const ResourceMatch *match, swz_setting setting)
{
    Span rest = span_of(setting.text), name = span_take(&rest, '=');
    for (size_t s = 0; rest.length && s < DIFF_SIDES; s++)
        FOR_EACH (const ResourceRegister, reg, &match->registers[s])
            if (reg->is_sampler == (setting.kind == SWZ_SETTING_SAMPLER) &&
                (span_is(name, reg->name) || (reg->declared->name && span_is(name, reg->declared->name))))
                return reg->key;
    return NULL;
}

static bool index_settings(ResourceMatch *match)
{
    const swz_diff_options *options = match->plan->options;
    for (size_t i = 0; i < options->setting_count; i++) {
        swz_setting setting = options->settings[i];
        if (setting.kind == SWZ_SETTING_VALUE)
            continue;
        const char *key = key_of_setting(match, setting);
        if (!key)
            return fail(
                match->plan->job, "unknown-name",
                "`%s` takes %s for a register that a shader declares, not '%s'; 'swizzle info' lists them",
                setting_kind_name(setting.kind), setting_form(setting.kind), setting.text);
        *map_at(&match->setting_numbers, span_of(key)) = i + 1;
    }
    return true;
}

// ---- Contents ----

static void add_fixed(DiffPlan *plan, DiffSide *side, swz_setting_kind kind, const char *name,
                      const char *content)
{
    LIST_PUSH(plan->arena, &side->fixed,
              (swz_setting){kind, arena_format(plan->arena, "%s=%s", name, content)});
}

// One for each thread of the larger group, as far as that keeps the setting short enough for a shell.
static uint32_t buffer_elements(const DiffPlan *plan, uint32_t element_words)
{
    uint32_t elements = LEAST_ELEMENTS;
    for (size_t s = 0; s < DIFF_SIDES; s++) {
        const uint32_t *group = swz_reflection_get_info(plan->sides[s].reflection)->thread_group;
        elements = MAX(elements, group[0] * group[1] * group[2]);
    }
    return MIN(elements, MOST_BUFFER_WORDS / element_words);
}

static void add_seeded_resource(DiffPlan *plan, DiffSide *side, const ResourceRegister *reg)
{
    const swz_declared_resource *declared = reg->declared;
    const char *type = declared->type ? declared->type : "",
               *format = declared->format ? declared->format : "";
    bool is_buffer = strstr(type, "buffer"), is_untyped = is_buffer && !declared->format;
    uint32_t element_words = is_untyped && declared->size ? (declared->size - 1) / 4 + 1 : COMPONENTS;
    size_t shape = 0;
    while (!strstr(type, shapes[shape].word))
        shape++;
    uint32_t elements = is_buffer ? buffer_elements(plan, element_words) : shapes[shape].texels;
    if (!elements || strstr(type, "ms"))
        return; // it stays unbound, with a warning

    uint32_t words = elements * element_words;
    SeededSetting *setting = diff_add_seeded(plan, side, SEEDED_RESOURCE, reg->name, words);
    setting->shape = !is_buffer   ? arena_format(plan->arena, "size=%s", shapes[shape].size)
                     : is_untyped ? arena_format(plan->arena, "size=%u,format=r32_float",
                                                 declared->size ? elements : words)
                                  : arena_format(plan->arena, "size=%u", elements);
    swz_type word_type = strcmp(format, "uint") == 0   ? SWZ_TYPE_UINT
                         : strcmp(format, "sint") == 0 ? SWZ_TYPE_INT
                                                       : SWZ_TYPE_FLOAT;
    Variable wanted = {.kind = is_untyped ? VARIABLE_UNTYPED : kind_of_type(word_type)};
    for (size_t i = 0; i < words; i++)
        setting->origins[i] =
            (WordOrigin){.variable = diff_claim_variable(plan, side, reg->key, i, wanted), .type = word_type};
}

static void pair_uav(ResourceMatch *match, size_t s, const ResourceRegister *reg)
{
    DiffPlan *plan = match->plan;
    size_t *number = map_at(&match->uav_numbers, span_of(reg->key));
    if (!*number) {
        LIST_PUSH(plan->arena, &plan->uavs, (UavPair){0});
        *number = plan->uavs.count;
    }
    UavPair *pair = &plan->uavs.items[*number - 1];
    if (!pair->name[s])
        pair->name[s] = reg->name;
}

static void fill_register(ResourceMatch *match, size_t s, const ResourceRegister *reg)
{
    DiffPlan *plan = match->plan;
    DiffSide *side = &plan->sides[s];
    if (reg->declared->kind == SWZ_RESOURCE_UAV)
        pair_uav(match, s, reg);
    size_t number = map_get(&match->setting_numbers, span_of(reg->key));
    if (number) {
        swz_setting given = plan->options->settings[number - 1];
        add_fixed(plan, side, given.kind, reg->name, strchr(given.text, '=') + 1);
    } else if (reg->is_sampler) {
        bool compares = reg->declared->type && strstr(reg->declared->type, "comparison");
        add_fixed(plan, side, SWZ_SETTING_SAMPLER, reg->name,
                  compares ? "linear,wrap,less_equal" : "linear,wrap");
    } else {
        add_seeded_resource(plan, side, reg);
    }
}

bool diff_match_resources(DiffPlan *plan)
{
    ResourceMatch match = {
        .plan = plan, .setting_numbers.arena = plan->arena, .uav_numbers.arena = plan->arena};
    for (size_t s = 0; s < DIFF_SIDES; s++)
        list_registers(&match, s);
    if (!index_settings(&match))
        return false;
    for (size_t s = 0; s < DIFF_SIDES; s++)
        FOR_EACH (const ResourceRegister, reg, &match.registers[s])
            fill_register(&match, s, reg);
    return true;
}
