#include "debugger/registers.h"

#include <stdlib.h>

static const char swizzle_letters[] = COMPONENT_LETTERS "rgba";

// ---- Readings ----

Reading *new_reading(Arena *arena, const char *name, const char *description, size_t count)
{
    Reading *reading = NEW(arena, Reading);
    reading->info.name = span_copy(arena, span_of(name));
    reading->info.description = description ? span_copy(arena, span_of(description)) : NULL;
    reading->info.words = reading->words = NEW_ARRAY(arena, uint32_t, count);
    reading->info.types = reading->types = NEW_ARRAY(arena, swz_type, count);
    reading->info.count = (uint32_t)count;
    return reading;
}

const swz_reading *copy_reading(Arena *arena, const swz_reading *reading)
{
    Reading *copy = new_reading(arena, reading->name, reading->description, reading->count);
    memcpy(copy->words, reading->words, reading->count * sizeof *copy->words);
    memcpy(copy->types, reading->types, reading->count * sizeof *copy->types);
    return &copy->info;
}

const swz_reading *const *finish_readings(Arena *arena, Readings *readings)
{
    LIST_PUSH(arena, readings, NULL);
    return readings->items;
}

// ---- Names ----

const char *name_with_mask(Arena *arena, const char *name, uint32_t mask)
{
    Text text = {.arena = arena};
    text_format(&text, "%s.", name);
    for (; mask; mask &= mask - 1)
        text_add_char(&text, COMPONENT_LETTERS[lowest_bit(mask)]);
    return text_string(&text);
}

// Parts "r0.zx" into "r0" and "zx". The letters are empty if the name ends in none.
static Span split_swizzle(const char *name, Span *letters)
{
    const char *dot = strrchr(name, '.');
    bool has_swizzle = dot && dot[1] && !dot[1 + strspn(dot + 1, swizzle_letters)];
    *letters = span_of(has_swizzle ? dot + 1 : "");
    return has_swizzle ? (Span){name, (size_t)(dot - name)} : span_of(name);
}

const char *register_of_name(const Registers *registers, const char *name, uint32_t *mask)
{
    Span letters, stem = split_swizzle(name, &letters);
    *mask = letters.length ? 0 : ALL_COMPONENTS;
    for (size_t i = 0; i < letters.length; i++)
        *mask |= 1u << (strchr(swizzle_letters, letters.data[i]) - swizzle_letters) % COMPONENTS;

    swz_name_info info = SWZ_INIT(swz_name_info);
    if (swz_shader_find(registers->shader, name, SWZ_NAME_OUTPUT, &info, NULL) == SWZ_OK) {
        const swz_port *port = port_of_name(registers->shader, &info);
        *mask = info.mask;
        if (port)
            return port->name;
    }
    return span_copy(registers->job->scratch, stem);
}

// NULL if it would only repeat the name, as "POSITION0" does "POSITION.x".
static const char *describe(const Registers *registers, const char *name)
{
    const char *description = swz_invocation_describe(registers->invocation, name);
    if (!description || strcmp(name, description) == 0)
        return NULL;
    Span rest = span_of(description);
    const char *stem = span_copy(registers->job->scratch, (Span){name, strcspn(name, ".")});
    return span_skip(&rest, stem) && (!rest.length || span_is(rest, "0")) ? NULL : description;
}

// ---- Types ----

// A declared type wins, except that float is also what an undeclared one is.
static void find_types(const Registers *registers, const char *name, swz_type *types, size_t count)
{
    swz_name_info info = SWZ_INIT(swz_name_info);
    bool is_found = swz_shader_find(registers->shader, name, SWZ_NAME_INPUT, &info, NULL) == SWZ_OK;
    const Register *reg = history_register(&registers->history, (Span){name, strcspn(name, ".")});
    for (size_t i = 0; i < count; i++) {
        types[i] = is_found ? type_of_word(registers->shader, &info, i) : SWZ_TYPE_UINT;
        uint32_t component = is_found ? component_of_word(info.mask, i) : (uint32_t)(i % COMPONENTS);
        if (reg && reg->typed >> component & 1 && (!is_found || types[i] == SWZ_TYPE_FLOAT))
            types[i] = reg->types[component];
    }
}

// Moves and loads have no type. SM4 arithmetic makes no denormals, so what looks like one is an integer.
static void notice_integers(const Registers *registers, Reading *reading)
{
    enum { LEAST_NORMAL = 0x00800000, FIRST_TYPELESS_MODEL = 4 };
    if (swz_shader_get_info(registers->shader)->major < FIRST_TYPELESS_MODEL)
        return;
    for (size_t i = 0; i < reading->info.count; i++)
        if (reading->types[i] == SWZ_TYPE_FLOAT && reading->words[i] && reading->words[i] < LEAST_NORMAL)
            reading->types[i] = SWZ_TYPE_INT;
}

// ---- Reading and writing ----

// A component at a time, as the core takes only masks. NULL unless the name ends in a swizzle of several.
static Reading *read_swizzled(Registers *registers, Arena *arena, const char *name)
{
    Span letters, stem = split_swizzle(name, &letters);
    if (letters.length < 2 || letters.length > COMPONENTS)
        return NULL;
    Reading *reading = new_reading(arena, name, describe(registers, name), letters.length);
    for (size_t i = 0; i < letters.length; i++) {
        const char *component =
            arena_format(registers->job->scratch, "%.*s.%c", (int)stem.length, stem.data, letters.data[i]);
        size_t count;
        swz_invocation_read(registers->invocation, component, registers->words, COMPONENTS, &count, NULL);
        if (count != 1)
            return NULL;
        reading->words[i] = registers->words[0];
        find_types(registers, component, &reading->types[i], 1);
    }
    return reading;
}

static Reading *read_masked(Registers *registers, Arena *arena, const char *name, bool is_quiet)
{
    Job *job = registers->job;
    size_t count;
    swz_status status = swz_invocation_read(registers->invocation, name, registers->words, MOST_WORDS, &count,
                                            is_quiet ? NULL : job->diagnostics);
    if (is_quiet ? status != SWZ_OK : !check(job, status))
        return NULL;
    Reading *reading = new_reading(arena, name, describe(registers, name), count);
    memcpy(reading->words, registers->words, count * sizeof *reading->words);
    find_types(registers, name, reading->types, count);
    return reading;
}

const swz_reading *read_register(Registers *registers, Arena *arena, const char *name, bool is_quiet)
{
    Reading *reading = read_swizzled(registers, arena, name);
    if (!reading)
        reading = read_masked(registers, arena, name, is_quiet);
    if (!reading)
        return NULL;
    notice_integers(registers, reading);
    return &reading->info;
}

bool write_register(Registers *registers, const char *name, const uint32_t *words, size_t count)
{
    Job *job = registers->job;
    if (!check(job, swz_invocation_write(registers->invocation, name, words, count, job->diagnostics)))
        return false;
    // Fewer words than the name holds change only its first components.
    uint32_t mask, changed = 0;
    const char *reg = register_of_name(registers, name, &mask);
    for (; count && mask; count--, mask &= mask - 1)
        changed |= 1u << lowest_bit(mask);
    history_note_set(&registers->history, reg, changed);
    return true;
}

// ---- Lists ----

// Passes over what this part of the shader does not have, such as the registers of another phase.
static void add_reading(Registers *registers, Arena *arena, Readings *list, const char *stem, uint32_t mask)
{
    const swz_reading *reading = mask ? read_register(registers, arena, stem, true) : NULL;
    if (reading && bit_count(mask) < reading->count)
        reading = read_register(registers, arena, name_with_mask(registers->job->scratch, stem, mask), true);
    if (reading)
        LIST_PUSH(arena, list, reading);
}

const swz_reading *const *read_inputs(Registers *registers, Arena *arena)
{
    Readings list = {0};
    const swz_port *port;
    for (size_t i = 0; (port = swz_shader_input(registers->shader, i)); i++)
        add_reading(registers, arena, &list, port->name, port->mask);
    return finish_readings(arena, &list);
}

const swz_reading *const *read_outputs(Registers *registers, Arena *arena, uint32_t streams)
{
    Readings list = {0};
    const swz_port *port;
    for (size_t i = 0; (port = swz_shader_output(registers->shader, i)); i++)
        if (!streams || port->streams & streams)
            add_reading(registers, arena, &list, port->name, port->mask);
    return finish_readings(arena, &list);
}

// So that r2 comes before r10.
static int compare_names(const void *left, const void *right)
{
    const char *a = (*(const swz_reading *const *)left)->name,
               *b = (*(const swz_reading *const *)right)->name;
    if (*a == *b && strlen(a) != strlen(b))
        return strlen(a) < strlen(b) ? -1 : 1;
    return strcmp(a, b);
}

const swz_reading *const *read_temporaries(Registers *registers, Arena *arena)
{
    Readings list = {0};
    FOR_EACH (const Register, reg, &registers->history.registers) {
        swz_name_info info = SWZ_INIT(swz_name_info);
        if (reg->typed &&
            swz_shader_find(registers->shader, reg->name, SWZ_NAME_OUTPUT, &info, NULL) == SWZ_OK &&
            info.kind == SWZ_NAME_TEMPORARY)
            add_reading(registers, arena, &list, reg->name, ALL_COMPONENTS);
    }
    if (list.count)
        qsort(list.items, list.count, sizeof *list.items, compare_names);
    return finish_readings(arena, &list);
}
