#include "debugger/records.h"

#include <ctype.h>
#include <strings.h>

// At MOST_RECORDS, only the KEPT_RECORDS nearest to the registers' present values stay.
enum { MOST_RECORDS = 1 << 15, KEPT_RECORDS = MOST_RECORDS / 2 };
enum { MOST_REGISTERS = 1 << 15, TABLE_SIZE = 2 * MOST_REGISTERS };

typedef struct Register {
    Origin origins[COMPONENTS];
    Origin earlier[COMPONENTS]; // before the last write
    uint32_t words[COMPONENTS];
    char name[];
} Register;

struct History {
    Record *records[MOST_RECORDS];
    size_t length;
    Register *registers[MOST_REGISTERS]; // those written
    size_t register_count;
    Register *table[TABLE_SIZE]; // the same, by the hash of their names
};

History *history_create(void)
{
    return allocate(1, sizeof(History));
}

void history_clear(History *history)
{
    for (size_t i = 0; i < history->length; i++)
        free(history->records[i]);
    for (size_t i = 0; i < history->register_count; i++)
        free(history->registers[i]);
    memset(history, 0, sizeof *history);
}

void history_destroy(History *history)
{
    if (history)
        history_clear(history);
    free(history);
}

size_t history_length(const History *history)
{
    return history->length;
}

const Record *history_at(const History *history, size_t index)
{
    return history->records[index];
}

// ---- Registers ----

static size_t find_slot(const History *history, const char *name)
{
    enum { MULTIPLIER = 1009 };
    size_t slot = 0;
    for (const char *at = name; *at; at++)
        slot = (slot * MULTIPLIER + (size_t)tolower((unsigned char)*at)) % TABLE_SIZE;
    while (history->table[slot] && strcasecmp(history->table[slot]->name, name) != 0)
        slot = (slot + 1) % TABLE_SIZE;
    return slot;
}

Origin history_origin(const History *history, const char *name, uint32_t component, uint32_t word)
{
    const Register *reg = history->table[find_slot(history, name)];
    if (!reg)
        return history->register_count < MOST_REGISTERS ? ORIGIN_START : ORIGIN_FORGOTTEN;
    Origin origin = reg->origins[component];
    return origin >= ORIGIN_RECORD && reg->words[component] != word ? ORIGIN_ELSEWHERE : origin;
}

static void note_write(History *history, const swz_access *write, Origin origin)
{
    Register **slot = &history->table[find_slot(history, write->name)];
    if (!*slot && history->register_count < MOST_REGISTERS) {
        size_t size = strlen(write->name) + 1;
        *slot = history->registers[history->register_count++] = allocate(1, sizeof(Register) + size);
        memcpy((*slot)->name, write->name, size);
    }
    for (uint32_t component = 0; *slot && component < COMPONENTS; component++)
        if (write->mask >> component & 1) {
            (*slot)->earlier[component] = (*slot)->origins[component];
            (*slot)->origins[component] = origin;
            (*slot)->words[component] = write->words[component];
        }
}

char *register_of_name(const swz_shader *shader, const char *name, uint32_t *mask)
{
    static const char letters[] = COMPONENT_LETTERS "rgba";
    const char *dot = strrchr(name, '.');
    bool has_mask = dot && dot[1] && !dot[1 + strspn(dot + 1, letters)];
    *mask = has_mask ? 0 : (1u << COMPONENTS) - 1;
    for (size_t i = 1; has_mask && dot[i]; i++)
        *mask |= 1u << (strchr(letters, dot[i]) - letters) % COMPONENTS;

    swz_name_info info = SWZ_INIT(swz_name_info);
    if (swz_shader_find(shader, name, SWZ_NAME_OUTPUT, &info, NULL) == SWZ_OK) {
        const swz_port *port = port_of_name(shader, &info);
        *mask = info.mask;
        if (port)
            return span_copy(span_of(port->name));
    }
    return span_copy((Span){name, has_mask ? (size_t)(dot - name) : strlen(name)});
}

void history_note_set(History *history, const swz_shader *shader, const char *name)
{
    swz_access write = {0};
    char *reg = register_of_name(shader, name, &write.mask);
    write.name = reg;
    note_write(history, &write, ORIGIN_SET);
    free(reg);
}

// ---- Making room ----

// A search by breadth, so what a long loop reads from before it is kept, and its early passes go.
typedef struct Search {
    Origin renamed[MOST_RECORDS]; // 0 for a record that has not been reached
    uint32_t queue[KEPT_RECORDS];
    size_t count;
} Search;

typedef void OriginVisitor(Search *search, Origin *origin);

static void reach(Search *search, Origin *origin)
{
    uint32_t index = *origin - ORIGIN_RECORD;
    if (search->count < KEPT_RECORDS && !search->renamed[index]) {
        search->renamed[index] = *origin;
        search->queue[search->count++] = index;
    }
}

static void rename_origin(Search *search, Origin *origin)
{
    Origin renamed = search->renamed[*origin - ORIGIN_RECORD];
    *origin = renamed ? renamed : ORIGIN_FORGOTTEN;
}

static void visit_origins(Search *search, Origin origins[COMPONENTS], OriginVisitor *visit)
{
    for (uint32_t component = 0; component < COMPONENTS; component++)
        if (origins[component] >= ORIGIN_RECORD)
            visit(search, &origins[component]);
}

static void visit_reached(History *history, Search *search, OriginVisitor *visit)
{
    for (size_t i = 0; i < history->register_count; i++) {
        visit_origins(search, history->registers[i]->origins, visit);
        visit_origins(search, history->registers[i]->earlier, visit);
    }
    for (size_t i = 0; i < search->count; i++) {
        Record *record = history->records[search->queue[i]];
        for (uint32_t read = 0; read < record->read_count; read++)
            visit_origins(search, record->accesses[read].origins, visit);
    }
}

static void make_room(History *history)
{
    Search *search = allocate(1, sizeof(Search));
    visit_reached(history, search, reach);
    Origin next = ORIGIN_RECORD;
    for (size_t i = 0; i < history->length; i++)
        if (search->renamed[i])
            search->renamed[i] = next++;
    visit_reached(history, search, rename_origin);
    for (size_t i = 0; i < history->length; i++)
        if (search->renamed[i])
            history->records[search->renamed[i] - ORIGIN_RECORD] = history->records[i];
        else
            free(history->records[i]);
    history->length = search->count;
    free(search);
}

// ---- Recording ----

static const swz_access *access_at(const swz_invocation *invocation, const swz_step *step, uint32_t index)
{
    return index < step->read_count ? swz_invocation_reads(invocation, index)
                                    : swz_invocation_writes(invocation, index - step->read_count);
}

static Record *copy_step(const swz_invocation *invocation, const swz_step *step)
{
    uint32_t count = step->read_count + step->write_count;
    size_t size = sizeof(Record) + count * sizeof(Access) + strlen(step->text) + 1;
    for (uint32_t i = 0; i < count; i++)
        size += strlen(access_at(invocation, step, i)->name) + 1;
    Record *record = allocate(1, size);
    char *strings = (char *)(record->accesses + count);
    *record = (Record){step->line, strings, step->read_count, count};
    strings = stpcpy(strings, step->text) + 1;
    for (uint32_t i = 0; i < count; i++) {
        swz_access *seen = &record->accesses[i].seen;
        *seen = *access_at(invocation, step, i);
        const char *name = seen->name;
        seen->name = strings;
        seen->operand = NULL;
        strings = stpcpy(strings, name) + 1;
    }
    return record;
}

// The second of a co-issued pair reads what the registers held before the first.
static Origin origin_of_read(const History *history, const swz_step *step, const swz_access *read,
                             uint32_t component)
{
    Origin origin = history_origin(history, read->name, component, read->words[component]);
    if (step->text[0] != '+' || origin == ORIGIN_START)
        return origin;
    const Register *reg = history->table[find_slot(history, read->name)];
    return reg && reg->origins[component] == ORIGIN_RECORD + history->length - 1 ? reg->earlier[component]
                                                                                 : origin;
}

void history_record(History *history, swz_invocation *invocation, const swz_step *step)
{
    if (step->kind != SWZ_STEP_AFTER || step->write_count == 0)
        return;
    if (history->length == MOST_RECORDS)
        make_room(history);
    Record *record = copy_step(invocation, step);
    for (Access *read = record->accesses; read < record->accesses + record->read_count; read++)
        for (uint32_t component = 0; component < COMPONENTS; component++)
            if (read->seen.mask >> component & 1)
                read->origins[component] = origin_of_read(history, step, &read->seen, component);
    for (uint32_t i = record->read_count; i < record->access_count; i++)
        note_write(history, &record->accesses[i].seen, (Origin)(ORIGIN_RECORD + history->length));
    history->records[history->length++] = record;
}
