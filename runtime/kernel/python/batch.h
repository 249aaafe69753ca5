/* Many instances of one program, shared out among threads. No answer depends on who solved it.
 * This is the kernel's only use of POSIX; an emitted solver holds none of it. */
#ifndef MINCC_BATCH_H
#define MINCC_BATCH_H

#include <stdlib.h>

#include "../program/driver.h"

#define CACHE_LINE 128

/* Memory that starts a cache line. Windows lacks aligned_alloc, and frees such memory apart. */
#ifdef _WIN32
#include <malloc.h>
#define lines_alloc(bytes) _aligned_malloc(bytes, CACHE_LINE)
#define lines_free _aligned_free
#else
#define lines_alloc(bytes) aligned_alloc(CACHE_LINE, bytes)
#define lines_free free
#endif

/* An answer in a batch. The program's words follow it. */
typedef struct {
    int64_t status;
    Cost cost, bound;
    uint64_t steps, nodes;
    Word values[];
} Record;

static inline size_t record_bytes(const Program *program) {
    return sizeof(Record) + program->word_count * sizeof(Word);
}

typedef struct {
    const Program *program;
    uint32_t count, longest;
    /* The fixings as signed numbers, among which 0 is padding. */
    const int32_t *literals;
    const uint32_t *starts; /* NULL if every row is the longest */
    /* What the instances remove and reprice. */
    const Instance *variants;
    const uint32_t *variant_of; /* NULL if there is one for all */
} Batch;

/* Checks all but the literals, which are checked as they are solved. */
bool batch_open(Batch *batch, const Program *program, const int32_t *literals, size_t literal_count,
                Tables tables, Arena *arena);

typedef struct {
    Workspace *const *workspaces; /* one for each thread; the caller's thread takes the first */
    uint32_t jobs;
    double seconds; /* for each instance; negative for no limit */
    /* Called often on the caller's thread, with the number of records at the start that are
     * complete. True ends the batch early. */
    bool (*watch)(void *caller, size_t finished);
    void *caller;
} BatchRun;

typedef enum { BATCH_DONE, BATCH_STOPPED, BATCH_BAD_LITERAL, BATCH_OUT_OF_MEMORY } BatchEnd;

/* `records` is zeroed, and has room for each instance. */
BatchEnd batch_solve(const Batch *batch, const BatchRun *run, void *records);

/* On a clock that never goes back. */
double seconds_now(void);

#endif
