#include "base/hash_index.h"

uint32_t hash_pair(uint32_t first, uint32_t second)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15u;
    return (uint32_t)((first * golden_ratio ^ second) * golden_ratio >> 32);
}

uint32_t hash_text(const char *text, size_t length)
{
    uint32_t hash = 0;
    for (size_t i = 0; i < length; i++)
        hash = hash_pair(hash, (uint8_t)text[i]);
    return hash;
}

static void link_item(HashIndex *index, uint32_t at)
{
    HashLink *link = &index->links.items[at];
    uint32_t *chain = &index->chains[link->hash % index->links.capacity];
    link->earlier = *chain;
    *chain = at;
}

void hash_index_add(Arena *arena, HashIndex *index, uint32_t hash)
{
    uint32_t first_unlinked = index->links.count, old_capacity = index->links.capacity;
    LIST_PUSH(arena, &index->links, (HashLink){.hash = hash});
    if (index->links.capacity != old_capacity) {
        index->chains = arena_allocate_uncleared(arena, index->links.capacity, sizeof *index->chains);
        for (uint32_t i = 0; i < index->links.capacity; i++)
            index->chains[i] = NO_CANDIDATE;
        first_unlinked = 0;
    }
    for (uint32_t at = first_unlinked; at < index->links.count; at++)
        link_item(index, at);
}

uint32_t hash_index_last(const HashIndex *index, uint32_t hash)
{
    return index->chains ? index->chains[hash % index->links.capacity] : NO_CANDIDATE;
}
