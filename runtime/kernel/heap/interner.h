/* Gives each distinct run of numbers an id, counted from 0. Runs are compared whole, so a
 * collision of hashes can never confuse two. */
#ifndef MINCC_INTERNER_H
#define MINCC_INTERNER_H

#include "heap.h"

#define NO_ID UINT32_MAX

typedef struct {
    uint32_t hash, id_after; /* 0 in an empty slot */
} InternSlot;

/* Starts zeroed. */
typedef struct {
    LIST(uint32_t) items, ends;
    InternSlot *slots;
    size_t slot_count;
} Interner;

/* A run that is new gets the next id. NO_ID means no memory. */
uint32_t intern(Interner *interner, const uint32_t *run, uint32_t length);
const uint32_t *interned_run(const Interner *interner, uint32_t id, uint32_t *length);
size_t interner_bytes(const Interner *interner);
void interner_free(Interner *interner);

#endif
