#include "basis.h"

#include <math.h>
#include <string.h>

static const double SIGNS[2] = {1, -1};

void basis_attach(Basis *basis, const Covering *covering, Arena *arena) {
    uint32_t vars = covering->variable_count, rows = covering->rows.count, unknowns = vars + rows;
    *basis = (Basis){.covering = covering};
    /* During an exchange the old and the new unknown both have a slot. */
    inverse_attach(&basis->inverse, (vars < rows ? vars : rows) + 1, arena);
    basis->values = TAKE(arena, double, unknowns);
    basis->reduced = TAKE(arena, double, unknowns);
    basis->norms = TAKE(arena, double, vars);
    basis->directions = TAKE(arena, int8_t, unknowns);
    basis->slots = TAKE(arena, uint16_t, unknowns);
    basis->fixed = TAKE(arena, uint8_t, vars);
    basis->suspects = TAKE(arena, Word, words_for(unknowns));
    basis->working_lengths = TAKE(arena, uint32_t, rows);
    basis->entrants = TAKE(arena, uint32_t, unknowns + 1);
    basis->places = TAKE(arena, uint32_t, unknowns + 1);
    basis->rates = TAKE(arena, double, unknowns + 1);
    basis->rate_sums = TAKE(arena, double, vars);
}

void basis_restore(Basis *basis, const Basis *root, bool fresh) {
    uint32_t vars = root->covering->variable_count, rows = root->covering->rows.count;
    uint32_t unknowns = vars + rows;
    inverse_list(&basis->inverse, BASIC_SIDE); /* forgets the moves that are still to be followed */
    inverse_restore(&basis->inverse, &root->inverse, fresh);
    memcpy(basis->values, root->values, unknowns * sizeof *root->values);
    memcpy(basis->reduced, root->reduced, unknowns * sizeof *root->reduced);
    memcpy(basis->norms, root->norms, vars * sizeof *root->norms);
    memcpy(basis->directions, root->directions, unknowns);
    memcpy(basis->slots, root->slots, unknowns * sizeof *root->slots);
    memcpy(basis->suspects, root->suspects, words_for(unknowns) * sizeof(Word));
    memcpy(basis->working_lengths, root->working_lengths, rows * sizeof *root->working_lengths);
    memset(basis->fixed, IS_FREE, vars);
    basis->costs = root->costs;
    basis->width = root->width;
    basis->objective = root->objective;
    basis->age = 0;
    basis->inverse.visits += unknowns / 2;
}

/* Sums how far the basic variables go when an unknown that is not basic changes. */
static void add_column(Basis *basis, uint32_t unknown, double change) {
    const Covering *covering = basis->covering;
    if (unknown >= covering->variable_count) {
        inverse_add_line(&basis->inverse, TIGHT_SIDE, basis->slots[unknown], change);
        return;
    }
    const uint32_t *column = row_of(covering->columns, unknown);
    uint32_t length = row_length(covering->columns, unknown);
    for (uint32_t i = 0; i < length; i++) {
        uint32_t slot = basis->slots[covering->variable_count + column[i] / 2];
        if (slot != NO_SLOT)
            inverse_add_line(&basis->inverse, TIGHT_SIDE, slot, -change * SIGNS[column[i] & 1]);
    }
    basis->inverse.visits += 2 * length;
}

static void shift_variable(Basis *basis, Var var, double change) {
    const Covering *covering = basis->covering;
    const uint32_t *column = row_of(covering->columns, var);
    uint32_t length = row_length(covering->columns, var), vars = covering->variable_count;
    const double changes[2] = {change, -change};
    basis->values[var] += change;
    bit_set(basis->suspects, var);
    for (uint32_t i = 0; i < length; i++) {
        uint32_t unknown = vars + column[i] / 2;
        double surplus = basis->values[unknown] += changes[column[i] & 1];
        basis->suspects[unknown >> 6] |= (Word)(surplus < -1e-9) << (unknown & 63);
    }
    basis->inverse.visits += 4 + 2 * length;
}

static void shift_nonbasic(Basis *basis, uint32_t unknown, double change) {
    if (unknown < basis->covering->variable_count) shift_variable(basis, unknown, change);
    basis->objective += change * basis->reduced[unknown];
}

/* Lists what the columns have summed, and moves the basic variables by a multiple of it. */
static void shift_basic(Basis *basis, double multiple) {
    const InverseSide *basic = &basis->inverse.sides[BASIC_SIDE];
    inverse_list(&basis->inverse, BASIC_SIDE);
    for (uint32_t i = 0; i < basic->count; i++)
        shift_variable(basis, basic->owners[basic->slots[i]], multiple * basic->values[i]);
}

/* Moves an unknown that is not basic. The basic ones follow in `basis_catch_up`. */
static void move(Basis *basis, uint32_t unknown, double change) {
    add_column(basis, unknown, change);
    shift_nonbasic(basis, unknown, change);
}

void basis_catch_up(Basis *basis) { shift_basic(basis, 1); }

static void find_reduced_cost(Basis *basis, Var var) {
    const Covering *covering = basis->covering;
    const uint32_t *column = row_of(covering->columns, var);
    uint32_t length = row_length(covering->columns, var);
    const double *duals = basis->reduced + covering->variable_count;
    double reduced = basis->costs[var];
    for (uint32_t i = 0; i < length; i++) reduced -= SIGNS[column[i] & 1] * duals[column[i] / 2];
    basis->reduced[var] = reduced;
    basis->inverse.visits += 4 + length;
}

/* Puts a variable that is not basic at the bound where it belongs. */
static void place_variable(Basis *basis, Var var) {
    bool priced = var < basis->width && basis->fixed[var] == IS_FREE;
    bool was_true = basis->values[var] > 0.5, value = basis->fixed[var] == IS_TRUE;
    if (priced || value != was_true) find_reduced_cost(basis, var);
    if (priced) value = basis->reduced[var] < (was_true ? 1e-9 : -1e-9);
    basis->directions[var] = (int8_t)(!priced ? 0 : value ? -1 : 1);
    if (value != was_true) move(basis, var, value ? 1 : -1);
}

void basis_fix(Basis *basis, Lit lit) {
    Var var = var_of(lit);
    basis->fixed[var] = is_negated(lit) ? IS_FALSE : IS_TRUE;
    basis->inverse.visits += 4;
    if (basis_holds(basis, var))
        bit_set(basis->suspects, var);
    else
        place_variable(basis, var);
}

void basis_free(Basis *basis, Var var) {
    basis->fixed[var] = IS_FREE;
    basis->inverse.visits += 4;
    if (!basis_holds(basis, var)) place_variable(basis, var);
}

static void lengthen_rows(Basis *basis, Var var) {
    Rows columns = basis->covering->columns;
    for (uint32_t i = 0; i < row_length(columns, var); i++)
        basis->working_lengths[row_of(columns, var)[i] / 2]++;
    basis->inverse.visits += row_length(columns, var);
}

void basis_widen(Basis *basis, uint32_t width) {
    while (basis->width < width) {
        Var var = basis->width++;
        lengthen_rows(basis, var);
        place_variable(basis, var);
    }
}

static void add_row_to_rates(Basis *basis, uint32_t row, double factor) {
    const Lit *lits = row_of(basis->covering->rows, row);
    const double factors[2] = {factor, -factor};
    double *sums = basis->rate_sums;
    uint32_t length = basis->working_lengths[row];
    for (uint32_t i = 0; i < length; i++) sums[var_of(lits[i])] += factors[is_negated(lits[i])];
    basis->inverse.visits += 6 + 3 * length;
}

static void collect_rates(Basis *basis, uint32_t row) {
    const Lit *lits = row_of(basis->covering->rows, row);
    uint32_t count = basis->entrant_count, length = basis->working_lengths[row];
    for (uint32_t i = 0; i < length; i++) {
        Var var = var_of(lits[i]);
        double rate = basis->rate_sums[var];
        basis->rate_sums[var] = 0;
        basis->entrants[count] = var;
        basis->rates[count] = rate;
        count += (basis->directions[var] != 0) & (fabs(rate) > 1e-11);
    }
    basis->entrant_count = count;
}

void basis_price(Basis *basis, uint32_t leaving) {
    Inverse *inverse = &basis->inverse;
    const InverseSide *tight = &inverse->sides[TIGHT_SIDE];
    uint32_t vars = basis->covering->variable_count;
    if (leaving < vars) {
        inverse_add_line(inverse, BASIC_SIDE, basis->slots[leaving], 1);
    } else {
        const Lit *lits = row_of(basis->covering->rows, leaving - vars);
        for (uint32_t i = 0; i < basis->working_lengths[leaving - vars]; i++) {
            uint32_t slot = basis->slots[var_of(lits[i])];
            if (slot != NO_SLOT) inverse_add_line(inverse, BASIC_SIDE, slot, SIGNS[lits[i] & 1]);
        }
        add_row_to_rates(basis, leaving - vars, 1);
    }
    inverse_list(inverse, TIGHT_SIDE);
    for (uint32_t i = 0; i < tight->count; i++) {
        uint32_t unknown = tight->owners[tight->slots[i]];
        basis->entrants[i] = unknown;
        basis->rates[i] = tight->values[i];
        add_row_to_rates(basis, unknown - vars, -tight->values[i]);
    }
    basis->entrant_count = tight->count;
    for (uint32_t i = 0; i < tight->count; i++) collect_rates(basis, basis->entrants[i] - vars);
    if (leaving >= vars) collect_rates(basis, leaving - vars);
}

/* Updates the inverse, given the listed row and column. */
static void exchange(Basis *basis, uint32_t leaving, uint32_t entering, double rate) {
    Inverse *inverse = &basis->inverse;
    uint32_t vars = basis->covering->variable_count;
    uint32_t left = basis->slots[leaving], entered = basis->slots[entering];
    basis->slots[leaving] =
        leaving < vars ? NO_SLOT : (uint16_t)inverse_join(inverse, TIGHT_SIDE, leaving, -1);
    basis->slots[entering] =
        entering < vars ? (uint16_t)inverse_join(inverse, BASIC_SIDE, entering, 1) : NO_SLOT;
    inverse_update(inverse, -1 / rate, basis->norms);
    if (leaving < vars) {
        inverse_release(inverse, BASIC_SIDE, left);
        basis->norms[leaving] = 0;
    }
    if (entering >= vars) inverse_release(inverse, TIGHT_SIDE, entered);
    basis->directions[entering] = 0;
}

void basis_pivot(Basis *basis, uint32_t leaving, double bound, uint32_t place) {
    uint32_t entering = basis->entrants[place];
    double rate = basis->rates[place], shortfall = bound - basis->values[leaving];
    /* The ratio test lets a reduced cost be a hair on the wrong side. */
    if (basis->reduced[entering] * basis->directions[entering] < 0) basis->reduced[entering] = 0;
    double dual_step = basis->reduced[entering] / rate;
    add_column(basis, entering, 1);
    shift_basic(basis, shortfall / rate);
    shift_nonbasic(basis, entering, shortfall / rate);
    for (uint32_t i = 0; i < basis->entrant_count; i++)
        basis->reduced[basis->entrants[i]] -= dual_step * basis->rates[i];
    exchange(basis, leaving, entering, rate);
    bool fixed = leaving < basis->covering->variable_count && basis->fixed[leaving] != IS_FREE;
    basis->reduced[entering] = 0;
    basis->reduced[leaving] = dual_step;
    basis->values[leaving] = bound;
    basis->directions[leaving] = (int8_t)(fixed ? 0 : shortfall > 0 ? 1 : -1);
    bit_set(basis->suspects, entering);
    basis->inverse.visits += 40 + basis->entrant_count;
    basis->age++;
}

static void recompute_duals(Basis *basis) {
    Inverse *inverse = &basis->inverse;
    const InverseSide *tight = &inverse->sides[TIGHT_SIDE];
    uint32_t vars = basis->covering->variable_count;
    for (Var var = 0; var < basis->width; var++)
        if (basis_holds(basis, var))
            inverse_add_line(inverse, BASIC_SIDE, basis->slots[var], basis->costs[var]);
    inverse_list(inverse, TIGHT_SIDE);
    memset(basis->reduced + vars, 0, basis->covering->rows.count * sizeof *basis->reduced);
    for (uint32_t i = 0; i < tight->count; i++)
        basis->reduced[tight->owners[tight->slots[i]]] = tight->values[i];
}

/* Starts with every variable false, then moves each unknown that is not basic to its bound. */
void basis_recompute(Basis *basis) {
    const Covering *covering = basis->covering;
    uint32_t vars = covering->variable_count;
    recompute_duals(basis);
    basis->objective = 0;
    memset(basis->values, 0, vars * sizeof *basis->values);
    for (uint32_t row = 0; row < covering->rows.count; row++)
        basis->values[vars + row] = covering->surplus[row];
    for (uint32_t row = 0; row < covering->rows.count; row++) {
        uint32_t unknown = vars + row;
        bit_set(basis->suspects, unknown);
        basis->directions[unknown] = 0;
        if (basis_holds(basis, unknown)) continue;
        bool full = basis->reduced[unknown] < -1e-7;
        double bound = full ? row_length(covering->rows, row) - covering->least[row] : 0;
        basis->directions[unknown] = (int8_t)(full ? -1 : 1);
        if (bound != covering->surplus[row]) move(basis, unknown, bound - covering->surplus[row]);
    }
    for (Var var = 0; var < vars; var++)
        if (basis_holds(basis, var))
            bit_set(basis->suspects, var);
        else
            place_variable(basis, var);
    basis->inverse.visits += 4 * (vars + covering->rows.count);
}

/* Gaussian elimination from the empty basis. Only variables with a direction may enter. */
static void tighten(Basis *basis, const uint32_t *rows, uint32_t count, Control *control) {
    uint32_t vars = basis->covering->variable_count;
    inverse_list(&basis->inverse, BASIC_SIDE);
    inverse_clear(&basis->inverse);
    memset(basis->norms, 0, vars * sizeof *basis->norms);
    memset(basis->slots, 0xff, (vars + basis->covering->rows.count) * sizeof *basis->slots);
    for (uint32_t i = 0; i < count && !must_stop(control); i++) {
        uint32_t leaving = vars + rows[i], entering = NO_LIT;
        if (!basis_holds(basis, leaving)) continue;
        basis_price(basis, leaving);
        double rate = LEAST_PIVOT;
        for (uint32_t place = 0; place < basis->entrant_count; place++)
            if (basis->entrants[place] < vars && fabs(basis->rates[place]) > fabs(rate)) {
                entering = basis->entrants[place];
                rate = basis->rates[place];
            }
        if (entering != NO_LIT) {
            add_column(basis, entering, 1);
            inverse_list(&basis->inverse, BASIC_SIDE);
            exchange(basis, leaving, entering, rate);
        }
        basis_charge(basis, control);
    }
    basis->age = 0;
    basis_recompute(basis);
}

void basis_start(Basis *basis, const double *costs, uint32_t width, const uint32_t *rows,
                 uint32_t row_count, const Var *vars, uint32_t var_count, Control *control) {
    basis->costs = costs;
    for (; basis->width < width; basis->width++) lengthen_rows(basis, basis->width);
    for (uint32_t i = 0; i < var_count; i++) basis->directions[vars[i]] = 1;
    tighten(basis, rows, row_count, control);
}

void basis_refactor(Basis *basis, uint32_t *rows, Control *control) {
    uint32_t vars = basis->covering->variable_count, count = 0;
    for (Var var = 0; var < basis->width; var++) basis->directions[var] = basis_holds(basis, var);
    for (uint32_t row = 0; row < basis->covering->rows.count; row++)
        if (!basis_holds(basis, vars + row)) rows[count++] = row;
    tighten(basis, rows, count, control);
}
