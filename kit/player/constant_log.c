#include "player/constant_log.h"

typedef struct LogEntry {
    const Step *step;
    size_t skip_to; // 0 until it is dropped; then a later entry, with only dropped ones in between
} LogEntry;

static LogEntry *entry_at(const ConstantLog *log, size_t number)
{
    return &log->entries.items[number - 1];
}

void log_add(ConstantLog *log, const Step *step)
{
    LIST_PUSH(log->latest.arena, &log->entries, (LogEntry){.step = step});
}

// Steps with equal keys write the same words of any shader.
static char *key_of(Arena *scratch, const Step *step)
{
    if (step->kind == STEP_UNIFORM)
        return arena_format(scratch, "uniform %u %zu", step->first_word, step->data.length);
    if (step->kind != STEP_SET)
        return arena_format(
            scratch, "%s",
            slot_name(step->kind == STEP_RESOURCE ? step->resource.slot : step->slots[0]).text);
    // How far the values reach depends on their number, and on how many are doubles.
    Span list = span_of(step->data.data), name = span_take(&list, '=');
    size_t as_floats = 0, as_doubles = 0;
    while (list.length) {
        Span text = span_take(&list, ',');
        Value value;
        as_floats += parse_value(text, SWZ_TYPE_FLOAT, '.', &value) ? 1 : value.word_count;
        as_doubles += parse_value(text, SWZ_TYPE_DOUBLE, '.', &value) ? 1 : value.word_count;
    }
    return arena_format(scratch, "set %u %zu %zu %.*s", step->stages, as_floats, as_doubles, (int)name.length,
                        name.data);
}

void log_prune(ConstantLog *log, Arena *scratch)
{
    while (log->pruned < log->entries.count) {
        char *key = key_of(scratch, entry_at(log, ++log->pruned)->step);
        size_t *latest = map_at(&log->latest, span_of(key));
        if (*latest)
            entry_at(log, *latest)->skip_to = *latest + 1;
        *latest = log->pruned;
    }
}

const Step *log_next(ConstantLog *log, size_t *position)
{
    if (*position == log->entries.count)
        return NULL;
    // The last entry is never dropped. Shortening the way keeps later walks quick.
    size_t found = *position + 1;
    while (entry_at(log, found)->skip_to)
        found = entry_at(log, found)->skip_to;
    for (size_t at = *position + 1, next; at < found; at = next) {
        next = entry_at(log, at)->skip_to;
        entry_at(log, at)->skip_to = found;
    }
    *position = found;
    return entry_at(log, found)->step;
}
