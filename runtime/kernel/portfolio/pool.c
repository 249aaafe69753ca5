#include "pool.h"

void pool_open(Pool *pool, uint32_t variable_count, Tables tables) {
    pool->count = ANY_COUNT;
    pool->variable_words = words_for(variable_count);
    pool->costs = tables_array(tables, "solution_costs", TABLE_INT64, &pool->count);
    uint64_t by_solution = (uint64_t)pool->count * pool->variable_words;
    uint64_t by_variable = (uint64_t)words_for(pool->count) * variable_count;
    if (!tables_require(tables, by_solution < ANY_COUNT && by_variable < ANY_COUNT, "solutions"))
        return;
    pool->solutions = tables_array(tables, "solutions", TABLE_INT64, &(uint32_t){by_solution});
    pool->where_true = tables_array(tables, "where_true", TABLE_INT64, &(uint32_t){by_variable});
    Word beyond = variable_count % 64 ? -bit_of(variable_count) : 0;
    for (uint32_t place = 0; place < pool->count && tables_ok(tables); place++)
        tables_require(tables,
                       pool->costs[place] >= 0 &&
                           !(pool_solution(pool, place)[pool->variable_words - 1] & beyond),
                       "solutions");
}

/* Which of 64 solutions hold the literal. */
static inline Word holders(const Pool *pool, Lit lit, uint32_t word) {
    return pool->where_true[(size_t)var_of(lit) * words_for(pool->count) + word] ^
           -(Word)is_negated(lit);
}

static inline Word before(uint32_t end, uint32_t word) {
    return word < end / 64 ? ~(Word)0 : bit_of(end) - 1;
}

uint32_t pool_first_fit(const Pool *pool, const Query *query, Control *control) {
    for (uint32_t word = 0; word < words_for(pool->count); word++) {
        Word fits = before(pool->count, word);
        uint32_t i = 0;
        while (i < query->fixing_count && fits) fits &= holders(pool, query->fixing[i++], word);
        control->steps += 1 + i;
        if (fits) return 64 * word + lowest_bit(fits);
    }
    return pool->count;
}

uint32_t pool_hints(const Pool *pool, const Query *query, uint32_t end, const Word **hints,
                    Control *control) {
    uint32_t places[MOST_MISSES][MOST_HINTS], counts[MOST_MISSES] = {0}, found = 0;
    for (uint32_t word = 0; word < words_for(end) && counts[0] < MOST_HINTS; word++) {
        Word within[MOST_MISSES + 1]; /* those with so many misses at most */
        for (uint32_t misses = 0; misses <= MOST_MISSES; misses++)
            within[misses] = before(end, word);
        for (uint32_t i = 0; i < query->fixing_count && within[MOST_MISSES]; i++) {
            Word hold = holders(pool, query->fixing[i], word);
            for (uint32_t misses = MOST_MISSES; misses; misses--)
                within[misses] = (within[misses] & hold) | within[misses - 1];
            within[0] &= hold;
            control->steps += 2;
        }
        for (uint32_t rank = 0; rank < MOST_MISSES; rank++)
            for (Word rest = within[rank + 1] & ~within[rank]; rest && counts[rank] < MOST_HINTS;
                 rest &= rest - 1)
                places[rank][counts[rank]++] = 64 * word + lowest_bit(rest);
    }
    for (uint32_t rank = 0; rank < MOST_MISSES; rank++)
        for (uint32_t i = 0; i < counts[rank] && found < MOST_HINTS; i++)
            hints[found++] = pool_solution(pool, places[rank][i]);
    return found;
}
