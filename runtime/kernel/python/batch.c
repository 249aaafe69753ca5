#define _POSIX_C_SOURCE 200809L
#include "batch.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

#define WATCH_SECONDS 0.02
/* A thread claims runs of instances that take about this many steps, and no more than this many. */
#define CLAIM_STEPS 20000
#define LONGEST_CLAIM 128
#define STEPS_PER_INSTANCE 20

double seconds_now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void open_variant(Instance *variant, const Program *program, Tables tables) {
    uint32_t removed = ANY_COUNT, repriced = ANY_COUNT;
    variant->removed = tables_indices(tables, "removed", program->switch_count, &removed);
    variant->repriced = tables_indices(tables, "repriced", program->variable_count, &repriced);
    variant->surcharges = tables_array(tables, "surcharges", TABLE_INT64, &repriced);
    variant->multiplier = tables_number(tables, "multiplier", 1, MAX_TOTAL_COST);
    variant->removed_count = removed;
    variant->repriced_count = repriced;
}

static void open_rows(Batch *batch, size_t literal_count, Tables tables) {
    if (!tables_has(tables, "starts")) {
        size_t longest = batch->count ? literal_count / batch->count : 0;
        tables_require(tables, longest <= INT32_MAX, "literals");
        batch->longest = (uint32_t)longest;
        return;
    }
    uint32_t count = batch->count + 1;
    const uint32_t *starts = batch->starts = tables_array(tables, "starts", TABLE_INT32, &count);
    for (uint32_t i = 1; i < count; i++) {
        tables_require(tables, starts[i - 1] <= starts[i] && starts[i] <= literal_count, "starts");
        if (starts[i] - starts[i - 1] > batch->longest) batch->longest = starts[i] - starts[i - 1];
    }
}

bool batch_open(Batch *batch, const Program *program, const int32_t *literals, size_t literal_count,
                Tables tables, Arena *arena) {
    uint32_t count = (uint32_t)tables_number(tables, "count", 0, INT32_MAX), variant_count = 0;
    *batch = (Batch){.program = program, .count = count, .literals = literals};
    open_rows(batch, literal_count, tables);
    Tables list = tables_inner(tables, "variants"), item;
    for (Tables rest = list; tables_next(&rest, &item);) variant_count++;
    Instance *variants = TAKE(arena, Instance, variant_count);
    if (!variants) return false;
    batch->variants = variants;
    while (tables_next(&list, &item)) open_variant(variants++, program, item);
    if (variant_count != 1)
        batch->variant_of = tables_indices(tables, "variant_of", variant_count, &count);
    return tables_ok(tables);
}

typedef struct Crew Crew;

typedef struct {
    _Alignas(CACHE_LINE) Crew *crew;
    Workspace *workspace;
    Lit *fixing;
    pthread_t thread;
    bool watches;
    double deadline;
    atomic_uint working_on; /* it has finished every earlier instance that it claimed */
} Hand;

struct Crew {
    const Batch *batch;
    const BatchRun *run;
    unsigned char *records;
    Hand *hands;
    atomic_int end;
    double next_watch;
    _Alignas(CACHE_LINE) atomic_uint unclaimed;
    pthread_mutex_t mutex;
    pthread_cond_t left;
    uint32_t at_work; /* the threads that were started and have not left; under the mutex */
};

static bool has_ended(Crew *crew) {
    return atomic_load_explicit(&crew->end, memory_order_relaxed) != BATCH_DONE;
}

/* A hand's mark never passes an instance that it holds, so the least mark bounds the finished. */
static void watch(Crew *crew) {
    uint32_t finished = crew->batch->count;
    for (uint32_t i = 0; i < crew->run->jobs; i++) {
        uint32_t mark = atomic_load(&crew->hands[i].working_on);
        if (mark < finished) finished = mark;
    }
    if (!has_ended(crew) && crew->run->watch(crew->run->caller, finished))
        atomic_store(&crew->end, BATCH_STOPPED);
    crew->next_watch = seconds_now() + WATCH_SECONDS;
}

static bool poll_hand(void *caller) {
    Hand *hand = caller;
    double time = seconds_now();
    bool late = hand->deadline && time >= hand->deadline;
    if (hand->watches && time >= hand->crew->next_watch) {
        watch(hand->crew);
        if (hand->deadline) hand->deadline += seconds_now() - time; /* not this instance's time */
    }
    return late || has_ended(hand->crew);
}

static bool read_row(const Batch *batch, uint32_t index, Lit *fixing, size_t *count) {
    const uint32_t *starts = batch->starts;
    const int32_t *row =
        batch->literals + (starts ? starts[index] : (size_t)index * batch->longest);
    uint32_t length = starts ? starts[index + 1] - starts[index] : batch->longest;
    int32_t most = (int32_t)batch->program->user_variable_count;
    for (uint32_t i = 0; i < length; i++) {
        int32_t literal = row[i];
        if (literal > most || literal < -most) return false;
        if (literal) fixing[(*count)++] = lit_of((Var)abs(literal) - 1, literal > 0);
    }
    return true;
}

/* Gives the steps that it took. */
static uint64_t solve_one(Hand *hand, uint32_t index) {
    Crew *crew = hand->crew;
    const Batch *batch = crew->batch;
    Instance instance = batch->variants[batch->variant_of ? batch->variant_of[index] : 0];
    instance.fixing = hand->fixing;
    if (!read_row(batch, index, hand->fixing, &instance.fixing_count)) {
        atomic_store(&crew->end, BATCH_BAD_LITERAL);
        return 0;
    }
    Record *record = (Record *)(void *)(crew->records + index * record_bytes(batch->program));
    Answer answer = {.values = record->values};
    Control control = control_with_limit(UINT64_MAX);
    control.poll = poll_hand;
    control.caller = hand;
    if (crew->run->seconds >= 0) hand->deadline = seconds_now() + crew->run->seconds;
    driver_solve(hand->workspace, &instance, &answer, &control);
    if (control.out_of_memory) atomic_store(&crew->end, BATCH_OUT_OF_MEMORY);
    *record = (Record){answer.status, answer.cost, answer.bound, control.steps, control.nodes};
    return control.steps + instance.fixing_count + STEPS_PER_INSTANCE;
}

static void work(Hand *hand) {
    Crew *crew = hand->crew;
    uint32_t count = crew->batch->count, claim = 1, index;
    uint64_t unpolled = 0;
    while ((index = atomic_fetch_add(&crew->unclaimed, claim)) < count) {
        uint32_t end = count - index < claim ? count : index + claim;
        uint64_t steps = 0;
        for (; index < end; index++) {
            if (has_ended(crew)) return;
            atomic_store_explicit(&hand->working_on, index, memory_order_release);
            uint64_t taken = solve_one(hand, index);
            steps += taken;
            if ((unpolled += taken) < POLL_STEPS) continue;
            poll_hand(hand);
            unpolled = 0;
        }
        claim = steps < CLAIM_STEPS ? 2 * claim : claim / 2;
        if (claim > LONGEST_CLAIM) claim = LONGEST_CLAIM;
        if (!claim || claim * crew->run->jobs * 4 > count - end) claim = 1;
    }
    atomic_store(&hand->working_on, count);
}

static void *work_and_leave(void *argument) {
    Hand *hand = argument;
    work(hand);
    pthread_mutex_lock(&hand->crew->mutex);
    hand->crew->at_work--;
    pthread_cond_signal(&hand->crew->left);
    pthread_mutex_unlock(&hand->crew->mutex);
    return NULL;
}

/* Gives true if all have left, and otherwise returns when it is time to watch. */
static bool others_have_left(Crew *crew) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    long nanoseconds = until.tv_nsec + (long)(WATCH_SECONDS * 1e9);
    until.tv_sec += nanoseconds / 1000000000;
    until.tv_nsec = nanoseconds % 1000000000;
    pthread_mutex_lock(&crew->mutex);
    if (crew->at_work) pthread_cond_timedwait(&crew->left, &crew->mutex, &until);
    bool left = !crew->at_work;
    pthread_mutex_unlock(&crew->mutex);
    return left;
}

/* If the system refuses a thread, the others do its share. */
static void work_together(Crew *crew) {
    uint32_t started = 1;
    pthread_mutex_lock(&crew->mutex);
    for (Hand *hand = crew->hands + 1; started < crew->run->jobs; hand++, started++)
        if (pthread_create(&hand->thread, NULL, work_and_leave, hand)) break;
    crew->at_work = started - 1;
    pthread_mutex_unlock(&crew->mutex);
    for (uint32_t i = started; i < crew->run->jobs; i++)
        atomic_store(&crew->hands[i].working_on, crew->batch->count);
    work(crew->hands);
    while (!others_have_left(crew)) watch(crew);
    while (--started) pthread_join(crew->hands[started].thread, NULL);
}

BatchEnd batch_solve(const Batch *batch, const BatchRun *run, void *records) {
    size_t room = ((size_t)batch->longest / CACHE_LINE + 2) * CACHE_LINE;
    Lit *fixings = calloc(room, run->jobs * sizeof(Lit));
    Crew crew = {.batch = batch,
                 .run = run,
                 .records = records,
                 .hands = lines_alloc(run->jobs * sizeof(Hand)),
                 .mutex = PTHREAD_MUTEX_INITIALIZER,
                 .left = PTHREAD_COND_INITIALIZER};
    if (fixings && crew.hands) {
        for (uint32_t i = 0; i < run->jobs; i++)
            crew.hands[i] = (Hand){.crew = &crew,
                                   .workspace = run->workspaces[i],
                                   .fixing = fixings + i * room,
                                   .watches = !i};
        work_together(&crew);
    } else {
        atomic_store(&crew.end, BATCH_OUT_OF_MEMORY);
    }
    pthread_cond_destroy(&crew.left);
    pthread_mutex_destroy(&crew.mutex);
    lines_free(crew.hands);
    free(fixings);
    return (BatchEnd)atomic_load(&crew.end);
}
