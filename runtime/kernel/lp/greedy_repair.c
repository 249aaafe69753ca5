#include "greedy_repair.h"

#include <string.h>

void repair_attach(Repair *repair, const Covering *covering, Arena *arena) {
    *repair = (Repair){.covering = covering};
    repair->values = TAKE(arena, Word, words_for(covering->variable_count));
    repair->locked = TAKE(arena, Word, words_for(covering->variable_count));
    repair->surplus = TAKE(arena, int32_t, covering->rows.count);
}

/* Makes a false literal true. */
static void flip_to(Repair *repair, Lit lit) {
    const uint32_t *column = row_of(repair->covering->columns, var_of(lit));
    uint32_t length = row_length(repair->covering->columns, var_of(lit));
    for (uint32_t i = 0; i < length; i++)
        repair->surplus[column[i] / 2] += (column[i] ^ lit) & 1 ? -1 : 1;
    bit_put(repair->values, var_of(lit), !is_negated(lit));
    repair->visits += 6 + length;
}

typedef struct {
    uint32_t helped, harmed;
} Effect;

static Effect effect_of(Repair *repair, Lit lit) {
    const uint32_t *column = row_of(repair->covering->columns, var_of(lit));
    uint32_t length = row_length(repair->covering->columns, var_of(lit));
    Effect effect = {0, 0};
    for (uint32_t i = 0; i < length; i++) {
        bool opposed = (column[i] ^ lit) & 1;
        effect.helped += !opposed & (repair->surplus[column[i] / 2] < 0);
        effect.harmed += opposed & (repair->surplus[column[i] / 2] <= 0);
    }
    repair->visits += 6 + 2 * length;
    return effect;
}

/* Of the row's false literals that harm fewest rows, the cheapest for each row that it helps. */
static Lit best_mend(Repair *repair, uint32_t row, const Cost *costs) {
    Lit best = NO_LIT;
    uint32_t least_harm = UINT32_MAX;
    double least_price = 0;
    for (uint32_t i = 0; i < row_length(repair->covering->rows, row); i++) {
        Lit lit = row_of(repair->covering->rows, row)[i];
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
        repair->visits += repair->covering->rows.count;
        for (uint32_t row = 0; row < repair->covering->rows.count; row++)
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
    for (uint32_t word = words_for(repair->covering->variable_count); word--;)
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
    const Covering *covering = repair->covering;
    memcpy(repair->surplus, covering->surplus, covering->rows.count * sizeof *repair->surplus);
    for (uint32_t word = 0; word < words_for(covering->variable_count); word++) {
        repair->locked[word] = query->fixed_true[word] | query->fixed_false[word];
        Word wanted = (repair->values[word] & ~repair->locked[word]) | query->fixed_true[word];
        for (repair->values[word] = 0; wanted; wanted &= wanted - 1)
            flip_to(repair, lit_of(64 * word + lowest_bit(wanted), true));
    }
    Cost cost = mend_rows(repair, costs) ? drop_needless(repair, query, costs) : NO_COST;
    control->steps += repair->visits / 2;
    repair->visits = 0;
    return cost;
}
