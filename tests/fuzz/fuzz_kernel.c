/* Fuzzes the kernel's half of the loader with libFuzzer, far faster than through Python.
 * An input is a program's `kernel` tables; what opens is then solved. */
#include <stdlib.h>
#include <string.h>

#include "heap/heap.h"
#include "program/price_tags.h"

/* The specimens are so small that a solve which takes this many would never end. */
#define ENDLESS_STEPS 30000000
#define MOST_FIXED 8

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

/* Linked with --wrap, so that one chosen request for memory fails. 0 lets them all through. */
static _Thread_local uint32_t requests_to_failure;

void *__real_calloc(size_t count, size_t bytes);
void *__real_realloc(void *items, size_t bytes);

static bool fails_now(void) { return requests_to_failure && !--requests_to_failure; }
void *__wrap_calloc(size_t count, size_t bytes) {
    return fails_now() ? NULL : __real_calloc(count, bytes);
}
void *__wrap_realloc(void *items, size_t bytes) {
    return fails_now() ? NULL : __real_realloc(items, bytes);
}

static uint32_t below(uint64_t *seed, uint64_t limit) {
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return limit ? (uint32_t)((*seed >> 33) % limit) : 0;
}

static void solve_one(Workspace *workspace, Word *values, Cost *prices, uint64_t *seed) {
    const Program *program = workspace->program;
    Lit fixing[MOST_FIXED];
    Var repriced = below(seed, program->variable_count);
    Cost surcharge = (Cost)below(seed, 41) - 20;
    uint32_t removed = below(seed, program->switch_count);
    bool has_room =
        program->magnitude < MAX_TOTAL_COST - 20 && -program->offset < MAX_TOTAL_COST - 20;
    Instance instance = {.fixing = fixing,
                         .fixing_count = below(seed, below(seed, MOST_FIXED) + 2),
                         .removed = &removed,
                         .removed_count = program->switch_count && below(seed, 2),
                         .repriced = &repriced,
                         .surcharges = &surcharge,
                         .repriced_count = has_room && !below(seed, 4)};
    /* In order, half of the time: so the inputs of a network are fixed together. */
    for (uint32_t i = 0, in_order = below(seed, 2); i < instance.fixing_count; i++)
        fixing[i] =
            lit_of(in_order ? i % program->variable_count : below(seed, program->variable_count),
                   below(seed, 2));
    Answer answer = {.values = values};
    Control control = control_with_limit(below(seed, 5) ? ENDLESS_STEPS : below(seed, 500));
    if (below(seed, 12)) {
        driver_solve(workspace, &instance, &answer, &control);
    } else {
        Arena scratch = heap_arena();
        price_tags(workspace, &instance, &answer, prices, &scratch, &control);
        heap_arena_free(&scratch);
    }
    if (control.steps >= ENDLESS_STEPS) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *fault = NULL;
    Arena arena = heap_arena();
    Program program;
    uint64_t seed = 0;
    for (size_t i = 0; i < size; i += 4) seed = 31 * seed + data[i];
    requests_to_failure = below(&seed, 8) ? 0 : below(&seed, 150);
    if (program_open(&program, (Tables){data, size, &fault}, &arena) && program.variable_count) {
        Word *values = TAKE(&arena, Word, program.word_count);
        Cost *prices = TAKE(&arena, Cost, 2 * (size_t)program.variable_count);
        Workspace workspace;
        if (workspace_open(&workspace, &program, &arena))
            for (int turn = 0; turn < 10; turn++) solve_one(&workspace, values, prices, &seed);
        workspace_close(&workspace);
    }
    heap_arena_free(&arena);
    requests_to_failure = 0;
    return 0;
}

/* An array's header, chosen with a weight that grows with its length; NULL if there is none. */
static TableHeader *some_array(uint8_t *data, size_t size, uint64_t *seed) {
    TableHeader *chosen = NULL;
    for (size_t at = 0, total = 0; at + sizeof(TableHeader) <= size;) {
        TableHeader *header = (TableHeader *)(void *)(data + at);
        at += sizeof *header;
        if (header->kind == TABLE_TABLES) continue;
        if (header->bytes > size - at) break;
        at += ((size_t)header->bytes + 7) / 8 * 8;
        size_t weight = header->kind == TABLE_BYTES || header->bytes < 4 ? 0 : header->bytes + 16;
        if (below(seed, total += weight) < weight) chosen = header;
    }
    return chosen;
}

/* Mostly changes one item, since a change of layout is refused before any engine sees it. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned start) {
    static const int64_t EDGES[] = {
        0, 1, 2, -1, 64, INT32_MAX, MAX_TOTAL_COST / 2, MAX_TOTAL_COST, INT64_MAX, INT64_MIN};
    uint64_t seed = start, item = 0;
    TableHeader *header = some_array(data, size, &seed);
    size_t width = header && header->kind == TABLE_INT32 ? 4 : 8;
    if (!header || header->bytes < width || !below(&seed, 20))
        return LLVMFuzzerMutate(data, size, max_size);
    uint8_t *items = (uint8_t *)(header + 1);
    uint8_t *one = items + width * below(&seed, header->bytes / width);
    uint8_t *other = items + width * below(&seed, header->bytes / width);
    memcpy(&item, one, width);
    switch (below(&seed, 8)) {
    case 0:
        memmove(one, other, width), one = other;
        break;
    case 1:
        memcpy(&item, other, width);
        break;
    case 2:
        item ^= 1;
        break;
    case 3:
        item = (uint64_t)EDGES[below(&seed, sizeof EDGES / sizeof *EDGES)];
        break;
    case 4:
        item = below(&seed, 40);
        break;
    case 5:
        LLVMFuzzerMutate((uint8_t *)&item, width, width);
        break;
    default:
        item += (uint64_t)below(&seed, 5) - 2;
    }
    memcpy(one, &item, width);
    return size;
}
