// Memory: the caller's allocator, arenas that are freed whole, and lists that grow in them.
#pragma once

#include "base/bits.h"

#include <setjmp.h>

typedef struct Allocator {
    void *(*allocate)(void *user, size_t bytes); // NULL: malloc and free
    void (*release)(void *user, void *memory);
    void *user;
} Allocator;

// As malloc and free.
void *allocator_allocate(const Allocator *allocator, size_t bytes);
void allocator_release(const Allocator *allocator, void *memory);

// Zeroed and aligned for any vector, or NULL.
void *memory_allocate(const Allocator *allocator, size_t bytes);
void memory_release(const Allocator *allocator, void *memory);

typedef struct Arena {
    Allocator allocator;
    jmp_buf *escape; // where to go when memory runs out: see task.h
    struct ArenaChunk *chunks;
    char *next, *end;
    size_t total;
    struct ArenaCleanup *last_cleanup;
    struct Arena *first_child, *next_sibling;
} Arena;

// Zeroed. Never returns NULL: it leaves through `escape`.
void *arena_allocate(Arena *arena, size_t count, size_t size);
void *arena_allocate_uncleared(Arena *arena, size_t count, size_t size);
void *arena_copy(Arena *arena, const void *data, size_t bytes);
char *arena_string(Arena *arena, const char *text, size_t length);
// For memory to give back early, so that fewer pages are touched. At the latest it goes with `parent`.
Arena *arena_child(Arena *parent);
// A zeroed item that is handed to `cleanup` when the arena is released: after its children, the newest first.
void *arena_allocate_with_cleanup(Arena *arena, size_t bytes, void (*cleanup)(void *item));
// Frees everything. The arena can be used again.
void arena_release(Arena *arena);

#define NEW(arena, type) ((type *)arena_allocate(arena, 1, sizeof(type)))
#define NEW_ARRAY(arena, type, count) ((type *)arena_allocate(arena, count, sizeof(type)))

// A growing array, empty when zeroed. Pushing may move the items.
#define LIST(type)                \
    struct {                      \
        type *items;              \
        uint32_t count, capacity; \
    }

void *list_grow(Arena *arena, void *items, uint32_t *capacity, size_t item_size);

#define LIST_PUSH(arena, list, ...)                                                                    \
    do {                                                                                               \
        if ((list)->count == (list)->capacity)                                                         \
            (list)->items = list_grow(arena, (list)->items, &(list)->capacity, sizeof *(list)->items); \
        (list)->items[(list)->count] = (__VA_ARGS__);                                                  \
        (list)->count++;                                                                               \
    } while (0)

// Gives an empty list room, which is not touched until it is used.
#define LIST_RESERVE(arena, list, room) \
    ((list)->capacity = (room),         \
     (list)->items = arena_allocate_uncleared(arena, (list)->capacity, sizeof *(list)->items))

#define LIST_LAST(list) (&(list)->items[(list)->count - 1])

#define FOR_EACH(type, item, list) \
    for (type *item = (list)->items; item && item < (list)->items + (list)->count; item++)
