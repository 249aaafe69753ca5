#include "nodes.h"

#include <string.h>

#define MAX_RECORD_WORDS (1u << 27)
#define WORDS_IN(type) (sizeof(type) / sizeof(Word))

typedef struct {
    Word zones;
    uint32_t place, first_word, end_word, depth;
} Outline;

static inline Var variable_in(uint32_t item, uint32_t count) {
    return item < 2 * count ? var_of(item) : item - 2 * count;
}

/* Finds the words and zones that a node spans, and gives the most arcs that it can need. */
static uint32_t outline_node(const Circuit *circuit, Outline *outlines, uint32_t index,
                             Tables tables) {
    uint32_t count = circuit->component->variable_count, arcs = 0, last_free = FREE_WORD;
    const uint32_t *starts = circuit->branches.starts + 2 * index;
    Outline outline = {.first_word = UINT32_MAX, .depth = 1};
    for (uint32_t i = starts[0]; i < starts[2]; i++) {
        uint32_t item = circuit->branches.items[i];
        Outline part;
        if (i == starts[1]) last_free = FREE_WORD;
        if (item >= 3 * count) {
            if (!tables_require(tables, item - 3 * count < index, "sides")) return 0;
            part = outlines[item - 3 * count];
            last_free = FREE_WORD;
            arcs++;
        } else {
            Var var = variable_in(item, count);
            part = (Outline){(Word)1 << (var >> circuit->zone_shift), 0, var / 64, var / 64 + 1, 0};
            if (item >= 2 * count && circuit->component->costs[var] && var / 64 != last_free) {
                last_free = var / 64;
                arcs++;
            }
        }
        outline.zones |= part.zones;
        if (part.first_word < outline.first_word) outline.first_word = part.first_word;
        if (part.end_word > outline.end_word) outline.end_word = part.end_word;
        if (part.depth >= outline.depth) outline.depth = part.depth + 1;
    }
    tables_require(tables, outline.end_word, "sides");
    outlines[index] = outline;
    return arcs;
}

typedef struct {
    const Circuit *circuit;
    const Outline *outlines;
    Word *covered; /* by word of the component */
    uint64_t work;
} Filler;

/* NO_COST for an empty branch. A sum that is too large, which cannot be right, also gives it. */
static Cost least_of(const Filler *filler, uint32_t row) {
    const Circuit *circuit = filler->circuit;
    uint32_t count = circuit->component->variable_count,
             length = row_length(circuit->branches, row);
    uint64_t least = circuit->branch_costs ? (uint64_t)circuit->branch_costs[row] : 0;
    for (uint32_t i = 0; i < length && least <= MAX_TOTAL_COST; i++) {
        uint32_t item = row_of(circuit->branches, row)[i];
        if (item >= 3 * count)
            least += (uint64_t)node_at(circuit, filler->outlines[item - 3 * count].place)->least[0];
        else if (item < 2 * count && !is_negated(item))
            least += (uint64_t)circuit->component->costs[var_of(item)];
    }
    return length && least <= MAX_TOTAL_COST ? (Cost)least : NO_COST;
}

/* Gives the variables that the child shares with what the branch has covered so far. */
static Word add_child(Filler *filler, Node *node, uint32_t branch, const Node *child) {
    NodeWord *words = (NodeWord *)words_of(node) + (child->first_word - node->first_word);
    Word *covered = filler->covered + child->first_word, shared = 0;
    for (uint32_t i = 0; i < child->word_count; i++) {
        const NodeWord *from = words_of(child) + i;
        Word agreed = from->forced[1] & ~(from->best[0] ^ from->best[1]);
        shared |= covered[i] & from->scope;
        covered[i] |= from->scope;
        words[i].best[branch] |= from->best[0];
        words[i].forced[branch] |=
            from->forced[0] & (child->least[1] == NO_COST ? ~(Word)0 : agreed);
    }
    filler->work += child->word_count;
    return shared;
}

/* False if two items share a variable, or the branches cover different ones. */
static bool fill_branch(Filler *filler, Node *node, uint32_t branch, uint32_t row) {
    const Circuit *circuit = filler->circuit;
    uint32_t count = circuit->component->variable_count, last_free = FREE_WORD;
    NodeWord *words = (NodeWord *)words_of(node);
    Arc *arcs = (Arc *)arcs_of(node, branch);
    Word faults = 0;
    for (uint32_t i = 0; i < row_length(circuit->branches, row) && !faults; i++) {
        uint32_t item = row_of(circuit->branches, row)[i];
        if (item >= 3 * count) {
            const Outline *child = &filler->outlines[item - 3 * count];
            faults |= add_child(filler, node, branch, node_at(circuit, child->place));
            arcs[node->arc_counts[branch]++] = (Arc){child->zones, child->place, item - 3 * count};
            last_free = FREE_WORD;
            continue;
        }
        Var var = variable_in(item, count);
        NodeWord *word = &words[var / 64 - node->first_word];
        faults |= filler->covered[var / 64] & bit_of(var);
        bit_set(filler->covered, var);
        if (item < 2 * count) {
            word->forced[branch] |= bit_of(var);
            if (!is_negated(item)) word->best[branch] |= bit_of(var);
        } else if (circuit->component->costs[var]) {
            if (var / 64 != last_free)
                arcs[node->arc_counts[branch]++] = (Arc){0, var / 64, FREE_WORD};
            last_free = var / 64;
            arcs[node->arc_counts[branch] - 1].mask |= bit_of(var);
        }
    }
    for (uint32_t i = 0; i < node->word_count; i++) {
        Word *covered = &filler->covered[node->first_word + i];
        if (!branch) words[i].scope = *covered;
        faults |= words[i].scope ^ *covered;
        *covered = 0;
    }
    return !faults;
}

static bool fill_node(Filler *filler, uint32_t index) {
    const Outline *outline = &filler->outlines[index];
    Node *node = (Node *)node_at(filler->circuit, outline->place);
    Cost least[2] = {least_of(filler, 2 * index), least_of(filler, 2 * index + 1)};
    bool swapped = least[1] < least[0];
    *node = (Node){.least = {least[swapped], least[!swapped]},
                   .first_word = outline->first_word,
                   .word_count = outline->end_word - outline->first_word};
    uint32_t dearer = 2 * index + !swapped;
    return fill_branch(filler, node, 0, 2 * index + swapped) &&
           (!row_length(filler->circuit->branches, dearer) ||
            fill_branch(filler, node, 1, dearer)) &&
           filler->work <= 4 * (uint64_t)MAX_RECORD_WORDS;
}

/* The nodes have been outlined, so every child comes before its parent. */
static bool open_branch_costs(Circuit *circuit, Tables tables, Arena *arena) {
    uint32_t count = circuit->branches.count, first_node = 3 * circuit->component->variable_count;
    const Cost *costs = circuit->branch_costs =
        tables_array(tables, "branch_costs", TABLE_INT64, &count);
    Cost *dearest = TAKE(arena, Cost, circuit->node_count);
    for (uint32_t row = 0; row < count && dearest; row++) {
        uint64_t total = (uint64_t)costs[row];
        for (uint32_t i = 0; i < row_length(circuit->branches, row) && total <= MAX_TOTAL_COST; i++)
            if (row_of(circuit->branches, row)[i] >= first_node)
                total += (uint64_t)dearest[row_of(circuit->branches, row)[i] - first_node];
        if (!tables_require(tables, total <= MAX_TOTAL_COST, "branch_costs")) return false;
        if ((Cost)total > dearest[row / 2]) dearest[row / 2] = (Cost)total;
        if ((Cost)total > circuit->dearest) circuit->dearest = (Cost)total;
    }
    return tables_ok(tables) && dearest;
}

static bool covers_all(const Node *root, uint32_t count) {
    bool all = root->word_count == words_for(count);
    for (uint32_t i = 0; all && i < root->word_count; i++)
        all = words_of(root)[i].scope == (i < count / 64 ? ~(Word)0 : bit_of(count) - 1);
    return all;
}

const Circuit *circuit_open(const Component *component, Tables tables, Arena *arena) {
    uint32_t count = component->variable_count;
    Rows branches = tables_rows(tables, "sides", INT32_MAX);
    Circuit *circuit = TAKE(arena, Circuit, 1);
    Outline *outlines = TAKE(arena, Outline, branches.count / 2);
    Filler filler = {circuit, outlines, TAKE(arena, Word, words_for(count)), 0};
    if (arena->failed || !tables_require(tables, branches.count % 2 == 0, "sides")) return NULL;
    *circuit =
        (Circuit){.component = component, .branches = branches, .node_count = branches.count / 2};
    while ((count - 1) >> circuit->zone_shift >= 64) circuit->zone_shift++;
    uint64_t total = 0;
    for (uint32_t index = 0; index < circuit->node_count; index++) {
        uint64_t arcs = outline_node(circuit, outlines, index, tables);
        Outline *outline = &outlines[index];
        circuit->root_place = outline->place = (uint32_t)total;
        circuit->depth = outline->depth;
        total += WORDS_IN(Node) + arcs * WORDS_IN(Arc) +
                 (uint64_t)(outline->end_word - outline->first_word) * WORDS_IN(NodeWord);
        if (!tables_require(tables, total <= MAX_RECORD_WORDS, "sides")) return NULL;
    }
    circuit->record_words = (uint32_t)total;
    if (tables_has(tables, "branch_costs") && !open_branch_costs(circuit, tables, arena))
        return NULL;
    if (!(circuit->records = TAKE(arena, Word, (size_t)total))) return NULL;
    for (uint32_t index = 0; index < circuit->node_count; index++)
        if (!tables_require(tables, fill_node(&filler, index), "sides")) return NULL;
    bool whole = !circuit->node_count || covers_all(node_at(circuit, circuit->root_place), count);
    return tables_require(tables, whole, "sides") ? circuit : NULL;
}
