/* Memory that is taken piece by piece and given back all at once. */
#ifndef MINCC_ARENA_H
#define MINCC_ARENA_H

#include "base.h"

#define ARENA_ALIGNMENT 16

typedef struct Arena {
    unsigned char *next;
    size_t room;
    size_t used; /* a buffer of this size would have served every request so far */
    bool failed; /* stays set, so one check serves a run of requests */
    void *(*more)(struct Arena *arena, size_t bytes); /* zeroed memory; NULL in a fixed arena */
    void *blocks;
} Arena;

/* An arena inside the caller's buffer, which is aligned to ARENA_ALIGNMENT. It never allocates. */
Arena arena_in(void *buffer, size_t bytes);

/* Zeroed room for `count` items, or NULL with `failed` set. */
void *arena_take(Arena *arena, size_t count, size_t item_bytes);
#define TAKE(arena, type, count) ((type *)arena_take(arena, count, sizeof(type)))

#endif
