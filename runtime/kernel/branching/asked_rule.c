#include "asked_rule.h"

#include "occurrence_rules.h"

static int32_t label_of(const Brancher *brancher, Lit lit) {
    int32_t label = brancher->labels ? brancher->labels[var_of(lit)] : (int32_t)var_of(lit) + 1;
    return is_negated(lit) ? -label : label;
}

static size_t write_question(const Brancher *brancher, int32_t *question) {
    const Residual *residual = brancher->residual;
    const Rows clauses = residual->index.clauses;
    size_t length = 0;
    for (uint32_t i = 0; i < brancher->tally.active_count; i++)
        question[length++] = label_of(brancher, lit_of(brancher->tally.active[i], true));
    question[length++] = 0;
    for (uint32_t i = 0; i < residual->trail_count; i++)
        question[length++] = label_of(brancher, residual->trail[i]);
    question[length++] = 0;
    for (uint32_t clause = 0; clause < clauses.count; clause++) {
        if (!residual_length(residual, clause)) continue;
        const Lit *lits = row_of(clauses, clause);
        for (uint32_t i = 0; i < row_length(clauses, clause); i++)
            if (residual_is_free(residual, lits[i]))
                question[length++] = label_of(brancher, lits[i]);
        question[length++] = 0;
    }
    return length;
}

static Branch choose_by_asking(Brancher *brancher, Control *control) {
    if (!control->ask) return BOHM_RULE.choose(brancher, control);
    const Tally *tally = &brancher->tally;
    size_t length = write_question(brancher, brancher->scratch);
    int64_t reply = 0, most = tally->active_count;
    control->steps += length;
    if (control->stopped || !control->ask(control->caller, brancher->scratch, length, &reply) ||
        !reply || reply > most || reply < -most) {
        control->stopped = true;
        reply = 1;
    }
    return two_way(lit_of(tally->active[(reply < 0 ? -reply : reply) - 1], reply > 0));
}

static size_t question_bytes(const ClauseIndex *index) {
    const Rows clauses = index->clauses;
    size_t lists = (size_t)clauses.count + 2;
    return sizeof(int32_t) * (lists + index->variable_count + clauses.starts[clauses.count]);
}

const BranchingRule ASKED_RULE = {"python", choose_by_asking, TALLY_NEAR, question_bytes};
