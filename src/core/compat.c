/*
 * compat.c
 *		The server calls that differ between major versions.
 */
#include "postgres.h"

#include "access/transam.h"
#include "access/sysattr.h"
#include "catalog/pg_class.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "optimizer/optimizer.h"
#include "parser/parse_relation.h"
#include "rewrite/rewriteManip.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"

#include "core/compat.h"

/* To completion, which is what allows parallel workers. */
void
compat_executor_run(QueryDesc *query)
{
#if PG_VERSION_NUM >= 180000
	ExecutorRun(query, ForwardScanDirection, 0);
#else
	ExecutorRun(query, ForwardScanDirection, 0, true);
#endif
}

/* Call an input function.  Returns false on a soft error, and raises others. */
bool
compat_input(Oid function, char *text, Oid parameter, Datum *value)
{
#if PG_VERSION_NUM >= 160000
	ErrorSaveContext errors = {.type = T_ErrorSaveContext};
	FmgrInfo input;

	fmgr_info(function, &input);
	return InputFunctionCallSafe(&input, text, parameter, -1, (Node *) &errors,
								 value);
#else
	*value = OidInputFunctionCall(function, text, parameter, -1);
	return true;
#endif
}

Node *
compat_flatten_join_aliases(Query *query, Node *node)
{
#if PG_VERSION_NUM >= 160000
	return flatten_join_alias_vars(NULL, query, node);
#else
	return flatten_join_alias_vars(query, node);
#endif
}

/* A copy of the query with the targets in place of that entry's columns. */
Query *
compat_replace_columns(Query *query, int rtindex, RangeTblEntry *rte,
					   List *targets)
{
#if PG_VERSION_NUM >= 180000
	return (Query *) ReplaceVarsFromTargetList(
		(Node *) query, rtindex, 0, rte, targets, 0, REPLACEVARS_REPORT_ERROR,
		0, NULL);
#else
	return (Query *) ReplaceVarsFromTargetList(
		(Node *) query, rtindex, 0, rte, targets, REPLACEVARS_REPORT_ERROR, 0,
		NULL);
#endif
}

List *
compat_parse_qualified_name(const char *name)
{
#if PG_VERSION_NUM >= 160000
	return stringToQualifiedNameList(name, NULL);
#else
	return stringToQualifiedNameList(name);
#endif
}

bool
compat_may_read_table(Oid table)
{
	return pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK;
}

/* What the executor will check of a table in the query's own range table. */
#if PG_VERSION_NUM >= 160000
#define PERMISSIONS(query, table)                                              \
	getRTEPermissionInfo((query)->rteperminfos, table)
#else
#define PERMISSIONS(query, table) (table)
#endif

/* Is the table read with the privileges of a view's owner? */
bool
compat_is_read_as_owner(const Query *query, RangeTblEntry *table)
{
	return OidIsValid(PERMISSIONS(query, table)->checkAsUser);
}

/* Have the executor check the privilege on a column that we add to a query. */
void
compat_require_column(Query *query, RangeTblEntry *table, AttrNumber column)
{
	Bitmapset **selected = &PERMISSIONS(query, table)->selectedCols;

	PERMISSIONS(query, table)->requiredPerms |= ACL_SELECT;
	*selected =
		bms_add_member(*selected, column - FirstLowInvalidHeapAttributeNumber);
}

/*
 * Did the rewriter make this subquery of a view?  It keeps the view's identity,
 * to check privileges on: in the entry, or before version 16 in the body.
 */
bool
compat_is_view(const RangeTblEntry *subquery)
{
#if PG_VERSION_NUM >= 160000
	return subquery->relkind == RELKIND_VIEW;
#else
	const RangeTblEntry *first;

	if (subquery->subquery->rtable == NIL)
		return false;
	first = linitial(subquery->subquery->rtable);
	return first->rtekind == RTE_RELATION && first->relkind == RELKIND_VIEW;
#endif
}

/*
 * Append a subquery's range table to its parent's, and make the subquery's
 * expressions fit the parent.  Returns by how much their indexes moved.
 */
int
compat_merge_range_tables(Query *into, Query *from)
{
	int offset = list_length(into->rtable);

	OffsetVarNodes((Node *) from, offset, 0);
	IncrementVarSublevelsUp((Node *) from, -1, 1);
#if PG_VERSION_NUM >= 160000
	CombineRangeTables(&into->rtable, &into->rteperminfos, from->rtable,
					   from->rteperminfos);
#else
	into->rtable = list_concat(into->rtable, from->rtable);
#endif
	return offset;
}
