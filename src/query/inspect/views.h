/*
 * views.h
 *		Which views the caller may look into.
 */
#ifndef VOLDIV_VIEWS_H
#define VOLDIV_VIEWS_H

#include "nodes/parsenodes.h"

extern bool subquery_is_private(const RangeTblEntry *rte);
extern bool view_holds_rows(const RangeTblEntry *rte);
extern List *visible_tables(Query *query);

#endif
