#include "base/pile.h"

enum { ALIGNMENT = 16, SMALLEST_BLOCK = 16 << 10, LARGEST_USUAL_BLOCK = 256 << 10 };

typedef struct PileBlock {
    struct PileBlock *next;
    size_t capacity;
    _Alignas(ALIGNMENT) uint8_t bytes[];
} PileBlock;

// A block that is too small is replaced, so that none lies unused.
static bool open_next_block(Pile *pile, size_t bytes)
{
    PileBlock **place = pile->current ? &pile->current->next : &pile->first, *block = *place;
    if (!block || block->capacity < bytes) {
        size_t capacity =
            MAX(bytes, MIN(MAX(pile->used, (size_t)SMALLEST_BLOCK), (size_t)LARGEST_USUAL_BLOCK));
        PileBlock *larger = memory_allocate(pile->allocator, sizeof *larger + capacity);
        if (!larger)
            return false;
        *larger = (PileBlock){block ? block->next : NULL, capacity};
        memory_release(pile->allocator, block);
        *place = block = larger;
    }
    pile->used += pile->current ? (size_t)(pile->end - pile->next) : 0;
    pile->current = block;
    pile->next = block->bytes;
    pile->end = block->bytes + block->capacity;
    return true;
}

void *pile_take(Pile *pile, size_t bytes)
{
    bytes = round_up(bytes, ALIGNMENT);
    if ((!pile->current || bytes > (size_t)(pile->end - pile->next)) && !open_next_block(pile, bytes))
        return NULL;
    pile->used += bytes;
    pile->next += bytes;
    return pile->next - bytes;
}

void *pile_copy(Pile *pile, const void *data, size_t bytes)
{
    void *copy = pile_take(pile, bytes);
    return copy && bytes ? memcpy(copy, data, bytes) : copy;
}

void *pile_copy_if_changed(Pile *pile, const void *data, size_t bytes, const void *earlier)
{
    return earlier && (!bytes || memcmp(data, earlier, bytes) == 0) ? (void *)earlier
                                                                    : pile_copy(pile, data, bytes);
}

void pile_empty(Pile *pile)
{
    *pile = (Pile){.allocator = pile->allocator, .first = pile->first};
}

void pile_release(Pile *pile)
{
    for (PileBlock *block = pile->first, *next; block; block = next) {
        next = block->next;
        memory_release(pile->allocator, block);
    }
    *pile = (Pile){.allocator = pile->allocator};
}
