#include "first_solution.h"

static bool solves(const Word *values, Rows clauses) {
    bool satisfied = true;
    for (uint32_t clause = 0; clause < clauses.count && satisfied; clause++) {
        const Lit *lits = row_of(clauses, clause);
        satisfied = false;
        for (uint32_t i = 0; i < row_length(clauses, clause) && !satisfied; i++)
            satisfied = bit_get(values, var_of(lits[i])) != is_negated(lits[i]);
    }
    return satisfied;
}

bool starting_solutions_open(StartingSolutions *starts, const Component *component, Rows clauses,
                             Tables tables, Arena *arena) {
    uint32_t length = ANY_COUNT, words = words_for(component->variable_count);
    const Word *all = tables_array(tables, "starts", TABLE_INT64, &length);
    Cost *costs = TAKE(arena, Cost, length / words);
    if (!tables_require(tables, length % words == 0, "starts") || arena->failed) return false;
    *starts = (StartingSolutions){length / words, words, all, costs};
    for (uint32_t i = 0; i < starts->count; i++) {
        const Word *values = all + (size_t)i * words;
        bool spills = values[words - 1] >> ((component->variable_count - 1) & 63) > 1;
        if (!tables_require(tables, !spills && solves(values, clauses), "starts")) return false;
        for (Var var = 0; var < component->variable_count; var++)
            if (bit_get(values, var)) costs[i] += component->costs[var];
    }
    return true;
}

const Word *first_solution(const StartingSolutions *starts, const Query *query, Cost *cost,
                           Control *control) {
    const Word *nearest = NULL;
    uint32_t least = UINT32_MAX, tried = 0;
    for (; tried < starts->count && least; tried++) {
        const Word *values = starts->values + (size_t)tried * starts->word_count;
        uint32_t distance = 0;
        for (uint32_t i = 0; i < starts->word_count && distance < least; i++) {
            Word wrong = (query->fixed_true[i] & ~values[i]) | (query->fixed_false[i] & values[i]);
            for (; wrong && distance < least; wrong &= wrong - 1) distance++;
        }
        if (distance < least) nearest = values, least = distance;
    }
    control->steps += (uint64_t)tried * (1 + starts->word_count);
    *cost = least ? NO_COST : starts->costs[tried - 1];
    return nearest;
}
