#include "debugger/breakpoints.h"

#include <math.h>

typedef struct Breakpoint {
    swz_breakpoint info;
    const swz_reading *value; // of a watch; NULL while the shader has no such name
    Arena *arena;             // holds only the value
} Breakpoint;

static void keep_value(Breakpoint *watch, const swz_reading *value)
{
    watch->value = NULL;
    arena_release(watch->arena);
    watch->value = value ? copy_reading(watch->arena, value) : NULL;
}

const swz_breakpoint *add_breakpoint(Job *job, Breakpoints *breakpoints, uint32_t line,
                                     const swz_reading *value)
{
    Breakpoint *breakpoint = NEW(&job->arena, Breakpoint);
    breakpoint->info.line = line;
    breakpoint->info.name = value ? span_copy(&job->arena, span_of(value->name)) : NULL;
    breakpoint->arena = arena_child(&job->arena);
    keep_value(breakpoint, value);
    LIST_PUSH(&job->arena, &breakpoints->list, breakpoint);
    breakpoint->info.number = ++breakpoints->last_number;
    return &breakpoint->info;
}

bool delete_breakpoint(Breakpoints *breakpoints, uint32_t number)
{
    Breakpoint **items = breakpoints->list.items;
    for (uint32_t i = breakpoints->list.count; i-- > 0;)
        if (items[i]->info.number == number) {
            keep_value(items[i], NULL);
            memmove(&items[i], &items[i + 1], (--breakpoints->list.count - i) * sizeof *items);
            return true;
        }
    return false;
}

const swz_breakpoint *breakpoint_at(const Breakpoints *breakpoints, size_t index)
{
    return index < breakpoints->list.count ? &breakpoints->list.items[index]->info : NULL;
}

static const swz_reading *read_watched(const Breakpoint *watch, Registers *registers)
{
    return read_register(registers, registers->job->scratch, watch->info.name, true);
}

void refresh_watches(Breakpoints *breakpoints, Registers *registers)
{
    FOR_EACH (Breakpoint *, item, &breakpoints->list)
        if ((*item)->info.name)
            keep_value(*item, read_watched(*item, registers));
}

static void add_hit(Arena *arena, Hits *hits, swz_hit hit)
{
    LIST_PUSH(arena, hits, arena_copy(arena, &hit, sizeof hit));
}

static bool check_watch(Breakpoint *watch, Registers *registers, Arena *arena, Hits *hits)
{
    const swz_reading *before = watch->value, *now = read_watched(watch, registers);
    bool is_comparable = before && now && now->count == before->count;
    bool has_changed = is_comparable && memcmp(now->words, before->words, now->count * sizeof(uint32_t)) != 0;
    if (has_changed)
        add_hit(arena, hits, (swz_hit){&watch->info, copy_reading(arena, before), copy_reading(arena, now)});
    if (!is_comparable || has_changed ||
        memcmp(now->types, before->types, now->count * sizeof(swz_type)) != 0)
        keep_value(watch, now);
    return has_changed;
}

uint32_t check_breakpoints(Breakpoints *breakpoints, Registers *registers, const swz_step *step, Arena *arena,
                           Hits *hits)
{
    // A new invocation's values are no change from the last one's.
    if (step->number == 0)
        refresh_watches(breakpoints, registers);
    uint32_t reasons = 0;
    FOR_EACH (Breakpoint *, item, &breakpoints->list) {
        const swz_breakpoint *info = &(*item)->info;
        if (info->name) {
            reasons |= check_watch(*item, registers, arena, hits) ? SWZ_PAUSE_WATCH : 0;
        } else if (step->kind == SWZ_STEP_BEFORE && step->line == info->line && !step->is_included) {
            add_hit(arena, hits, (swz_hit){.breakpoint = info});
            reasons |= SWZ_PAUSE_BREAKPOINT;
        }
    }
    return reasons;
}

// The SWZ_STOP_ON_ bits of what an access holds.
static uint32_t non_finite_in(const swz_access *access)
{
    uint32_t found = 0, width = access->type == SWZ_TYPE_DOUBLE ? 2 : 1;
    for (uint32_t i = 0; i < COMPONENTS && (width == 2 || access->type == SWZ_TYPE_FLOAT); i += width) {
        union {
            float narrow;
            double wide;
        } value;
        memcpy(&value, &access->words[i], width * sizeof(uint32_t));
        double number = width == 2 ? value.wide : (double)value.narrow;
        if (access->mask >> i & 1)
            found |= isnan(number) ? SWZ_STOP_ON_NAN : isinf(number) ? SWZ_STOP_ON_INFINITY : 0;
    }
    return found;
}

uint32_t non_finite_produced(const swz_invocation *invocation)
{
    uint32_t produced = 0;
    const swz_access *access;
    for (size_t i = 0; (access = swz_invocation_writes(invocation, i)); i++)
        produced |= non_finite_in(access);
    for (size_t i = 0; (access = swz_invocation_reads(invocation, i)); i++)
        produced &= ~non_finite_in(access);
    return produced;
}
