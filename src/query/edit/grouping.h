/*
 * grouping.h
 *		DISTINCT and UNION as GROUP BY, so that an aggregate can be added.
 */
#ifndef VOLDIV_GROUPING_H
#define VOLDIV_GROUPING_H

#include "nodes/parsenodes.h"

extern int count_result_columns(const Query *query);
extern void deduplicate_by_grouping(Query *query);

#endif
