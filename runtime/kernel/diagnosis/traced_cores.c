#include "traced_cores.h"

typedef struct {
    Word all;
    uint32_t count, member_count;
    uint32_t sizes[LANES];
    Word overlaps[LANES];
    Cost cheapest[LANES];
    uint8_t by_size[LANES];
} Cores;

/* A core for each wrong observed signal of the lane, up to 64, of the open candidate gates cheaper
 * than `room`. */
static void find_cores(Faults *faults, const Word *values, uint32_t lane, Cost room, Cores *cores) {
    const Netlist *netlist = faults->netlist;
    uint32_t count = 0, end = netlist->first_candidate, members = 0;
    faults_clear_marks(faults);
    for (uint32_t i = 0; i < faults->observed_count && count < LANES; i++) {
        ObservedSignal signal = faults->observed[i];
        if (!(values[signal.wrong] >> lane & 1)) continue;
        faults->marks[signal.node] |= bit_of(count++);
        if (signal.node >= end) end = signal.node + 1;
    }
    netlist_trace_lane(netlist, end, values, lane, faults->marks);
    for (uint32_t candidate = 0; candidate < netlist->candidate_count; candidate++) {
        Word marks = faults->marks[netlist->candidates[candidate]];
        faults->members[members] = (FaultMember){candidate, marks};
        members += (marks != 0) & !faults->decided[candidate] & (netlist->costs[candidate] < room);
    }
    cores->count = count;
    cores->all = bits_below(count, 0);
    cores->member_count = members;
    faults->control->steps += 20 + faults->observed_count / 2 +
                              (end - netlist->first_candidate) / 2 + netlist->candidate_count / 2;
}

static Cost cheapest_member(const Faults *faults, const Cores *cores, uint32_t core) {
    const Netlist *netlist = faults->netlist;
    Cost cheapest = netlist->uneven ? NO_COST : netlist->cheapest;
    for (uint32_t i = 0; i < cores->member_count && cheapest > netlist->cheapest; i++) {
        Cost cost = netlist->costs[faults->members[i].candidate];
        if (faults->members[i].cores >> core & 1 && cost < cheapest) cheapest = cost;
    }
    return cheapest;
}

static void measure_cores(Faults *faults, Cost room, Cores *cores) {
    uint32_t visits = 0;
    for (uint32_t core = 0; core < cores->count; core++) {
        uint32_t size = 0, place = core;
        Word overlaps = bit_of(core);
        for (uint32_t i = 0; i < cores->member_count; i++) {
            FaultMember member = faults->members[i];
            Word inside = -(member.cores >> core & 1);
            size += inside & 1;
            overlaps |= member.cores & inside;
        }
        visits += cores->member_count;
        cores->sizes[core] = size;
        cores->overlaps[core] = overlaps;
        cores->cheapest[core] = size ? cheapest_member(faults, cores, core) : room;
        for (; place && cores->sizes[cores->by_size[place - 1]] > size; place--)
            cores->by_size[place] = cores->by_size[place - 1];
        cores->by_size[place] = (uint8_t)core;
    }
    faults->control->steps += visits / 3;
}

/* Whether disjoint cores among `open` cost less than `room`. */
static bool can_afford(const Cores *cores, Word open, Cost room) {
    for (uint32_t i = 0; open && room > 0; i++) {
        uint32_t core = cores->by_size[i];
        if (!(open >> core & 1)) continue;
        room -= cores->cheapest[core];
        open &= ~cores->overlaps[core];
    }
    return room > 0;
}

uint32_t faults_choose_branches(Faults *faults, const Word *values, uint32_t lane, Cost room,
                                uint32_t *branches) {
    Cores cores;
    uint32_t count = 0;
    find_cores(faults, values, lane, room, &cores);
    if (!cores.count) return 0;
    if ((room - 1) / 2 < faults->netlist->cheapest) {
        for (uint32_t i = 0; i < cores.member_count; i++) {
            branches[count] = faults->members[i].candidate;
            count += faults->members[i].cores == cores.all;
        }
        return count;
    }
    measure_cores(faults, room, &cores);
    if (!can_afford(&cores, cores.all, room)) return 0;
    for (uint32_t i = 0; i < cores.member_count; i++) {
        FaultMember member = faults->members[i];
        if (member.cores >> cores.by_size[0] & 1 &&
            can_afford(&cores, cores.all & ~member.cores,
                       room - faults->netlist->costs[member.candidate]))
            branches[count++] = member.candidate;
    }
    faults->control->steps += cores.member_count;
    return count;
}
