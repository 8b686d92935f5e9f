/*
 * subqueries.h
 *		Building subqueries.
 */
#ifndef VOLDIV_SUBQUERIES_H
#define VOLDIV_SUBQUERIES_H

#include "nodes/parsenodes.h"

extern Query *make_select(void);
extern RangeTblRef *make_reference(int rtindex);
extern RangeTblEntry *subquery_entry(Query *subquery, const char *name);
extern Query *subquery_of_exists(const SubLink *link);

#endif
