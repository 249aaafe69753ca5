/* The few words that every kernel file shares: variables, literals, costs and bit sets. */
#ifndef MINCC_BASE_H
#define MINCC_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint32_t Var; /* counted from 0 */
typedef uint32_t Lit; /* twice the variable, plus 1 if negated */
typedef int64_t Cost;
typedef uint64_t Word; /* 64 variables of a bit set */

#define NO_LIT UINT32_MAX
#define MAX_VARIABLES (1u << 28)
/* The magnitudes of a program's costs add up to this at most. */
#define MAX_TOTAL_COST ((Cost)1 << 62)
#define NO_COST INT64_MAX

static inline Lit lit_of(Var var, bool value) { return 2 * var + !value; }
static inline Var var_of(Lit lit) { return lit >> 1; }
static inline Lit negate(Lit lit) { return lit ^ 1; }
static inline bool is_negated(Lit lit) { return lit & 1; }

static inline uint32_t words_for(uint32_t bits) { return (bits + 63) / 64; }
static inline Word bit_of(Var var) { return (Word)1 << (var & 63); }
static inline bool bit_get(const Word *set, Var var) { return set[var >> 6] >> (var & 63) & 1; }
static inline void bit_set(Word *set, Var var) { set[var >> 6] |= bit_of(var); }
static inline void bit_put(Word *set, Var var, bool value) {
    set[var >> 6] = (set[var >> 6] & ~bit_of(var)) | (Word)value << (var & 63);
}

/* The place of the lowest set bit of a word that is not 0. */
static inline uint32_t lowest_bit(Word word) {
#ifdef __GNUC__
    return (uint32_t)__builtin_ctzll(word);
#else
    uint32_t place = 0;
    while (!(word >> place & 1)) place++;
    return place;
#endif
}

#endif
