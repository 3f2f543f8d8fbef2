#include "player/constant_log.h"

typedef struct LogEntry {
    const Step *step;
    size_t skip_to; // 0 until it is dropped; then a later entry, with only dropped ones in between
} LogEntry;

void log_add(ConstantLog *log, const Step *step)
{
    if (log->count + 1 >= log->capacity) {
        log->capacity = 2 * log->capacity + 2;
        log->entries = reallocate(log->entries, log->capacity, sizeof(LogEntry));
    }
    log->entries[++log->count] = (LogEntry){.step = step};
}

// Steps with equal keys write the same words of any shader. The caller frees the key.
static char *key_of(const Step *step)
{
    if (step->kind == STEP_UNIFORM)
        return format_string("uniform %u %zu", step->first_word, step->data.size);
    if (step->kind != STEP_SET)
        return format_string(
            "%s", slot_name(step->kind == STEP_RESOURCE ? step->resource.slot : step->slots[0]).text);
    // How far the values reach depends on their number, and on how many are doubles.
    Span list = span_of(step->data.data), name = span_take(&list, '=');
    size_t as_floats = 0, as_doubles = 0;
    while (list.length) {
        Span text = span_take(&list, ',');
        Value value;
        as_floats += parse_value(text, SWZ_TYPE_FLOAT, '.', &value) ? 1 : value.word_count;
        as_doubles += parse_value(text, SWZ_TYPE_DOUBLE, '.', &value) ? 1 : value.word_count;
    }
    return format_string("set %u %zu %zu %.*s", step->stages, as_floats, as_doubles, (int)name.length,
                         name.data);
}

void log_prune(ConstantLog *log)
{
    while (log->pruned < log->count) {
        char *key = key_of(log->entries[++log->pruned].step);
        size_t *latest = map_at(&log->latest, span_of(key));
        if (*latest)
            log->entries[*latest].skip_to = *latest + 1;
        *latest = log->pruned;
        free(key);
    }
}

const Step *log_next(ConstantLog *log, size_t *position)
{
    if (*position == log->count)
        return NULL;
    // The last entry is never dropped. Shortening the way keeps later walks quick.
    size_t found = *position + 1;
    while (log->entries[found].skip_to)
        found = log->entries[found].skip_to;
    for (size_t at = *position + 1, next; at < found; at = next) {
        next = log->entries[at].skip_to;
        log->entries[at].skip_to = found;
    }
    *position = found;
    return log->entries[found].step;
}

void log_release(ConstantLog *log)
{
    free(log->entries);
    map_release(&log->latest);
}
