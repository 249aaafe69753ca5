#include "arena.h"

#include <string.h>

Arena arena_in(void *buffer, size_t bytes) {
    memset(buffer, 0, bytes);
    return (Arena){.next = buffer, .room = bytes};
}

void *arena_take(Arena *arena, size_t count, size_t item_bytes) {
    if (count > SIZE_MAX / 4 / item_bytes) arena->failed = true;
    if (arena->failed) return NULL;
    size_t bytes = (count * item_bytes / ARENA_ALIGNMENT + 1) * ARENA_ALIGNMENT;
    arena->used += bytes;
    if (bytes <= arena->room) {
        arena->room -= bytes;
        arena->next += bytes;
        return arena->next - bytes;
    }
    void *piece = arena->more ? arena->more(arena, bytes) : NULL;
    arena->failed = !piece;
    return piece;
}
