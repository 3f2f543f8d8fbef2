#include "debugger/history.h"

// At MOST_RECORDS, only the KEPT_RECORDS nearest to the registers' present values stay.
enum { MOST_RECORDS = 1 << 15, KEPT_RECORDS = MOST_RECORDS / 2 };
enum { MOST_REGISTERS = 1 << 15, LONGEST_REGISTER = 64 };

void history_begin(History *history, Arena *arena)
{
    *history = (History){.arena = arena, .numbers = {.arena = arena}};
    history->record_arena = arena_child(arena);
    history->spare_arena = arena_child(arena);
}

// ---- Registers ----

static Span key_of(Span name, char buffer[LONGEST_REGISTER])
{
    Span key = {buffer, MIN(name.length, (size_t)LONGEST_REGISTER)};
    for (size_t i = 0; i < key.length; i++)
        buffer[i] = ascii_lower(name.data[i]);
    return key;
}

Register *history_register(const History *history, Span name)
{
    char buffer[LONGEST_REGISTER];
    size_t number = map_get(&history->numbers, key_of(name, buffer));
    return number ? &history->registers.items[number - 1] : NULL;
}

// NULL when there are too many.
static Register *find_or_add_register(History *history, Span name)
{
    Register *reg = history_register(history, name);
    if (reg || history->registers.count == MOST_REGISTERS)
        return reg;
    char buffer[LONGEST_REGISTER];
    LIST_PUSH(history->arena, &history->registers, (Register){0});
    *map_at(&history->numbers, key_of(name, buffer)) = history->registers.count;
    return LIST_LAST(&history->registers);
}

Origin history_origin(const History *history, const Register *reg, uint32_t component, uint32_t word)
{
    if (!reg)
        return history->registers.count < MOST_REGISTERS ? ORIGIN_START : ORIGIN_FORGOTTEN;
    Origin origin = reg->origins[component];
    return origin >= ORIGIN_RECORD && reg->words[component] != word ? ORIGIN_ELSEWHERE : origin;
}

static void set_origin(Register *reg, uint32_t component, Origin origin)
{
    reg->earlier[component] = reg->origins[component];
    reg->origins[component] = origin;
}

void history_note_set(History *history, const char *name, uint32_t mask)
{
    Register *reg = find_or_add_register(history, span_of(name));
    for (; reg && mask; mask &= mask - 1)
        set_origin(reg, lowest_bit(mask), ORIGIN_SET);
}

static void note_write(History *history, const swz_access *write, Origin origin)
{
    Register *reg = find_or_add_register(history, span_of(write->name));
    if (!reg)
        return;
    if (!reg->name)
        reg->name = span_copy(history->arena, span_of(write->name));
    reg->typed |= write->mask;
    for (uint32_t mask = write->mask; mask; mask &= mask - 1) {
        uint32_t component = lowest_bit(mask);
        set_origin(reg, component, origin);
        reg->words[component] = write->words[component];
        reg->types[component] = write->type;
    }
}

// ---- Records ----

static size_t record_size(uint32_t access_count)
{
    return sizeof(Record) + access_count * sizeof(Access);
}

static void copy_names(Arena *arena, Record *record)
{
    for (Access *access = record->accesses; access < record->accesses + record->access_count; access++)
        access->seen.name = span_copy(arena, span_of(access->seen.name));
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
    FOR_EACH (Register, reg, &history->registers) {
        visit_origins(search, reg->origins, visit);
        visit_origins(search, reg->earlier, visit);
    }
    for (size_t i = 0; i < search->count; i++) {
        Record *record = history->records.items[search->queue[i]];
        for (uint32_t read = 0; read < record->read_count; read++)
            visit_origins(search, record->accesses[read].origins, visit);
    }
}

static void make_room(History *history)
{
    Arena *old = history->record_arena, *fresh = history->spare_arena;
    Search *search = NEW(old, Search);
    visit_reached(history, search, reach);
    Origin next = ORIGIN_RECORD;
    for (uint32_t i = 0; i < MOST_RECORDS; i++)
        if (search->renamed[i])
            search->renamed[i] = next++;
    visit_reached(history, search, rename_origin);

    history->records.count = 0;
    for (uint32_t i = 0; i < MOST_RECORDS; i++)
        if (search->renamed[i]) {
            const Record *record = history->records.items[i];
            Record *copy = arena_copy(fresh, record, record_size(record->access_count));
            copy_names(fresh, copy);
            history->records.items[history->records.count++] = copy;
        }
    arena_release(old);
    history->record_arena = fresh;
    history->spare_arena = old;
}

// ---- Recording ----

static Record *copy_step(Arena *arena, const swz_invocation *invocation, const swz_step *step)
{
    uint32_t count = step->read_count + step->write_count;
    Record *record = arena_allocate(arena, 1, record_size(count));
    record->read_count = step->read_count;
    record->access_count = count;
    for (uint32_t i = 0; i < count; i++) {
        swz_access *seen = &record->accesses[i].seen;
        *seen = i < step->read_count ? *swz_invocation_reads(invocation, i)
                                     : *swz_invocation_writes(invocation, i - step->read_count);
        seen->operand = NULL;
    }
    copy_names(arena, record);
    return record;
}

// The second of a co-issued pair reads what the registers held before the first.
static void link_read(const History *history, Access *read, bool is_coissued)
{
    const Register *reg = history_register(history, span_of(read->seen.name));
    Origin newest = ORIGIN_RECORD + history->records.count - 1;
    for (uint32_t mask = read->seen.mask; mask; mask &= mask - 1) {
        uint32_t component = lowest_bit(mask);
        read->origins[component] = is_coissued && reg && reg->origins[component] == newest
                                       ? reg->earlier[component]
                                       : history_origin(history, reg, component, read->seen.words[component]);
    }
}

void history_record(History *history, const swz_invocation *invocation, const swz_step *step,
                    const swz_instruction *instruction)
{
    if (!step->write_count)
        return;
    if (history->records.count == MOST_RECORDS)
        make_room(history);
    Record *record = copy_step(history->record_arena, invocation, step);
    record->instruction = instruction;
    for (uint32_t i = 0; i < record->read_count; i++)
        link_read(history, &record->accesses[i], instruction->is_coissued);
    for (uint32_t i = record->read_count; i < record->access_count; i++)
        note_write(history, &record->accesses[i].seen, ORIGIN_RECORD + history->records.count);
    LIST_PUSH(history->arena, &history->records, record);
}
