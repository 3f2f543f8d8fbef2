#include "debugger/why.h"

// Each write takes COMPONENTS bits of a record's wanted set; an instruction has few writes.
enum { MOST_WRITES = 8 };

// ---- Describing a record ----

static void add_access(const Registers *registers, Arena *arena, Readings *list, const swz_access *access)
{
    if (!access->mask)
        return;
    const char *name = access->mask == ALL_COMPONENTS
                           ? access->name
                           : name_with_mask(registers->job->scratch, access->name, access->mask);
    Reading *reading = new_reading(arena, name, swz_invocation_describe(registers->invocation, name),
                                   bit_count(access->mask));
    for (uint32_t i = 0; i < reading->info.count; i++) {
        reading->words[i] = access->words[component_of_word(access->mask, i)];
        reading->types[i] = access->type;
    }
    LIST_PUSH(arena, list, &reading->info);
}

// Moves the components of the later accesses to each register into its first.
static void merge_accesses(Access *accesses, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t later = i + 1; later < count; later++) {
            swz_access *first = &accesses[i].seen, *other = &accesses[later].seen;
            if (strcmp(first->name, other->name) != 0)
                continue;
            for (first->mask |= other->mask; other->mask; other->mask &= other->mask - 1)
                first->words[lowest_bit(other->mask)] = other->words[lowest_bit(other->mask)];
        }
}

// `accesses` stand for the record's own.
static swz_record *describe_record(const Registers *registers, Arena *arena, const Record *record,
                                   Access *accesses)
{
    Readings reads = {0}, writes = {0};
    merge_accesses(accesses, record->read_count);
    for (uint32_t i = 0; i < record->access_count; i++)
        add_access(registers, arena, i < record->read_count ? &reads : &writes, &accesses[i].seen);
    swz_record *described = NEW(arena, swz_record);
    described->instruction = record->instruction;
    described->reads = finish_readings(arena, &reads);
    described->writes = finish_readings(arena, &writes);
    return described;
}

static Access *copy_accesses(const Registers *registers, const Record *record)
{
    return arena_copy(registers->job->scratch, record->accesses, record->access_count * sizeof(Access));
}

const swz_record *describe_newest_record(const Registers *registers, Arena *arena)
{
    const Record *record = *LIST_LAST(&registers->history.records);
    Access *accesses = copy_accesses(registers, record);
    merge_accesses(accesses + record->read_count, record->access_count - record->read_count);
    return describe_record(registers, arena, record, accesses);
}

// ---- Walking back ----

typedef struct Walk {
    const Registers *registers;
    Arena *arena;
    uint32_t runs_per_line;
    uint32_t *wanted; // for each record: the components of each write that feed the value
    Map runs;         // how many records each line has
    LIST(const swz_record *) records;
    swz_record *last;
    uint32_t origins;
} Walk;

static uint32_t components_of_write(uint32_t wanted, uint32_t index)
{
    return index < MOST_WRITES ? wanted >> index * COMPONENTS & ALL_COMPONENTS : 0;
}

static void want(Walk *walk, Origin origin, const char *name, uint32_t component)
{
    if (origin < ORIGIN_RECORD) {
        walk->origins |= SWZ_ORIGIN_START << origin;
        return;
    }
    const Record *record = walk->registers->history.records.items[origin - ORIGIN_RECORD];
    for (uint32_t i = 0; i < MOST_WRITES && record->read_count + i < record->access_count; i++) {
        const swz_access *write = &record->accesses[record->read_count + i].seen;
        if (span_is(span_of(write->name), name))
            walk->wanted[origin - ORIGIN_RECORD] |= (write->mask & 1u << component) << i * COMPONENTS;
    }
}

// The components of a read that feed the wanted results.
static uint32_t feeding(const swz_access *read, uint32_t wanted)
{
    uint32_t results = 0, mask = 0;
    for (uint32_t i = 0; i < MOST_WRITES; i++)
        results |= components_of_write(wanted, i);
    for (uint32_t component = 0; component < COMPONENTS; component++)
        if (read->feeds[component] & results)
            mask |= 1u << component;
    return mask & read->mask;
}

static void want_sources(Walk *walk, const Record *record, uint32_t wanted)
{
    for (const Access *read = record->accesses; read < record->accesses + record->read_count; read++)
        for (uint32_t mask = feeding(&read->seen, wanted); mask; mask &= mask - 1)
            want(walk, read->origins[lowest_bit(mask)], read->seen.name, lowest_bit(mask));
}

static void add_record(Walk *walk, const Record *record, uint32_t wanted)
{
    Access *accesses = copy_accesses(walk->registers, record);
    for (uint32_t i = 0; i < record->access_count; i++)
        accesses[i].seen.mask = i < record->read_count ? feeding(&accesses[i].seen, wanted)
                                                       : components_of_write(wanted, i - record->read_count);
    walk->last = describe_record(walk->registers, walk->arena, record, accesses);
    LIST_PUSH(walk->arena, &walk->records, walk->last);
}

static void add_or_skip(Walk *walk, const Record *record, uint32_t wanted)
{
    uint32_t line = record->instruction->line;
    size_t runs = ++*map_at(&walk->runs, (Span){(const char *)&line, sizeof line});
    swz_record *last = walk->last;
    if (!last || !walk->runs_per_line || runs <= walk->runs_per_line) {
        add_record(walk, record, wanted);
        return;
    }
    last->first_skipped_line = last->skipped ? MIN(last->first_skipped_line, line) : line;
    last->last_skipped_line = MAX(last->last_skipped_line, line);
    last->skipped++;
}

// Starts from the present value of what the user named.
static bool want_register(Walk *walk, const char *typed)
{
    const Registers *registers = walk->registers;
    uint32_t mask, words[COMPONENTS];
    const char *name = register_of_name(registers, typed, &mask);
    size_t count;
    swz_name_info info = SWZ_INIT(swz_name_info);
    if (swz_shader_find(registers->shader, name, SWZ_NAME_OUTPUT, &info, NULL) != SWZ_OK ||
        info.registers > 1 ||
        swz_invocation_read(registers->invocation, name, words, COMPONENTS, &count, NULL) != SWZ_OK)
        return fail(registers->job, "not-one-register",
                    "'%s' is not one register of this shader; 'why' takes one like r0.x", typed);
    const Register *reg = history_register(&registers->history, span_of(name));
    for (size_t i = 0; i < count; i++) {
        uint32_t component = component_of_word(info.mask, i);
        if (mask >> component & 1)
            want(walk, history_origin(&registers->history, reg, component, words[i]), name, component);
    }
    return true;
}

const swz_explanation *explain_register(const Registers *registers, Arena *arena, const char *name,
                                        uint32_t runs_per_line)
{
    const History *history = &registers->history;
    Arena *scratch = registers->job->scratch;
    Walk walk = {.registers = registers,
                 .arena = arena,
                 .runs_per_line = runs_per_line,
                 .wanted = NEW_ARRAY(scratch, uint32_t, history->records.count),
                 .runs = {.arena = scratch}};
    if (!want_register(&walk, name))
        return NULL;
    // A record reads only from older ones, so one pass from the newest meets each with all that is wanted.
    for (size_t i = history->records.count; i-- > 0;)
        if (walk.wanted[i]) {
            add_or_skip(&walk, history->records.items[i], walk.wanted[i]);
            want_sources(&walk, history->records.items[i], walk.wanted[i]);
        }
    LIST_PUSH(arena, &walk.records, NULL);
    swz_explanation *explanation = NEW(arena, swz_explanation);
    *explanation = (swz_explanation){walk.records.items, walk.origins};
    return explanation;
}
