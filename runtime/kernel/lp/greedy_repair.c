#include "greedy_repair.h"

#include <string.h>

void repair_attach(Repair *repair, const Sums *sums, Arena *arena) {
    *repair = (Repair){.sums = sums};
    repair->values = TAKE(arena, Word, words_for(sums->variable_count));
    repair->locked = TAKE(arena, Word, words_for(sums->variable_count));
    repair->surplus = TAKE(arena, Cost, sums->rows.count);
    repair->all_false = TAKE(arena, Cost, sums->rows.count);
    if (arena->failed) return;
    memcpy(repair->all_false, sums->spare, sums->rows.count * sizeof(Cost));
    for (Lit lit = 0; lit < 2 * sums->variable_count; lit += 2)
        for (const SumUse *use = uses_of(sums, lit); use < uses_of(sums, lit + 1); use++)
            repair->all_false[use->row] -= use->weight;
}

#define EACH_USE(use, lit)                                                                         \
    for (const SumUse *use = uses_of(repair->sums, lit), *end = uses_of(repair->sums, (lit) + 1);  \
         use < end; use++, repair->visits++)

/* Makes a false literal true. */
static void flip_to(Repair *repair, Lit lit) {
    EACH_USE(use, lit) repair->surplus[use->row] += use->weight;
    EACH_USE(use, negate(lit)) repair->surplus[use->row] -= use->weight;
    bit_put(repair->values, var_of(lit), !is_negated(lit));
    repair->visits += 6;
}

typedef struct {
    uint32_t helped, harmed;
} Effect;

static Effect effect_of(Repair *repair, Lit lit) {
    Effect effect = {0, 0};
    EACH_USE(use, lit) effect.helped += repair->surplus[use->row] < 0;
    EACH_USE(use, negate(lit)) effect.harmed += repair->surplus[use->row] < use->weight;
    repair->visits += 8;
    return effect;
}

/* Of the row's false literals that harm fewest rows, the cheapest for each row that it helps. */
static Lit best_mend(Repair *repair, uint32_t row, const Cost *costs) {
    Lit best = NO_LIT;
    uint32_t least_harm = UINT32_MAX;
    double least_price = 0;
    for (uint32_t i = 0; i < row_length(repair->sums->rows, row); i++) {
        Lit lit = row_of(repair->sums->rows, row)[i];
        Var var = var_of(lit);
        repair->visits++;
        if (bit_get(repair->locked, var) || bit_get(repair->values, var) != is_negated(lit))
            continue;
        Effect effect = effect_of(repair, lit);
        double price = (double)(is_negated(lit) ? -costs[var] : costs[var]) / effect.helped;
        if (effect.harmed < least_harm || (effect.harmed == least_harm && price < least_price)) {
            best = lit;
            least_harm = effect.harmed;
            least_price = price;
        }
    }
    return best;
}

static bool mend_rows(Repair *repair, const Cost *costs) {
    for (uint32_t pass = 0; pass < MAX_PASSES; pass++) {
        bool whole = true;
        repair->visits += repair->sums->rows.count;
        for (uint32_t row = 0; row < repair->sums->rows.count; row++)
            while (repair->surplus[row] < 0) {
                Lit lit = best_mend(repair, row, costs);
                if (lit == NO_LIT || repair->visits > MAX_VISITS) return false;
                flip_to(repair, lit);
                bit_set(repair->locked, var_of(lit));
                whole = false;
            }
        if (whole) return true;
    }
    return false;
}

/* Works from the last word, where the reduced costs are highest. Gives the cost of what stays. */
static Cost drop_needless(Repair *repair, const Query *query, const Cost *costs) {
    Cost total = 0;
    for (uint32_t word = words_for(repair->sums->variable_count); word--;)
        for (Word rest = repair->values[word]; rest; rest &= rest - 1) {
            Var var = 64 * word + lowest_bit(rest);
            bool needless = costs[var] > 0 && !bit_get(query->fixed_true, var) &&
                            !effect_of(repair, lit_of(var, false)).harmed;
            if (needless)
                flip_to(repair, lit_of(var, false));
            else
                total += costs[var];
        }
    return total;
}

Cost repair_values(Repair *repair, const Query *query, const Cost *costs, Control *control) {
    const Sums *sums = repair->sums;
    memcpy(repair->surplus, repair->all_false, sums->rows.count * sizeof *repair->surplus);
    for (uint32_t word = 0; word < words_for(sums->variable_count); word++) {
        repair->locked[word] = query->fixed_true[word] | query->fixed_false[word];
        Word wanted = (repair->values[word] & ~repair->locked[word]) | query->fixed_true[word];
        for (repair->values[word] = 0; wanted; wanted &= wanted - 1)
            flip_to(repair, lit_of(64 * word + lowest_bit(wanted), true));
    }
    Cost cost = mend_rows(repair, costs) ? drop_needless(repair, query, costs) : NO_COST;
    control->steps += repair->visits / 4;
    repair->visits = 0;
    return cost;
}
