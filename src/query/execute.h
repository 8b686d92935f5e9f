/*
 * execute.h
 *		Running the user's query, or a query derived from it, as the caller.
 */
#ifndef VOLDIV_EXECUTE_H
#define VOLDIV_EXECUTE_H

#include "executor/execdesc.h"

#include "core/arena.h"
#include "query/user_query.h"

/* "receive" is called in a memory context that lasts only for that row. */
typedef struct RowSink
{
	void (*receive)(void *arg, const Row *row);
	void *arg;
} RowSink;

extern PlannedStmt *plan_tree(const UserQuery *query, const Query *tree,
							  bool parallel);
extern PlannedStmt *plan_for_fast_start(const UserQuery *query,
										const Query *tree);
extern PlannedStmt *plan_without_jit(const PlannedStmt *plan);
extern void execute_plan(const UserQuery *query, PlannedStmt *plan,
						 RowSink sink, const bool *stop);

/* The steps of execute_plan(), for a caller who wants to see the nodes. */
extern QueryDesc *execution_start(const UserQuery *query, PlannedStmt *plan,
								  RowSink sink, const bool *stop);
extern void execution_run(QueryDesc *execution);
extern void execution_end(QueryDesc *execution, bool counts);

extern QueryDesc *stand_in_begin(const UserQuery *query,
								 const PlannedStmt *plan);
extern void stand_in_end(QueryDesc *execution, bool counts);
extern void check_privileges(const UserQuery *query, PlannedStmt *plan);

#endif
