#include "residual.h"

#include "../base/rows.h"

bool clause_index_open(ClauseIndex *index, Rows clauses, uint32_t variable_count, Arena *arena) {
    *index = (ClauseIndex){.variable_count = variable_count, .clauses = clauses};
    index->occurrences = rows_transpose(clauses, 2 * variable_count, arena);
    for (uint32_t clause = 0; clause < clauses.count; clause++)
        if (row_length(clauses, clause) > index->longest)
            index->longest = row_length(clauses, clause);
    return !arena->failed;
}

bool residual_attach(Residual *residual, const ClauseIndex *index, Arena *arena) {
    uint32_t clause_count = index->clauses.count;
    *residual = (Residual){.index = *index, .open_count = clause_count, .conflict = NO_CLAUSE};
    residual->values = TAKE(arena, int8_t, 2 * (size_t)index->variable_count);
    residual->trail = TAKE(arena, Lit, index->variable_count);
    residual->counters = TAKE(arena, uint64_t, clause_count);
    residual->reported = TAKE(arena, Lit, index->variable_count);
    residual->changed = TAKE(arena, uint32_t, (size_t)clause_count + 1);
    residual->is_changed = TAKE(arena, bool, clause_count);
    if (arena->failed) return false;
    for (uint32_t clause = 0; clause < clause_count; clause++)
        residual->counters[clause] = row_length(index->clauses, clause);
    return true;
}

/* The one literal that the counter stands for may be on the trail already, awaiting its turn. */
static inline uint32_t assign_unit(Residual *residual, uint32_t clause) {
    const Lit *lits = row_of(residual->index.clauses, clause);
    uint32_t length = row_length(residual->index.clauses, clause), place = 0;
    while (place < length && residual->values[lits[place]] < 0) place++;
    if (place < length) residual_assign(residual, lits[place]);
    return place;
}

bool residual_propagate(Residual *residual, Control *control) {
    const Rows occurrences = residual->index.occurrences;
    uint64_t *counters = residual->counters, steps = 0;
    uint32_t next = residual->propagated, closed = 0, conflict = NO_CLAUSE;
    while (next < residual->trail_count && conflict == NO_CLAUSE) {
        Lit lit = residual->trail[next++];
        const uint32_t *satisfied = row_of(occurrences, lit);
        const uint32_t *shortened = row_of(occurrences, negate(lit));
        uint32_t satisfied_count = row_length(occurrences, lit);
        uint32_t shortened_count = row_length(occurrences, negate(lit));
        for (uint32_t i = 0; i < satisfied_count; i++) {
            closed += counters[satisfied[i]] < SATISFIER;
            counters[satisfied[i]] += SATISFIER;
        }
        for (uint32_t i = 0; i < shortened_count; i++) {
            uint64_t left = --counters[shortened[i]];
            if (left > 1) continue;
            if (!left)
                conflict = shortened[i];
            else if (!residual->ignores_units)
                steps += assign_unit(residual, shortened[i]);
        }
        steps += 1 + satisfied_count + shortened_count;
    }
    residual->assignments += next - residual->propagated;
    residual->propagated = next;
    residual->open_count -= closed;
    residual->conflict = conflict;
    control->steps += steps;
    return conflict == NO_CLAUSE;
}

void residual_undo(Residual *residual, uint32_t trail_count, Control *control) {
    if (trail_count >= residual->trail_count) return;
    const Rows occurrences = residual->index.occurrences;
    uint64_t *counters = residual->counters, steps = residual->trail_count - trail_count;
    uint32_t opened = 0;
    for (uint32_t place = trail_count; place < residual->trail_count; place++) {
        Lit lit = residual->trail[place];
        residual->values[lit] = residual->values[negate(lit)] = 0;
        if (place >= residual->propagated) continue;
        const uint32_t *satisfied = row_of(occurrences, lit);
        const uint32_t *shortened = row_of(occurrences, negate(lit));
        uint32_t satisfied_count = row_length(occurrences, lit);
        uint32_t shortened_count = row_length(occurrences, negate(lit));
        for (uint32_t i = 0; i < satisfied_count; i++)
            opened += (counters[satisfied[i]] -= SATISFIER) < SATISFIER;
        for (uint32_t i = 0; i < shortened_count; i++) counters[shortened[i]]++;
        steps += satisfied_count + shortened_count;
    }
    residual->open_count += opened;
    residual->trail_count = trail_count;
    if (residual->propagated > trail_count) residual->propagated = trail_count;
    if (residual->unchanged > trail_count) residual->unchanged = trail_count;
    control->steps += steps;
}

bool residual_enforce(Residual *residual, uint32_t clause) {
    if (residual->counters[clause] == 1 && !residual->ignores_units) assign_unit(residual, clause);
    return residual->counters[clause];
}

bool residual_enforce_all(Residual *residual, Control *control) {
    control->steps += residual->index.clauses.count;
    for (uint32_t clause = 0; clause < residual->index.clauses.count; clause++)
        if (!residual_enforce(residual, clause)) return false;
    return residual_propagate(residual, control);
}

static inline void note_change(Residual *residual, uint32_t clause) {
    residual->changed[residual->changed_count] = clause;
    residual->changed_count += !residual->is_changed[clause];
    residual->is_changed[clause] = true;
}

void residual_switch_off(Residual *residual, uint32_t clause) {
    residual->open_count -= residual_is_open(residual, clause);
    residual->counters[clause] += SATISFIER;
    note_change(residual, clause);
}

void residual_switch_on(Residual *residual, uint32_t clause) {
    residual->counters[clause] -= SATISFIER;
    residual->open_count += residual_is_open(residual, clause);
    note_change(residual, clause);
}

/* Notes the clauses of both literals of each variable in a stretch of a trail. */
static uint64_t note_variables(Residual *residual, const Lit *trail, uint32_t from, uint32_t to) {
    const Rows occurrences = residual->index.occurrences;
    uint32_t *changed = residual->changed, count = residual->changed_count;
    bool *is_changed = residual->is_changed;
    uint64_t steps = 0;
    for (uint32_t place = from; place < to; place++) {
        Lit positive = lit_of(var_of(trail[place]), true);
        uint32_t start = occurrences.starts[positive], end = occurrences.starts[positive + 2];
        for (uint32_t i = start; i < end; i++) {
            uint32_t clause = occurrences.items[i];
            changed[count] = clause;
            count += !is_changed[clause];
            is_changed[clause] = true;
        }
        steps += 1 + end - start;
    }
    residual->changed_count = count;
    return steps;
}

uint32_t residual_changes(Residual *residual, Control *control) {
    uint32_t from = residual->unchanged, to = residual->propagated;
    control->steps += note_variables(residual, residual->reported, from, residual->reported_count);
    control->steps += note_variables(residual, residual->trail, from, to);
    for (uint32_t place = from; place < to; place++)
        residual->reported[place] = residual->trail[place];
    residual->reported_count = residual->unchanged = to;
    uint32_t count = residual->changed_count;
    for (uint32_t i = 0; i < count; i++) residual->is_changed[residual->changed[i]] = false;
    residual->changed_count = 0;
    return count;
}
