#include "decision_log.h"

#include "../branching/brancher.h"

#include <string.h>

#define MAX_QUOTA (1 << 20)

bool decision_log_open(DecisionLog *log, Tables tables, uint32_t variable_count, Arena *arena) {
    *log = (DecisionLog){.quota = (uint32_t)tables_number(tables, "quota", 1, MAX_QUOTA)};
    log->path = TAKE(arena, Decision, variable_count);
    log->retracted = TAKE(arena, Decision, log->quota);
    return tables_ok(tables) && !arena->failed;
}

void decision_take(DecisionLog *log, Lit lit, const double *features) {
    Decision *decision = &log->path[log->depth++];
    decision->literal = (is_negated(lit) ? -1.0 : 1.0) * (var_of(lit) + 1);
    decision->is_second = 0;
    memcpy(decision->features, features, sizeof decision->features);
    memcpy(decision->opposite, features + FEATURE_COUNT, sizeof decision->opposite);
}

void decision_retract(DecisionLog *log) {
    uint64_t slot = log->retractions++;
    if (slot >= log->quota)
        slot = brancher_random(&log->random_state, slot < UINT32_MAX ? slot + 1 : UINT32_MAX);
    log->depth--;
    if (slot < log->quota) log->retracted[slot] = log->path[log->depth];
}

void decision_reverse(DecisionLog *log) {
    decision_retract(log);
    Decision *decision = &log->path[log->depth++], old = *decision;
    decision->literal = -old.literal;
    decision->is_second = 1;
    memcpy(decision->features, old.opposite, sizeof old.opposite);
    memcpy(decision->opposite, old.features, sizeof old.features);
}

void decision_log_write(const DecisionLog *log, Output *output) {
    size_t kept = log->retractions < log->quota ? log->retractions : log->quota;
    output_array(output, "path", TABLE_DOUBLE, log->path, log->depth * sizeof(Decision));
    output_array(output, "retracted", TABLE_DOUBLE, log->retracted, kept * sizeof(Decision));
}
