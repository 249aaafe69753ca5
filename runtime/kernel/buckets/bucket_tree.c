#include "bucket_tree.h"

#include "../base/rows.h"

#define MAX_ENTRIES (1u << 26)
#define MAX_DEPTH 1000 /* of the search, which is recursive */

static bool holds_variable(Rows scopes, uint32_t function, uint32_t variable) {
    for (uint32_t i = 0; i < row_length(scopes, function); i++)
        if (row_of(scopes, function)[i] == variable) return true;
    return false;
}

/* Every Boolean belongs to one domain, and the subtrees are runs. */
static bool read_tree(BucketPlan *plan, Bucket *buckets, Tables tables, Arena *arena) {
    uint32_t count = plan->variable_count, covered = 0;
    uint32_t *domain_of = TAKE(arena, uint32_t, plan->component->variable_count);
    plan->domain_of = domain_of;
    const uint32_t *parents = tables_indices(tables, "parents", count + 1, &count);
    for (uint32_t v = 0; v < count && tables_ok(tables) && !arena->failed; v++) {
        const Lit *lits = row_of(plan->domains, v);
        uint32_t size = row_length(plan->domains, v), above = v - 1;
        bool boolean = size == 2 && lits[0] == negate(lits[1]);
        for (uint32_t i = 0; i < size - boolean; i++)
            if (tables_require(tables, var_of(lits[i]) == covered++, "domains"))
                domain_of[var_of(lits[i])] = v;
        while (above != NO_PARENT && above != parents[v] - 1) above = buckets[above].parent;
        tables_require(tables, size && size <= UINT16_MAX && above == parents[v] - 1, "parents");
        buckets[v] = (Bucket){size, above, v + 1, .is_exact = true};
        if (size > plan->widest) plan->widest = size;
    }
    for (uint32_t v = count; v-- && tables_ok(tables) && domain_of;)
        if (buckets[v].parent != NO_PARENT && buckets[v].end > buckets[buckets[v].parent].end)
            buckets[buckets[v].parent].end = buckets[v].end;
    return domain_of &&
           tables_require(tables, covered == plan->component->variable_count, "domains");
}

/* Each scope lies on a path. Gives the variable that owns each function. */
static bool size_functions(BucketPlan *plan, Function *functions, uint32_t *owners, Tables tables) {
    for (uint32_t f = 0; f < plan->scopes.count; f++) {
        const uint32_t *scope = row_of(plan->scopes, f);
        uint32_t length = row_length(plan->scopes, f);
        uint64_t size = 1;
        for (uint32_t i = 0; i < length && tables_ok(tables); i++) {
            bool below =
                !i || (scope[i - 1] < scope[i] && scope[i] < plan->buckets[scope[i - 1]].end);
            tables_require(tables, below && (size *= plan->buckets[scope[i]].size) <= MAX_ENTRIES,
                           "scopes");
        }
        owners[f] = length ? scope[length - 1] : plan->variable_count;
        functions[f] = (Function){(uint32_t)plan->entry_count, (uint32_t)size, NO_PARENT, NULL};
        bool own = f >= plan->variable_count || (length == 1 && scope[0] == f);
        if (!tables_require(tables, own && (plan->entry_count += size) <= MAX_ENTRIES, "scopes"))
            return false;
    }
    return true;
}

/* Counts through a message's scope. The target has the variables that all of `first` to `end` hold.
 */
static void fill_offsets(const BucketPlan *plan, uint32_t message, uint32_t first, uint32_t end,
                         uint32_t *offsets, uint32_t step) {
    const uint32_t *scope = row_of(plan->scopes, message);
    uint32_t filled = 1, stride = plan->buckets[plan->functions[message].sender].size;
    for (uint32_t i = row_length(plan->scopes, message); i--;) {
        uint32_t size = plan->buckets[scope[i]].size;
        bool held = true;
        for (uint32_t f = first; f < end; f++) held &= holds_variable(plan->scopes, f, scope[i]);
        for (uint32_t row = filled; row < filled * size; row++)
            offsets[(size_t)row * step] =
                offsets[(size_t)(row - filled) * step] + (held ? stride : 0);
        filled *= size;
        stride *= held ? size : 1;
    }
}

/* The messages of a bucket take each of its functions once, and keep all their other variables. */
static bool link_messages(BucketPlan *plan, Bucket *buckets, Function *functions,
                          const uint32_t *owners, Tables tables, Arena *arena) {
    bool *taken = TAKE(arena, bool, plan->scopes.count);
    uint32_t last = NO_PARENT;
    for (uint32_t f = plan->first_message; f < plan->scopes.count && taken; f++) {
        const uint32_t *sources = row_of(plan->sources, f - plan->first_message);
        uint32_t count = row_length(plan->sources, f - plan->first_message);
        uint32_t sender = functions[f].sender = count ? owners[sources[0]] : NO_PARENT;
        bool upward = sender < plan->variable_count && sender <= last &&
                      (owners[f] == plan->variable_count ||
                       (owners[f] < sender && sender < buckets[owners[f]].end));
        if (!tables_require(tables, upward, "sources")) return false;
        if (sender != last) buckets[last = sender].first_message = f;
        buckets[sender].message_count++;
        for (uint32_t i = 0; i < count; i++) {
            if (!tables_require(
                    tables, sources[i] < f && owners[sources[i]] == sender && !taken[sources[i]],
                    "sources"))
                return false;
            taken[sources[i]] = true;
            for (uint32_t j = 0; j + 1 < row_length(plan->scopes, sources[i]); j++)
                tables_require(tables,
                               holds_variable(plan->scopes, f, row_of(plan->scopes, sources[i])[j]),
                               "sources");
        }
    }
    for (uint32_t f = 0; f < plan->scopes.count && taken; f++)
        tables_require(tables,
                       taken[f] || (f >= plan->first_message && owners[f] == plan->variable_count),
                       "sources");
    return tables_ok(tables) && taken;
}

static bool index_messages(BucketPlan *plan, Bucket *buckets, Function *functions, Tables tables,
                           Arena *arena) {
    uint64_t work = 0;
    for (uint32_t v = 0; v < plan->variable_count; v++) {
        Bucket *bucket = &buckets[v];
        uint32_t first = bucket->first_message, end = first + bucket->message_count;
        size_t scratch = 0;
        for (uint32_t f = first; f < end; f++) {
            uint32_t count = row_length(plan->sources, f - plan->first_message);
            work += (uint64_t)functions[f].size * ((uint64_t)count + bucket->size);
            if (!tables_require(tables, work <= 4 * MAX_ENTRIES, "scopes")) return false;
            uint32_t *offsets = TAKE(arena, uint32_t, (size_t)functions[f].size *(count + 1));
            if (!(functions[f].offsets = offsets)) return false;
            for (uint32_t i = 0; i < count; i++) {
                uint32_t source = row_of(plan->sources, f - plan->first_message)[i];
                fill_offsets(plan, f, source, source + 1, offsets + i, count + 1);
            }
            fill_offsets(plan, f, first, end, offsets + count, count + 1);
            bucket->shared_size =
                offsets[(size_t)functions[f].size * (count + 1) - 1] + bucket->size;
            scratch += (size_t)functions[f].size * bucket->size + bucket->shared_size;
        }
        if (scratch > plan->scratch_count) plan->scratch_count = scratch;
    }
    return true;
}

/* Finds where the search has to go, and the messages that bound each subtree there. */
static bool prepare_search(BucketPlan *plan, Bucket *buckets, const uint32_t *owners, Tables tables,
                           Arena *arena) {
    for (uint32_t v = plan->variable_count; v--;) {
        buckets[v].is_exact &= buckets[v].message_count == 1;
        if (buckets[v].parent != NO_PARENT)
            buckets[buckets[v].parent].is_exact &= buckets[v].is_exact;
        buckets[v].kept = plan->kept_count;
        plan->kept_count += buckets[v].is_exact ? 0 : buckets[v].end - v;
    }
    uint32_t *starts = TAKE(arena, uint32_t, (size_t)plan->scopes.count + 1), *passed = NULL;
    for (int fills = 0; fills < 2 && !arena->failed; fills++) {
        uint32_t total = 0;
        for (uint32_t f = plan->first_message; f < plan->scopes.count; starts[++f] = total) {
            uint32_t depth = 0;
            for (uint32_t v = plan->functions[f].sender; v != NO_PARENT; v = buckets[v].parent) {
                bool leaves = owners[f] == plan->variable_count || owners[f] < v;
                if (passed && leaves && !buckets[v].is_exact) passed[total] = v;
                total += leaves && !buckets[v].is_exact;
                depth += !buckets[v].is_exact;
            }
            if (!tables_require(tables, depth <= MAX_DEPTH && total <= MAX_ENTRIES, "parents"))
                return false;
        }
        if (!passed) passed = TAKE(arena, uint32_t, total);
    }
    if (!arena->failed)
        plan->leaving =
            rows_transpose((Rows){plan->scopes.count, starts, passed}, plan->variable_count, arena);
    return !arena->failed;
}

static bool read_entries(BucketPlan *plan, Tables tables, Arena *arena) {
    uint32_t first = plan->functions[plan->variable_count].start;
    uint32_t count = plan->functions[plan->first_message].start - first;
    const Cost *stored = tables_array(tables, "entries", TABLE_INT64, &count);
    plan->entries = TAKE(arena, Entry64, plan->entry_count);
    for (uint32_t f = plan->variable_count;
         f < plan->first_message && tables_ok(tables) && plan->entries; f++) {
        Cost dearest = 0;
        for (uint32_t at = plan->functions[f].start; at < plan->functions[f + 1].start; at++) {
            plan->entries[at] = stored[at - first] < 0 ? FORBIDDEN : (Entry64)stored[at - first];
            if (stored[at - first] > dearest) dearest = stored[at - first];
        }
        if (tables_require(tables, dearest <= MAX_TOTAL_COST - plan->dearest, "entries"))
            plan->dearest += dearest;
    }
    return tables_ok(tables) && plan->entries;
}

BucketPlan *bucket_plan_open(const Component *component, Tables tables, Arena *arena) {
    Rows domains = tables_rows(tables, "domains", 2 * component->variable_count);
    Rows scopes = tables_rows(tables, "scopes", domains.count),
         sources = tables_rows(tables, "sources", scopes.count);
    BucketPlan *plan = TAKE(arena, BucketPlan, 1);
    Bucket *buckets = TAKE(arena, Bucket, domains.count);
    Function *functions = TAKE(arena, Function, scopes.count);
    uint32_t *owners = TAKE(arena, uint32_t, scopes.count),
             *starts = TAKE(arena, uint32_t, (size_t)scopes.count + 1);
    if (arena->failed ||
        !tables_require(tables,
                        sources.count && (uint64_t)domains.count + sources.count <= scopes.count,
                        "sources"))
        return NULL;
    *plan = (BucketPlan){component,          domains.count,         scopes.count - sources.count,
                         .domains = domains, .scopes = scopes,      .sources = sources,
                         .buckets = buckets, .functions = functions};
    if (!read_tree(plan, buckets, tables, arena) ||
        !size_functions(plan, functions, owners, tables) ||
        !link_messages(plan, buckets, functions, owners, tables, arena) ||
        !index_messages(plan, buckets, functions, tables, arena) ||
        !prepare_search(plan, buckets, owners, tables, arena) || !read_entries(plan, tables, arena))
        return NULL;
    for (uint32_t f = 0; f <= scopes.count; f++) starts[f] = f;
    plan->owned = rows_transpose((Rows){scopes.count, starts, owners}, domains.count + 1, arena);
    return arena->failed ? NULL : plan;
}
