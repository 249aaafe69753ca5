#include "simulation.h"

#include <string.h>

Faults *faults_attach(const Netlist *netlist, Arena *arena) {
    Faults *faults = TAKE(arena, Faults, 1);
    if (!faults) return NULL;
    faults->netlist = netlist;
    faults->observed = TAKE(arena, ObservedSignal, netlist->observed_count);
    for (uint32_t depth = 0; depth < MOST_FAULTS + 2; depth++) {
        size_t nodes = depth ? netlist->live_count : netlist->node_count;
        faults->frames[depth].values = TAKE(arena, Word, 2 * nodes);
        faults->frames[depth].branches = TAKE(arena, uint32_t, netlist->candidate_count);
    }
    faults->flips = TAKE(arena, Word, netlist->node_count);
    faults->marks = TAKE(arena, Word, netlist->live_count);
    faults->shared_marks = TAKE(arena, Word, netlist->candidate_count);
    faults->decided = TAKE(arena, bool, netlist->candidate_count);
    faults->members = TAKE(arena, FaultMember, (size_t)netlist->candidate_count + 1);
    faults->best_set = TAKE(arena, uint32_t, (size_t)netlist->observed_count + MOST_FAULTS + 2);
    return arena->failed ? NULL : faults;
}

void faults_simulate(Faults *faults, FaultFrame *frame, uint32_t first) {
    const Netlist *netlist = faults->netlist;
    if (frame->clean < first)
        memcpy(frame->values + 2 * frame->clean, faults->frames[0].values + 2 * frame->clean,
               2 * sizeof(Word) * (first - frame->clean));
    frame->clean = first;
    netlist_simulate(netlist, first, netlist->live_count, faults->flips, frame->values);
    faults->control->steps += 8 + (netlist->live_count - first) / 3;
}

void faults_keep(Faults *faults, uint32_t depth, const Word *values, uint32_t lane, Cost cost) {
    memcpy(faults->best_set, faults->path, depth * sizeof *faults->path);
    faults->best_count = depth;
    for (uint32_t i = 0; i < faults->observed_count; i++)
        if (values[faults->observed[i].wrong] >> lane & 1)
            faults->best_set[faults->best_count++] = faults->observed[i].candidate;
    faults->best = cost;
    if (cost < faults->ceiling) faults->ceiling = cost;
}
