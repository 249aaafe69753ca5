#include "minimum_cost_flow.h"

/* Prices stay within the total cost and distances within twice that, so both fit. A sum on the
 * way may wrap round, and the result is still exact. */
typedef uint64_t Length;

#define OUTSIDE UINT32_MAX /* the far end of an arc that meets no second open clause */
#define FAR UINT64_MAX

typedef struct {
    Length price, distance;
    uint32_t true_count, heap_place;
    Var reached_by;
    bool gains; /* the path so far gives it a true literal; otherwise it needs one */
    bool settled;
} Node;

struct MinimumCostFlow {
    const EasyPart *part;
    EasyInstance instance;
    Node *nodes;
    uint32_t *heap, heap_count;
    uint32_t *reached, reached_count;
};

/* Where the best path so far ends: at a clause, perhaps with one more flip that leads outside. */
typedef struct {
    Length distance;
    uint32_t clause;
    Lit last_flip;
} End;

MinimumCostFlow *minimum_cost_flow_attach(const EasyPart *part, Arena *arena) {
    MinimumCostFlow *flow = TAKE(arena, MinimumCostFlow, 1);
    if (!flow) return NULL;
    flow->part = part;
    flow->nodes = TAKE(arena, Node, part->clauses.count);
    flow->heap = TAKE(arena, uint32_t, part->clauses.count);
    flow->reached = TAKE(arena, uint32_t, part->clauses.count);
    return arena->failed ? NULL : flow;
}

static void heap_put(MinimumCostFlow *flow, uint32_t place, uint32_t clause) {
    flow->heap[place] = clause;
    flow->nodes[clause].heap_place = place;
}

static Length distance_at(const MinimumCostFlow *flow, uint32_t place) {
    return flow->nodes[flow->heap[place]].distance;
}

static void heap_raise(MinimumCostFlow *flow, uint32_t place, uint32_t clause, Control *control) {
    for (; place && distance_at(flow, (place - 1) / 2) > flow->nodes[clause].distance;
         place = (place - 1) / 2, control->steps++)
        heap_put(flow, place, flow->heap[(place - 1) / 2]);
    heap_put(flow, place, clause);
}

static uint32_t heap_take(MinimumCostFlow *flow, Control *control) {
    uint32_t nearest = flow->heap[0], last = flow->heap[--flow->heap_count], place = 0;
    for (uint32_t child; (child = 2 * place + 1) < flow->heap_count; place = child) {
        child +=
            child + 1 < flow->heap_count && distance_at(flow, child + 1) < distance_at(flow, child);
        if (distance_at(flow, child) >= flow->nodes[last].distance) break;
        heap_put(flow, place, flow->heap[child]);
        control->steps++;
    }
    heap_put(flow, place, last);
    return nearest;
}

static bool holds(const MinimumCostFlow *flow, Lit lit) {
    return bit_get(flow->instance.values, var_of(lit)) != is_negated(lit);
}

/* The other open clause of the variable, and the literal that it has there. */
static uint32_t other_end(const MinimumCostFlow *flow, Var var, uint32_t clause, Lit *lit) {
    Rows occurrences = flow->part->occurrences;
    const uint32_t *starts = occurrences.starts + 2 * var;
    for (uint32_t i = starts[0]; i < starts[2]; i++) {
        uint32_t other = occurrences.items[i];
        *lit = lit_of(var, i < starts[1]);
        if (other != clause && residual_is_open(flow->instance.residual, other)) return other;
    }
    return OUTSIDE;
}

static Length flip_cost(const MinimumCostFlow *flow, Var var) {
    Length penalty = (Length)flow->instance.penalties[var];
    bool is_cheap = bit_get(flow->instance.values, var) == bit_get(flow->instance.cheap, var);
    return is_cheap ? penalty : -penalty;
}

static void reach(MinimumCostFlow *flow, uint32_t clause, Length distance, Var by, bool gains,
                  Control *control) {
    Node *node = &flow->nodes[clause];
    if (node->settled || distance >= node->distance) return;
    if (node->distance == FAR) {
        flow->reached[flow->reached_count++] = clause;
        node->heap_place = flow->heap_count++;
    }
    node->distance = distance;
    node->reached_by = by;
    node->gains = gains;
    heap_raise(flow, node->heap_place, clause, control);
}

/* A path may stop at a clause that gains, or that has a true literal to spare. It may go on by a
 * flip that restores the clause's count. */
static void settle(MinimumCostFlow *flow, uint32_t clause, End *end, Control *control) {
    Node *node = &flow->nodes[clause];
    node->settled = true;
    Length base = node->gains ? node->distance + node->price : node->distance - node->price;
    if ((node->gains || node->true_count > 1) && base < end->distance)
        *end = (End){base, clause, NO_LIT};
    const Lit *lits = row_of(flow->part->clauses, clause);
    for (uint32_t i = 0; i < row_length(flow->part->clauses, clause); i++) {
        Var var = var_of(lits[i]);
        control->steps += 2;
        if (holds(flow, lits[i]) != node->gains ||
            !residual_is_free(flow->instance.residual, lit_of(var, true)))
            continue;
        Length distance = base + flip_cost(flow, var);
        Lit there;
        uint32_t other = other_end(flow, var, clause, &there);
        if (other != OUTSIDE) {
            bool gains = !holds(flow, there);
            Length price = flow->nodes[other].price;
            reach(flow, other, gains ? distance - price : distance + price, var, gains, control);
        } else if (distance < end->distance) {
            *end = (End){distance, clause, lits[i]};
        }
    }
}

static void flip(MinimumCostFlow *flow, Var var) {
    Rows occurrences = flow->part->occurrences;
    flow->instance.values[var >> 6] ^= bit_of(var);
    for (Lit lit = 2 * var; lit < 2 * var + 2; lit++)
        for (uint32_t i = 0; i < row_length(occurrences, lit); i++)
            flow->nodes[row_of(occurrences, lit)[i]].true_count += holds(flow, lit) ? 1u : -1u;
}

/* Gives a broken clause a true literal at the least cost, and returns that, or FAR. */
static Length mend(MinimumCostFlow *flow, uint32_t broken, Control *control) {
    End end = {.distance = FAR};
    flow->heap_count = flow->reached_count = 0;
    reach(flow, broken, 0, 0, false, control);
    while (flow->heap_count && distance_at(flow, 0) < end.distance)
        settle(flow, heap_take(flow, control), &end, control);
    if (end.distance == FAR) return FAR;

    if (end.last_flip != NO_LIT) flip(flow, var_of(end.last_flip));
    for (uint32_t clause = end.clause; clause != broken;) {
        Var var = flow->nodes[clause].reached_by;
        Lit there;
        flip(flow, var);
        clause = other_end(flow, var, clause, &there);
    }
    for (uint32_t i = 0; i < flow->reached_count; i++) {
        Node *node = &flow->nodes[flow->reached[i]];
        Length lead = node->settled ? end.distance - node->distance : 0;
        node->price += node->gains ? -lead : lead;
        node->distance = FAR;
        node->settled = false;
    }
    control->steps += 2 * flow->reached_count;
    return end.distance;
}

Cost minimum_cost_flow_solve(MinimumCostFlow *flow, EasyInstance instance, Control *control) {
    Rows clauses = flow->part->clauses;
    flow->instance = instance;
    for (uint32_t clause = 0; clause < clauses.count; clause++) {
        flow->nodes[clause] = (Node){.distance = FAR};
        for (uint32_t i = 0; i < row_length(clauses, clause); i++)
            flow->nodes[clause].true_count += holds(flow, row_of(clauses, clause)[i]);
    }
    control->steps += clauses.count + clauses.starts[clauses.count];

    Cost total = 0;
    for (uint32_t clause = 0; clause < clauses.count; clause++) {
        if (flow->nodes[clause].true_count || !residual_is_open(instance.residual, clause))
            continue;
        Length extra = mend(flow, clause, control);
        if (extra >= (Length)(instance.too_dear - total) || must_stop(control)) return NO_COST;
        total += (Cost)extra;
    }
    return total;
}
