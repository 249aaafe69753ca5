/* The yardstick: one min-plus pass over a whole decision-DNNF for each instance, cost only.
 *
 * Nodes come children first. Literals are twice the variable, plus 1 if negated, and the cheaper
 * literal of each variable costs 0, so a variable that a branch leaves out is free. */
#define _POSIX_C_SOURCE 199309L

#include <stdint.h>
#include <time.h>

#define IMPOSSIBLE ((int64_t)1 << 42)

typedef struct {
    int64_t node_count;
    const int32_t *is_and, *first_arc;    /* of each node; one more ends the last */
    const int32_t *child, *first_literal; /* of each arc, likewise */
    const int32_t *literals;
    const int64_t *costs;
    int64_t *weights, *values; /* room for each literal, starting as `costs`, and for each node */
} Circuit;

static int64_t evaluate(const Circuit *circuit) {
    int64_t value = IMPOSSIBLE;
    for (int64_t node = 0; node < circuit->node_count; node++) {
        int64_t sum = 0, least = IMPOSSIBLE;
        for (int32_t arc = circuit->first_arc[node]; arc < circuit->first_arc[node + 1]; arc++) {
            int64_t cost = circuit->values[circuit->child[arc]];
            for (int32_t at = circuit->first_literal[arc]; at < circuit->first_literal[arc + 1];
                 at++)
                cost += circuit->weights[circuit->literals[at]];
            sum += cost;
            least = cost < least ? cost : least;
        }
        value = !circuit->is_and[node] ? least : sum < IMPOSSIBLE ? sum : IMPOSSIBLE;
        circuit->values[node] = value;
    }
    return value;
}

/* Gives the least cost with the fixing, or -1 if there is no solution. */
int64_t plain_pass(const Circuit *circuit, const int32_t *fixing, int64_t count, double *seconds) {
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    int64_t paid = 0;
    for (int64_t i = 0; i < count; i++) {
        paid += circuit->weights[fixing[i]];
        circuit->weights[fixing[i]] = 0;
        circuit->weights[fixing[i] ^ 1] = IMPOSSIBLE;
    }
    int64_t cost = paid + evaluate(circuit);
    for (int64_t i = 0; i < count; i++) {
        circuit->weights[fixing[i]] = circuit->costs[fixing[i]];
        circuit->weights[fixing[i] ^ 1] = circuit->costs[fixing[i] ^ 1];
    }
    clock_gettime(CLOCK_MONOTONIC, &end);
    *seconds = (double)(end.tv_sec - start.tv_sec) + 1e-9 * (double)(end.tv_nsec - start.tv_nsec);
    return cost < IMPOSSIBLE ? cost : -1;
}
