#include "minimum_cut.h"

#include <string.h>

#define UNREACHED UINT32_MAX

/* Nodes are variables. An arc is a place in the occurrence rows: those of a variable's two
 * literals lie side by side. */
struct MinimumCut {
    const EasyPart *part;
    const Residual *residual;
    Cost *excess; /* positive at a source, negative at a sink */
    Cost *flow;   /* along each clause, from premise to conclusion */
    uint32_t *level, *next_arc;
    Var *queue, *path;
};

MinimumCut *minimum_cut_attach(const EasyPart *part, Arena *arena) {
    MinimumCut *cut = TAKE(arena, MinimumCut, 1);
    if (!cut) return NULL;
    cut->part = part;
    cut->excess = TAKE(arena, Cost, part->end);
    cut->flow = TAKE(arena, Cost, part->clauses.count);
    cut->level = TAKE(arena, uint32_t, part->end);
    cut->next_arc = TAKE(arena, uint32_t, part->end);
    cut->queue = TAKE(arena, Var, part->end);
    cut->path = TAKE(arena, Var, part->end);
    return arena->failed ? NULL : cut;
}

static uint32_t first_arc(const EasyPart *part, Var var) {
    return part->occurrences.starts[2 * var];
}

static bool is_forward(const EasyPart *part, Var from, uint32_t arc) {
    return (arc < part->occurrences.starts[2 * from + 1]) == bit_get(part->complemented, from);
}

/* Where the arc leads, or `from` if it can carry nothing. */
static Var follow(const MinimumCut *cut, Var from, uint32_t arc) {
    const EasyPart *part = cut->part;
    uint32_t clause = part->occurrences.items[arc];
    if (!residual_is_open(cut->residual, clause) || row_length(part->clauses, clause) != 2 ||
        !(cut->flow[clause] || is_forward(part, from, arc)))
        return from;
    const Lit *ends = row_of(part->clauses, clause);
    return var_of(ends[0]) ^ var_of(ends[1]) ^ from;
}

/* Levels by distance from the sources. Says whether a sink is in reach. */
static bool find_levels(MinimumCut *cut, Control *control) {
    const EasyPart *part = cut->part;
    uint32_t count = 0;
    bool sink_in_reach = false;
    for (Var var = part->first; var < part->end; var++) {
        cut->next_arc[var] = first_arc(part, var);
        cut->level[var] = cut->excess[var] > 0 ? 0 : UNREACHED;
        if (cut->excess[var] > 0) cut->queue[count++] = var;
    }
    control->steps += part->end - part->first;
    for (uint32_t i = 0; i < count; i++) {
        Var from = cut->queue[i];
        sink_in_reach |= cut->excess[from] < 0;
        for (uint32_t arc = first_arc(part, from); arc < first_arc(part, from + 1); arc++) {
            Var to = follow(cut, from, arc);
            if (cut->level[to] != UNREACHED) continue;
            cut->level[to] = cut->level[from] + 1;
            cut->queue[count++] = to;
        }
        control->steps += first_arc(part, from + 1) - first_arc(part, from);
    }
    return sink_in_reach;
}

/* Sends all that fits along the path, whose nodes each leave by their next arc. */
static Cost augment(MinimumCut *cut, uint32_t length) {
    const EasyPart *part = cut->part;
    Var source = cut->path[0], sink = cut->path[length];
    Cost amount = cut->excess[source];
    if (-cut->excess[sink] < amount) amount = -cut->excess[sink];
    for (uint32_t i = 0; i < length; i++) {
        uint32_t arc = cut->next_arc[cut->path[i]];
        Cost flow = cut->flow[part->occurrences.items[arc]];
        if (flow < amount && !is_forward(part, cut->path[i], arc)) amount = flow;
    }
    for (uint32_t i = 0; i < length; i++) {
        uint32_t arc = cut->next_arc[cut->path[i]];
        cut->flow[part->occurrences.items[arc]] +=
            is_forward(part, cut->path[i], arc) ? amount : -amount;
    }
    cut->excess[source] -= amount;
    cut->excess[sink] += amount;
    return amount;
}

/* One source's share of a blocking flow. It serves sinks at every level, which saves phases. */
static Cost drain(MinimumCut *cut, Var source, Control *control) {
    Cost sent = 0;
    uint32_t length = 0;
    cut->path[0] = source;
    while (cut->excess[source] > 0 && !must_stop(control)) {
        Var from = cut->path[length];
        control->steps++;
        if (cut->excess[from] < 0) {
            sent += augment(cut, length);
            control->steps += length;
            length = 0;
        } else if (cut->next_arc[from] < first_arc(cut->part, from + 1)) {
            Var to = follow(cut, from, cut->next_arc[from]);
            if (cut->level[to] == length + 1)
                cut->path[++length] = to;
            else
                cut->next_arc[from]++;
        } else if (length) {
            cut->next_arc[cut->path[--length]]++;
        } else {
            break;
        }
    }
    return sent;
}

Cost minimum_cut_solve(MinimumCut *cut, EasyInstance instance, Control *control) {
    const EasyPart *part = cut->part;
    cut->residual = instance.residual;
    memset(cut->flow, 0, part->clauses.count * sizeof *cut->flow);
    for (Var var = part->first; var < part->end; var++) {
        Cost penalty =
            residual_is_free(instance.residual, lit_of(var, true)) ? instance.penalties[var] : 0;
        bool head_is_true = bit_get(instance.values, var) != bit_get(part->complemented, var);
        cut->excess[var] = head_is_true ? penalty : -penalty;
    }
    control->steps += part->clauses.count / 4 + 2 * (part->end - part->first);

    Cost sent = 0;
    while (find_levels(cut, control) && !must_stop(control)) {
        for (Var var = part->first; var < part->end; var++) sent += drain(cut, var, control);
        if (sent >= instance.too_dear) return NO_COST;
    }
    /* What the sources reach is a closure, even before the flow is complete. */
    Cost paid = 0;
    for (Var var = part->first; var < part->end; var++) {
        bool value = (cut->level[var] != UNREACHED) != bit_get(part->complemented, var);
        if (value == bit_get(instance.values, var) ||
            !residual_is_free(instance.residual, lit_of(var, true)))
            continue;
        bit_put(instance.values, var, value);
        paid += instance.penalties[var];
    }
    return paid < instance.too_dear ? paid : NO_COST;
}
