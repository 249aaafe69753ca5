/* Lemmas for the search engine, from the conflicts of training solves.
 *
 * What a solve learns may rest on its fixing and on its cost bound. So a second solver, which holds
 * only the class and the lemmas so far, derives each clause again by propagation. That gives the
 * literals of the clause and of the fixing that it needs, and the earlier lemmas that served. */
#include <stdlib.h>
#include <string.h>

#include "../cdcl/analysis.h"
#include "../cdcl/backtrack.h"
#include "../cdcl/cardinality.h"
#include "../cdcl/clauses.h"
#include "../cdcl/solve.h"
#include "../compile/routine.h"
#include "../maxsat/maxsat.h"

typedef LIST(uint32_t) Numbers;

typedef struct {
    uint32_t clause; /* its place in the prover, or CDCL_NONE for a unit */
    uint32_t uses;   /* by instances other than the one that taught it */
} Lemma;

typedef struct {
    const Cdcl *source; /* the solver that learns */
    Numbers log;        /* its clauses in the plan's literals, each after its length */
    Cdcl *prover;
    Lit never; /* pads short lemmas, since only long clauses record their use */
    Lit *cube;
    uint32_t longest;
    LIST(Lemma) lemmas;
    Numbers starts, items;
    Control *control;
} Harvest;

/* Outputs that the solve itself made have no name in the plan. */
static void note(void *context, const Lit *lits, uint32_t length) {
    Harvest *harvest = context;
    if (length > harvest->longest || !LIST_RESERVE(harvest->log, length + 1)) return;
    Lit *entry = harvest->log.items + harvest->log.count;
    for (uint32_t i = 0; i < length; i++) {
        Lit origin = harvest->source->variables[var_of(lits[i])].origin;
        if (origin == NO_LIT) return;
        entry[1 + i] = origin ^ is_negated(lits[i]);
    }
    harvest->log.count += 1 + (*entry = length);
}

/* Leaves in the cube the literals that propagation needs to refute it, latest first, and gives
 * their number; or CDCL_NONE if it does not. */
static uint32_t refuted_part(Cdcl *prover, Lit *cube, uint32_t length) {
    uint32_t size = CDCL_NONE;
    for (uint32_t i = 0; i < length && size == CDCL_NONE; i++) {
        if (prover->values[cube[i]] == IS_TRUE) continue;
        Lit clash = prover->values[cube[i]] == IS_FALSE ? cube[i] : NO_LIT;
        if (clash == NO_LIT) {
            cdcl_open_level(prover);
            cdcl_assign(prover, cube[i], NO_REASON);
            if (cdcl_propagate(prover)) continue;
        } else {
            prover->failed = CDCL_NONE;
            prover->conflict[0] = clash;
            prover->conflict_length = 1;
        }
        uint32_t count = cdcl_find_core(prover, 0), kept = 0;
        for (uint32_t j = 0; j < count; j++) prover->variables[prover->learned[j]].mark = true;
        for (uint32_t j = i + 1; j-- > 0;) {
            CdclVariable *variable = &prover->variables[var_of(cube[j])];
            bool needed = j == i && clash != NO_LIT;
            if (!needed && variable->mark) needed = true, variable->mark = false;
            if (needed) prover->stack[kept++] = cube[j];
        }
        memcpy(cube, prover->stack, kept * sizeof *cube);
        size = kept;
    }
    cdcl_backtrack(prover, 0);
    return size;
}

static void keep(Harvest *harvest, Lit *lits, uint32_t length) {
    Cdcl *prover = harvest->prover;
    uint32_t open = 0;
    for (uint32_t i = 0; i < length; i++) {
        if (prover->values[lits[i]] == IS_TRUE) open = CDCL_NONE;
        if (prover->values[lits[i]] == IS_UNSET && open != CDCL_NONE) lits[open++] = lits[i];
    }
    length = open == CDCL_NONE ? 0 : open;
    Lemma lemma = {length > 1 ? (uint32_t)prover->clauses.count : CDCL_NONE, 0};
    if (length == 1) {
        cdcl_assign(prover, lits[0], NO_REASON);
        cdcl_propagate(prover);
    } else if (length) {
        lits[length] = harvest->never;
        cdcl_attach(prover, lits, length + (length == 2), 0);
    }
    if (!LIST_RESERVE(harvest->items, length + 1) || !LIST_PUSH(harvest->lemmas, lemma) ||
        !LIST_PUSH(harvest->starts, (uint32_t)harvest->items.count + length)) {
        stop_for_memory(harvest->control);
        return;
    }
    memcpy(harvest->items.items + harvest->items.count, lits, length * sizeof *lits);
    harvest->items.count += length;
}

/* Whether propagation alone already gives each literal of the clause from the others. */
static void confirm(Harvest *harvest, const Lit *clause, uint32_t length, const Query *query) {
    Lit *cube = harvest->cube;
    for (uint32_t i = 0; i < length; i++) cube[i] = negate(clause[length - 1 - i]);
    memcpy(cube + length, query->fixing, query->fixing_count * sizeof *cube);
    uint32_t size = length + query->fixing_count;
    for (uint32_t last = CDCL_NONE, part; size < last && size; last = size, size = part)
        if ((part = refuted_part(harvest->prover, cube, size)) == CDCL_NONE) {
            if (last == CDCL_NONE) return;
            break;
        }
    for (uint32_t i = 0; i < size; i++) cube[i] = negate(cube[i]);
    bool is_trivial = size == 2 && cube[0] == negate(cube[1]); /* the fixing held the clause */
    if (size && size <= harvest->longest && !is_trivial) keep(harvest, cube, size);
}

static void count_uses(Harvest *harvest, size_t earlier) {
    for (size_t i = 0; i < harvest->lemmas.count && !harvest->control->out_of_memory; i++) {
        Lemma *lemma = harvest->lemmas.items + i;
        if (lemma->clause == CDCL_NONE) continue;
        uint32_t *used = harvest->prover->clauses.items + lemma->clause + CLAUSE_USED;
        lemma->uses += *used && i < earlier;
        *used = false;
    }
    harvest->control->steps += harvest->lemmas.count;
}

static void note_cores(Harvest *harvest) {
    const Cdcl *source = harvest->source;
    for (size_t index = 0; index < source->cards.count; index++) {
        const CdclCardinality *card = source->cards.items + index;
        if (card->size > harvest->longest) continue;
        for (uint32_t i = 0; i < card->size; i++)
            harvest->cube[i] = lit_of(card_inputs(source, card)[i], true);
        note(harvest, harvest->cube, card->size);
    }
}

static void solve_all(Harvest *harvest, MaxsatState *state, Rows fixings, uint64_t limit,
                      Word *sets, Numbers *steps) {
    Control *control = harvest->control;
    uint32_t words = words_for(state->plan->component->variable_count);
    for (uint32_t i = 0; i < fixings.count && !must_stop(control); i++) {
        Query query = query_in(sets, words, row_of(fixings, i), row_length(fixings, i));
        Control own = control_within(control, limit);
        size_t earlier = harvest->lemmas.count;
        harvest->log.count = 0;
        MAXSAT_ENGINE.solve(state, &query, &(Answer){.values = sets + 2 * words}, &own);
        if (!LIST_PUSH(*steps, (uint32_t)((own.steps - control->steps) / 1000))) return;
        control_absorb(control, &own);
        note_cores(harvest);
        note(harvest, NULL, 0);
        for (size_t at = 0; at < harvest->log.count && !must_stop(control);
             at += 1 + harvest->log.items[at])
            confirm(harvest, harvest->log.items + at + 1, harvest->log.items[at], &query);
        count_uses(harvest, earlier);
    }
}

/* In: a `component` of the search engine, its `bare` form with no lemmas, those `lemmas`, and
 * `fixings` to solve within `step_limit` each. Out: the old lemmas and the new, as `starts` and
 * `items`, with their `uses`. An empty one has become needless. */
void harvest_lemmas(Tables input, Output *output, Arena *scratch, Control *control) {
    Component component = {0}, bare = {0};
    if (!component_open(&component, tables_inner(input, "component"), scratch) ||
        !component_open(&bare, tables_inner(input, "bare"), scratch) ||
        !tables_require(input, component.engine == &MAXSAT_ENGINE && bare.engine == &MAXSAT_ENGINE,
                        "engine"))
        return;
    uint32_t vars = ((const MaxsatPlan *)bare.plan)->variable_count;
    Rows fixings = tables_rows(input, "fixings", 2 * component.variable_count);
    Rows lemmas = tables_rows(input, "lemmas", 2 * vars);
    uint64_t limit = (uint64_t)tables_number(input, "step_limit", 0, INT64_MAX);
    Harvest harvest = {.longest = (uint32_t)tables_number(input, "longest", 1, MAX_VARIABLES),
                       .control = control};
    LazyLoader loader = {0};
    Numbers numbers = {0};
    MaxsatState *state = MAXSAT_ENGINE.attach(component.plan, scratch);
    Word *sets = TAKE(scratch, Word, 3 * (size_t)words_for(component.variable_count));
    harvest.cube = TAKE(scratch, Lit, (size_t)harvest.longest + 2 * (size_t)vars + 1);
    if (!tables_ok(input) || scratch->failed || !loader_attach(&loader, bare.plan, scratch)) return;

    Cdcl *prover = harvest.prover = &loader.solver;
    output->failed |= !LIST_PUSH(harvest.starts, 0);
    if (loader_start(&loader, &(Query){0}, false, control) && cdcl_propagate(prover) &&
        cdcl_reserve(prover, 1)) {
        harvest.never = lit_of(cdcl_new_variable(prover, NO_LIT, 0, false), true);
        cdcl_assign(prover, negate(harvest.never), NO_REASON);
        for (uint32_t i = 0; i < lemmas.count && !control->out_of_memory; i++) {
            memcpy(harvest.cube, row_of(lemmas, i), row_length(lemmas, i) * sizeof(Lit));
            keep(&harvest, harvest.cube, row_length(lemmas, i));
        }
        count_uses(&harvest, 0);
        harvest.source = &state->search.loader.solver;
        state->adviser = (CdclAdviser){.learned = note, .context = &harvest};
        solve_all(&harvest, state, fixings, limit, sets, &numbers);
    }
    OUTPUT_LIST(output, "solved", TABLE_INT32, numbers);
    numbers.count = 0;
    for (size_t i = 0; i < harvest.lemmas.count; i++)
        output->failed |= !LIST_PUSH(numbers, harvest.lemmas.items[i].uses);
    OUTPUT_LIST(output, "uses", TABLE_INT32, numbers);
    OUTPUT_LIST(output, "starts", TABLE_INT32, harvest.starts);
    OUTPUT_LIST(output, "items", TABLE_INT32, harvest.items);
    void *lists[] = {numbers.items, harvest.log.items, harvest.lemmas.items, harvest.starts.items,
                     harvest.items.items};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) free(lists[i]);
    loader_detach(&loader);
    MAXSAT_ENGINE.detach(state);
}
