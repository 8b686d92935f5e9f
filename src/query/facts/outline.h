/*
 * outline.h
 *		A query's columns, order and conditions, in terms that can be compared.
 */
#ifndef VOLDIV_OUTLINE_H
#define VOLDIV_OUTLINE_H

#include "nodes/plannodes.h"

#include "query/user_query.h"

typedef struct Outline
{
	const UserQuery *query;
	const PlannedStmt *plan;

	/* Private to outline.c. */
	struct QueryLevel *top;
	List *leaves;
	List *conditions;
	bool has_conditions;
	int steps_left;
} Outline;

/* A column of a table, all of whose rows the caller may read. */
typedef struct TableColumn
{
	List *tables; /* OIDs: it, and those of its descendants that are planned */
	char *name;
} TableColumn;

extern Outline *outline_create(const UserQuery *query, const PlannedStmt *plan);
extern Node *outline_column(Outline *outline, int column);
extern Node *outline_sort_key(Outline *outline, const SortGroupClause **order);
extern List *outline_conditions(Outline *outline);
extern bool outline_table_column(Outline *outline, Node *expr,
								 TableColumn *column);
extern Node *strip_relabeling(Node *expr);

#endif
