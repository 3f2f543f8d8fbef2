#include "base/arena.h"

#include "base/cpu.h"

#include <stdlib.h>
#include <swizzle/core.h>

enum { VECTOR_ALIGNMENT = 64, ITEM_ALIGNMENT = 16, SMALLEST_CHUNK = 8 << 10, LARGEST_CHUNK = 1 << 20 };

// AddressSanitizer sees only whole chunks, unless it is told of the gaps between what they hold.
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HAS_ADDRESS_SANITIZER
#endif
#endif
#if defined(HAS_ADDRESS_SANITIZER) || defined(__SANITIZE_ADDRESS__)
#include <sanitizer/asan_interface.h>
enum { GAP = ITEM_ALIGNMENT };
#else
enum { GAP = 0 };
#define ASAN_POISON_MEMORY_REGION(memory, bytes) ((void)(memory), (void)(bytes))
#define ASAN_UNPOISON_MEMORY_REGION(memory, bytes) ((void)(memory), (void)(bytes))
#endif

typedef struct ArenaChunk {
    _Alignas(ITEM_ALIGNMENT) struct ArenaChunk *previous;
} ArenaChunk;

typedef struct ArenaCleanup {
    struct ArenaCleanup *previous;
    void (*cleanup)(void *item);
    void *item;
} ArenaCleanup;

void *allocator_allocate(const Allocator *allocator, size_t bytes)
{
    if (!allocator->allocate)
        return malloc(bytes);
    FloatMode callers_mode = float_environment_enter();
    void *memory = allocator->allocate(allocator->user, bytes);
    float_environment_restore(callers_mode);
    return memory;
}

void allocator_release(const Allocator *allocator, void *memory)
{
    if (!allocator->release) {
        free(memory);
        return;
    }
    FloatMode callers_mode = float_environment_enter();
    allocator->release(allocator->user, memory);
    float_environment_restore(callers_mode);
}

// Only free lifts this again, so the caller's own memory is left alone.
static void forbid(const Allocator *allocator, void *memory, size_t bytes)
{
    if (!allocator->allocate)
        ASAN_POISON_MEMORY_REGION(memory, bytes);
}

// The byte before the aligned block says how far back the real one starts.
void *memory_allocate(const Allocator *allocator, size_t bytes)
{
    uint8_t *raw = bytes < SIZE_MAX / 2 ? allocator_allocate(allocator, bytes + VECTOR_ALIGNMENT) : NULL;
    if (!raw)
        return NULL;
    uint8_t *aligned = raw + VECTOR_ALIGNMENT - (uintptr_t)raw % VECTOR_ALIGNMENT;
    aligned[-1] = (uint8_t)(aligned - raw);
    forbid(allocator, aligned + bytes, VECTOR_ALIGNMENT - aligned[-1]);
    return memset(aligned, 0, bytes);
}

void memory_release(const Allocator *allocator, void *memory)
{
    uint8_t *aligned = memory;
    if (aligned)
        allocator_release(allocator, aligned - aligned[-1]);
}

static _Noreturn void out_of_memory(Arena *arena)
{
    longjmp(*arena->escape, SWZ_ERROR_MEMORY);
}

static char *add_chunk(Arena *arena, size_t bytes)
{
    ArenaChunk *chunk = allocator_allocate(&arena->allocator, sizeof *chunk + bytes);
    if (!chunk)
        out_of_memory(arena);
    chunk->previous = arena->chunks;
    arena->chunks = chunk;
    arena->total += bytes;
    return (char *)(chunk + 1);
}

void *arena_allocate_uncleared(Arena *arena, size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        out_of_memory(arena);
    size_t taken = round_up(MAX(bytes, 1), ITEM_ALIGNMENT) + GAP;
    if (!arena->next || taken > (size_t)(arena->end - arena->next)) {
        size_t chunk_size = MIN(MAX(arena->total, (size_t)SMALLEST_CHUNK), (size_t)LARGEST_CHUNK);
        if (taken > chunk_size / 2)
            return add_chunk(arena, bytes);
        arena->next = add_chunk(arena, chunk_size);
        arena->end = arena->next + chunk_size;
        forbid(&arena->allocator, arena->next, chunk_size);
    }
    ASAN_UNPOISON_MEMORY_REGION(arena->next, bytes);
    arena->next += taken;
    return arena->next - taken;
}

void *arena_allocate(Arena *arena, size_t count, size_t size)
{
    return memset(arena_allocate_uncleared(arena, count, size), 0, count * size);
}

void *arena_copy(Arena *arena, const void *data, size_t bytes)
{
    void *copy = arena_allocate_uncleared(arena, 1, bytes);
    return bytes ? memcpy(copy, data, bytes) : copy;
}

char *arena_string(Arena *arena, const char *text, size_t length)
{
    char *copy = arena_allocate(arena, 1, length + 1);
    return length ? memcpy(copy, text, length) : copy;
}

Arena *arena_child(Arena *parent)
{
    Arena *child = NEW(parent, Arena);
    *child = (Arena){
        .allocator = parent->allocator, .escape = parent->escape, .next_sibling = parent->first_child};
    return parent->first_child = child;
}

void *arena_allocate_with_cleanup(Arena *arena, size_t bytes, void (*cleanup)(void *item))
{
    ArenaCleanup *record = NEW(arena, ArenaCleanup);
    *record = (ArenaCleanup){arena->last_cleanup, cleanup, arena_allocate(arena, 1, bytes)};
    arena->last_cleanup = record;
    return record->item;
}

void arena_release(Arena *arena)
{
    for (Arena *child = arena->first_child; child; child = child->next_sibling)
        arena_release(child);
    for (const ArenaCleanup *record = arena->last_cleanup; record; record = record->previous)
        record->cleanup(record->item);
    // The arena may live inside one of its own chunks.
    Arena old = *arena;
    *arena = (Arena){.allocator = old.allocator, .escape = old.escape, .next_sibling = old.next_sibling};
    while (old.chunks) {
        ArenaChunk *previous = old.chunks->previous;
        allocator_release(&old.allocator, old.chunks);
        old.chunks = previous;
    }
}

void *list_grow(Arena *arena, void *items, uint32_t *capacity, size_t item_size)
{
    if (*capacity > UINT32_MAX / 2)
        out_of_memory(arena);
    uint32_t larger = *capacity ? *capacity * 2 : 8;
    void *moved = arena_allocate_uncleared(arena, larger, item_size);
    if (*capacity)
        memcpy(moved, items, *capacity * item_size);
    *capacity = larger;
    return moved;
}
