/* What a diagnosis by simulation works on: the path of broken gates, and its simulations. */
#ifndef MINCC_SIMULATION_H
#define MINCC_SIMULATION_H

#include <string.h>

#include "netlist.h"

/* On one path, which bounds the recursion. A solution may break any number of observed signals
 * besides. */
#define MOST_FAULTS 12
#define LANES 64

typedef struct {
    uint32_t node;
    Lit wrong; /* the node's literal that contradicts the observation */
    uint32_t candidate;
} ObservedSignal;

typedef struct {
    uint32_t candidate;
    Word cores; /* that hold it */
} FaultMember;

/* One simulation for each depth. Below node `clean` it equals that of the unbroken netlist. */
typedef struct {
    Word *values;
    uint32_t clean;
    uint32_t *branches;
} FaultFrame;

typedef struct {
    const Netlist *netlist;
    Control *control;
    uint64_t deadline;
    bool gave_up;

    ObservedSignal *observed;
    uint32_t observed_count;
    FaultFrame frames[MOST_FAULTS + 2];
    Word *flips, *marks, *shared_marks;
    bool *decided; /* by candidate gate: broken on this path, or whole since its branch is done */
    FaultMember *members;
    uint32_t path[MOST_FAULTS + 2];

    Cost ceiling; /* the search wants only what is cheaper */
    Cost floor, best;
    uint32_t *best_set, best_count;
} Faults;

typedef struct {
    uint32_t depth;
    Cost spent;
    uint32_t first; /* the lowest broken node */
} FaultPath;

/* Up to 64 branches of one path, in the lanes of a frame. */
typedef struct {
    FaultPath path;
    const uint32_t *candidates;
    const Word *values;
} FaultBatch;

static inline Cost spent_in_lane(const Faults *faults, const FaultBatch *batch, uint32_t lane) {
    return batch->path.spent + faults->netlist->costs[batch->candidates[lane]];
}

/* NULL means a failed arena. */
Faults *faults_attach(const Netlist *netlist, Arena *arena);

/* Simulates the flips, none of which lies below node `first`. */
void faults_simulate(Faults *faults, FaultFrame *frame, uint32_t first);

/* Keeps the first `depth` of the path, with every observed signal that is still wrong in the lane.
 */
void faults_keep(Faults *faults, uint32_t depth, const Word *values, uint32_t lane, Cost cost);

/* The bits of word `word` that stand for variables below `count`. */
static inline Word bits_below(uint32_t count, uint32_t word) {
    return word < count / 64 ? ALL_LANES : word == count / 64 ? bit_of(count) - 1 : 0;
}

static inline bool faults_must_give_up(Faults *faults) {
    faults->gave_up |= must_stop(faults->control) || faults->control->steps >= faults->deadline;
    return faults->gave_up;
}

static inline void faults_clear_marks(Faults *faults) {
    memset(faults->marks, 0, faults->netlist->live_count * sizeof(Word));
}

#endif
