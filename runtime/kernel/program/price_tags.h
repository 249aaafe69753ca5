/* Price tags: the least cost of an instance with each further literal fixed.
 *
 * Tags are worked out when asked for, and kept in a price list. A part whose fixing is unchanged
 * keeps its tags, and under a narrower fixing they stay as lower bounds. Each solution that is
 * found prices every literal of its own whose bound it meets. */
#ifndef MINCC_PRICE_TAGS_H
#define MINCC_PRICE_TAGS_H

#include "driver.h"

/* A price list is so many words of the caller's, zeroed at first and whenever the costs change. */
#define PRICE_LIST_WORDS(word_count, part_count)                                                   \
    ((size_t)138 * (word_count) + (size_t)3 * (part_count))

typedef struct {
    Word *price_list;
    const Lit *literals; /* NULL for the first `count` literals of the formula */
    size_t count;
    Cost *prices;       /* for each literal; NO_COST where no solution makes it true */
    bool only_possible; /* any other price will do where some solution does */
} TagRequest;

/* Solves the instance. The prices hold if that is optimal and `control` was not stopped. In a
 * program with stages, they are those of the solutions that keep the stages' totals. */
void price_literals(Workspace *workspace, const Instance *instance, const TagRequest *request,
                    Answer *answer, Control *control);

/* The same for each literal of the user's variables, with a price list that is not kept. */
void price_tags(Workspace *workspace, const Instance *instance, Answer *answer, Cost *by_literal,
                Arena *scratch, Control *control);

#endif
