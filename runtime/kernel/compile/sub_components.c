#include "sub_components.h"

#include <stdlib.h>

#define NO_LABEL UINT32_MAX
#define JOINED (UINT32_MAX - 1)

bool sub_components_open(SubComponents *subs, const ClauseIndex *index, Arena *arena) {
    uint32_t variables = index->variable_count, clauses = index->clauses.count;
    size_t both = (size_t)variables + clauses;
    *subs = (SubComponents){.leaders = TAKE(arena, Var, variables),
                            .labels = TAKE(arena, uint32_t, variables),
                            .clause_variables = TAKE(arena, Var, clauses),
                            .loose = TAKE(arena, Var, variables),
                            .key = TAKE(arena, uint32_t, 2 * both + 4)};
    if (arena->failed || !LIST_RESERVE(subs->pool, both) ||
        !LIST_PUSH(subs->stack, (SubComponent){0, variables, clauses}))
        return false;
    for (uint32_t i = 0; i < both; i++) subs->pool.items[i] = i < variables ? i : i - variables;
    subs->pool.count = both;
    return true;
}

void sub_components_free(SubComponents *subs) {
    free(subs->pool.items);
    free(subs->stack.items);
}

static inline Var leader_of(Var *leaders, Var var) {
    while (leaders[var] != var) var = leaders[var] = leaders[leaders[var]];
    return var;
}

/* Joins the free variables of an open clause under the lowest leader, which it gives. */
static inline Var join_clause(SubComponents *subs, const Residual *residual, uint32_t clause) {
    const Lit *lits = row_of(residual->index.clauses, clause);
    Var leader = NO_LABEL;
    for (uint32_t left = residual_length(residual, clause); left; lits++) {
        if (!residual_is_free(residual, *lits)) continue;
        left--;
        Var other = leader_of(subs->leaders, var_of(*lits));
        if (leader == NO_LABEL) leader = other;
        Var lower = other < leader ? other : leader;
        subs->leaders[other] = subs->leaders[leader] = lower;
        leader = lower;
    }
    subs->labels[leader] = JOINED;
    return leader;
}

/* Labels each free variable with its sub-component on the stack, and counts the sub-components'
 * variables. */
static void label_variables(SubComponents *subs, SubComponent whole, const Residual *residual) {
    const Var *variables = sub_variables(subs, whole);
    subs->loose_count = 0;
    for (uint32_t i = 0; i < whole.variable_count; i++) {
        Var var = variables[i];
        if (!residual_is_free(residual, lit_of(var, true))) continue;
        if (subs->leaders[var] != var) {
            subs->labels[var] = subs->labels[subs->leaders[var]];
        } else if (subs->labels[var] == JOINED) {
            subs->labels[var] = (uint32_t)subs->stack.count;
            subs->stack.items[subs->stack.count++] = (SubComponent){0};
        } else {
            subs->loose[subs->loose_count++] = var;
            continue;
        }
        subs->stack.items[subs->labels[var]].variable_count++;
    }
}

bool sub_components_split(SubComponents *subs, SubComponent whole, const Residual *residual,
                          Control *control) {
    if (!LIST_RESERVE(subs->pool, (size_t)whole.variable_count + whole.clause_count) ||
        !LIST_RESERVE(subs->stack, whole.variable_count))
        return false;
    const Var *variables = sub_variables(subs, whole);
    const uint32_t *clauses = sub_clauses(subs, whole);
    uint32_t *pool = subs->pool.items, *labels = subs->labels;
    SubComponent *stack = subs->stack.items;
    size_t first = subs->stack.count;
    for (uint32_t i = 0; i < whole.variable_count; i++) {
        subs->leaders[variables[i]] = variables[i];
        labels[variables[i]] = NO_LABEL;
    }
    for (uint32_t i = 0; i < whole.clause_count; i++) {
        bool open = residual_is_open(residual, clauses[i]);
        subs->clause_variables[i] = open ? join_clause(subs, residual, clauses[i]) : NO_LABEL;
        if (open) control->steps += row_length(residual->index.clauses, clauses[i]);
    }
    label_variables(subs, whole, residual);
    for (uint32_t i = 0; i < whole.clause_count; i++)
        if (subs->clause_variables[i] != NO_LABEL)
            stack[labels[subs->clause_variables[i]]].clause_count++;

    /* Each start runs along its sub-component while that is filled, and then moves back. */
    for (size_t sub = first; sub < subs->stack.count; sub++) {
        stack[sub].start = subs->pool.count;
        subs->pool.count += (size_t)stack[sub].variable_count + stack[sub].clause_count;
    }
    for (uint32_t i = 0; i < whole.variable_count; i++)
        if (labels[variables[i]] != NO_LABEL)
            pool[stack[labels[variables[i]]].start++] = variables[i];
    for (uint32_t i = 0; i < whole.clause_count; i++)
        if (subs->clause_variables[i] != NO_LABEL)
            pool[stack[labels[subs->clause_variables[i]]].start++] = clauses[i];
    for (size_t sub = first; sub < subs->stack.count; sub++)
        stack[sub].start -= (size_t)stack[sub].variable_count + stack[sub].clause_count;
    control->steps += whole.variable_count + whole.clause_count;
    return true;
}

static inline unsigned char *put_number(unsigned char *bytes, uint32_t number) {
    for (; number >= 128; number >>= 7) *bytes++ = (unsigned char)(number | 128);
    *bytes++ = (unsigned char)number;
    return bytes;
}

/* The gaps between the variables, a zero, and the gaps between the clauses. A clause that has
 * lost no literal follows from the variables, and is left out. */
uint32_t sub_key(SubComponents *subs, SubComponent sub, const Residual *residual) {
    const Var *variables = sub_variables(subs, sub);
    const uint32_t *clauses = sub_clauses(subs, sub);
    unsigned char *start = (unsigned char *)subs->key, *end = start;
    uint32_t last = UINT32_MAX;
    for (uint32_t i = 0; i < sub.variable_count; i++) {
        end = put_number(end, variables[i] - last);
        last = variables[i];
    }
    *end++ = 0;
    last = UINT32_MAX;
    for (uint32_t i = 0; i < sub.clause_count; i++) {
        uint32_t clause = clauses[i];
        if (residual_length(residual, clause) == row_length(residual->index.clauses, clause))
            continue;
        end = put_number(end, clause - last);
        last = clause;
    }
    while ((end - start) % 4) *end++ = 0;
    return (uint32_t)((end - start) / 4);
}
