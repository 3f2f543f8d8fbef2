// Matches inputs and outputs: by semantic, or by register where a shader gives none.
#include "diff/parts.h"
#include "diff/variables.h"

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

// "SV_Target" in "v[2][0]" gives "COLOR0[2]". NULL if there is no semantic.
static const char *semantic_key(Arena *arena, const swz_port *port, uint32_t component)
{
    const char *semantic = port->semantics[component];
    if (!semantic)
        return NULL;
    Span word = span_of(semantic);
    while (word.length && is_digit(word.data[word.length - 1]))
        word.length--;
    const char *index = semantic + word.length + strspn(semantic + word.length, "0");
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (span_is(word, aliases[i].name))
            word = span_of(aliases[i].same_as);
    const char *first = strchr(port->name, '['), *last = strrchr(port->name, '[');
    char *key = arena_format(arena, "%.*s%s%.*s", (int)word.length, word.data, *index ? index : "0",
                             first ? (int)(last - first) : 0, first ? first : "");
    for (char *at = key; *at; at++)
        if (*at >= 'a' && *at <= 'z')
            *at -= 'a' - 'A';
    return key;
}

// The inputs, or the outputs, of one shader.
typedef struct PortIndex {
    Map semantics; // 1 for each key
    Map bare;      // by register: the components that have no semantic
} PortIndex;

static PortIndex index_ports(Arena *arena, const swz_shader *shader, PortAt *port_at)
{
    PortIndex index = {{.arena = arena}, {.arena = arena}};
    const swz_port *port;
    for (size_t i = 0; (port = port_at(shader, i)); i++)
        for (uint32_t c = 0; c < COMPONENTS; c++)
            if (port->semantics[c])
                *map_at(&index.semantics, span_of(semantic_key(arena, port, c))) = 1;
            else
                *map_at(&index.bare, span_of(port->name)) |= 1u << c;
    return index;
}

// What a component is called in both shaders, and which word of that it is.
typedef struct SharedName {
    const char *key;
    uint32_t word;
} SharedName;

static SharedName shared_name(Arena *arena, const PortIndex *other, const swz_port *port, uint32_t component)
{
    const char *key = semantic_key(arena, port, component);
    if (!key || (map_get(&other->bare, span_of(port->name)) >> component & 1 &&
                 !map_get(&other->semantics, span_of(key))))
        return (SharedName){port->name, component};
    // SM4 packs a semantic anywhere in its register.
    uint32_t first = 0;
    while (!port->semantics[first] || strcmp(semantic_key(arena, port, first), key) != 0)
        first++;
    return (SharedName){key, component - first};
}

// ---- Inputs ----

static VariableKind kind_of_input(const char *key, swz_type type)
{
    Span text = span_of(key);
    return span_skip(&text, "BLENDINDICES") ? VARIABLE_INDEX
           : span_skip(&text, "VFACE")      ? VARIABLE_FACE
                                            : kind_of_type(type);
}

static void add_input(DiffPlan *plan, DiffSide *side, const PortIndex *other, const swz_port *port)
{
    swz_name_info info = SWZ_INIT(swz_name_info);
    // Each instance of a geometry shader runs, with its own number.
    bool is_set = !span_is(span_of(port->name), "vGSInstanceID") &&
                  swz_shader_find(side->shader, port->name, SWZ_NAME_INPUT, &info, NULL) == SWZ_OK;
    SeededSetting *setting = diff_add_seeded(plan, side, SEEDED_INPUT, port->name, is_set ? info.words : 0);
    for (size_t i = 0; i < setting->count; i++) {
        uint32_t c = component_of_word(info.mask, i);
        WordOrigin *origin = &setting->origins[i];
        *origin =
            (WordOrigin){NO_VARIABLE, port->defaults[c], type_of_word(side->shader, &info, i), true, NULL};
        if (!(port->mask >> c & 1))
            continue;
        SharedName name = shared_name(plan->arena, other, port, c);
        Variable wanted = {.kind = kind_of_input(name.key, origin->type), .resting = origin->unset};
        if (wanted.kind == VARIABLE_FLOAT && !port->semantics[c] && side->has_integer_code)
            wanted.kind = VARIABLE_UNTYPED;
        origin->variable = diff_claim_variable(plan, side, name.key, name.word, wanted);
    }
}

static void warn_if_unmatched(const DiffPlan *plan, const DiffSide *side, size_t index)
{
    const SeededSetting *setting = &side->seeded.items[index];
    uint32_t readers = 0;
    for (size_t i = 0; i < setting->count; i++)
        if (setting->origins[i].variable != NO_VARIABLE)
            readers |= plan->variables.items[setting->origins[i].variable].readers;
    if (readers != 1u << side_number(plan, side))
        return;
    const swz_port *port = swz_shader_input(side->shader, index);
    const char *semantic = port->semantics[component_of_word(port->mask, 0)];
    report(plan->job, SWZ_SEVERITY_WARNING, (Place){.file = side->name}, "unmatched-input",
           "the other shader has no input like %s (%s)", port->name, semantic ? semantic : "no semantic");
}

void diff_match_inputs(DiffPlan *plan)
{
    if (plan->sides[0].info->stage == SWZ_STAGE_COMPUTE)
        return;
    for (DiffSide *side = plan->sides; side < plan->sides + DIFF_SIDES; side++) {
        PortIndex other = index_ports(plan->arena, other_side(plan, side)->shader, swz_shader_input);
        for (size_t i = 0; i < side->info->input_count; i++)
            add_input(plan, side, &other, swz_shader_input(side->shader, i));
    }
    for (const DiffSide *side = plan->sides; side < plan->sides + DIFF_SIDES; side++)
        for (size_t i = 0; i < side->seeded.count; i++)
            warn_if_unmatched(plan, side, i);
}

bool diff_pin_input(DiffPlan *plan, const DiffSide *side, const Setting *setting)
{
    if (setting->info.port == SWZ_NO_PORT || side->info->stage == SWZ_STAGE_COMPUTE)
        return false;
    bool is_pinned = false;
    const SeededSetting *input = &side->seeded.items[setting->info.port];
    for (size_t i = 0; i < setting->word_count; i++) {
        uint32_t c = component_of_word(setting->info.mask, i);
        if (c < input->count)
            is_pinned |= diff_pin_variable(plan, input->origins[c].variable, setting->words[i],
                                           input->origins[c].type);
    }
    return is_pinned;
}

// ---- Outputs ----

// A shader may have a name more than once, as in two streams. Its nth use pairs with the other's nth.
static OutputPair *find_pair(DiffPlan *plan, Map *pair_numbers, Map *uses, const char *name)
{
    size_t use = ++*map_at(uses, span_of(name));
    size_t *number = map_at(pair_numbers, span_of(arena_format(plan->arena, "%zu %s", use, name)));
    if (!*number) {
        LIST_PUSH(plan->arena, &plan->outputs,
                  (OutputPair){.name = name, .port = {SWZ_NO_PORT, SWZ_NO_PORT}});
        *number = plan->outputs.count;
    }
    return &plan->outputs.items[*number - 1];
}

static void add_outputs(DiffPlan *plan, Map *pair_numbers, size_t s)
{
    PortIndex other = index_ports(plan->arena, plan->sides[!s].shader, swz_shader_output);
    Map uses = {.arena = plan->arena};
    const swz_port *port;
    for (uint32_t i = 0; (port = swz_shader_output(plan->sides[s].shader, i)); i++)
        for (uint32_t mask = port->mask; mask; mask &= mask - 1) {
            SharedName shared = shared_name(plan->arena, &other, port, lowest_bit(mask));
            const char *name = arena_format(plan->arena, "%s.%c", shared.key, COMPONENT_LETTERS[shared.word]);
            OutputPair *pair = find_pair(plan, pair_numbers, &uses, name);
            pair->port[s] = i;
            pair->component[s] = lowest_bit(mask);
        }
}

static void ignore_pair(OutputPair *pair)
{
    pair->port[0] = pair->port[1] = SWZ_NO_PORT;
}

static void clamp_pair(OutputPair *pair)
{
    pair->is_clamped = true;
}

// Changes the pairs of an output of the first shader that has the name.
static bool relax_output(DiffPlan *plan, const char *name, void (*relax)(OutputPair *pair))
{
    swz_name_info info = SWZ_INIT(swz_name_info);
    for (size_t s = 0; s < DIFF_SIDES; s++) {
        if (swz_shader_find(plan->sides[s].shader, name, SWZ_NAME_OUTPUT, &info, NULL) != SWZ_OK ||
            info.kind != SWZ_NAME_OUTPUT || info.port == SWZ_NO_PORT)
            continue;
        FOR_EACH (OutputPair, pair, &plan->outputs)
            if (pair->port[s] == info.port && info.mask >> pair->component[s] & 1)
                relax(pair);
        return true;
    }
    return fail(plan->job, "unknown-name", "neither shader has an output '%s'; 'swizzle info' lists them",
                name);
}

static bool has_common_result(const DiffPlan *plan)
{
    FOR_EACH (const OutputPair, pair, &plan->outputs)
        if (pair->port[0] != SWZ_NO_PORT && pair->port[1] != SWZ_NO_PORT)
            return true;
    FOR_EACH (const UavPair, pair, &plan->uavs)
        if (pair->name[0] && pair->name[1])
            return true;
    return plan->sides[0].info->can_discard || plan->sides[1].info->can_discard;
}

bool diff_match_outputs(DiffPlan *plan)
{
    Map pair_numbers = {.arena = plan->arena};
    for (size_t s = 0; s < DIFF_SIDES; s++)
        add_outputs(plan, &pair_numbers, s);
    const swz_diff_options *options = plan->options;
    for (uint32_t i = 0; i < options->ignore_count; i++)
        if (!relax_output(plan, options->ignore[i], ignore_pair))
            return false;
    for (uint32_t i = 0; i < options->clamp_count; i++)
        if (!relax_output(plan, options->clamp[i], clamp_pair))
            return false;
    return has_common_result(plan) || fail(plan->job, "cannot-match",
                                           "%s and %s have no output or UAV in common, by semantic or by "
                                           "register; 'swizzle info' lists them",
                                           plan->sides[0].name, plan->sides[1].name);
}
