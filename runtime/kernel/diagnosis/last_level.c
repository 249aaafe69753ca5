#include "last_level.h"

/* Pairs of a batch's branch and one last candidate gate, waiting for a simulation. */
typedef struct {
    uint32_t count;
    uint32_t lanes[LANES], lasts[LANES];
} Endings;

static void try_endings(Faults *faults, const FaultBatch *batch, Endings *endings) {
    const Netlist *netlist = faults->netlist;
    uint32_t depth = batch->path.depth, first = batch->path.first;
    FaultFrame *frame = &faults->frames[depth + 2];
    for (uint32_t i = 0; i < endings->count; i++) {
        uint32_t one = netlist->candidates[batch->candidates[endings->lanes[i]]];
        uint32_t other = netlist->candidates[endings->lasts[i]];
        faults->flips[one] |= bit_of(i);
        faults->flips[other] |= bit_of(i);
        first = one < first ? one : first;
        first = other < first ? other : first;
    }
    faults_simulate(faults, frame, first);
    for (uint32_t i = 0; i < endings->count; i++) {
        faults->flips[netlist->candidates[batch->candidates[endings->lanes[i]]]] = 0;
        faults->flips[netlist->candidates[endings->lasts[i]]] = 0;
    }
    Word right = bits_below(endings->count, 0);
    for (uint32_t i = 0; i < faults->observed_count; i++)
        right &= ~frame->values[faults->observed[i].wrong];
    for (; right; right &= right - 1) {
        uint32_t i = lowest_bit(right);
        Cost cost =
            spent_in_lane(faults, batch, endings->lanes[i]) + netlist->costs[endings->lasts[i]];
        faults->path[depth] = batch->candidates[endings->lanes[i]];
        faults->path[depth + 1] = endings->lasts[i];
        if (cost < faults->best) faults_keep(faults, depth + 2, frame->values, i, cost);
    }
    faults->control->steps += 2 * endings->count + faults->observed_count / 4;
    endings->count = 0;
}

/* Narrows `shared_marks` to the core of each lane's first wrong observed signal, seen from one end.
 */
static void narrow_endings(Faults *faults, const Word *values, Word lanes, bool from_the_end) {
    const Netlist *netlist = faults->netlist;
    faults_clear_marks(faults);
    for (uint32_t i = 0; i < faults->observed_count; i++) {
        ObservedSignal signal = faults->observed[from_the_end ? faults->observed_count - 1 - i : i];
        faults->marks[signal.node] |= values[signal.wrong] & lanes;
        lanes &= ~values[signal.wrong];
    }
    netlist_trace_lanes(netlist, netlist->live_count, values, faults->marks);
    for (uint32_t candidate = 0; candidate < netlist->candidate_count; candidate++)
        faults->shared_marks[candidate] &= faults->marks[netlist->candidates[candidate]];
    faults->control->steps += 20 + faults->observed_count / 2 + netlist->candidate_count / 4 +
                              (netlist->live_count - netlist->first_candidate) / 3;
}

void faults_finish_lanes(Faults *faults, const FaultBatch *batch, Word lanes, uint32_t count) {
    const Netlist *netlist = faults->netlist;
    for (uint32_t candidate = 0; candidate < netlist->candidate_count; candidate++)
        faults->shared_marks[candidate] = faults->decided[candidate] ? 0 : lanes;
    /* Two branches of the batch make one pair, not two. */
    for (uint32_t lane = 0; lane < count; lane++)
        faults->shared_marks[batch->candidates[lane]] &=
            ~(lanes >> lane & 1 ? ALL_LANES << lane : 0);
    narrow_endings(faults, batch->values, lanes, false);
    narrow_endings(faults, batch->values, lanes, true);
    Endings endings;
    endings.count = 0;
    for (uint32_t last = 0; last < netlist->candidate_count; last++) {
        Cost room = faults->ceiling - netlist->costs[last];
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
