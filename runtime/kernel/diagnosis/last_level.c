#include "last_level.h"

/* Pairs of a batch's branch and one last suspect, waiting for a simulation. */
typedef struct {
    uint32_t count;
    uint32_t lanes[LANES], lasts[LANES];
} Endings;

static void try_endings(Faults *faults, const FaultBatch *batch, Endings *endings) {
    const Network *network = faults->network;
    uint32_t depth = batch->path.depth, first = batch->path.first;
    FaultFrame *frame = &faults->frames[depth + 2];
    for (uint32_t i = 0; i < endings->count; i++) {
        uint32_t one = network->suspects[batch->suspects[endings->lanes[i]]];
        uint32_t other = network->suspects[endings->lasts[i]];
        faults->flips[one] |= bit_of(i);
        faults->flips[other] |= bit_of(i);
        first = one < first ? one : first;
        first = other < first ? other : first;
    }
    faults_simulate(faults, frame, first);
    for (uint32_t i = 0; i < endings->count; i++) {
        faults->flips[network->suspects[batch->suspects[endings->lanes[i]]]] = 0;
        faults->flips[network->suspects[endings->lasts[i]]] = 0;
    }
    Word right = bits_below(endings->count, 0);
    for (uint32_t i = 0; i < faults->probe_count; i++)
        right &= ~frame->values[faults->probes[i].wrong];
    for (; right; right &= right - 1) {
        uint32_t i = lowest_bit(right);
        Cost cost =
            spent_in_lane(faults, batch, endings->lanes[i]) + network->costs[endings->lasts[i]];
        faults->path[depth] = batch->suspects[endings->lanes[i]];
        faults->path[depth + 1] = endings->lasts[i];
        if (cost < faults->best) faults_keep(faults, depth + 2, frame->values, i, cost);
    }
    faults->control->steps += 2 * endings->count + faults->probe_count / 4;
    endings->count = 0;
}

/* Narrows `shared_marks` to the core of each lane's first wrong probe, seen from one end. */
static void narrow_endings(Faults *faults, const Word *values, Word lanes, bool from_the_end) {
    const Network *network = faults->network;
    faults_clear_marks(faults);
    for (uint32_t i = 0; i < faults->probe_count; i++) {
        FaultProbe probe = faults->probes[from_the_end ? faults->probe_count - 1 - i : i];
        faults->marks[probe.node] |= values[probe.wrong] & lanes;
        lanes &= ~values[probe.wrong];
    }
    network_trace_lanes(network, network->live_count, values, faults->marks);
    for (uint32_t suspect = 0; suspect < network->suspect_count; suspect++)
        faults->shared_marks[suspect] &= faults->marks[network->suspects[suspect]];
    faults->control->steps += 20 + faults->probe_count / 2 + network->suspect_count / 4 +
                              (network->live_count - network->first_suspect) / 3;
}

void faults_finish_lanes(Faults *faults, const FaultBatch *batch, Word lanes, uint32_t count) {
    const Network *network = faults->network;
    for (uint32_t suspect = 0; suspect < network->suspect_count; suspect++)
        faults->shared_marks[suspect] = faults->decided[suspect] ? 0 : lanes;
    /* Two branches of the batch make one pair, not two. */
    for (uint32_t lane = 0; lane < count; lane++)
        faults->shared_marks[batch->suspects[lane]] &= ~(lanes >> lane & 1 ? ALL_LANES << lane : 0);
    narrow_endings(faults, batch->values, lanes, false);
    narrow_endings(faults, batch->values, lanes, true);
    Endings endings;
    endings.count = 0;
    for (uint32_t last = 0; last < network->suspect_count; last++) {
        Cost room = faults->ceiling - network->costs[last];
        for (Word open = faults->shared_marks[last]; open; open &= open - 1) {
            endings.lanes[endings.count] = lowest_bit(open);
            endings.lasts[endings.count] = last;
            endings.count += spent_in_lane(faults, batch, lowest_bit(open)) < room;
            if (endings.count < LANES) continue;
            try_endings(faults, batch, &endings);
            if (faults_must_give_up(faults)) return;
        }
    }
    if (endings.count) try_endings(faults, batch, &endings);
}
