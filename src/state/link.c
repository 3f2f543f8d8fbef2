#include "state/link.h"

#include "base/diagnostics.h"
#include "base/text.h"

// Of a geometry shader, only stream 0 goes on to the next stage.
static bool is_passed_on(const Port *output)
{
    return output->reg.file != REG_PATCH_CONSTANT && (!output->info.streams || (output->info.streams & 1));
}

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
    return patch_constant ? output->reg.file == REG_PATCH_CONSTANT : is_passed_on(output);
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
        if (is_passed_on(&outputs->items[word / 4]) &&
            outputs->items[word / 4].system_values[word % 4] == name)
            words[count++] = word;
    return count;
}

// The word of the output with the input's register number, unless both have semantics, which then differ.
static uint32_t find_by_number(const swz_shader *producer, const Port *input, uint32_t component)
{
    RegisterFile file = input->reg.file == REG_PATCH_CONSTANT ? REG_PATCH_CONSTANT : REG_OUTPUT;
    uint32_t number = input->reg.index[input->reg.index_count > 1];
    Register reg = {file, 1, {number}};
    if (file == REG_OUTPUT && producer->program->version.stage == SWZ_STAGE_HULL)
        reg = (Register){REG_OUTPUT_CONTROL_POINT, 2, {0, number}};
    uint32_t port = find_port(&producer->interface->outputs, reg);
    if (port == SWZ_NO_PORT)
        return NOT_LINKED;
    const Port *output = &producer->interface->outputs.items[port];
    bool both_named = input->info.semantics[component] && output->info.semantics[component];
    return both_named || !may_feed(output, file == REG_PATCH_CONSTANT) ? NOT_LINKED : port * 4 + component;
}

// In SM1-3 a semantic names components where they lie; from SM4 on it may be packed anywhere in a register.
static uint32_t first_component(const swz_shader *shader, const swz_port *port, uint32_t component)
{
    const char *semantic = port->semantics[component];
    if (!is_sm4(shader->program->version))
        return 0;
    while (component && same_semantic(port->semantics[component - 1], semantic))
        component--;
    return component;
}

// Sets `word` if that component is written. False if the producer has no such output.
static bool link_component(const swz_shader *producer, const swz_shader *consumer, const Port *input,
                           uint32_t component, uint32_t *word)
{
    const char *semantic = input->info.semantics[component];
    uint32_t found = find_semantic(producer, semantic, input->reg.file == REG_PATCH_CONSTANT);
    bool by_semantic = found != NOT_LINKED;
    if (!by_semantic && (found = find_by_number(producer, input, component)) == NOT_LINKED)
        return false;
    const swz_port *output = &producer->interface->outputs.items[found / 4].info;
    uint32_t theirs = component;
    if (by_semantic)
        theirs +=
            first_component(producer, output, found % 4) - first_component(consumer, &input->info, component);
    if (theirs < 4 && (output->mask >> theirs & 1) &&
        (!by_semantic || same_semantic(output->semantics[theirs], semantic)))
        *word = found / 4 * 4 + theirs;
    return true;
}

swz_status link_port(const swz_shader *producer, const swz_shader *consumer, const Port *input,
                     uint32_t generated, uint32_t words[4], swz_diagnostics *diagnostics)
{
    for (uint32_t c = 0; c < 4; c++) {
        words[c] = NOT_LINKED;
        if (!((input->info.mask & ~generated) >> c & 1) ||
            link_component(producer, consumer, input, c, &words[c]))
            continue;
        const char *semantic = input->info.semantics[c];
        return report_failure(diagnostics, SWZ_ERROR_SHADER, consumer->program->where, "unlinked-input",
                              "this shader reads %s%s%s, which the %s shader before it does not write",
                              semantic ? semantic : "", semantic ? " in " : "", input->info.name,
                              producer->interface->info.profile);
    }
    return SWZ_OK;
}
