#include "simulation.h"

#include <string.h>

Faults *faults_attach(const Network *network, Arena *arena) {
    Faults *faults = TAKE(arena, Faults, 1);
    if (!faults) return NULL;
    faults->network = network;
    faults->probes = TAKE(arena, FaultProbe, network->probe_count);
    for (uint32_t depth = 0; depth < MOST_FAULTS + 2; depth++) {
        size_t nodes = depth ? network->live_count : network->node_count;
        faults->frames[depth].values = TAKE(arena, Word, 2 * nodes);
        faults->frames[depth].branches = TAKE(arena, uint32_t, network->suspect_count);
    }
    faults->flips = TAKE(arena, Word, network->node_count);
    faults->marks = TAKE(arena, Word, network->live_count);
    faults->shared_marks = TAKE(arena, Word, network->suspect_count);
    faults->decided = TAKE(arena, bool, network->suspect_count);
    faults->members = TAKE(arena, FaultMember, (size_t)network->suspect_count + 1);
    faults->best_set = TAKE(arena, uint32_t, (size_t)network->probe_count + MOST_FAULTS + 2);
    return arena->failed ? NULL : faults;
}

void faults_simulate(Faults *faults, FaultFrame *frame, uint32_t first) {
    const Network *network = faults->network;
    if (frame->clean < first)
        memcpy(frame->values + 2 * frame->clean, faults->frames[0].values + 2 * frame->clean,
               2 * sizeof(Word) * (first - frame->clean));
    frame->clean = first;
    network_simulate(network, first, network->live_count, faults->flips, frame->values);
    faults->control->steps += 8 + (network->live_count - first) / 3;
}

void faults_keep(Faults *faults, uint32_t depth, const Word *values, uint32_t lane, Cost cost) {
    memcpy(faults->best_set, faults->path, depth * sizeof *faults->path);
    faults->best_count = depth;
    for (uint32_t i = 0; i < faults->probe_count; i++)
        if (values[faults->probes[i].wrong] >> lane & 1)
            faults->best_set[faults->best_count++] = faults->probes[i].suspect;
    faults->best = cost;
    if (cost < faults->ceiling) faults->ceiling = cost;
}
