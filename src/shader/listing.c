#include "shader/listing.h"

#include "text/print.h"

#include <stdatomic.h>

typedef struct Listing {
    Arena arena;
    Source source;
    uint32_t *lines;            // of each instruction, or 0
    LIST(uint32_t) line_starts; // where the first word of each line is
} Listing;

typedef struct ListingBuild {
    const Program *program;
    Listing *listing;
} ListingBuild;

void print_program(Task *task, const Program *program, swz_listing_style style, Text *text, uint32_t *lines)
{
    (is_sm4(program->version) ? print_sm4 : print_sm1)(task, program, style, text, lines);
}

const char *instruction_text(Task *task, const Program *program, const Instruction *instruction, int operand)
{
    Text text = {.arena = &task->scratch};
    if (is_sm4(program->version))
        print_sm4_part(task, program, instruction, operand, &text);
    else
        print_sm1_part(program, instruction, operand, &text);
    while (text.length && text.data[text.length - 1] == ' ')
        text.data[--text.length] = '\0';
    return text_string(&text);
}

Location instruction_location(const Program *program, const Instruction *instruction)
{
    Location where = listed_location(instruction->where);
    return where.source ? where : (Location){.source = program->where.source};
}

bool is_included(const Program *program, const Instruction *instruction)
{
    return instruction->where.source && instruction->where.source->text != program->where.source->text;
}

static void make_listing(Task *task, void *argument)
{
    ListingBuild *build = argument;
    const Program *program = build->program;
    Listing *listing = build->listing = NEW(task->result, Listing);
    listing->lines = NEW_ARRAY(task->result, uint32_t, program->instructions.count);
    Text text = {.arena = &task->scratch};
    print_program(task, program, SWZ_LISTING_EXACT, &text, listing->lines);

    const char *copy = arena_string(task->result, text.data, text.length);
    listing->source = (Source){.name = program->where.source->name, .text = copy, .size = text.length};
    for (const char *at = copy; *at; at += *at == '\n') {
        at += strspn(at, " ");
        LIST_PUSH(task->result, &listing->line_starts, (uint32_t)(at - copy));
        at += strcspn(at, "\n");
    }
}

// NULL if it cannot be made. Of threads that race, the first to finish gives its listing to all.
static const Listing *get_listing(ListingCache *cache)
{
    Listing *earlier = atomic_load(&cache->listing);
    if (earlier || !cache->program)
        return earlier;
    Arena arena;
    ListingBuild build = {.program = cache->program};
    if (task_run(&cache->allocator, &arena, NULL, make_listing, &build) != SWZ_OK)
        return NULL;
    build.listing->arena = arena;
    if (atomic_compare_exchange_strong(&cache->listing, &earlier, build.listing))
        return build.listing;
    arena_release(&arena);
    return earlier;
}

// How many instructions start at or before the offset.
static uint32_t instructions_up_to(const Program *program, uint32_t offset)
{
    uint32_t low = 0;
    for (uint32_t high = program->instructions.count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (program->instructions.items[middle].where.offset <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static Location locate(Lister *lister, uint32_t offset)
{
    ListingCache *cache = (ListingCache *)lister;
    const Program *program = cache->program;
    uint32_t count = program && offset < program->end.offset ? instructions_up_to(program, offset) : 0;
    const Listing *listing = count ? get_listing(cache) : NULL;
    uint32_t line = listing ? listing->lines[count - 1] : 0;
    if (!line || line > listing->line_starts.count)
        return NOWHERE;
    return (Location){&listing->source, listing->line_starts.items[line - 1], line};
}

void listing_cache_init(ListingCache *cache, const Allocator *allocator)
{
    *cache = (ListingCache){.lister = {locate}, .allocator = *allocator};
}

const char *listing_cache_text(ListingCache *cache)
{
    const Listing *listing = get_listing(cache);
    return listing ? listing->source.text : NULL;
}

void listing_cache_release(ListingCache *cache)
{
    Listing *listing = atomic_exchange(&cache->listing, NULL);
    if (listing)
        arena_release(&listing->arena);
}
