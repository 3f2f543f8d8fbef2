// Gives both shaders the same textures, buffers and samplers: the user's, or small ones made of cells.
#include "diff/parts.h"

enum { MOST_SLOTS = 4, LEAST_ELEMENTS = 16, MOST_BUFFER_WORDS = 1 << 13 };

// The first whose word is in the declared type applies.
static const struct {
    const char *word, *size;
    uint32_t texels;
} shapes[] = {{"1darray", "4x2", 8}, {"1d", "4", 4},          {"cube", "2x2x6", 24}, {"array", "4x4x2", 32},
              {"3d", "4x4x2", 32},   {"volume", "4x4x2", 32}, {"", "4x4", 16}};

// One slot of a declaration, as a resource or as a sampler. An SM1-3 sampler register is both.
typedef struct Slot {
    const swz_declared_resource *declared;
    bool is_sampler;
    char *name, *key;
} Slot;

typedef struct Slots {
    Slot *items;
    size_t count;
} Slots;

static bool declares_name(const Side *side, const swz_declared_resource *wanted)
{
    const swz_declared_resource *declared;
    for (size_t i = 0; wanted->name && (declared = swz_reflection_resource(side->reflection, i)); i++)
        if (declared->name && strcmp(declared->name, wanted->name) == 0 && declared->kind == wanted->kind)
            return true;
    return false;
}

static void add_slots(Slots *slots, const Side *other, const swz_declared_resource *declared, bool is_sampler,
                      bool by_name)
{
    const char *kind = is_sampler ? "s" : declared->kind == SWZ_RESOURCE_UAV ? "u" : "t";
    for (uint32_t i = 0; i < declared->count && i < MOST_SLOTS; i++) {
        uint32_t number = declared->slot + i;
        char letter = (char)(declared->kind == SWZ_RESOURCE_SAMPLER ? 's' : *kind);
        *APPEND(slots->items, slots->count) =
            (Slot){declared, is_sampler,
                   declared->space ? format_string("%c%u,space%u", letter, number, declared->space)
                                   : format_string("%c%u", letter, number),
                   by_name && declares_name(other, declared)
                       ? format_string("%s %s %u", kind, declared->name, i)
                       : format_string("%s%u %u", kind, number, declared->space)};
    }
}

static Slots list_slots(const Side *side, const Side *other)
{
    Slots slots = {0};
    const swz_declared_resource *declared;
    for (size_t i = 0; (declared = swz_reflection_resource(side->reflection, i)); i++) {
        bool is_sampler = declared->kind == SWZ_RESOURCE_SAMPLER;
        if (declared->kind != SWZ_RESOURCE_CONSTANT_BUFFER)
            add_slots(&slots, other, declared, is_sampler, true);
        if (is_sampler && !is_sm4(side))
            add_slots(&slots, other, declared, false, !is_sm4(other));
    }
    return slots;
}

// The key of the slot that a --texture, --sampler or --buffer names, in the first shader that has it.
static const char *key_of_argument(const Slots slots[SIDES], const Argument *argument)
{
    Span rest = span_of(argument->text), name = span_take(&rest, '=');
    for (size_t s = 0; rest.length && s < SIDES; s++)
        for (size_t i = 0; i < slots[s].count; i++) {
            const Slot *slot = &slots[s].items[i];
            if (slot->is_sampler == (argument->option == &sampler_option) &&
                (span_is(name, slot->name) || (slot->declared->name && span_is(name, slot->declared->name))))
                return slot->key;
        }
    return NULL;
}

static bool is_attachment(const Argument *argument)
{
    return argument->option == &texture_option || argument->option == &sampler_option ||
           argument->option == &buffer_option;
}

static void add_fixture(Side *side, const Option *option, const Slot *slot, const char *content)
{
    *APPEND(side->fixtures, side->fixture_count) =
        (Fixture){option, format_string("%s=%s", slot->name, content)};
}

static bool add_users_fixture(const Plan *plan, Side *side, const Slots slots[SIDES], const Slot *slot)
{
    const Arguments *arguments = plan->host->arguments;
    for (size_t i = arguments->count; i-- > 0;) {
        const Argument *argument = &arguments->items[i];
        const char *key = is_attachment(argument) ? key_of_argument(slots, argument) : NULL;
        if (key && strcmp(key, slot->key) == 0) {
            add_fixture(side, argument->option, slot, strchr(argument->text, '=') + 1);
            return true;
        }
    }
    return false;
}

// One for each thread of the larger group, as far as that keeps the command short enough for a shell.
static uint32_t buffer_elements(const Plan *plan, uint32_t element_words)
{
    uint32_t elements = LEAST_ELEMENTS;
    for (size_t s = 0; s < SIDES; s++) {
        const uint32_t *group = swz_reflection_get_info(plan->sides[s].reflection)->thread_group;
        uint32_t threads = group[0] * group[1] * group[2];
        elements = threads > elements ? threads : elements;
    }
    uint32_t most = MOST_BUFFER_WORDS / element_words;
    return elements < most ? elements : most;
}

static void add_seeded(Plan *plan, Side *side, const Slot *slot)
{
    const swz_declared_resource *declared = slot->declared;
    const char *type = declared->type ? declared->type : "",
               *format = declared->format ? declared->format : "";
    bool is_buffer = strstr(type, "buffer"), is_untyped = is_buffer && !declared->format;
    uint32_t element_words = is_untyped && declared->size ? (declared->size + 3) / 4 : COMPONENTS;
    size_t shape = 0;
    while (!strstr(type, shapes[shape].word))
        shape++;
    uint32_t elements = is_buffer ? buffer_elements(plan, element_words) : shapes[shape].texels;
    if (!elements || strstr(type, "ms"))
        return; // it stays unbound, with a warning

    Target *target =
        add_target(side, TARGET_RESOURCE, span_copy(span_of(slot->name)), (size_t)elements * element_words);
    target->shape =
        !is_buffer   ? format_string("size=%s", shapes[shape].size)
        : is_untyped ? format_string("size=%zu,format=r32_float", declared->size ? elements : target->count)
                     : format_string("size=%u", elements);
    swz_type word_type = strcmp(format, "uint") == 0   ? SWZ_TYPE_UINT
                         : strcmp(format, "sint") == 0 ? SWZ_TYPE_INT
                                                       : SWZ_TYPE_FLOAT;
    Cell cell = {.role = is_untyped ? ROLE_UNTYPED : role_of_type(word_type)};
    for (size_t i = 0; i < target->count; i++)
        target->uses[i] = (Use){claim_cell(plan, side, slot->key, i, cell), 0, word_type, false};
}

static void pair_uav(Plan *plan, size_t side, const Slot *slot)
{
    size_t at = 0;
    while (at < plan->uav_count && strcmp(plan->uavs[at].key, slot->key) != 0)
        at++;
    if (at == plan->uav_count)
        *APPEND(plan->uavs, plan->uav_count) = (UavPair){.key = span_copy(span_of(slot->key))};
    if (!plan->uavs[at].name[side])
        plan->uavs[at].name[side] = span_copy(span_of(slot->name));
}

static void fill_slot(Plan *plan, size_t s, const Slots slots[SIDES], const Slot *slot)
{
    Side *side = &plan->sides[s];
    if (slot->declared->kind == SWZ_RESOURCE_UAV)
        pair_uav(plan, s, slot);
    if (add_users_fixture(plan, side, slots, slot))
        return;
    bool compares = slot->declared->type && strstr(slot->declared->type, "comparison");
    if (slot->is_sampler)
        add_fixture(side, &sampler_option, slot, compares ? "linear,wrap,less_equal" : "linear,wrap");
    else
        add_seeded(plan, side, slot);
}

bool match_resources(Plan *plan)
{
    const Arguments *arguments = plan->host->arguments;
    Slots slots[SIDES] = {list_slots(&plan->sides[0], &plan->sides[1]),
                          list_slots(&plan->sides[1], &plan->sides[0])};
    bool ok = true;
    for (const Argument *argument = arguments->items; ok && argument < arguments->items + arguments->count;
         argument++)
        if (is_attachment(argument) && !key_of_argument(slots, argument))
            ok = fail(
                "unknown-name",
                "--%s takes %s for a register that a shader declares, not '%s'; 'swizzle info' lists them",
                argument->option->name, argument->option->value, argument->text);
    for (size_t s = 0; ok && s < SIDES; s++)
        for (size_t i = 0; i < slots[s].count; i++)
            fill_slot(plan, s, slots, &slots[s].items[i]);
    for (size_t s = 0; s < SIDES; s++) {
        for (size_t i = 0; i < slots[s].count; i++) {
            free(slots[s].items[i].name);
            free(slots[s].items[i].key);
        }
        free(slots[s].items);
    }
    return ok;
}
