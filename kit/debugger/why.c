// Walks back through a History from one value, and prints what fed it.
#include "debug/print.h"
#include "debugger/records.h"
#include "map.h"
#include "report.h"

#include <strings.h>

// A line shows this often. Its earlier runs are followed and counted, so what came before a loop shows too.
enum { SHOWN_RUNS = 3 };
// A register's components take this many bits of a record's wanted set; an instruction has few writes.
enum { MOST_WRITES = 8, ALL_COMPONENTS = (1 << COMPONENTS) - 1 };

typedef struct Walk {
    const History *history;
    FILE *stream;
    swz_invocation *invocation;
    uint32_t *wanted; // for each record: the components of each write that feed the value
    Map shown;        // how often each line has been printed
    size_t skipped;   // since the last instruction printed
    uint32_t first_skipped_line, last_skipped_line;
    uint32_t ends; // bit N: the chain has met origin N, which is no record
} Walk;

static uint32_t write_count(const Record *record)
{
    uint32_t count = record->access_count - record->read_count;
    return count < MOST_WRITES ? count : MOST_WRITES;
}

static const swz_access *write_of(const Record *record, uint32_t index)
{
    return &record->accesses[record->read_count + index].seen;
}

static uint32_t components_of_write(uint32_t wanted, uint32_t index)
{
    return wanted >> index * COMPONENTS & ALL_COMPONENTS;
}

static void want(Walk *walk, Origin origin, const char *name, uint32_t component)
{
    if (origin < ORIGIN_RECORD) {
        walk->ends |= 1u << origin;
        return;
    }
    const Record *record = history_at(walk->history, origin - ORIGIN_RECORD);
    for (uint32_t i = 0; i < write_count(record); i++)
        if (strcasecmp(write_of(record, i)->name, name) == 0)
            walk->wanted[origin - ORIGIN_RECORD] |= (write_of(record, i)->mask & 1u << component)
                                                    << i * COMPONENTS;
}

// The components of a read that feed the wanted results.
static uint32_t feeding(const Record *record, const swz_access *read, uint32_t wanted)
{
    uint32_t results = 0, mask = 0;
    for (uint32_t i = 0; i < write_count(record); i++)
        results |= components_of_write(wanted, i);
    for (uint32_t component = 0; component < COMPONENTS; component++)
        if (read->feeds[component] & results)
            mask |= 1u << component;
    return mask & read->mask;
}

static void want_sources(Walk *walk, const Record *record, uint32_t wanted)
{
    for (const Access *read = record->accesses; read < record->accesses + record->read_count; read++)
        for (uint32_t component = 0; component < COMPONENTS; component++)
            if (feeding(record, &read->seen, wanted) >> component & 1)
                want(walk, read->origins[component], read->seen.name, component);
}

static void print_value(const Walk *walk, const char *label, const swz_access *access, uint32_t mask)
{
    if (!mask)
        return;
    print_label(walk->stream, label);
    print_access(walk->stream, access, mask, describe_access(walk->invocation, access, mask), RADIX_NATURAL);
    fputc('\n', walk->stream);
}

// Each register once, at its first mention.
static void print_sources(const Walk *walk, const Record *record, uint32_t wanted)
{
    for (uint32_t i = 0; i < record->read_count; i++) {
        swz_access all = record->accesses[i].seen;
        all.mask = 0;
        bool is_first = true;
        for (uint32_t other = 0; other < record->read_count; other++) {
            const swz_access *read = &record->accesses[other].seen;
            if (strcmp(read->name, all.name) != 0)
                continue;
            is_first &= other >= i;
            merge_access(&all, read, feeding(record, read, wanted));
        }
        print_value(walk, "from", &all, is_first ? all.mask : 0);
    }
}

static void print_record(const Walk *walk, const Record *record, uint32_t wanted)
{
    print_instruction(walk->stream, record->line, record->text);
    for (uint32_t i = 0; i < write_count(record); i++)
        print_value(walk, "gave", write_of(record, i), components_of_write(wanted, i));
    print_sources(walk, record, wanted);
}

static void print_skipped(Walk *walk)
{
    if (!walk->skipped)
        return;
    fprintf(walk->stream, " ...  %zu earlier run%s of line", walk->skipped, walk->skipped > 1 ? "s" : "");
    if (walk->first_skipped_line != walk->last_skipped_line)
        fprintf(walk->stream, "s %u to", walk->first_skipped_line);
    fprintf(walk->stream, " %u\n", walk->last_skipped_line);
    walk->skipped = 0;
}

static void show_or_skip(Walk *walk, const Record *record, uint32_t wanted)
{
    size_t *runs = map_at(&walk->shown, (Span){(const char *)&record->line, sizeof record->line});
    if (*runs < SHOWN_RUNS) {
        print_skipped(walk);
        print_record(walk, record, wanted);
        ++*runs;
        return;
    }
    if (!walk->skipped || record->line < walk->first_skipped_line)
        walk->first_skipped_line = record->line;
    if (!walk->skipped || record->line > walk->last_skipped_line)
        walk->last_skipped_line = record->line;
    walk->skipped++;
}

static void print_ends(const Walk *walk)
{
    static const char *const notes[ORIGIN_RECORD] = {
        [ORIGIN_SET] = "The chain ends at a value that you set.",
        [ORIGIN_ELSEWHERE] = "The chain ends at a value that was changed outside these instructions.",
        [ORIGIN_FORGOTTEN] = "The chain goes further back than the history; stop earlier to see the rest."};
    if (!walk->shown.count && walk->ends == 1u << ORIGIN_START)
        fputs("No instruction of this invocation has written it.\n", walk->stream);
    for (Origin origin = ORIGIN_SET; origin < ORIGIN_RECORD; origin++)
        if (walk->ends >> origin & 1)
            fprintf(walk->stream, "%s\n", notes[origin]);
}

// A record reads only from older ones, so one pass from the newest meets each once, with all that is wanted.
static void walk_back(Walk *walk)
{
    for (size_t i = history_length(walk->history); i-- > 0;)
        if (walk->wanted[i]) {
            show_or_skip(walk, history_at(walk->history, i), walk->wanted[i]);
            want_sources(walk, history_at(walk->history, i), walk->wanted[i]);
        }
    print_skipped(walk);
    print_ends(walk);
}

// Starts from the present value of the components in `mask`.
static bool want_register(Walk *walk, const swz_shader *shader, const char *name, uint32_t mask)
{
    uint32_t words[COMPONENTS];
    size_t count = 0;
    swz_name_info info = SWZ_INIT(swz_name_info);
    if (swz_shader_find(shader, name, SWZ_NAME_OUTPUT, &info, NULL) != SWZ_OK || info.registers > 1 ||
        swz_invocation_read(walk->invocation, name, words, COMPONENTS, &count, NULL) != SWZ_OK)
        return false;
    for (size_t i = 0; i < count && i < COMPONENTS; i++) {
        uint32_t component = component_of_word(info.mask, i);
        if (mask >> component & 1)
            want(walk, history_origin(walk->history, name, component, words[i]), name, component);
    }
    return true;
}

bool history_explain(History *history, FILE *stream, swz_invocation *invocation, const swz_shader *shader,
                     const char *name)
{
    Walk walk = {.history = history,
                 .stream = stream,
                 .invocation = invocation,
                 .wanted = allocate(history_length(history), sizeof(uint32_t))};
    uint32_t mask;
    char *reg = register_of_name(shader, name, &mask);
    bool ok = want_register(&walk, shader, reg, mask);
    if (ok)
        walk_back(&walk);
    free(reg);
    free(walk.wanted);
    map_release(&walk.shown);
    return ok || fail("not-one-register",
                      "'%s' is not one register of this shader; 'why' takes one like r0.x", name);
}
