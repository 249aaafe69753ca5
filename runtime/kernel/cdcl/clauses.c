#include "clauses.h"

#include <string.h>

#define WORST_SCORE 63

static bool widen(Cdcl *solver, CdclWatchList *list) {
    uint32_t capacity = list->capacity ? 2 * list->capacity : 4;
    if (solver->watch_pool.count + capacity > CDCL_MAX_INDEX ||
        !LIST_RESERVE(solver->watch_pool, capacity)) {
        stop_for_memory(solver->control);
        return false;
    }
    CdclWatch *pool = solver->watch_pool.items;
    if (list->count)
        memcpy(pool + solver->watch_pool.count, pool + list->start, list->count * sizeof *pool);
    list->start = (uint32_t)solver->watch_pool.count;
    list->capacity = capacity;
    solver->watch_pool.count += capacity;
    return true;
}

static inline void watch(Cdcl *solver, Lit lit, Lit blocker, uint32_t clause) {
    CdclWatchList *list = &solver->watches[lit];
    if (list->count < list->capacity || widen(solver, list))
        solver->watch_pool.items[list->start + list->count++] = (CdclWatch){blocker, clause};
}

Reason cdcl_attach(Cdcl *solver, const Lit *lits, uint32_t length, uint32_t glue) {
    uint32_t place = CDCL_NONE;
    solver->control->steps += 3;
    if (length > 2) {
        size_t words = (size_t)CLAUSE_HEADER + length;
        if (solver->clauses.count + words >= CDCL_MAX_INDEX ||
            !LIST_RESERVE(solver->clauses, words)) {
            stop_for_memory(solver->control);
            return reason_of(BY_BINARY, lits[1]);
        }
        place = (uint32_t)solver->clauses.count;
        uint32_t *clause = solver->clauses.items + place;
        clause[CLAUSE_LENGTH] = length;
        clause[CLAUSE_GLUE] = glue;
        clause[CLAUSE_USED] = true;
        for (uint32_t i = 0; i < length; i++) clause[CLAUSE_HEADER + i] = lits[i];
        solver->clauses.count += words;
    }
    watch(solver, lits[0], lits[1], place);
    watch(solver, lits[1], lits[0], place);
    return length > 2 ? reason_of(BY_CLAUSE, place) : reason_of(BY_BINARY, lits[1]);
}

static bool report_conflict(Cdcl *solver, const Lit *lits, uint32_t length) {
    for (uint32_t i = 0; i < length; i++) solver->conflict[i] = lits[i];
    solver->conflict_length = length;
    return false;
}

static void swap(Lit *one, Lit *other) {
    Lit held = *one;
    *one = *other;
    *other = held;
}

bool cdcl_add_clause(Cdcl *solver, Lit *lits, uint32_t length) {
    uint32_t open = 0;
    for (uint32_t i = 0; i < length && open < 2; i++)
        if (solver->values[lits[i]] != IS_FALSE) swap(&lits[open++], &lits[i]);
    if (length < 2 || (open < 2 && !solver->level)) {
        if (!open) return report_conflict(solver, lits, length);
        if (solver->values[lits[0]] == IS_UNSET) cdcl_assign(solver, lits[0], NO_REASON);
        return true;
    }
    for (uint32_t place = open; place < 2; place++)
        for (uint32_t i = place + 1; i < length; i++)
            if (cdcl_level_of(solver, lits[i]) > cdcl_level_of(solver, lits[place]))
                swap(&lits[place], &lits[i]);
    Reason reason = cdcl_attach(solver, lits, length, 0);
    if (!open) return report_conflict(solver, lits, length);
    if (open == 1 && solver->values[lits[0]] == IS_UNSET) cdcl_assign(solver, lits[0], reason);
    return true;
}

bool cdcl_visit_watches(Cdcl *solver, Lit lit) {
    CdclWatchList *list = &solver->watches[lit];
    const int8_t *values = solver->values;
    uint32_t *clauses = solver->clauses.items;
    CdclWatch *watches = solver->watch_pool.items + list->start;
    uint32_t count = list->count, next = 0, kept = 0, steps = 0;
    bool consistent = true;
    while (next < count) {
        CdclWatch seen = watches[kept++] = watches[next++];
        if (values[seen.blocker] == IS_TRUE) continue;
        if (seen.clause == CDCL_NONE) {
            if (values[seen.blocker] == IS_UNSET) {
                cdcl_assign(solver, seen.blocker, reason_of(BY_BINARY, lit));
                continue;
            }
            consistent = report_conflict(solver, (Lit[]){lit, seen.blocker}, 2);
            break;
        }
        Lit *lits = clauses + seen.clause + CLAUSE_HEADER;
        Lit other = watches[kept - 1].blocker = lits[0] ^ lits[1] ^ lit;
        steps += 2;
        if (values[other] == IS_TRUE) continue;
        uint32_t length = clauses[seen.clause + CLAUSE_LENGTH], i = 2;
        while (i < length && values[lits[i]] == IS_FALSE) i++;
        steps += i / 4;
        lits[0] = other;
        if (i < length) {
            lits[1] = lits[i];
            lits[i] = lit;
            watch(solver, lits[1], other, seen.clause);
            watches = solver->watch_pool.items + list->start;
            kept--;
            continue;
        }
        lits[1] = lit;
        if (values[other] == IS_FALSE) {
            consistent = report_conflict(solver, lits, length);
            break;
        }
        cdcl_assign(solver, other, reason_of(BY_CLAUSE, seen.clause));
    }
    solver->control->steps += steps + next;
    while (next < count) watches[kept++] = watches[next++];
    list->count = kept;
    return consistent;
}

/* Lower is more useful; 0 is never deleted. */
static uint32_t score_of(const uint32_t *clause) {
    if (clause[CLAUSE_GLUE] <= KEPT_GLUE) return 0;
    uint32_t score = clause[CLAUSE_GLUE] * (clause[CLAUSE_USED] ? 1 : 3);
    return score < WORST_SCORE ? score : WORST_SCORE;
}

static void unwatch_long_clauses(Cdcl *solver) {
    for (Lit lit = 0; lit < 2 * solver->variable_count; lit++) {
        CdclWatchList *list = &solver->watches[lit];
        CdclWatch *pool = solver->watch_pool.items;
        uint32_t kept = 0;
        for (uint32_t i = list->start; i < list->start + list->count; i++)
            if (pool[i].clause == CDCL_NONE) pool[list->start + kept++] = pool[i];
        solver->control->steps += 1 + list->count;
        list->count = kept;
    }
}

void cdcl_reduce(Cdcl *solver) {
    uint32_t *clauses = solver->clauses.items;
    size_t end = solver->clauses.count;
    uint32_t quotas[WORST_SCORE + 1] = {0}, room = 0;
    for (size_t at = 0; at < end; at += CLAUSE_HEADER + clauses[at + CLAUSE_LENGTH]) {
        quotas[score_of(clauses + at)]++;
        room += score_of(clauses + at) > 0;
    }
    /* From here on a quota is how many clauses of that score go, the oldest first. */
    room /= 2;
    for (uint32_t score = WORST_SCORE + 1; score-- > 0; room -= quotas[score])
        if (quotas[score] > room) quotas[score] = room;

    unwatch_long_clauses(solver);
    solver->clauses.count = 0;
    solver->control->steps += end;
    for (size_t at = 0, next; at < end; at = next) {
        const uint32_t *clause = clauses + at;
        next = at + CLAUSE_HEADER + clause[CLAUSE_LENGTH];
        if (quotas[score_of(clause)]) {
            quotas[score_of(clause)]--;
            continue;
        }
        uint32_t length = 0, place = (uint32_t)solver->clauses.count;
        bool satisfied = false;
        for (size_t i = at + CLAUSE_HEADER; i < next; i++) {
            satisfied |= solver->values[clauses[i]] == IS_TRUE;
            if (solver->values[clauses[i]] == IS_UNSET) solver->learned[length++] = clauses[i];
        }
        if (satisfied || length < 2) continue;
        cdcl_attach(solver, solver->learned, length, clause[CLAUSE_GLUE]);
        if (length > 2) clauses[place + CLAUSE_USED] = false;
    }
}
