/*
 * outer_joins.h
 *		The conditions of outer joins, as keys and filters.
 */
#ifndef VOLDIV_OUTER_JOINS_H
#define VOLDIV_OUTER_JOINS_H

#include "join/plan/conjunctive.h"

extern const char *outer_join_read(ConjunctiveQuery *cq, int side,
								   List *conjuncts, List **keys);
extern const char *outer_joins_find_anchors(ConjunctiveQuery *cq);

#endif
