/* Routines: inner loops that the compiler and the learners call, with tables in and tables out.
 * An emitted solver holds none of them. */
#ifndef MINCC_ROUTINE_H
#define MINCC_ROUTINE_H

#include "../base/control.h"
#include "../base/tables.h"
#include "../heap/heap.h"

typedef struct {
    LIST(unsigned char) bytes;
    bool failed;
} Output;

void output_array(Output *output, const char *name, TableKind kind, const void *items,
                  size_t bytes);
void output_number(Output *output, const char *name, int64_t number);
#define OUTPUT_LIST(output, name, kind, list)                                                      \
    output_array(output, name, kind, (list).items, (list).count * sizeof *(list).items)

/* Bad input leaves a fault in `input`. The caller frees `scratch`, and reports its failure. */
typedef void Routine(Tables input, Output *output, Arena *scratch, Control *control);

/* NULL if routines.c lists none of that name. */
Routine *routine_named(const char *name);

#endif
