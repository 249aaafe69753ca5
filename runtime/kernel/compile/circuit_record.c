/* The counting DPLL search, with components and caching, recorded as a decision-DNNF.
 * It follows Huang and Darwiche, "The language of search" (2007).
 *
 * In: `variables`, `clauses`, `levels` and `scoring` (circuit_decision.h), `memory` in bytes.
 * Out: `starts` and `items`, the rows of circuit/nodes.h. If it gives up, only `progress`:
 * the share of the search tree behind it. */
#include <stdlib.h>
#include <string.h>

#include "../heap/interner.h"
#include "circuit_decision.h"
#include "routine.h"

#define FALSE_NODE UINT32_MAX
#define MAX_NODES (1u << 30)
#define LONGEST_SPLICE 256 /* a longer lone branch is shared, not copied into each parent */
#define LOOKUP_STEPS 25    /* a cache miss or two */

/* One decision of the search, and the branch of it that is being recorded. */
typedef struct {
    SubComponent sub;
    uint32_t cache_id, trail_count;
    Var variable;
    bool second_branch, failed;
    size_t first_child, next_child, pool_count; /* in the sub-components */
    size_t node_start, branch_start;            /* in the pending items */
} Frame;

typedef struct {
    Residual residual;
    SubComponents subs;
    Decider decider;
    Interner cache, nodes; /* a node is the length of its first branch, then both branches' items */
    LIST(uint32_t) cached_nodes, pending;
    LIST(Frame) frames;
    uint32_t variable_count;
    Control *control;
} Recorder;

static inline Frame *top(Recorder *r) { return &r->frames.items[r->frames.count - 1]; }

/* Here and below, false means no memory. */
static bool open_branch(Recorder *r, bool consistent) {
    Frame *frame = top(r);
    frame->branch_start = r->pending.count;
    frame->next_child = frame->first_child;
    frame->failed = !consistent;
    if (frame->failed) return true;
    if (!sub_components_split(&r->subs, frame->sub, &r->residual, r->control) ||
        !LIST_RESERVE(r->pending, frame->sub.variable_count))
        return false;
    for (uint32_t i = frame->trail_count; i < r->residual.trail_count; i++)
        r->pending.items[r->pending.count++] = r->residual.trail[i];
    for (uint32_t i = 0; i < r->subs.loose_count; i++)
        r->pending.items[r->pending.count++] = 2 * r->variable_count + r->subs.loose[i];
    return true;
}

static bool decide(Recorder *r) {
    r->control->nodes++;
    residual_assign(&r->residual, lit_of(top(r)->variable, !top(r)->second_branch));
    return open_branch(r, residual_propagate(&r->residual, r->control));
}

static bool push_frame(Recorder *r, SubComponent sub, uint32_t cache_id, Var variable) {
    Frame frame = {.sub = sub,
                   .cache_id = cache_id,
                   .trail_count = r->residual.trail_count,
                   .variable = variable,
                   .first_child = r->subs.stack.count,
                   .pool_count = r->subs.pool.count,
                   .node_start = r->pending.count};
    return LIST_PUSH(r->frames, frame) && LIST_PUSH(r->pending, 0);
}

static bool add_child(Recorder *r, uint32_t node) {
    top(r)->failed = node == FALSE_NODE;
    if (top(r)->failed) return true;
    uint32_t length;
    const uint32_t *run = interned_run(&r->nodes, node, &length);
    if (run[0] != length - 1 || length > LONGEST_SPLICE)
        return LIST_PUSH(r->pending, 3 * r->variable_count + node);
    if (!LIST_RESERVE(r->pending, run[0])) return false;
    memcpy(r->pending.items + r->pending.count, run + 1, run[0] * sizeof *run);
    r->pending.count += run[0];
    return true;
}

static bool visit_child(Recorder *r) {
    SubComponent sub = r->subs.stack.items[top(r)->next_child++];
    uint32_t id = intern(&r->cache, r->subs.key, sub_key(&r->subs, sub, &r->residual));
    r->control->steps += LOOKUP_STEPS + (sub.variable_count + sub.clause_count) / 2;
    if (id < r->cached_nodes.count) return add_child(r, r->cached_nodes.items[id]);
    Var variable = decide_in_sub(&r->decider, &r->subs, sub, &r->residual, r->control);
    return id != NO_ID && LIST_PUSH(r->cached_nodes, FALSE_NODE) &&
           push_frame(r, sub, id, variable) && decide(r);
}

static int compare_items(const void *one, const void *other) {
    uint32_t a = *(const uint32_t *)one, b = *(const uint32_t *)other;
    return (a > b) - (a < b);
}

/* Sorts the branch, so that equal nodes are stored once however they were reached. */
static void close_branch(Recorder *r) {
    Frame *frame = top(r);
    if (frame->failed) r->pending.count = frame->branch_start;
    uint32_t length = (uint32_t)(r->pending.count - frame->branch_start);
    qsort(r->pending.items + frame->branch_start, length, sizeof(uint32_t), compare_items);
    r->control->steps += 4 * length;
    if (!r->pending.items[frame->node_start]) r->pending.items[frame->node_start] = length;
    residual_undo(&r->residual, frame->trail_count, r->control);
    r->subs.stack.count = frame->first_child;
    r->subs.pool.count = frame->pool_count;
}

static bool close_node(Recorder *r, uint32_t *node) {
    size_t start = r->frames.items[--r->frames.count].node_start;
    uint32_t length = (uint32_t)(r->pending.count - start);
    r->pending.count = start;
    r->control->steps += LOOKUP_STEPS;
    *node = length == 1 ? FALSE_NODE : intern(&r->nodes, r->pending.items + start, length);
    return length == 1 || *node < MAX_NODES;
}

static size_t bytes_used(const Recorder *r) {
    return interner_bytes(&r->cache) + interner_bytes(&r->nodes) +
           (r->subs.pool.count + r->pending.count + r->cached_nodes.count) * sizeof(uint32_t);
}

/* Leaves frames behind if it gives up. */
static bool search(Recorder *r, size_t memory, uint32_t *root) {
    if (!push_frame(r, r->subs.stack.items[0], NO_ID, 0) ||
        !open_branch(r, residual_enforce_all(&r->residual, r->control)))
        return false;
    while (!must_stop(r->control) && bytes_used(r) <= memory) {
        Frame *frame = top(r);
        if (!frame->failed && frame->next_child < r->subs.stack.count) {
            if (!visit_child(r)) return false;
            continue;
        }
        close_branch(r);
        if (r->frames.count == 1) return close_node(r, root);
        if (!frame->second_branch) {
            frame->second_branch = true;
            if (!decide(r)) return false;
        } else {
            uint32_t *node = &r->cached_nodes.items[frame->cache_id];
            if (!close_node(r, node) || !add_child(r, *node)) return false;
        }
    }
    return true;
}

static double progress_of(const Recorder *r) {
    double behind = 0, share = 1;
    for (size_t depth = 1; depth < r->frames.count; depth++) {
        share /= 2;
        if (r->frames.items[depth].second_branch) behind += share;
    }
    return behind;
}

/* Writes the nodes that the root reaches; children come before their parents already. */
static void write_circuit(Recorder *r, uint32_t root, Output *output, Arena *scratch) {
    uint32_t first_node = 3 * r->variable_count, end = root + 1, length, rows = 0, total = 0;
    uint32_t *numbers = TAKE(scratch, uint32_t, end);
    uint32_t *starts = TAKE(scratch, uint32_t, 2 * (size_t)end + 3);
    uint32_t *items = TAKE(scratch, uint32_t, r->nodes.items.count);
    if (scratch->failed) return;
    for (uint32_t node = end; node--;) {
        if (node != root && !numbers[node]) continue;
        numbers[node] = true;
        const uint32_t *run = interned_run(&r->nodes, node, &length);
        for (uint32_t i = 1; i < length; i++)
            if (run[i] >= first_node) numbers[run[i] - first_node] = true;
    }
    for (uint32_t node = 0; node < end; node++) {
        if (!numbers[node]) continue;
        numbers[node] = first_node + rows / 2;
        const uint32_t *run = interned_run(&r->nodes, node, &length);
        starts[++rows] = total + run[0];
        for (uint32_t i = 1; i < length; i++)
            items[total++] = run[i] >= first_node ? numbers[run[i] - first_node] : run[i];
        starts[++rows] = total;
    }
    output_array(output, "starts", TABLE_INT32, starts, ((size_t)rows + 1) * sizeof *starts);
    output_array(output, "items", TABLE_INT32, items, (size_t)total * sizeof *items);
}

void record_circuit(Tables input, Output *output, Arena *scratch, Control *control) {
    uint32_t count = (uint32_t)tables_number(input, "variables", 1, MAX_VARIABLES);
    Recorder r = {.variable_count = count, .control = control};
    Rows clauses = tables_rows(input, "clauses", 2 * count);
    size_t memory = (size_t)tables_number(input, "memory", 0, INT32_MAX);
    r.decider.scoring = (Scoring)tables_number(input, "scoring", 0, SCORING_COUNT - 1);
    r.decider.levels = tables_indices(input, "levels", UINT32_MAX, &count);
    r.decider.weights = TAKE(scratch, float, 2 * (size_t)count);
    r.decider.deeper = TAKE(scratch, float, 2 * (size_t)count);
    ClauseIndex index;
    if (!tables_ok(input) || !clause_index_open(&index, clauses, count, scratch) ||
        !residual_attach(&r.residual, &index, scratch))
        return;
    uint32_t root = FALSE_NODE;
    if (!sub_components_open(&r.subs, &index, scratch) || !search(&r, memory, &root)) {
        stop_for_memory(control);
    } else if (r.frames.count) {
        double progress = progress_of(&r);
        output_array(output, "progress", TABLE_DOUBLE, &progress, sizeof progress);
    } else {
        write_circuit(&r, root, output, scratch);
    }
    sub_components_free(&r.subs);
    interner_free(&r.cache);
    interner_free(&r.nodes);
    free(r.cached_nodes.items);
    free(r.pending.items);
    free(r.frames.items);
}
