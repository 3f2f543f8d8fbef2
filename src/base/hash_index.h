// Finds the items of a list by their hash. The caller compares each candidate, as hashes may collide.
#pragma once

#include "base/arena.h"

typedef struct HashLink {
    uint32_t hash;
    uint32_t earlier; // the candidate before this one
} HashLink;

// Empty when zeroed.
typedef struct HashIndex {
    LIST(HashLink) links; // one for each item
    uint32_t *chains;     // as many as there is room for links
} HashIndex;

#define NO_CANDIDATE UINT32_MAX

uint32_t hash_pair(uint32_t first, uint32_t second);
uint32_t hash_text(const char *text, size_t length);

// For the list's next item.
void hash_index_add(Arena *arena, HashIndex *index, uint32_t hash);

uint32_t hash_index_last(const HashIndex *index, uint32_t hash);

// `at` is each candidate's position in the list, from the last to the first.
#define FOR_EACH_CANDIDATE(at, index, hash)                              \
    for (uint32_t at = hash_index_last(index, hash); at != NO_CANDIDATE; \
         at = (index)->links.items[at].earlier)
