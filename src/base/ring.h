// Doubly linked rings, whose links lie inside their items. One link of a ring, in no item, stands for it.
#pragma once

#include "base/bits.h"

typedef struct Ring {
    struct Ring *previous, *next;
} Ring;

#define RING_OWNER(link, type, member) ((type *)((char *)(link)-offsetof(type, member)))

static inline void ring_init(Ring *link)
{
    *link = (Ring){link, link};
}

static inline bool ring_is_alone(const Ring *link)
{
    return link->next == link;
}

static inline void ring_insert_after(Ring *place, Ring *link)
{
    *link = (Ring){place, place->next};
    place->next->previous = link;
    place->next = link;
}

// Leaves the link alone, in a ring of its own.
static inline void ring_remove(Ring *link)
{
    link->previous->next = link->next;
    link->next->previous = link->previous;
    ring_init(link);
}
