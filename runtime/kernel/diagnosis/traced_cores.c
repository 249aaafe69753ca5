#include "traced_cores.h"

typedef struct {
    Word all;
    uint32_t count, member_count;
    uint32_t sizes[LANES];
    Word overlaps[LANES];
    Cost cheapest[LANES];
    uint8_t by_size[LANES];
} Cores;

/* A core for each wrong probe of the lane, up to 64, of the open suspects cheaper than `room`. */
static void find_cores(Faults *faults, const Word *values, uint32_t lane, Cost room, Cores *cores) {
    const Network *network = faults->network;
    uint32_t count = 0, end = network->first_suspect, members = 0;
    faults_clear_marks(faults);
    for (uint32_t i = 0; i < faults->probe_count && count < LANES; i++) {
        FaultProbe probe = faults->probes[i];
        if (!(values[probe.wrong] >> lane & 1)) continue;
        faults->marks[probe.node] |= bit_of(count++);
        if (probe.node >= end) end = probe.node + 1;
    }
    network_trace_lane(network, end, values, lane, faults->marks);
    for (uint32_t suspect = 0; suspect < network->suspect_count; suspect++) {
        Word marks = faults->marks[network->suspects[suspect]];
        faults->members[members] = (FaultMember){suspect, marks};
        members += (marks != 0) & !faults->decided[suspect] & (network->costs[suspect] < room);
    }
    cores->count = count;
    cores->all = bits_below(count, 0);
    cores->member_count = members;
    faults->control->steps += 20 + faults->probe_count / 2 + (end - network->first_suspect) / 2 +
                              network->suspect_count / 2;
}

static Cost cheapest_member(const Faults *faults, const Cores *cores, uint32_t core) {
    const Network *network = faults->network;
    Cost cheapest = network->uneven ? NO_COST : network->cheapest;
    for (uint32_t i = 0; i < cores->member_count && cheapest > network->cheapest; i++) {
        Cost cost = network->costs[faults->members[i].suspect];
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
    if ((room - 1) / 2 < faults->network->cheapest) {
        for (uint32_t i = 0; i < cores.member_count; i++) {
            branches[count] = faults->members[i].suspect;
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
                       room - faults->network->costs[member.suspect]))
            branches[count++] = member.suspect;
    }
    faults->control->steps += cores.member_count;
    return count;
}
