/* Examples for the perceptron: the decisions on the path to a solution, and a uniform sample of
 * those that the search took back. */
#ifndef MINCC_DECISION_LOG_H
#define MINCC_DECISION_LOG_H

#include "../branching/perceptron.h"
#include "../compile/routine.h"

typedef struct {
    double literal;   /* signed */
    double is_second; /* 1 if its opposite was tried first, and failed */
    double features[FEATURE_COUNT], opposite[FEATURE_COUNT];
} Decision;

typedef struct {
    Decision *path, *retracted;
    uint32_t depth, quota;
    uint64_t retractions, random_state;
} DecisionLog;

/* Reads `quota`, the size of the sample. False means a fault or a failed arena. */
bool decision_log_open(DecisionLog *log, Tables tables, uint32_t variable_count, Arena *arena);

/* `features` are as perceptron_choose wrote them. */
void decision_take(DecisionLog *log, Lit lit, const double *features);
void decision_retract(DecisionLog *log);
/* Retracts the last decision and takes its opposite. */
void decision_reverse(DecisionLog *log);

/* Writes `path` and `retracted`. */
void decision_log_write(const DecisionLog *log, Output *output);

#endif
