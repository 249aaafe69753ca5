#include "basis_inverse.h"

#include <math.h>

void inverse_attach(Inverse *inverse, uint32_t size, Arena *arena) {
    uint32_t words = words_for(size);
    *inverse = (Inverse){.size = size, .words = words};
    inverse->entries = TAKE(arena, double, (size_t)size *size);
    for (InverseSide *side = inverse->sides; side < inverse->sides + 2; side++) {
        side->used = TAKE(arena, Word, words);
        side->changed = TAKE(arena, Word, words);
        side->summed = TAKE(arena, Word, words);
        side->patterns = TAKE(arena, Word, (size_t)size * words);
        side->owners = TAKE(arena, uint32_t, size);
        side->slots = TAKE(arena, uint32_t, size);
        side->sums = TAKE(arena, double, size);
        side->values = TAKE(arena, double, size);
    }
}

static Word *pattern_of(const Inverse *inverse, Side side, uint32_t slot) {
    return inverse->sides[side].patterns + (size_t)slot * inverse->words;
}

static double *line_of(const Inverse *inverse, Side side, uint32_t slot) {
    return inverse->entries + (side == BASIC_SIDE ? (size_t)slot * inverse->size : slot);
}

static size_t stride_of(const Inverse *inverse, Side side) {
    return side == BASIC_SIDE ? 1 : inverse->size;
}

void inverse_release(Inverse *inverse, Side side, uint32_t slot) {
    Word *pattern = pattern_of(inverse, side, slot);
    double *line = line_of(inverse, side, slot);
    size_t stride = stride_of(inverse, side);
    for (uint32_t word = 0; word < inverse->words; word++) {
        for (Word rest = pattern[word]; rest; rest &= rest - 1, inverse->visits++)
            line[(64 * word + lowest_bit(rest)) * stride] = 0;
        pattern[word] = 0;
    }
    bit_put(inverse->sides[side].used, slot, false);
    bit_set(inverse->sides[side].changed, slot);
}

void inverse_clear(Inverse *inverse) {
    for (Side side = BASIC_SIDE; side <= TIGHT_SIDE; side++)
        for (uint32_t slot = 0; slot < inverse->size; slot++)
            if (bit_get(inverse->sides[side].used, slot)) inverse_release(inverse, side, slot);
}

void inverse_settle(Inverse *inverse) {
    for (Side side = BASIC_SIDE; side <= TIGHT_SIDE; side++) {
        for (uint32_t slot = 0; slot < inverse->size; slot++)
            inverse_add_line(inverse, side, slot, 0);
        inverse_list(inverse, !side);
    }
}

static void restore_line(Inverse *inverse, const Inverse *root, Side side, uint32_t slot) {
    Word *pattern = pattern_of(inverse, side, slot);
    const Word *original = pattern_of(root, side, slot);
    double *line = line_of(inverse, side, slot);
    const double *source = line_of(root, side, slot);
    uint64_t visits = inverse->words;
    for (uint32_t word = 0; word < inverse->words; word++) {
        Word rest = side == BASIC_SIDE ? pattern[word] | original[word] : 0;
        for (; rest; rest &= rest - 1, visits++) {
            uint32_t at = 64 * word + lowest_bit(rest);
            line[at] = source[at];
        }
        pattern[word] = original[word];
    }
    inverse->sides[side].owners[slot] = root->sides[side].owners[slot];
    inverse->visits += visits;
}

void inverse_restore(Inverse *inverse, const Inverse *root, bool fresh) {
    for (Side side = BASIC_SIDE; side <= TIGHT_SIDE; side++) {
        InverseSide *own = &inverse->sides[side];
        for (uint32_t word = 0; word < inverse->words; word++) {
            own->used[word] = root->sides[side].used[word];
            for (Word rest = fresh ? own->used[word] : own->changed[word]; rest; rest &= rest - 1)
                restore_line(inverse, root, side, 64 * word + lowest_bit(rest));
            own->changed[word] = 0;
        }
    }
}

/* Entries that have cancelled are dropped here, on reading. Only changed lines have any. */
void inverse_add_line(Inverse *inverse, Side side, uint32_t slot, double factor) {
    InverseSide *other = &inverse->sides[!side];
    Word *pattern = pattern_of(inverse, side, slot);
    double *line = line_of(inverse, side, slot), *sums = other->sums;
    size_t stride = stride_of(inverse, side);
    uint64_t visits = inverse->words;
    for (uint32_t word = 0; word < inverse->words; word++) {
        Word kept = 0;
        for (Word rest = pattern[word]; rest; rest &= rest - 1, visits += 2) {
            uint32_t at = 64 * word + lowest_bit(rest);
            bool keep = fabs(line[at * stride]) > NEGLIGIBLE;
            line[at * stride] = keep ? line[at * stride] : 0;
            sums[at] += factor * line[at * stride];
            kept |= rest & -rest & -(Word)keep;
        }
        pattern[word] = kept;
        other->summed[word] |= kept;
    }
    inverse->visits += visits;
}

void inverse_list(Inverse *inverse, Side side) {
    InverseSide *own = &inverse->sides[side];
    uint32_t count = 0;
    for (uint32_t word = 0; word < inverse->words; word++) {
        for (Word rest = own->summed[word]; rest; rest &= rest - 1) {
            uint32_t slot = 64 * word + lowest_bit(rest);
            double sum = own->sums[slot];
            own->sums[slot] = 0;
            own->slots[count] = slot;
            own->values[count] = sum;
            count += fabs(sum) > NEGLIGIBLE;
        }
        own->summed[word] = 0;
    }
    own->count = count;
    inverse->visits += inverse->words + 2 * count;
}

uint32_t inverse_join(Inverse *inverse, Side side, uint32_t owner, double value) {
    InverseSide *own = &inverse->sides[side];
    uint32_t word = 0;
    while (!~own->used[word]) word++;
    uint32_t slot = 64 * word + lowest_bit(~own->used[word]);
    bit_set(own->used, slot);
    own->owners[slot] = owner;
    own->slots[own->count] = slot;
    own->values[own->count++] = value;
    return slot;
}

/* Each listed line of the other side may now have entries at this side's listed slots. */
static void spread_pattern(Inverse *inverse, Side side) {
    InverseSide *own = &inverse->sides[side], *other = &inverse->sides[!side];
    uint32_t words = inverse->words;
    for (uint32_t i = 0; i < own->count; i++) bit_set(own->summed, own->slots[i]);
    for (uint32_t word = 0; word < words; word++) {
        Word listed = own->summed[word], *patterns = other->patterns + word;
        if (!listed) continue;
        for (uint32_t i = 0; i < other->count; i++) patterns[other->slots[i] * words] |= listed;
        own->changed[word] |= listed;
        own->summed[word] = 0;
        inverse->visits += other->count;
    }
}

void inverse_update(Inverse *inverse, double factor, double *norms) {
    const InverseSide *basic = &inverse->sides[BASIC_SIDE], *tight = &inverse->sides[TIGHT_SIDE];
    double square = 0;
    for (uint32_t j = 0; j < tight->count; j++) square += tight->values[j] * tight->values[j];
    for (uint32_t i = 0; i < basic->count; i++) {
        double *line = line_of(inverse, BASIC_SIDE, basic->slots[i]);
        double multiple = factor * basic->values[i], product = 0;
        for (uint32_t j = 0; j < tight->count; j++) {
            double entry = line[tight->slots[j]], value = tight->values[j];
            product += entry * value;
            line[tight->slots[j]] = entry + multiple * value;
        }
        norms[basic->owners[basic->slots[i]]] += multiple * (2 * product + multiple * square);
    }
    inverse->visits += (uint64_t)basic->count * tight->count;
    spread_pattern(inverse, BASIC_SIDE);
    spread_pattern(inverse, TIGHT_SIDE);
}
