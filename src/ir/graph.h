// Finds what can be reached in a directed graph, in linear time.
#pragma once

#include "base/arena.h"

typedef struct GraphEdge {
    uint32_t to, next;
} GraphEdge;

typedef struct Graph {
    Arena *arena;
    uint32_t *first_edge; // of each node, plus one
    LIST(GraphEdge) edges;
    bool *reached;
    LIST(uint32_t) pending;
} Graph;

Graph graph_create(Arena *arena, uint32_t nodes);
void graph_link(Graph *graph, uint32_t from, uint32_t to);
void graph_start_at(Graph *graph, uint32_t node);
// Sets `reached` for all that the starting nodes lead to.
void graph_flood(Graph *graph);
