#include "heap.h"

#include <stdlib.h>

/* Under AddressSanitizer each piece gets a block of its own, so that overruns are seen. */
#ifdef __SANITIZE_ADDRESS__
#define BLOCK_BYTES 0
#else
#define BLOCK_BYTES 65536
#endif

static void *add_block(Arena *arena, size_t bytes) {
    size_t spare = bytes * 4 < BLOCK_BYTES + 1 ? BLOCK_BYTES : 0;
    void **block = calloc(1, ARENA_ALIGNMENT + bytes + spare);
    if (!block) return NULL;
    *block = arena->blocks;
    arena->blocks = block;
    unsigned char *piece = (unsigned char *)block + ARENA_ALIGNMENT;
    if (spare) {
        arena->next = piece + bytes;
        arena->room = spare;
    }
    return piece;
}

Arena heap_arena(void) { return (Arena){.more = add_block}; }

void heap_arena_free(Arena *arena) {
    while (arena->blocks) {
        void **block = arena->blocks;
        arena->blocks = *block;
        free(block);
    }
    *arena = heap_arena();
}

void *list_grow(void *items, size_t *capacity, size_t needed, size_t item_bytes) {
    if (needed > SIZE_MAX / 4 / item_bytes) return items;
    size_t larger = needed + needed / 2 + 4;
    void *moved = realloc(items, larger * item_bytes);
    if (!moved) return items;
    *capacity = larger;
    return moved;
}
