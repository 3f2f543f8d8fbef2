#include "debugger/registers.h"

#include "report.h"

enum { MOST_WORDS = 4096 * COMPONENTS, MOST_PROBES = 16 };

// ---- Types ----

// The register's entry, or an empty one for it; NULL if the table is too full.
static Written *find_written(const Registers *registers, Span name)
{
    enum { MULTIPLIER = 131 };
    size_t hash = 0;
    for (size_t i = 0; i < name.length; i++)
        hash = (hash + (uint8_t)name.data[i]) * MULTIPLIER;
    for (size_t i = 0; i < MOST_PROBES && name.length < LONGEST_REGISTER; i++) {
        Written *entry = &registers->written[(hash + i) % REMEMBERED_REGISTERS];
        if (!entry->mask || span_is(name, entry->name))
            return entry;
    }
    return NULL;
}

void registers_forget(Registers *registers)
{
    memset(registers->written, 0, REMEMBERED_REGISTERS * sizeof(Written));
}

void registers_note_writes(Registers *registers)
{
    const swz_access *write;
    for (size_t i = 0; (write = swz_invocation_writes(registers->invocation, i)); i++) {
        Span name = span_of(write->name);
        Written *entry = write->mask ? find_written(registers, name) : NULL;
        if (!entry)
            continue;
        memcpy(entry->name, name.data, name.length);
        entry->mask |= write->mask;
        for (uint32_t component = 0; component < COMPONENTS; component++)
            if (write->mask >> component & 1)
                entry->types[component] = write->type;
    }
}

// A declared type wins, except that float is also what an undeclared one is.
static void find_types(const Registers *registers, const char *name, swz_type *types, size_t count)
{
    swz_name_info info = SWZ_INIT(swz_name_info);
    bool is_found = swz_shader_find(registers->shader, name, SWZ_NAME_INPUT, &info, NULL) == SWZ_OK;
    const Written *entry = find_written(registers, (Span){name, strcspn(name, ".")});
    for (size_t i = 0; i < count; i++) {
        types[i] = is_found ? type_of_word(registers->shader, &info, i) : SWZ_TYPE_UINT;
        uint32_t component = is_found ? component_of_word(info.mask, i) : (uint32_t)(i % COMPONENTS);
        if (entry && entry->mask >> component & 1 && (!is_found || types[i] == SWZ_TYPE_FLOAT))
            types[i] = entry->types[component];
    }
}

// Moves and loads have no type. SM4 arithmetic makes no denormals, so what looks like one is an integer.
static void notice_integers(const Registers *registers, Reading *reading)
{
    enum { LEAST_NORMAL = 0x00800000, FIRST_TYPELESS_MODEL = 4 };
    if (swz_shader_get_info(registers->shader)->major < FIRST_TYPELESS_MODEL)
        return;
    for (size_t i = 0; i < reading->count; i++)
        if (reading->types[i] == SWZ_TYPE_FLOAT && reading->words[i] && reading->words[i] < LEAST_NORMAL)
            reading->types[i] = SWZ_TYPE_INT;
}

// ---- Reading ----

static bool read_swizzled(const Registers *registers, const char *name, uint32_t *words, Reading *reading)
{
    const char *dot = strrchr(name, '.');
    size_t length = dot ? strlen(dot + 1) : 0;
    bool ok = length > 1 && length <= COMPONENTS && strspn(dot + 1, COMPONENT_LETTERS "rgba") == length;
    swz_type types[COMPONENTS];
    for (size_t i = 0; ok && i < length; i++) {
        char *component = format_string("%.*s.%c", (int)(dot - name), name, dot[1 + i]);
        size_t count = 0;
        ok = swz_invocation_read(registers->invocation, component, &words[i], COMPONENTS, &count, NULL) ==
                 SWZ_OK &&
             count == 1;
        find_types(registers, component, &types[i], 1);
        free(component);
    }
    if (ok) {
        reading->count = length;
        reading->types = memcpy(allocate(length, sizeof *types), types, length * sizeof *types);
    }
    return ok;
}

bool read_register(const Registers *registers, const char *name, bool is_quiet, Reading *reading)
{
    uint32_t words[MOST_WORDS];
    *reading = (Reading){0};
    if (!read_swizzled(registers, name, words, reading)) {
        size_t count = 0;
        swz_status status = swz_invocation_read(registers->invocation, name, words, MOST_WORDS, &count,
                                                is_quiet ? NULL : registers->host->diagnostics);
        if (is_quiet ? status != SWZ_OK : !host_check(registers->host, status))
            return false;
        reading->count = count < MOST_WORDS ? count : MOST_WORDS;
        reading->types = allocate(reading->count + 1, sizeof(swz_type));
        find_types(registers, name, reading->types, reading->count);
    }
    reading->words =
        memcpy(allocate(reading->count + 1, sizeof *words), words, reading->count * sizeof *words);
    notice_integers(registers, reading);
    return true;
}

void reading_release(Reading *reading)
{
    free(reading->words);
    free(reading->types);
    *reading = (Reading){0};
}

// ---- Printing ----

static size_t width_at(const Reading *reading, size_t index, Radix radix)
{
    bool is_double = index + 1 < reading->count && reading->types[index] == SWZ_TYPE_DOUBLE &&
                     reading->types[index + 1] == SWZ_TYPE_DOUBLE;
    return is_double && radix == RADIX_NATURAL ? 2 : 1;
}

void print_reading(FILE *stream, const Reading *reading, Radix radix)
{
    bool is_list = reading->count > width_at(reading, 0, radix);
    for (size_t i = 0; i < reading->count; i += width_at(reading, i, radix)) {
        fputs(i ? ", " : is_list ? "(" : "", stream);
        print_words(stream, &reading->words[i], width_at(reading, i, radix), reading->types[i], radix);
    }
    fputs(is_list ? ")" : "", stream);
}

// As "POSITION.x" is to "POSITION0".
static bool is_alike(const char *name, const char *description)
{
    Span rest = span_of(description);
    char *stem = span_copy((Span){name, strcspn(name, ".")});
    bool is_same = span_skip(&rest, stem) && (!rest.length || span_is(rest, "0"));
    free(stem);
    return is_same || strcmp(name, description) == 0;
}

bool print_register(FILE *stream, const Registers *registers, const char *name, Radix radix)
{
    Reading reading;
    if (!read_register(registers, name, false, &reading))
        return false;
    const char *description = swz_invocation_describe(registers->invocation, name);
    write_printable(stream, span_of(name));
    if (description && !is_alike(name, description)) {
        fputs(" (", stream);
        write_printable(stream, span_of(description));
        fputc(')', stream);
    }
    fputs(" = ", stream);
    print_reading(stream, &reading, radix);
    fputc('\n', stream);
    reading_release(&reading);
    return true;
}

// Passes over what this part of the shader does not have, such as the registers of another phase.
static void print_masked(FILE *stream, const Registers *registers, const char *stem, uint32_t mask)
{
    Reading reading;
    if (!mask || !read_register(registers, stem, true, &reading))
        return;
    char letters[COMPONENTS + 1] = "";
    size_t count = 0;
    for (uint32_t component = 0; component < COMPONENTS; component++)
        if (mask >> component & 1)
            letters[count++] = COMPONENT_LETTERS[component];
    char *name = count < reading.count ? format_string("%s.%s", stem, letters) : span_copy(span_of(stem));
    fputs("  ", stream);
    print_register(stream, registers, name, RADIX_NATURAL);
    free(name);
    reading_release(&reading);
}

void print_inputs(FILE *stream, const Registers *registers)
{
    const swz_port *port;
    for (size_t i = 0; (port = swz_shader_input(registers->shader, i)); i++)
        print_masked(stream, registers, port->name, port->mask);
}

void print_outputs(FILE *stream, const Registers *registers, uint32_t streams)
{
    const swz_port *port;
    for (size_t i = 0; (port = swz_shader_output(registers->shader, i)); i++)
        if (!streams || port->streams & streams)
            print_masked(stream, registers, port->name, port->mask);
}

// So that r2 comes before r10.
static int compare_names(const void *left, const void *right)
{
    const char *a = ((const Written *)left)->name, *b = ((const Written *)right)->name;
    if (*a == *b && strlen(a) != strlen(b))
        return strlen(a) < strlen(b) ? -1 : 1;
    return strcmp(a, b);
}

void print_temporaries(FILE *stream, const Registers *registers)
{
    Written *sorted = allocate(REMEMBERED_REGISTERS, sizeof *sorted);
    size_t count = 0;
    for (size_t i = 0; i < REMEMBERED_REGISTERS; i++) {
        const Written *entry = &registers->written[i];
        swz_name_info info = SWZ_INIT(swz_name_info);
        if (entry->mask &&
            swz_shader_find(registers->shader, entry->name, SWZ_NAME_OUTPUT, &info, NULL) == SWZ_OK &&
            info.kind == SWZ_NAME_TEMPORARY)
            sorted[count++] = *entry;
    }
    qsort(sorted, count, sizeof *sorted, compare_names);
    for (size_t i = 0; i < count; i++)
        print_masked(stream, registers, sorted[i].name, (1 << COMPONENTS) - 1);
    free(sorted);
}
