#include "ir/graph.h"

Graph graph_create(Arena *arena, uint32_t nodes)
{
    uint32_t edges = nodes * 3; // seldom more
    return (Graph){
        .arena = arena,
        .first_edge = NEW_ARRAY(arena, uint32_t, nodes),
        .edges = {.items = arena_allocate_uncleared(arena, edges, sizeof(GraphEdge)), .capacity = edges},
        .reached = NEW_ARRAY(arena, bool, nodes)};
}

void graph_link(Graph *graph, uint32_t from, uint32_t to)
{
    LIST_PUSH(graph->arena, &graph->edges, (GraphEdge){to, graph->first_edge[from]});
    graph->first_edge[from] = graph->edges.count;
}

void graph_start_at(Graph *graph, uint32_t node)
{
    if (!graph->reached[node])
        LIST_PUSH(graph->arena, &graph->pending, node);
    graph->reached[node] = true;
}

void graph_flood(Graph *graph)
{
    while (graph->pending.count) {
        uint32_t node = graph->pending.items[--graph->pending.count];
        for (uint32_t edge = graph->first_edge[node]; edge; edge = graph->edges.items[edge - 1].next)
            graph_start_at(graph, graph->edges.items[edge - 1].to);
    }
}
