#include "factor.h"

#include <math.h>
#include <stdlib.h>

void factor_attach(Factor *factor, const Relaxation *lp, Arena *arena) {
    size_t rows = lp->row_count, vars = lp->variable_count;
    *factor = (Factor){.lp = lp,
                       .work = TAKE(arena, double, rows),
                       .pattern = TAKE(arena, uint32_t, rows),
                       .row_counts = TAKE(arena, uint32_t, rows),
                       .column_counts = TAKE(arena, uint32_t, vars),
                       .queue = TAKE(arena, uint32_t, rows + vars),
                       .listed = TAKE(arena, bool, rows),
                       .upper = TAKE(arena, Eta, rows)};
}

void factor_free(Factor *factor) {
    free(factor->etas.items);
    free(factor->entries.items);
}

static bool reserve(Factor *factor, size_t etas, size_t entries) {
    factor->etas.count = factor->mark.eta_count;
    factor->entries.count = factor->mark.entry_count;
    return factor->entries.count + entries < UINT32_MAX && LIST_RESERVE(factor->etas, etas + 1) &&
           LIST_RESERVE(factor->entries, entries + 1);
}

typedef struct {
    Factor *factor;
    uint32_t *heads;
    uint32_t size;        /* of the pattern */
    uint32_t upper_count; /* the upper etas wait, since they apply last to first */
    uint32_t first_fill;  /* the lower etas before this one meet no later column */
    uint32_t queued;
} Elimination;

static inline void add_to_work(Elimination *e, uint32_t row, double value) {
    if (!e->factor->listed[row]) e->factor->pattern[e->size++] = row;
    e->factor->listed[row] = true;
    e->factor->work[row] += value;
}

static void load_column(Elimination *e, Var var) {
    Factor *factor = e->factor;
    const Entry *entries = factor->entries.items;
    for (const Entry *entry = column_entries(factor->lp, var);
         entry < column_entries(factor->lp, var + 1); entry++) {
        add_to_work(e, entry->at, entry->value);
        if (e->heads[entry->at] == NO_PLACE && --factor->row_counts[entry->at] == 1)
            factor->queue[e->queued++] = factor->lp->variable_count + entry->at;
    }
    for (uint32_t index = e->first_fill; index < factor->mark.eta_count; index++) {
        const Eta *eta = &factor->etas.items[index];
        double value = factor->work[eta->pivot];
        if (!value) continue;
        for (uint32_t at = eta->start; at < eta->end; at++)
            add_to_work(e, entries[at].at, -value * entries[at].value);
        factor->visits += 2 * (eta->end - eta->start);
    }
    factor->visits += 20 + factor->mark.eta_count - e->first_fill + 8 * e->size;
}

/* Of the open rows with a large enough entry, the one that the fewest other columns hold. */
static uint32_t choose_pivot(const Elimination *e) {
    const Factor *factor = e->factor;
    double largest = 0;
    uint32_t chosen = NO_PLACE;
    for (uint32_t i = 0; i < e->size; i++)
        if (e->heads[factor->pattern[i]] == NO_PLACE &&
            fabs(factor->work[factor->pattern[i]]) > largest)
            largest = fabs(factor->work[factor->pattern[i]]);
    for (uint32_t i = 0; i < e->size && largest > LEAST_PIVOT; i++) {
        uint32_t row = factor->pattern[i];
        if (e->heads[row] != NO_PLACE || fabs(factor->work[row]) < PIVOT_SHARE * largest) continue;
        if (chosen == NO_PLACE || factor->row_counts[row] < factor->row_counts[chosen])
            chosen = row;
    }
    return chosen;
}

static Eta store_part(Elimination *e, uint32_t pivot, bool lower) {
    Factor *factor = e->factor;
    double inverse = 1 / factor->work[pivot];
    Eta eta = {lower ? 1 : inverse, pivot, factor->mark.entry_count, factor->mark.entry_count};
    for (uint32_t i = 0; i < e->size; i++) {
        uint32_t row = factor->pattern[i];
        if (row != pivot && (e->heads[row] == NO_PLACE) == lower &&
            fabs(factor->work[row]) > NEGLIGIBLE)
            factor->entries.items[eta.end++] =
                (Entry){factor->work[row] * (lower ? inverse : 1), row};
    }
    factor->mark.entry_count = eta.end;
    return eta;
}

static bool eliminate(Elimination *e, Var var) {
    Factor *factor = e->factor;
    factor->column_counts[var] = 0;
    load_column(e, var);
    uint32_t pivot = choose_pivot(e);
    bool fits = reserve(factor, 1, e->size);
    if (fits && pivot != NO_PLACE) {
        Eta lower = store_part(e, pivot, true);
        bool met_later = factor->row_counts[pivot] || e->first_fill < factor->mark.eta_count;
        if (lower.end > lower.start) factor->etas.items[factor->mark.eta_count++] = lower;
        if (!met_later) e->first_fill = factor->mark.eta_count;
        factor->upper[e->upper_count++] = store_part(e, pivot, false);
        e->heads[pivot] = var;
        const Entry *entry = row_entries(factor->lp, pivot),
                    *end = row_entries(factor->lp, pivot + 1);
        for (factor->visits += (uint64_t)(end - entry); entry < end; entry++)
            if (factor->column_counts[entry->at] > 1 && --factor->column_counts[entry->at] == 1)
                factor->queue[e->queued++] = entry->at;
    }
    for (; e->size; e->size--) {
        factor->work[factor->pattern[e->size - 1]] = 0;
        factor->listed[factor->pattern[e->size - 1]] = false;
    }
    return fits;
}

/* A column that is alone in its row or has one row left, or else one with the fewest rows. */
static Var next_column(Elimination *e, Var *variables, uint32_t *count) {
    Factor *factor = e->factor;
    const uint32_t *counts = factor->column_counts;
    while (e->queued) {
        uint32_t item = factor->queue[--e->queued], row = item - factor->lp->variable_count;
        if (item < factor->lp->variable_count && counts[item]) return item;
        if (item < factor->lp->variable_count || e->heads[row] != NO_PLACE) continue;
        for (const Entry *entry = row_entries(factor->lp, row);
             entry < row_entries(factor->lp, row + 1); entry++, factor->visits++)
            if (counts[entry->at]) return entry->at;
    }
    Var best = NO_PLACE;
    for (uint32_t i = *count; i--; factor->visits++) {
        Var var = variables[i];
        if (!counts[var])
            variables[i] = variables[--*count];
        else if (best == NO_PLACE || counts[var] < counts[best])
            best = var;
    }
    return best;
}

bool factor_anew(Factor *factor, uint32_t *heads, Var *variables, uint32_t count) {
    const Relaxation *lp = factor->lp;
    FactorMark *mark = &factor->mark;
    mark->first_eta = mark->eta_count;
    mark->first_entry = mark->entry_count;
    Elimination e = {factor, heads, .first_fill = mark->eta_count};
    for (uint32_t row = 0; row < lp->row_count; row++) factor->row_counts[row] = 0;
    for (uint32_t i = 0; i < count; i++) {
        Var var = variables[i];
        for (const Entry *entry = column_entries(lp, var); entry < column_entries(lp, var + 1);
             entry++) {
            factor->row_counts[entry->at]++;
            factor->column_counts[var] += heads[entry->at] == NO_PLACE;
        }
        if (factor->column_counts[var] == 1) factor->queue[e.queued++] = var;
    }
    for (uint32_t row = 0; row < lp->row_count; row++)
        if (heads[row] == NO_PLACE && factor->row_counts[row] == 1)
            factor->queue[e.queued++] = lp->variable_count + row;
    bool fits = true;
    for (Var var; (var = next_column(&e, variables, &count)) != NO_PLACE;)
        fits &= eliminate(&e, var);
    for (uint32_t row = 0; row < lp->row_count; row++)
        if (heads[row] == NO_PLACE) heads[row] = lp->variable_count + row;
    fits &= reserve(factor, e.upper_count, 0);
    while (fits && e.upper_count)
        factor->etas.items[mark->eta_count++] = factor->upper[--e.upper_count];
    mark->first_update = mark->entry_count;
    factor->visits += 3 * lp->row_count;
    return fits;
}

bool factor_update(Factor *factor, uint32_t pivot, const double *column, const uint32_t *places,
                   uint32_t count) {
    if (!reserve(factor, 1, count)) return false;
    Eta eta = {1 / column[pivot], pivot, factor->mark.entry_count, factor->mark.entry_count};
    for (uint32_t i = 0; i < count; i++)
        if (places[i] != pivot)
            factor->entries.items[eta.end++] = (Entry){column[places[i]], places[i]};
    factor->etas.items[factor->mark.eta_count++] = eta;
    factor->mark.entry_count = eta.end;
    return true;
}

bool factor_is_stale(const Factor *factor) {
    const FactorMark *mark = &factor->mark;
    uint64_t own = (uint64_t)mark->first_update - mark->first_entry + factor->lp->row_count;
    return mark->entry_count - mark->first_update > UPDATE_GROWTH * own;
}

void factor_solve(Factor *factor, double *vector) {
    const Entry *entries = factor->entries.items;
    uint64_t visits = 2 * (factor->mark.eta_count - factor->mark.first_eta);
    for (uint32_t index = factor->mark.first_eta; index < factor->mark.eta_count; index++) {
        const Eta *eta = &factor->etas.items[index];
        if (fabs(vector[eta->pivot]) <= NEGLIGIBLE) continue;
        double value = vector[eta->pivot] *= eta->inverse;
        for (uint32_t at = eta->start; at < eta->end; at++)
            vector[entries[at].at] -= value * entries[at].value;
        visits += 8 + eta->end - eta->start;
    }
    factor->visits += visits;
}

void factor_solve_transposed(Factor *factor, double *vector) {
    const Entry *entries = factor->entries.items;
    const FactorMark *mark = &factor->mark;
    for (uint32_t index = mark->eta_count; index-- > mark->first_eta;) {
        const Eta *eta = &factor->etas.items[index];
        double even = vector[eta->pivot],
               odd = 0; /* two sums, so that neither waits for the other */
        uint32_t at = eta->start;
        for (; at + 1 < eta->end; at += 2) {
            even -= vector[entries[at].at] * entries[at].value;
            odd -= vector[entries[at + 1].at] * entries[at + 1].value;
        }
        if (at < eta->end) even -= vector[entries[at].at] * entries[at].value;
        vector[eta->pivot] = (even + odd) * eta->inverse;
    }
    factor->visits +=
        6 * (mark->eta_count - mark->first_eta) + mark->entry_count - mark->first_entry;
}
