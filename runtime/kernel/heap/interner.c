#include "interner.h"

#include <stdlib.h>
#include <string.h>

static uint32_t hash_of(const uint32_t *run, uint32_t length) {
    uint64_t hash = length;
    for (uint32_t i = 0; i < length; i++) {
        hash = (hash + run[i]) * 0x9e3779b97f4a7c15u;
        hash ^= hash >> 29;
    }
    return (uint32_t)(hash * 0x9e3779b97f4a7c15u >> 32);
}

static bool grow(Interner *interner) {
    size_t count = interner->slot_count ? 2 * interner->slot_count : 256;
    InternSlot *slots = calloc(count, sizeof *slots);
    if (!slots) return false;
    for (size_t old = 0; old < interner->slot_count; old++) {
        if (!interner->slots[old].id_after) continue;
        size_t place = interner->slots[old].hash & (count - 1);
        while (slots[place].id_after) place = (place + 1) & (count - 1);
        slots[place] = interner->slots[old];
    }
    free(interner->slots);
    interner->slots = slots;
    interner->slot_count = count;
    return true;
}

const uint32_t *interned_run(const Interner *interner, uint32_t id, uint32_t *length) {
    uint32_t start = id ? interner->ends.items[id - 1] : 0;
    *length = interner->ends.items[id] - start;
    return interner->items.items + start;
}

uint32_t intern(Interner *interner, const uint32_t *run, uint32_t length) {
    if (2 * interner->ends.count >= interner->slot_count && !grow(interner)) return NO_ID;
    uint32_t hash = hash_of(run, length), other_length;
    size_t mask = interner->slot_count - 1, place = hash & mask;
    for (; interner->slots[place].id_after; place = (place + 1) & mask) {
        if (interner->slots[place].hash != hash) continue;
        uint32_t id = interner->slots[place].id_after - 1;
        const uint32_t *other = interned_run(interner, id, &other_length);
        if (other_length == length && !memcmp(other, run, length * sizeof *run)) return id;
    }
    size_t end = interner->items.count + length;
    if (end >= UINT32_MAX || !LIST_RESERVE(interner->items, (size_t)length + 1) ||
        !LIST_PUSH(interner->ends, (uint32_t)end))
        return NO_ID;
    memcpy(interner->items.items + interner->items.count, run, length * sizeof *run);
    interner->items.count = end;
    interner->slots[place] = (InternSlot){hash, (uint32_t)interner->ends.count};
    return (uint32_t)interner->ends.count - 1;
}

size_t interner_bytes(const Interner *interner) {
    return (interner->items.count + interner->ends.count) * sizeof(uint32_t) +
           interner->slot_count * sizeof(InternSlot);
}

void interner_free(Interner *interner) {
    free(interner->items.items);
    free(interner->ends.items);
    free(interner->slots);
}
