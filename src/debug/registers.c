// Reads and changes what a name holds in a paused invocation.
#include "base/diagnostics.h"
#include "bindings/bindings.h"
#include "debug/invocation.h"
#include "lower/lower.h"
#include "shader/names.h"
#include "shader/span.h"

enum { WORD_BYTES = sizeof(uint32_t) };

// What a name stands for: registers, or words of memory.
typedef struct Target {
    Name name;
    uint8_t *memory;
    size_t words;
} Target;

bool can_hold(const swz_shader *shader, Register reg)
{
    if (register_infos[reg.file].role == ROLE_OUTPUT || reg.file == REG_OUTPUT_CONTROL_POINT ||
        reg.file == REG_PATCH_CONSTANT)
        return find_port(&shader->interface->outputs, reg) != SWZ_NO_PORT;
    return reg.file != REG_INDEXABLE_TEMP || indexable_temp_exists(shader->program, reg);
}

// ---- Names ----

// Without an index, the whole block.
static swz_status find_shared(const swz_invocation *invocation, uint32_t id, const uint32_t *index,
                              Target *target, swz_diagnostics *diagnostics)
{
    const Interface *interface = invocation->step.shader->interface;
    uint32_t found = find_range(interface, REG_SHARED, id);
    if (found == SWZ_NO_PORT || !interface->ranges.items[found].bytes)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "unknown-name",
                              "the shader declares no shared memory g%u", id);
    const Range *block = &interface->ranges.items[found];
    uint32_t each = !index ? block->bytes : block->stride ? block->stride : WORD_BYTES;
    if (index && *index >= block->bytes / each)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "unknown-name",
                              "g%u has %u %s, counted from 0", id, block->bytes / each,
                              block->stride ? "elements" : "words");
    target->memory = (uint8_t *)invocation->runner->workers[0].memory + block->offset;
    target->memory += index ? (size_t)*index * each : 0;
    target->words = each / WORD_BYTES;
    return SWZ_OK;
}

static bool spells(Span span, RegisterFile file)
{
    return same_word(span.text, span.length, register_infos[file].spelling);
}

// In a hull shader an o# is the running phase's own.
static Register phase_register(const swz_invocation *invocation, Register reg)
{
    RegisterFile file = (RegisterFile)invocation->step_words[STEP_OUTPUT_FILE];
    if (reg.file != REG_OUTPUT)
        return reg;
    if (file == REG_OUTPUT_CONTROL_POINT)
        return (Register){file, 2, {invocation->step_words[STEP_PHASE_INSTANCE], reg.index[0]}};
    return (Register){file, 1, {reg.index[0]}};
}

static swz_status find_target(const swz_invocation *invocation, const char *text, Target *target,
                              swz_diagnostics *diagnostics)
{
    const swz_shader *shader = invocation->step.shader;
    Span span = {text, strlen(text)};
    uint32_t index = 0, id;
    bool has_index = take_subscript(&span, &index);
    if (has_index && spells(span, REG_IMMEDIATE_BUFFER) && index < shader->interface->immediate_words / 4) {
        target->name =
            (Name){.info = {.mask = MASK_ALL, .registers = 1}, .reg = {REG_IMMEDIATE_BUFFER, 1, {index}}};
        target->words = 4;
        return SWZ_OK;
    }
    if (shader->interface->shared_bytes && take_number(&span, &id) && spells(span, REG_SHARED))
        return find_shared(invocation, id, has_index ? &index : NULL, target, diagnostics);
    swz_status status = resolve_name(shader, text, SWZ_NAME_INPUT, &target->name, diagnostics);
    target->name.reg = phase_register(invocation, target->name.reg);
    target->words = target->name.info.words;
    return status;
}

// The register that holds a name's nth word.
static Register locate_word(const Name *name, size_t word, uint32_t *component)
{
    uint32_t mask = name->info.mask, each = bit_count(mask);
    for (size_t skipped = 0; skipped < word % each; skipped++)
        mask &= mask - 1;
    *component = lowest_bit(mask);
    Register reg = name->reg;
    reg.index[MAX(reg.index_count, 1) - 1] += (uint32_t)(word / each);
    return reg;
}

// ---- Values ----

static uint32_t word_of(const swz_invocation *invocation, IrBuffer buffer, Register reg, uint32_t component)
{
    IrMemory memory = bindings_register(*invocation->bindings, buffer, reg.index[reg.index_count - 1]);
    size_t offset = (size_t)component * WORD_BYTES;
    uint32_t word = 0;
    if (offset + WORD_BYTES <= memory.size)
        memcpy(&word, memory.base + offset, WORD_BYTES);
    return word;
}

static uint32_t read_word(const swz_invocation *invocation, const Name *name, size_t word)
{
    uint32_t component;
    Register reg = locate_word(name, word, &component);
    const RegisterCopy *copy = register_map_find(&invocation->registers, reg);
    if (copy && copy->changed >> component & 1)
        return copy->words[component];
    if (reg.file == REG_LOOP || is_instance_id(reg.file))
        return invocation->step_words[reg.file == REG_LOOP ? STEP_LOOP_COUNTER : STEP_PHASE_INSTANCE];
    if (reg.file == REG_IMMEDIATE_BUFFER)
        return word_of(invocation, (IrBuffer){.kind = BUFFER_IMMEDIATE}, reg, component);
    if (name->info.kind == SWZ_NAME_CONSTANT && name->constant_buffer != SWZ_NO_PORT) {
        IrBuffer buffer = bindings_constants(*invocation->bindings, name);
        return word_of(invocation, buffer, reg, component);
    }
    return copy ? copy->words[component] : 0;
}

swz_status swz_invocation_read(const swz_invocation *invocation, const char *name, uint32_t *words,
                               size_t capacity, size_t *count, swz_diagnostics *diagnostics)
{
    if (count)
        *count = 0;
    if (!invocation || !name || (capacity && !words))
        return bad_call(diagnostics, __func__);
    Target target = {0};
    swz_status status = find_target(invocation, name, &target, diagnostics);
    if (status != SWZ_OK)
        return status;
    size_t given = MIN(capacity, target.words);
    for (size_t i = 0; i < given; i++) {
        if (target.memory)
            memcpy(&words[i], target.memory + i * WORD_BYTES, WORD_BYTES);
        else
            words[i] = read_word(invocation, &target.name, i);
    }
    if (count)
        *count = given;
    return SWZ_OK;
}

static void write_words(swz_invocation *invocation, const Name *name, const uint32_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t component;
        RegisterCopy *copy = register_map_at(&invocation->registers, locate_word(name, i, &component));
        copy->words[component] = words[i];
        copy->changed |= 1u << component;
    }
}

static swz_status try_to_write(swz_invocation *invocation, const Name *name, const uint32_t *words,
                               size_t count)
{
    if (setjmp(invocation->task.escape))
        return SWZ_ERROR_MEMORY;
    write_words(invocation, name, words, count);
    return SWZ_OK;
}

swz_status swz_invocation_write(swz_invocation *invocation, const char *name, const uint32_t *words,
                                size_t count, swz_diagnostics *diagnostics)
{
    if (!invocation || !name || !words)
        return bad_call(diagnostics, __func__);
    Target target = {0};
    swz_status status = find_target(invocation, name, &target, diagnostics);
    if (status != SWZ_OK)
        return status;
    if (count > target.words)
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "too-many-values",
                              "'%.80s' holds %zu words, not %zu", name, target.words, count);
    if (target.memory) {
        memcpy(target.memory, words, count * WORD_BYTES);
        return SWZ_OK;
    }
    if (target.name.reg.file == REG_LOOP || is_instance_id(target.name.reg.file))
        return report_failure(diagnostics, SWZ_ERROR_ARGUMENT, NOWHERE, "read-only-register",
                              "'%.80s' counts the turns of a loop or phase, and cannot be changed", name);
    return try_to_write(invocation, &target.name, words, count);
}
