#include "state/link.h"

#include "base/text.h"

static const char *canonical(const char *semantic)
{
    return same_word(semantic, strlen(semantic), "POSITION0") ? "SV_Position" : semantic;
}

static bool same_semantic(const char *a, const char *b)
{
    return a && b && same_word(canonical(a), strlen(canonical(a)), canonical(b));
}

// Patch constants link only to patch constants.
static bool may_feed(const Port *output, bool patch_constant)
{
    return (output->reg.file == REG_PATCH_CONSTANT) == patch_constant;
}

// From SM4 on, POSITION is an ordinary semantic that may stand beside SV_Position, so the same spelling wins.
static uint32_t find_semantic(const swz_shader *producer, const char *semantic, bool patch_constant)
{
    uint32_t found = NOT_LINKED;
    const PortList *outputs = &producer->interface->outputs;
    for (uint32_t word = 0; word < outputs->count * 4; word++) {
        const Port *output = &outputs->items[word / 4];
        const char *written = output->info.semantics[word % 4];
        if (!may_feed(output, patch_constant) || !same_semantic(written, semantic))
            continue;
        if (same_word(written, strlen(written), semantic))
            return word;
        if (found == NOT_LINKED)
            found = word;
    }
    return found;
}

uint32_t find_output_word(const swz_shader *producer, const char *semantic)
{
    return find_semantic(producer, semantic, false);
}

uint32_t find_system_value_words(const swz_shader *producer, uint32_t name, uint32_t *words,
                                 uint32_t capacity)
{
    const PortList *outputs = &producer->interface->outputs;
    uint32_t count = 0;
    for (uint32_t word = 0; word < outputs->count * 4 && count < capacity; word++)
        if (may_feed(&outputs->items[word / 4], false) &&
            outputs->items[word / 4].system_values[word % 4] == name)
            words[count++] = word;
    return count;
}

// In SM1-3 a component that no dcl names goes with the nearest one before it, or else with the first.
static const char *semantic_at(const swz_shader *shader, const Port *port, uint32_t component)
{
    const char *const *semantics = port->info.semantics;
    const char *found = semantics[component];
    for (uint32_t c = 0; c < 4 && !is_sm4(shader->program->version); c++)
        if (semantics[c] && (c <= component || !found))
            found = semantics[c];
    return found;
}

// Follows Wine's test_uninitialized_varyings, which measures Direct3D 9.
uint32_t unwritten_word(const swz_shader *producer, const Port *output, uint32_t component)
{
    Version version = producer->program->version;
    bool is_w = component == 3, is_position = output->system_values[0] == SM4_NAME_POSITION ||
                                              same_semantic(output->info.semantics[0], "SV_Position");
    bool is_declared = version.major == 3 && output->info.semantics[component];
    bool is_diffuse = output->reg.file == REG_VERTEX_COLOR && output->reg.index[0] == 0;
    return is_diffuse || (is_w && (is_position || (!is_sm4(version) && !is_declared))) ? float_bits(1) : 0;
}

// The port of the output with the input's register number, or SWZ_NO_PORT.
static uint32_t find_by_number(const swz_shader *producer, const Port *input)
{
    RegisterFile file = input->reg.file == REG_PATCH_CONSTANT ? REG_PATCH_CONSTANT : REG_OUTPUT;
    uint32_t number = input->reg.index[input->reg.index_count > 1];
    Register reg = {file, 1, {number}};
    if (file == REG_OUTPUT && producer->program->version.stage == SWZ_STAGE_HULL)
        reg = (Register){REG_OUTPUT_CONTROL_POINT, 2, {0, number}};
    const PortList *outputs = &producer->interface->outputs;
    uint32_t port = find_port(outputs, reg);
    return port != SWZ_NO_PORT && may_feed(&outputs->items[port], file == REG_PATCH_CONSTANT) ? port
                                                                                              : SWZ_NO_PORT;
}

uint32_t first_component(const swz_shader *shader, const swz_port *port, uint32_t component)
{
    const char *semantic = port->semantics[component];
    if (!is_sm4(shader->program->version))
        return 0;
    while (component && same_semantic(port->semantics[component - 1], semantic))
        component--;
    return component;
}

static uint32_t written_components(const swz_shader *producer, uint32_t port)
{
    return producer->interface->outputs.items[port].info.mask;
}

// From SM4 on, a component that is not written leaves the input its default, which depends on its type.
static uint32_t output_word(const swz_shader *producer, uint32_t port, uint32_t component)
{
    bool is_written = written_components(producer, port) >> component & 1;
    return is_written || !is_sm4(producer->program->version) ? port * 4 + component : NOT_LINKED;
}

static bool links_registers(Link link)
{
    return is_sm4(link.producer->program->version) && is_sm4(link.consumer->program->version);
}

// This and the next set `word` if the record has that component, and return whether an output matches.
static bool link_by_semantic(Link link, const Port *input, uint32_t component, uint32_t *word)
{
    const char *semantic = semantic_at(link.consumer, input, component);
    uint32_t found = find_semantic(link.producer, semantic, input->reg.file == REG_PATCH_CONSTANT);
    if (found == NOT_LINKED || !written_components(link.producer, found / 4))
        return false;
    const Port *output = &link.producer->interface->outputs.items[found / 4];
    uint32_t theirs = component + first_component(link.producer, &output->info, found % 4) -
                      first_component(link.consumer, &input->info, component);
    if (theirs < 4 && same_semantic(semantic_at(link.producer, output, theirs), semantic))
        *word = output_word(link.producer, found / 4, theirs);
    return true;
}

// From SM4 on, an output that has another semantic feeds the input all the same, as in Direct3D.
static bool link_by_number(Link link, const Port *input, uint32_t component, uint32_t *word)
{
    uint32_t port = find_by_number(link.producer, input);
    if (port == SWZ_NO_PORT || !written_components(link.producer, port))
        return false;
    bool both_named = semantic_at(link.consumer, input, component) &&
                      semantic_at(link.producer, &link.producer->interface->outputs.items[port], component);
    if (!both_named || links_registers(link))
        *word = output_word(link.producer, port, component);
    return !both_named || (links_registers(link) && link.linking == SWZ_LINK_BY_REGISTER);
}

LinkedPort link_port(Link link, const Port *input, uint32_t generated)
{
    LinkedPort linked = {.words = {NOT_LINKED, NOT_LINKED, NOT_LINKED, NOT_LINKED}};
    memcpy(linked.defaults, input->info.defaults, sizeof linked.defaults);
    if (input->reg.file == REG_TEXTURE)
        linked.defaults[3] = float_bits(1);
    bool by_semantic = link.linking == SWZ_LINK_BY_SEMANTIC || !links_registers(link);
    for (uint32_t mask = fed_components(input) & ~generated; mask; mask &= mask - 1) {
        uint32_t c = lowest_bit(mask), *word = &linked.words[c];
        if ((by_semantic && link_by_semantic(link, input, c, word)) || link_by_number(link, input, c, word))
            continue;
        linked.unmatched |= 1u << c;
        if (has_diffuse_register(link.producer) &&
            same_semantic(semantic_at(link.consumer, input, c), "COLOR0"))
            linked.defaults[c] = float_bits(1);
    }
    return linked;
}
