#include "descent.h"

#include <string.h>

#define BOUNDED_VISITS 2 /* more prune a little better, and multiply the step bound */
#define VISIT_STEPS 4    /* the charge for saving and restoring a visit */

/* What this solve knows of a node: its cost if `exact`, else a lower bound. */
typedef struct {
    Cost cost;
    uint32_t solve;
    uint8_t visits, branch;
    bool exact;
} Memo;

typedef struct {
    const Node *node;
    Memo *memo;
    const Arc *arc, *end;
    Cost limit; /* only a cheaper solution is of use */
    Cost total; /* of the branch in hand, with the stored cost for each arc still to come */
    Cost floor; /* the least that the branches so far can cost */
    uint32_t branch;
} Visit;

struct Descent {
    const Circuit *circuit;
    Memo *memos;
    Visit *visits;
    uint32_t *trace; /* places and indices of nodes, in pairs */
    uint32_t solve;
};

typedef enum { AGREES, DIFFERS, DEAD } Verdict;

Descent *descent_attach(const Circuit *circuit, Arena *arena) {
    Descent *descent = TAKE(arena, Descent, 1);
    Descent made = {.circuit = circuit,
                    .memos = TAKE(arena, Memo, circuit->node_count),
                    .visits = TAKE(arena, Visit, (size_t)circuit->depth + 1),
                    .trace = TAKE(arena, uint32_t, 2 * (size_t)circuit->component->variable_count)};
    if (arena->failed) return NULL;
    /* Written now, so that the first solves do not wait for the system to supply the pages. */
    for (uint32_t node = 0; node < circuit->node_count; node++) made.memos[node].cost = NO_COST;
    *descent = made;
    return descent;
}

static inline uint32_t judging_steps(const Node *node) { return 1 + node->word_count / 2; }

static inline Verdict judge(const Node *node, uint32_t branch, const Query *query) {
    const Word *fixed_true = query->fixed_true + node->first_word;
    const Word *fixed_false = query->fixed_false + node->first_word;
    const NodeWord *words = words_of(node);
    Word differs = 0, dead = 0;
    for (uint32_t i = 0; i < node->word_count; i++) {
        Word best = words[i].best[branch];
        Word clash = (fixed_true[i] & ~best) | (fixed_false[i] & best);
        differs |= clash & words[i].scope;
        dead |= clash & words[i].forced[branch];
    }
    return dead ? DEAD : differs ? DIFFERS : AGREES;
}

static inline Cost cost_of_word(const Cost *costs, Word variables) {
    Cost cost = 0;
    for (; variables; variables &= variables - 1) cost += costs[lowest_bit(variables)];
    return cost;
}

static inline void close_branch(Visit *visit) {
    if (visit->total < visit->floor) visit->floor = visit->total;
    if (visit->total < visit->limit) {
        visit->limit = visit->total;
        visit->memo->exact = true;
        visit->memo->branch = (uint8_t)visit->branch;
    }
}

static inline void open_branch(Visit *visit, uint32_t branch, Verdict verdict) {
    visit->branch = branch;
    visit->total = verdict == DEAD ? NO_COST : visit->node->least[branch];
    visit->arc = arcs_of(visit->node, branch);
    visit->end = visit->arc + (verdict == DIFFERS ? visit->node->arc_counts[branch] : 0);
}

static inline void raise_total(Visit *visit, const Node *child, Cost cost) {
    visit->total = cost == NO_COST ? NO_COST : visit->total + (cost - child->least[0]);
}

/* Gives the root's cost, or NO_COST; or a lower bound, if it is stopped. */
static Cost evaluate(Descent *descent, const Query *query, Word zones, Control *control) {
    const Circuit *circuit = descent->circuit;
    const Cost *costs = circuit->component->costs;
    const Arc top = {~(Word)0, circuit->root_place, circuit->node_count - 1};
    Cost least = node_at(circuit, top.place)->least[0];
    Visit *stack = descent->visits, *saved = stack;
    Visit visit = {.arc = &top, .end = &top + 1, .limit = NO_COST, .total = least};
    uint64_t steps = 0;
    for (;;) {
        if (visit.arc != visit.end && visit.total < visit.limit) {
            const Arc *arc = visit.arc++;
            steps++;
            if (arc->index == FREE_WORD) {
                Word paid = arc->mask & query->fixed_true[arc->place];
                visit.total += cost_of_word(costs + (size_t)64 * arc->place, paid);
                continue;
            }
            if (!(arc->mask & zones)) continue;
            const Node *child = node_at(circuit, arc->place);
            Verdict verdict = judge(child, 0, query);
            steps += judging_steps(child);
            if (verdict == AGREES) continue;
            Memo *memo = &descent->memos[arc->index];
            if (memo->solve != descent->solve) *memo = (Memo){.solve = descent->solve};
            Cost limit = visit.limit;
            if (limit != NO_COST) limit -= visit.total - child->least[0];
            if (memo->exact || memo->cost >= limit) {
                raise_total(&visit, child, memo->cost);
                continue;
            }
            control->steps += steps + VISIT_STEPS;
            control->nodes++;
            steps = 0;
            if (must_stop(control)) return least;
            *saved++ = visit;
            if (++memo->visits > BOUNDED_VISITS) limit = NO_COST;
            visit = (Visit){.node = child, .memo = memo, .limit = limit, .floor = NO_COST};
            open_branch(&visit, 0, verdict);
            continue;
        }
        if (saved == stack) break;
        close_branch(&visit);
        const Node *node = visit.node;
        if (visit.branch == 0) {
            bool hopeful = node->least[1] < visit.limit;
            open_branch(&visit, 1, hopeful ? judge(node, 1, query) : AGREES);
            steps += hopeful ? judging_steps(node) : 0;
            continue;
        }
        Cost cost = visit.memo->cost = visit.floor;
        visit = *--saved;
        raise_total(&visit, node, cost);
    }
    control->steps += steps;
    return visit.total;
}

/* Starts from the root's cheapest solution, and follows only the nodes that the fixing changed. */
static void trace(Descent *descent, const Query *query, Word zones, Word *values,
                  Control *control) {
    const Circuit *circuit = descent->circuit;
    const Node *root = node_at(circuit, circuit->root_place);
    for (uint32_t i = 0; i < root->word_count; i++) values[i] = words_of(root)[i].best[0];
    uint32_t *stack = descent->trace, *end = stack;
    *end++ = circuit->root_place;
    *end++ = circuit->node_count - 1;
    while (end > stack) {
        const Memo *memo = &descent->memos[*--end];
        const Node *node = node_at(circuit, *--end);
        if (memo->solve != descent->solve) continue;
        Word *own = values + node->first_word;
        const NodeWord *words = words_of(node);
        for (uint32_t i = 0; memo->branch && i < node->word_count; i++)
            own[i] = (own[i] & ~words[i].scope) | words[i].best[1];
        bool agrees = judge(node, memo->branch, query) == AGREES;
        const Arc *arc = arcs_of(node, memo->branch);
        uint32_t arc_count = agrees ? 0 : node->arc_counts[memo->branch];
        control->steps += 1 + node->word_count + arc_count / 2;
        for (; arc_count--; arc++) {
            if (arc->index == FREE_WORD || !(arc->mask & zones)) continue;
            *end++ = arc->place;
            *end++ = arc->index;
        }
    }
    for (uint32_t i = 0; i < root->word_count; i++) values[i] |= query->fixed_true[i];
}

void descend(Descent *descent, const Query *query, Answer *answer, Control *control) {
    const Circuit *circuit = descent->circuit;
    if (!++descent->solve) {
        memset(descent->memos, 0, circuit->node_count * sizeof(Memo));
        descent->solve = 1;
    }
    Word zones = 0;
    for (uint32_t i = 0; i < query->fixing_count; i++)
        zones |= (Word)1 << (var_of(query->fixing[i]) >> circuit->zone_shift);
    answer->cost = answer->bound = evaluate(descent, query, zones, control);
    answer->status = control->stopped ? UNKNOWN : answer->cost == NO_COST ? INFEASIBLE : OPTIMAL;
    if (answer->status == OPTIMAL) trace(descent, query, zones, answer->values, control);
}

uint64_t descent_step_bound(const Circuit *circuit) {
    uint64_t visiting = 0, tracing = 0;
    for (uint32_t place = 0; place < circuit->record_words;) {
        const Node *node = node_at(circuit, place);
        const Arc *arc = arcs_of(node, 0), *end = arcs_of(node, 1) + node->arc_counts[1];
        visiting += 1 + VISIT_STEPS + 2 * judging_steps(node);
        tracing += 1 + node->word_count + (uint64_t)(end - arc) / 2;
        for (; arc < end; arc++)
            visiting +=
                1 + (arc->index == FREE_WORD ? 0 : judging_steps(node_at(circuit, arc->place)));
        place = (uint32_t)((const Word *)(const void *)end - circuit->records);
    }
    return (BOUNDED_VISITS + 1) * visiting + tracing;
}
