/* The kernel's only use of malloc: arenas and lists that grow. A bounded solver needs neither. */
#ifndef MINCC_HEAP_H
#define MINCC_HEAP_H

#include "../base/arena.h"

Arena heap_arena(void);
void heap_arena_free(Arena *arena);

#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* Makes room for `extra` more items, or gives false and leaves the list as it was. */
#define LIST_RESERVE(list, extra)                                                                  \
    ((list).count + (extra) <= (list).capacity ||                                                  \
     ((list).items =                                                                               \
          list_grow((list).items, &(list).capacity, (list).count + (extra), sizeof *(list).items), \
      (list).count + (extra) <= (list).capacity))
#define LIST_PUSH(list, ...)                                                                       \
    (LIST_RESERVE(list, 1) && ((list).items[(list).count++] = (__VA_ARGS__), true))

void *list_grow(void *items, size_t *capacity, size_t needed, size_t item_bytes);

#endif
