/*
 * user_query.h
 *		The query that a user hands us as text: checked, analyzed, rewritten.
 */
#ifndef VOLDIV_USER_QUERY_H
#define VOLDIV_USER_QUERY_H

#include "nodes/params.h"
#include "nodes/parsenodes.h"
#include "utils/array.h"
#include "utils/queryenvironment.h"

#include "core/progress.h"
#include "core/rows/columns.h"

typedef struct UserQuery
{
	const char *text;
	ParamListInfo params;		   /* NULL if there are none */
	QueryEnvironment *environment; /* for a derived query; else NULL */
	Query *tree; /* views and row security applied; copy to edit */
	Columns *columns;
	List *tables; /* OIDs of all the tables in the tree */
	bool has_own_snapshot;
	Progress *progress; /* counts the rows of every run; or NULL */
} UserQuery;

extern UserQuery *user_query_prepare(const char *written, ArrayType *params);
extern void user_query_finish(const UserQuery *query);
extern void user_query_error_context(void *text);

#endif
