#include "memo.h"

#include <string.h>

static size_t bytes_of(const Part *part) {
    return words_for(part->component.variable_count) * sizeof(Word);
}

Change fixing_renew(KeptFixings *kept, const Program *program, uint32_t index, const Query *query) {
    const Part *part = &program->parts[index];
    const Word *now[2] = {query->fixed_true, query->fixed_false};
    size_t bytes = bytes_of(part);
    Word lost = !kept->known[index];
    bool changed = false;
    for (int side = 0; side < 2; side++) {
        Word *before = kept->fixed[side] + part->first_word;
        if (!memcmp(before, now[side], bytes)) continue;
        for (size_t i = 0; i < bytes / sizeof(Word); i++) lost |= before[i] & ~now[side][i];
        memcpy(before, now[side], bytes);
        changed = true;
    }
    kept->known[index] = true;
    return lost ? OTHER_FIXING : changed ? NARROWER_FIXING : SAME_FIXING;
}

bool memo_recall(Memo *memo, const Program *program, uint32_t index, const Query *query,
                 Answer *answer) {
    const Part *part = &program->parts[index];
    if (fixing_renew(&memo->fixings, program, index, query) != SAME_FIXING) return false;
    memcpy(answer->values, memo->values + part->first_word, bytes_of(part));
    answer->status = OPTIMAL;
    answer->cost = memo->costs[index];
    return true;
}

void memo_keep(Memo *memo, const Program *program, uint32_t index, const Answer *answer) {
    const Part *part = &program->parts[index];
    memo->fixings.known[index] = answer->status == OPTIMAL;
    memo->costs[index] = answer->cost;
    memcpy(memo->values + part->first_word, answer->values, bytes_of(part));
}
