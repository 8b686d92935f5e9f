/*
 * shared_results.h
 *		Running a CTE once for all the atoms that use it.
 */
#ifndef VOLDIV_SHARED_RESULTS_H
#define VOLDIV_SHARED_RESULTS_H

#include "nodes/plannodes.h"

#include "join/plan/conjunctive.h"

typedef struct SharedResult
{
	const CommonTableExpr *cte;
	Query *query;
	PlannedStmt *statement; /* its columns, and perhaps then a witness */
} SharedResult;

extern List *shared_results_plan(const ConjunctiveQuery *cq, List *readers);
extern void shared_results_substitute(List *results, Query *reader);
extern double shared_results_work(List *results);
extern UserQuery *shared_results_fill(List *results, const UserQuery *query);
extern void shared_results_end(List *results, const UserQuery *filled);

#endif
