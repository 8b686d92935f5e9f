/*
 * subqueries.h
 *		What we must know of views and CTEs before looking inside them.
 */
#ifndef VOLDIV_SUBQUERIES_H
#define VOLDIV_SUBQUERIES_H

#include "nodes/parsenodes.h"

/* Each CTE that is used twice by the next one doubles the tree. */
#define MAX_CTE_COPIES 1000

extern void inline_ctes(Query *query);
extern bool subquery_is_private(const RangeTblEntry *rte);
extern RangeTblEntry *subquery_entry(Query *subquery, const char *name);

#endif
