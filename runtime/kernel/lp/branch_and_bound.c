#include "branch_and_bound.h"

#include <math.h>
#include <string.h>

#include "dual_simplex.h"

void branch_and_bound_attach(BranchAndBound *search, const Covering *covering, Arena *arena) {
    uint32_t vars = covering->variable_count;
    basis_attach(&search->basis, covering, arena);
    exact_bound_attach(&search->exact, covering, arena);
    repair_attach(&search->repair, covering, arena);
    search->trail = TAKE(arena, Lit, vars);
    search->branches = TAKE(arena, Branch, vars);
    search->pseudocosts = TAKE(arena, Pseudocost, 2 * vars);
    search->ray = TAKE(arena, double, covering->rows.count);
}

void branch_and_bound_try(BranchAndBound *search) {
    Cost cost = repair_values(&search->repair, search->query, search->costs, search->control);
    if (cost >= search->answer->cost) return;
    search->answer->cost = cost;
    memcpy(search->answer->values, search->repair.values,
           words_for(search->basis.covering->variable_count) * sizeof(Word));
}

static void try_rounded(BranchAndBound *search) {
    Basis *basis = &search->basis;
    Word *values = search->repair.values;
    memset(values, 0, words_for(basis->covering->variable_count) * sizeof(Word));
    for (Var var = 0; var < basis->width; var++)
        values[var >> 6] |= (Word)(basis->values[var] > 0.5 + FRACTION_TOLERANCE) << (var & 63);
    for (uint32_t i = 0; i < search->trail_size; i++)
        bit_put(values, var_of(search->trail[i]), !is_negated(search->trail[i]));
    basis->inverse.visits += basis->width + search->trail_size;
    branch_and_bound_try(search);
}

/* A bound of this much shows that a node has nothing better than the best solution. */
static Cost ceiling_of(const BranchAndBound *search) {
    Cost best = search->answer->cost;
    return best == NO_COST ? NO_COST : best - search->granule + 1;
}

static double expected_rise(const BranchAndBound *search, Lit lit, double change) {
    Pseudocost own = search->pseudocosts[lit], all = search->overall[is_negated(lit)];
    double usual = (all.sum + 1e-3) / (all.count + 1e-3);
    return change * (own.sum + 0.25 * usual) / (own.count + 0.25) + 1e-6;
}

/* The fractional variable whose two branches promise most, or NO_LIT. Most searches end before the
 * pseudocosts know much, so dear variables that are in many rows have a head start. */
static Lit fractional_literal(BranchAndBound *search) {
    Basis *basis = &search->basis;
    const InverseSide *basic = &basis->inverse.sides[BASIC_SIDE];
    Rows columns = basis->covering->columns;
    Lit chosen = NO_LIT;
    double best = -1;
    for (uint32_t word = 0; word < basis->inverse.words; word++)
        for (Word rest = basic->used[word]; rest; rest &= rest - 1, basis->inverse.visits += 2) {
            Var var = basic->owners[64 * word + lowest_bit(rest)];
            double value = basis->values[var];
            if (!(fabs(value - 0.5) < 0.5 - FRACTION_TOLERANCE) || basis->fixed[var] != IS_FREE)
                continue;
            double up = expected_rise(search, lit_of(var, true), 1 - value);
            double down = expected_rise(search, lit_of(var, false), value);
            double reach = value * (1 + fabs(basis->costs[var])) * row_length(columns, var);
            double score = up * down * reach;
            basis->inverse.visits += 12;
            if (score > best) {
                best = score;
                chosen = lit_of(var, value > 0.45);
            }
        }
    return chosen;
}

/* For when the floats see nothing left to decide but cannot prove it. They lose the small costs
 * beside the large ones, so those are settled first. */
static Lit dearest_literal(BranchAndBound *search) {
    Basis *basis = &search->basis;
    Lit chosen = NO_LIT;
    double dearest = -1;
    for (Var var = 0; var < basis->covering->variable_count; var++)
        if (basis->fixed[var] == IS_FREE && fabs(basis->costs[var]) > dearest) {
            dearest = fabs(basis->costs[var]);
            chosen = lit_of(var, basis->values[var] > 0.5);
        }
    basis->inverse.visits += basis->covering->variable_count;
    return chosen;
}

static void record_rise(BranchAndBound *search) {
    const Branch *branch = &search->branches[search->depth - 1];
    double change = is_negated(branch->lit) ? branch->value : 1 - branch->value;
    double rise = (search->basis.objective - branch->objective) / (change + FRACTION_TOLERANCE);
    if (!(rise >= 0 && rise < 1e25)) return;
    Pseudocost *records[] = {&search->pseudocosts[branch->lit], &search->overall[branch->lit & 1]};
    for (int i = 0; i < 2; i++) {
        records[i]->sum += (float)rise;
        records[i]->count++;
    }
}

/* Solves the node's relaxation, and widens the working set until it lacks no variable. Raises
 * `*bound`, to NO_COST if there is no solution. Gives true if `exact` holds the bound of the duals.
 */
static bool relax(BranchAndBound *search, Cost *bound) {
    Basis *basis = &search->basis;
    ExactBound *exact = &search->exact;
    const double *duals = basis->reduced + basis->covering->variable_count;
    double cutoff = (double)(ceiling_of(search) - 1) / (double)search->granule + 0.02;
    for (;;) {
        SimplexEnd end = dual_simplex(basis, cutoff, search->ray, search->control);
        if (end == SIMPLEX_STUCK) {
            exact_bound_find(exact, basis, search->ray, 1, NULL);
            if (exact->value > 0) *bound = NO_COST;
        } else {
            exact_bound_find(exact, basis, duals, (double)search->granule, search->costs);
            if (exact->value > *bound) *bound = exact->value;
        }
        if (*bound >= ceiling_of(search) || end == SIMPLEX_STOPPED) return end != SIMPLEX_STUCK;
        if (exact->width > basis->width)
            basis_widen(basis, exact->width);
        else if (end == SIMPLEX_CUT_OFF)
            cutoff = HUGE_VAL;
        else
            return end != SIMPLEX_STUCK;
    }
}

static void assume(BranchAndBound *search, Lit lit) {
    search->trail[search->trail_size++] = lit;
    basis_fix(&search->basis, lit);
}

static void fix_by_reduced_cost(BranchAndBound *search, uint32_t width) {
    Lit *forced = search->trail + search->trail_size;
    uint32_t count = exact_bound_forced(&search->exact, &search->basis, search->costs,
                                        ceiling_of(search), width, forced);
    for (uint32_t i = 0; i < count; i++) assume(search, forced[i]);
}

/* Gives the literal to branch on, or NO_LIT if the node is closed. */
static Lit visit(BranchAndBound *search, Cost *bound, uint64_t visited) {
    Basis *basis = &search->basis;
    if (basis->age > REFACTOR_AGE) basis_refactor(basis, search->exact.rows, search->control);
    bool bounded = relax(search, bound);
    if (search->depth) record_rise(search);
    if (*bound >= ceiling_of(search)) return NO_LIT;
    Lit lit = fractional_literal(search);
    if (lit == NO_LIT || visited % REPAIR_PERIOD == 0) try_rounded(search);
    if (*bound >= ceiling_of(search)) return NO_LIT;
    uint32_t width = lit == NO_LIT ? basis->covering->variable_count : basis->width;
    if (bounded && search->answer->cost != NO_COST) fix_by_reduced_cost(search, width);
    if (lit != NO_LIT && basis->fixed[var_of(lit)] == IS_FREE) return lit;
    if (lit == NO_LIT && basis->age) basis->age = REFACTOR_AGE + 1; /* errors may be to blame */
    if ((lit = fractional_literal(search)) == NO_LIT) lit = dearest_literal(search);
    if (lit == NO_LIT) try_rounded(search);
    return lit;
}

/* Takes the deepest second branch that may hold something better, if there is one. */
static bool backtrack(BranchAndBound *search) {
    for (; search->depth; search->depth--) {
        Branch *branch = &search->branches[search->depth - 1];
        if (branch->second || branch->bound >= ceiling_of(search)) continue;
        while (search->trail_size > branch->trail_size + 1)
            basis_free(&search->basis, var_of(search->trail[--search->trail_size]));
        search->trail_size--;
        branch->second = true;
        assume(search, branch->lit = negate(branch->lit));
        return true;
    }
    return false;
}

/* Bounds rise with depth, so the first open branch has the least. */
static Cost open_bound(const BranchAndBound *search) {
    uint32_t level = 0;
    while (level + 1 < search->depth && search->branches[level].second) level++;
    return search->branches[level].bound;
}

void branch_and_bound_run(BranchAndBound *search) {
    Basis *basis = &search->basis;
    Answer *answer = search->answer;
    search->trail_size = search->depth = 0;
    for (uint32_t i = 0; i < search->query->fixing_count; i++)
        basis_fix(basis, search->query->fixing[i]);
    uint64_t visited = 0;
    for (Cost bound = answer->bound;; bound = search->branches[search->depth - 1].bound) {
        search->control->nodes++;
        Lit lit = visit(search, &bound, visited++);
        if (lit != NO_LIT) {
            Branch branch = {lit,   search->trail_size, false,
                             bound, basis->objective,   basis->values[var_of(lit)]};
            search->branches[search->depth++] = branch;
            assume(search, lit);
        } else if (!backtrack(search)) {
            answer->bound = answer->cost;
            break;
        }
        basis_charge(basis, search->control);
        if (must_stop(search->control)) {
            answer->bound = open_bound(search);
            if (answer->bound >= ceiling_of(search)) answer->bound = answer->cost;
            break;
        }
    }
    if (visited == 1) return;
    memset(search->pseudocosts, 0, 2 * basis->covering->variable_count * sizeof(Pseudocost));
    memset(search->overall, 0, sizeof search->overall);
}
