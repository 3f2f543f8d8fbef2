// Matches inputs and outputs: by semantic, or by register where a shader gives none.
#include "diff/parts.h"

#include <ctype.h>

const Option ignore_option = {"ignore", .value = "OUTPUT", .repeats = true,
                              .help = "leave an output out of the comparison"};

const Option clamp_option = {"clamp", .value = "OUTPUT", .repeats = true,
                             .help = "compare an output only between 0 and 1"};

typedef const swz_port *PortAt(const swz_shader *shader, size_t index);

// The same thing under the names of two models.
static const struct {
    const char *name, *same_as;
} aliases[] = {{"SV_POSITION", "POSITION"},
               {"VPOS", "POSITION"},
               {"SV_TARGET", "COLOR"},
               {"SV_DEPTH", "DEPTH"},
               {"SV_DEPTHGREATEREQUAL", "DEPTH"},
               {"SV_DEPTHLESSEQUAL", "DEPTH"},
               {"SV_ISFRONTFACE", "VFACE"}};

// "SV_Target" in "v[2][0]" gives "COLOR0[2]". NULL if there is no semantic. The caller frees it.
static char *semantic_key(const swz_port *port, uint32_t component)
{
    const char *semantic = port->semantics[component];
    if (!semantic)
        return NULL;
    Span word = span_of(semantic);
    while (word.length && is_digit(word.data[word.length - 1]))
        word.length--;
    unsigned long index = strtoul(semantic + word.length, NULL, 10);
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (span_is(word, aliases[i].name))
            word = span_of(aliases[i].same_as);
    const char *first = strchr(port->name, '['), *last = strrchr(port->name, '[');
    char *key = format_string("%.*s%lu%.*s", (int)word.length, word.data, index,
                              first ? (int)(last - first) : 0, first ? first : "");
    for (char *at = key; *at; at++)
        *at = (char)toupper((unsigned char)*at);
    return key;
}

static bool has_key(const swz_port *port, uint32_t component, const char *key)
{
    char *own = semantic_key(port, component);
    bool same = own && strcmp(own, key) == 0;
    free(own);
    return same;
}

static bool has_semantic(const Side *side, PortAt *port_at, const char *key)
{
    const swz_port *port;
    for (size_t i = 0; (port = port_at(side->shader, i)); i++)
        for (uint32_t c = 0; c < COMPONENTS; c++)
            if (has_key(port, c, key))
                return true;
    return false;
}

static bool has_bare_register(const Side *side, PortAt *port_at, const char *name, uint32_t component)
{
    const swz_port *port;
    for (size_t i = 0; (port = port_at(side->shader, i)); i++)
        if (strcmp(port->name, name) == 0)
            return !port->semantics[component];
    return false;
}

// What a component is called in both shaders, and which word of that it is. The caller frees it.
static char *match_key(const Side *other, PortAt *port_at, const swz_port *port, uint32_t component,
                       uint32_t *word)
{
    char *key = semantic_key(port, component);
    *word = component;
    if (!key ||
        (has_bare_register(other, port_at, port->name, component) && !has_semantic(other, port_at, key))) {
        free(key);
        return span_copy(span_of(port->name));
    }
    // SM4 packs a semantic anywhere in its register.
    for (uint32_t c = 0; !has_key(port, c, key); c++)
        --*word;
    return key;
}

static Role role_of_input(const char *key, swz_type type)
{
    Span text = span_of(key);
    return span_skip(&text, "BLENDINDICES") ? ROLE_COUNT
           : span_skip(&text, "VFACE")      ? ROLE_FACE
                                            : role_of_type(type);
}

static void add_input(Plan *plan, Side *side, const swz_port *port)
{
    swz_name_info info = SWZ_INIT(swz_name_info);
    // Each instance of a geometry shader runs, with its own number.
    bool is_set = !span_is(span_of(port->name), "vGSInstanceID") &&
                  swz_shader_find(side->shader, port->name, SWZ_NAME_INPUT, &info, NULL) == SWZ_OK;
    Target *target = add_target(side, TARGET_INPUT, span_copy(span_of(port->name)), is_set ? info.words : 0);
    for (size_t i = 0; i < target->count; i++) {
        uint32_t c = component_of_word(info.mask, i), word;
        Use *use = &target->uses[i];
        *use = (Use){NO_CELL, port->defaults[c], type_of_word(side->shader, &info, i), true};
        if (!(port->mask >> c & 1))
            continue;
        char *key = match_key(other_side(plan, side), swz_shader_input, port, c, &word);
        Role role = role_of_input(key, use->type);
        if (role == ROLE_FLOAT && !port->semantics[c] && side->has_integer_code)
            role = ROLE_UNTYPED;
        use->cell = claim_cell(plan, side, key, word, (Cell){.role = role, .plain = use->unset});
        free(key);
    }
}

static void warn_if_unmatched(const Plan *plan, const Side *side, size_t index)
{
    const Target *target = &side->targets[index];
    uint32_t sides = 0;
    for (size_t i = 0; i < target->count; i++)
        if (target->uses[i].cell != NO_CELL)
            sides |= plan->cells[target->uses[i].cell].sides;
    if (sides != 1u << (side - plan->sides))
        return;
    const swz_port *port = swz_shader_input(side->shader, index);
    const char *semantic = port->semantics[component_of_word(port->mask, 0)];
    report(SWZ_SEVERITY_WARNING, (Place){.file = side->path}, "unmatched-input",
           "the other shader has no input like %s (%s)", port->name, semantic ? semantic : "no semantic");
}

void match_inputs(Plan *plan)
{
    if (plan->sides[0].info->stage == SWZ_STAGE_COMPUTE)
        return;
    for (Side *side = plan->sides; side < plan->sides + SIDES; side++)
        for (size_t i = 0; i < side->info->input_count; i++)
            add_input(plan, side, swz_shader_input(side->shader, i));
    for (const Side *side = plan->sides; side < plan->sides + SIDES; side++)
        for (size_t i = 0; i < side->target_count; i++)
            warn_if_unmatched(plan, side, i);
}

bool pin_input(Plan *plan, const Side *side, const Setting *setting)
{
    if (setting->info.port == SWZ_NO_PORT || side->info->stage == SWZ_STAGE_COMPUTE)
        return false;
    bool is_pinned = false;
    const Target *target = &side->targets[setting->info.port];
    for (size_t i = 0; i < setting->word_count; i++) {
        uint32_t component = component_of_word(setting->info.mask, i);
        if (component < target->count)
            is_pinned |=
                pin_cell(plan, target->uses[component].cell, setting->words[i], target->uses[component].type);
    }
    return is_pinned;
}

static void add_output(Plan *plan, size_t s, uint32_t index, uint32_t component)
{
    const swz_port *port = swz_shader_output(plan->sides[s].shader, index);
    uint32_t word;
    char *stem = match_key(&plan->sides[!s], swz_shader_output, port, component, &word);
    char *key = format_string("%s.%c", stem, COMPONENT_LETTERS[word]);
    free(stem);
    size_t at = 0;
    while (at < plan->output_count &&
           (strcmp(plan->outputs[at].key, key) != 0 || plan->outputs[at].port[s] != SWZ_NO_PORT))
        at++;
    if (at == plan->output_count)
        *APPEND(plan->outputs, plan->output_count) =
            (OutputPair){.key = key, .port = {SWZ_NO_PORT, SWZ_NO_PORT}};
    else
        free(key);
    plan->outputs[at].port[s] = index;
    plan->outputs[at].component[s] = component;
}

// Acts on --ignore or --clamp.
static bool relax_output(Plan *plan, const Option *option, const char *name)
{
    swz_name_info info = SWZ_INIT(swz_name_info);
    for (size_t s = 0; s < SIDES; s++) {
        if (swz_shader_find(plan->sides[s].shader, name, SWZ_NAME_OUTPUT, &info, NULL) != SWZ_OK ||
            info.kind != SWZ_NAME_OUTPUT || info.port == SWZ_NO_PORT)
            continue;
        for (size_t i = 0; i < plan->output_count; i++) {
            OutputPair *pair = &plan->outputs[i];
            if (pair->port[s] != info.port || !(info.mask >> pair->component[s] & 1))
                continue;
            if (option == &clamp_option)
                pair->is_clamped = true;
            else
                pair->port[0] = pair->port[1] = SWZ_NO_PORT;
        }
        return true;
    }
    return fail("unknown-name", "neither shader has an output '%s'; 'swizzle info' lists them", name);
}

static bool has_common_result(const Plan *plan)
{
    for (size_t i = 0; i < plan->output_count; i++)
        if (plan->outputs[i].port[0] != SWZ_NO_PORT && plan->outputs[i].port[1] != SWZ_NO_PORT)
            return true;
    for (size_t i = 0; i < plan->uav_count; i++)
        if (plan->uavs[i].name[0] && plan->uavs[i].name[1])
            return true;
    return plan->sides[0].info->can_discard || plan->sides[1].info->can_discard;
}

bool match_outputs(Plan *plan)
{
    for (size_t s = 0; s < SIDES; s++)
        for (uint32_t i = 0; i < plan->sides[s].info->output_count; i++)
            for (uint32_t c = 0; c < COMPONENTS; c++)
                if (swz_shader_output(plan->sides[s].shader, i)->mask >> c & 1)
                    add_output(plan, s, i, c);
    const Arguments *arguments = plan->host->arguments;
    for (const Argument *given = arguments->items; given < arguments->items + arguments->count; given++)
        if ((given->option == &ignore_option || given->option == &clamp_option) &&
            !relax_output(plan, given->option, given->text))
            return false;
    return has_common_result(plan) || fail("cannot-match",
                                           "%s and %s have no output or UAV in common, by semantic or by "
                                           "register; 'swizzle info' lists them",
                                           plan->sides[0].path, plan->sides[1].path);
}
