#include "transition_log.h"

#include "../branching/brancher.h"

#define MAX_SIZES 256
#define MAX_QUOTA 64
#define MAX_RULES 32
#define COLUMNS 12

bool transition_log_open(TransitionLog *log, Tables tables, uint32_t variable_count, Arena *arena) {
    *log = (TransitionLog){.variable_count = variable_count};
    log->size_count = variable_count < MAX_SIZES ? variable_count + 1 : MAX_SIZES;
    log->rule_count = (uint32_t)tables_number(tables, "rules", 1, MAX_RULES);
    log->quota = (uint32_t)tables_number(tables, "quota", 1, MAX_QUOTA);
    log->seen = TAKE(arena, uint64_t, log->size_count * log->rule_count);
    log->kept = TAKE(arena, Transition, log->size_count * log->rule_count * log->quota);
    log->path = TAKE(arena, Transition, variable_count);
    return tables_ok(tables) && !arena->failed;
}

void transition_reach(TransitionLog *log, SearchState state) {
    if (!log->depth) return;
    SearchState *next = log->path[log->depth - 1].next;
    next[next->variables > 0] = state;
}

void transition_enter(TransitionLog *log, SearchState state, uint32_t rule) {
    transition_reach(log, state);
    log->path[log->depth++] = (Transition){.state = state, .rule = rule % log->rule_count};
}

void transition_leave(TransitionLog *log) {
    const Transition *done = &log->path[--log->depth];
    uint64_t size = (uint64_t)done->state.variables * log->size_count / (log->variable_count + 1);
    uint64_t bucket = size * log->rule_count + done->rule, slot = log->seen[bucket]++;
    if (slot >= log->quota)
        slot = brancher_random(&log->random_state, slot < UINT32_MAX ? slot + 1 : UINT32_MAX);
    if (slot < log->quota) log->kept[bucket * log->quota + slot] = *done;
}

static double *write_state(double *row, SearchState state) {
    *row++ = state.variables;
    *row++ = state.clauses;
    *row++ = state.binary_clauses;
    return row;
}

void transition_log_write(const TransitionLog *log, Output *output, Arena *arena) {
    size_t bucket_count = log->size_count * log->rule_count;
    double *rows = TAKE(arena, double, bucket_count * log->quota * COLUMNS), *end = rows;
    if (!rows) return;
    for (size_t bucket = 0; bucket < bucket_count; bucket++) {
        uint64_t seen = log->seen[bucket], count = seen < log->quota ? seen : log->quota;
        for (uint64_t slot = 0; slot < count; slot++) {
            const Transition *kept = &log->kept[bucket * log->quota + slot];
            end = write_state(write_state(write_state(end, kept->state), kept->next[0]),
                              kept->next[1]);
            *end++ = kept->rule;
            *end++ = (double)kept->cost;
            *end++ = (double)seen / (double)count;
        }
    }
    output_array(output, "transitions", TABLE_DOUBLE, rows, (size_t)(end - rows) * sizeof *rows);
}
