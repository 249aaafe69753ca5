#include "diagnosis.h"

#include "last_level.h"
#include "traced_cores.h"

bool faults_can_answer(const Faults *faults, const Query *query) {
    const Netlist *netlist = faults->netlist;
    Word strays = 0;
    for (uint32_t word = 0; word < words_for(netlist->variable_count); word++) {
        Word fixed = query->fixed_true[word] | query->fixed_false[word];
        strays |= ~fixed & bits_below(netlist->source_count, word);
        strays |= fixed & ~bits_below(netlist->source_count + netlist->observed_count, word);
    }
    return !strays && !query->costs;
}

/* What it costs in each lane to break the wrong observed signals too. Gives the lanes in which one
 * of those feeds a gate or is broken already, so that this is no solution. */
static Word price_lanes(Faults *faults, const Word *values, Word lanes, Cost *repairs) {
    const Netlist *netlist = faults->netlist;
    Word unsound = 0;
    uint32_t visits = 0;
    for (uint32_t i = 0; i < faults->observed_count; i++) {
        ObservedSignal signal = faults->observed[i];
        Word wrong = values[signal.wrong] & lanes;
        unsound |=
            signal.candidate < netlist->sink_count ? wrong & faults->flips[signal.node] : wrong;
        for (Cost cost = netlist->costs[signal.candidate]; wrong; wrong &= wrong - 1, visits++)
            repairs[lowest_bit(wrong)] += cost;
    }
    faults->control->steps += faults->observed_count / 2 + visits / 3;
    return unsound;
}

static void explore(Faults *faults, FaultPath path, uint32_t lane);

static void explore_batch(Faults *faults, FaultPath path, const uint32_t *candidates,
                          uint32_t count) {
    const Netlist *netlist = faults->netlist;
    FaultFrame *frame = &faults->frames[path.depth + 1];
    FaultBatch batch = {path, candidates, frame->values};
    Cost repairs[LANES];
    uint32_t first = path.first;
    for (uint32_t lane = 0; lane < count; lane++) {
        uint32_t node = netlist->candidates[candidates[lane]];
        faults->flips[node] = bit_of(lane);
        first = node < first ? node : first;
        repairs[lane] = 0;
    }
    faults_simulate(faults, frame, first);
    Word unsound = price_lanes(faults, frame->values, bits_below(count, 0), repairs);
    for (uint32_t lane = 0; lane < count; lane++) {
        faults->flips[netlist->candidates[candidates[lane]]] = 0;
        Cost cost =
            unsound >> lane & 1 ? NO_COST : spent_in_lane(faults, &batch, lane) + repairs[lane];
        faults->path[path.depth] = candidates[lane];
        if (cost < faults->best) faults_keep(faults, path.depth + 1, frame->values, lane, cost);
    }
    faults->control->steps += 2 * count;
    faults->control->nodes += count;

    Word short_lanes = 0;
    uint32_t order[LANES], long_count = 0;
    for (uint32_t lane = 0; lane < count; lane++) {
        Cost spare = faults->ceiling - 1 - spent_in_lane(faults, &batch, lane);
        if (spare < netlist->cheapest) continue;
        if (spare / 2 < netlist->cheapest) {
            short_lanes |= bit_of(lane);
            continue;
        }
        uint32_t place = long_count++;
        for (; place && repairs[order[place - 1]] > repairs[lane]; place--)
            order[place] = order[place - 1];
        order[place] = lane;
    }
    if (short_lanes) faults_finish_lanes(faults, &batch, short_lanes, count);
    for (; short_lanes; short_lanes &= short_lanes - 1)
        faults->decided[candidates[lowest_bit(short_lanes)]] = true;
    for (uint32_t i = 0; i < long_count; i++) {
        uint32_t candidate = candidates[order[i]], node = netlist->candidates[candidate];
        faults->decided[candidate] = true;
        faults->path[path.depth] = candidate;
        faults->flips[node] = ALL_LANES;
        explore(faults,
                (FaultPath){path.depth + 1, spent_in_lane(faults, &batch, order[i]),
                            node < path.first ? node : path.first},
                order[i]);
        faults->flips[node] = 0;
    }
}

/* Searches the supersets of a path, whose simulation is a lane of its frame. */
static void explore(Faults *faults, FaultPath path, uint32_t lane) {
    FaultFrame *frame = &faults->frames[path.depth];
    Cost room = faults->ceiling - path.spent;
    if (room <= faults->netlist->cheapest || faults->best <= faults->floor) return;
    faults->gave_up |= path.depth == MOST_FAULTS;
    if (faults_must_give_up(faults)) return;
    uint32_t count = faults_choose_branches(faults, frame->values, lane, room, frame->branches);
    for (uint32_t done = 0; done < count && !faults_must_give_up(faults); done += LANES)
        explore_batch(faults, path, frame->branches + done,
                      count - done < LANES ? count - done : LANES);
    for (uint32_t i = 0; i < count; i++) faults->decided[frame->branches[i]] = false;
}

static void observe(Faults *faults, const Query *query) {
    const Netlist *netlist = faults->netlist;
    Word *values = faults->frames[0].values;
    for (Var var = 0; var < netlist->source_count; var++) {
        values[2 * var] = -(Word)bit_get(query->fixed_true, var);
        values[2 * var + 1] = ~values[2 * var];
    }
    faults->observed_count = 0;
    for (uint32_t i = 0; i < netlist->observed_count; i++) {
        Var var = netlist->source_count + i;
        bool shown = bit_get(query->fixed_true, var);
        faults->observed[faults->observed_count] =
            (ObservedSignal){netlist->candidates[i], netlist->wires[var] ^ shown, i};
        faults->observed_count += shown | bit_get(query->fixed_false, var);
    }
    for (uint32_t depth = 1; depth < MOST_FAULTS + 2; depth++) faults->frames[depth].clean = 0;
    netlist_simulate(netlist, netlist->source_count, netlist->live_count, faults->flips, values);
    faults->control->steps +=
        20 + netlist->source_count / 2 + netlist->observed_count + netlist->live_count / 3;
}

/* Breaking each wrong observed signal is a solution, if they are taken in the order of the nodes.
 */
static void break_wrong_observed(Faults *faults) {
    const Netlist *netlist = faults->netlist;
    const Word *values = faults->frames[0].values;
    uint32_t first = netlist->live_count;
    faults->best = faults->best_count = 0;
    /* The observed signals that feed gates come last, against the order of the nodes. */
    for (uint32_t i = faults->observed_count; i-- > 0;) {
        ObservedSignal signal = faults->observed[i];
        if (!values[signal.wrong]) continue;
        faults->best += netlist->costs[signal.candidate];
        faults->best_set[faults->best_count++] = signal.candidate;
        if (signal.candidate < netlist->sink_count) continue;
        faults->flips[signal.node] = ALL_LANES;
        first = signal.node < first ? signal.node : first;
        faults_simulate(faults, &faults->frames[1], first);
        values = faults->frames[1].values;
    }
    for (uint32_t i = 0; i < faults->best_count; i++)
        faults->flips[netlist->candidates[faults->best_set[i]]] = 0;
}

static void write_solution(Faults *faults, Word *solution) {
    const Netlist *netlist = faults->netlist;
    Word *values = faults->frames[0].values;
    uint32_t first = netlist->live_count;
    for (uint32_t i = 0; i < faults->best_count; i++) {
        uint32_t node = netlist->candidates[faults->best_set[i]];
        faults->flips[node] = ALL_LANES;
        values[2 * node] = ~values[2 * node];
        values[2 * node + 1] = ~values[2 * node + 1];
        if (faults->best_set[i] >= netlist->sink_count && node < first) first = node;
    }
    netlist_simulate(netlist, first, netlist->node_count, faults->flips, values);
    for (uint32_t word = 0; word < words_for(netlist->variable_count); word++) {
        Word bits = 0;
        uint32_t end = 64 * word + 64 < netlist->wire_count ? 64 * word + 64 : netlist->wire_count;
        for (Var var = end; var-- > 64 * word;) bits = 2 * bits - values[netlist->wires[var]];
        solution[word] = bits;
    }
    for (uint32_t i = 0; i < faults->best_count; i++) {
        faults->flips[netlist->candidates[faults->best_set[i]]] = 0;
        bit_set(solution, netlist->wire_count + faults->best_set[i]);
    }
    faults->control->steps += (netlist->node_count - first) / 3 + netlist->wire_count / 6;
}

void faults_solve(Faults *faults, const Query *query, Answer *answer, uint64_t deadline,
                  Control *control) {
    const Netlist *netlist = faults->netlist;
    faults->control = control;
    faults->deadline = deadline;
    faults->gave_up = false;
    observe(faults, query);
    break_wrong_observed(faults);
    faults->floor = faults->best ? netlist->cheapest : 0;
    Cost stride = netlist->cheapest;
    for (uint64_t last_steps = 0; faults->floor < faults->best && !faults->gave_up;) {
        uint64_t start = control->steps;
        faults->ceiling =
            stride < faults->best - faults->floor ? faults->floor + stride : faults->best;
        explore(faults, (FaultPath){.first = netlist->live_count}, 0);
        if (!faults->gave_up) faults->floor = faults->ceiling;
        /* With uneven costs, small strides would repeat much the same search again and again. */
        if (netlist->uneven && control->steps - start < 2 * last_steps &&
            stride < MAX_TOTAL_COST / 2)
            stride *= 2;
        last_steps = control->steps - start;
    }
    write_solution(faults, answer->values);
    answer->status = faults->floor < faults->best ? FEASIBLE : OPTIMAL;
    answer->cost = faults->best;
    answer->bound = faults->floor;
}
