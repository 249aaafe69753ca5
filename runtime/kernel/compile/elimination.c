/* A greedy elimination order of a graph, which is a tree decomposition in another form.
 *
 * In: `vertices`, `cliques` (rows of vertices), `by_fill` (else by degree), `widest`, and
 * `weights`: the logarithm of each vertex's number of values.
 * Out: `order`, and for each vertex in it a row of its neighbours when it went (`starts`,
 * `items`). The order ends early once the next vertex has more than `widest`, or at a limit. */
#include <stdlib.h>

#include "../base/rows.h"
#include "routine.h"

#define WIDEST_EXACT_FILL 96 /* beyond it, every pair of neighbours is taken to be missing */
#define GONE UINT64_MAX

typedef LIST(uint32_t) Vertices;

typedef struct {
    Vertices *neighbours;
    uint64_t *marks, mark;
    /* A tournament: leaf `count + v` is vertex v's score above its number; entry 1 is the least. */
    uint64_t *ranks;
    const uint32_t *weights;
    uint32_t count;
    bool by_fill;
    Control *control;
} Graph;

static void mark_around(Graph *graph, uint32_t vertex) {
    const Vertices *around = &graph->neighbours[vertex];
    graph->marks[vertex] = ++graph->mark;
    for (size_t i = 0; i < around->count; i++) graph->marks[around->items[i]] = graph->mark;
    graph->control->steps += around->count / 2;
}

/* Adds the vertices that are not marked. False means no memory. */
static bool connect(Graph *graph, uint32_t vertex, const uint32_t *others, size_t count) {
    graph->control->steps += count / 2;
    for (size_t i = 0; i < count; i++) {
        if (graph->marks[others[i]] == graph->mark) continue;
        graph->marks[others[i]] = graph->mark;
        if (!LIST_PUSH(graph->neighbours[vertex], others[i])) return false;
    }
    return true;
}

static void set_rank(Graph *graph, uint32_t vertex, uint64_t rank) {
    uint64_t *ranks = graph->ranks;
    size_t place = (size_t)graph->count + vertex;
    for (ranks[place] = rank; place /= 2;)
        ranks[place] = ranks[2 * place + (ranks[2 * place + 1] < ranks[2 * place])];
    graph->control->steps += 10;
}

static void rescore(Graph *graph, uint32_t vertex) {
    const Vertices *around = &graph->neighbours[vertex];
    const uint32_t *weights = graph->weights;
    uint64_t degree = 0;
    for (size_t i = 0; i < around->count; i++) degree += weights[around->items[i]];
    uint64_t score = degree;
    bool exact = around->count <= WIDEST_EXACT_FILL;
    if (graph->by_fill && exact) mark_around(graph, vertex);
    for (size_t i = 0; graph->by_fill && i < around->count; i++) {
        const Vertices *next = &graph->neighbours[around->items[i]];
        uint64_t missing = degree - weights[around->items[i]] + (exact ? weights[vertex] : 0);
        for (size_t j = 0; exact && j < next->count; j++)
            missing -= graph->marks[next->items[j]] == graph->mark ? weights[next->items[j]] : 0;
        score += 32 * missing * weights[around->items[i]];
        graph->control->steps += exact ? next->count / 4 : 0;
    }
    set_rank(graph, vertex, (score < INT32_MAX ? score : INT32_MAX) << 32 | vertex);
}

static bool eliminate(Graph *graph, uint32_t vertex) {
    const Vertices *around = &graph->neighbours[vertex];
    set_rank(graph, vertex, GONE);
    for (size_t i = 0; i < around->count; i++) {
        Vertices *next = &graph->neighbours[around->items[i]];
        size_t place = 0;
        while (next->items[place] != vertex) place++;
        next->items[place] = next->items[--next->count];
        mark_around(graph, around->items[i]);
        if (!connect(graph, around->items[i], around->items, around->count)) return false;
    }
    for (size_t i = 0; i < around->count; i++) rescore(graph, around->items[i]);
    return true;
}

static bool order_vertices(Graph *graph, Rows cliques, Rows holding, size_t widest, Vertices *order,
                           Vertices *starts, Vertices *items) {
    if (!LIST_PUSH(*starts, 0)) return false;
    for (uint32_t vertex = 0; vertex < graph->count && !must_stop(graph->control); vertex++) {
        mark_around(graph, vertex);
        for (uint32_t i = 0; i < row_length(holding, vertex); i++) {
            uint32_t clique = row_of(holding, vertex)[i];
            if (!connect(graph, vertex, row_of(cliques, clique), row_length(cliques, clique)))
                return false;
        }
    }
    for (uint32_t vertex = 0; vertex < graph->count && !must_stop(graph->control); vertex++)
        rescore(graph, vertex);
    while (order->count < graph->count && !must_stop(graph->control)) {
        uint32_t vertex = (uint32_t)graph->ranks[1];
        const Vertices *around = &graph->neighbours[vertex];
        if (around->count > widest) break;
        for (size_t i = 0; i < around->count; i++)
            if (!LIST_PUSH(*items, around->items[i])) return false;
        if (!LIST_PUSH(*order, vertex) || !LIST_PUSH(*starts, (uint32_t)items->count) ||
            !eliminate(graph, vertex))
            return false;
    }
    return true;
}

void eliminate_vertices(Tables input, Output *output, Arena *scratch, Control *control) {
    uint32_t count = (uint32_t)tables_number(input, "vertices", 1, MAX_VARIABLES);
    Rows cliques = tables_rows(input, "cliques", count);
    size_t widest = (size_t)tables_number(input, "widest", 0, INT32_MAX);
    Graph graph = {.neighbours = TAKE(scratch, Vertices, count),
                   .marks = TAKE(scratch, uint64_t, count),
                   .ranks = TAKE(scratch, uint64_t, 2 * (size_t)count),
                   .weights = tables_indices(input, "weights", 256, &count),
                   .count = count,
                   .by_fill = tables_number(input, "by_fill", 0, 1),
                   .control = control};
    Rows holding = rows_transpose(cliques, count, scratch);
    if (!tables_ok(input) || scratch->failed) return;
    Vertices order = {0}, starts = {0}, items = {0};
    if (!order_vertices(&graph, cliques, holding, widest, &order, &starts, &items))
        stop_for_memory(control);
    OUTPUT_LIST(output, "order", TABLE_INT32, order);
    OUTPUT_LIST(output, "starts", TABLE_INT32, starts);
    OUTPUT_LIST(output, "items", TABLE_INT32, items);
    for (uint32_t vertex = 0; vertex < count; vertex++) free(graph.neighbours[vertex].items);
    free(order.items);
    free(starts.items);
    free(items.items);
}
