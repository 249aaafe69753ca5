/* What each part was last asked and what it answered, so that the next instance solves only the
 * parts that it changes. A memo holds for one set of costs. All zeros is the empty one. */
#ifndef MINCC_MEMO_H
#define MINCC_MEMO_H

#include "program.h"

typedef struct {
    Word *known;    /* by part */
    Word *fixed[2]; /* true and false, by bit */
} KeptFixings;

typedef enum { SAME_FIXING, NARROWER_FIXING, OTHER_FIXING } Change;

/* Compares the query's fixing with the kept one, and keeps it in its place. */
Change fixing_renew(KeptFixings *kept, const Program *program, uint32_t part, const Query *query);

typedef struct {
    KeptFixings fixings;
    Cost *costs; /* by part */
    Word *values;
} Memo;

/* Gives the kept answer, or else false. The part's answer must then go to `memo_keep`. */
bool memo_recall(Memo *memo, const Program *program, uint32_t part, const Query *query,
                 Answer *answer);
void memo_keep(Memo *memo, const Program *program, uint32_t part, const Answer *answer);

#endif
