/*
 * compat.c
 *		The server calls that differ between major versions.
 */
#include "postgres.h"

#include "access/transam.h"
#include "access/sysattr.h"
#include "access/table.h"
#include "catalog/pg_class.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_proc.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "optimizer/optimizer.h"
#include "parser/parse_relation.h"
#include "rewrite/rewriteHandler.h"
#include "rewrite/rewriteManip.h"
#include "utils/acl.h"
#include "utils/snapmgr.h"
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

IndexScanDesc
compat_index_beginscan(Relation table, Relation index, Snapshot snapshot,
					   int nkeys)
{
#if PG_VERSION_NUM >= 180000
	return index_beginscan(table, index, snapshot, NULL, nkeys, 0);
#else
	return index_beginscan(table, index, snapshot, nkeys, 0);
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

bool
compat_may_use_schema(Oid schema)
{
#if PG_VERSION_NUM >= 160000
	return object_aclcheck(NamespaceRelationId, schema, GetUserId(),
						   ACL_USAGE) == ACLCHECK_OK;
#else
	return pg_namespace_aclcheck(schema, GetUserId(), ACL_USAGE) == ACLCHECK_OK;
#endif
}

bool
compat_may_execute(Oid function)
{
#if PG_VERSION_NUM >= 160000
	return object_aclcheck(ProcedureRelationId, function, GetUserId(),
						   ACL_EXECUTE) == ACLCHECK_OK;
#else
	return pg_proc_aclcheck(function, GetUserId(), ACL_EXECUTE) == ACLCHECK_OK;
#endif
}

/* What the executor will check of a table in the query's own range table. */
#if PG_VERSION_NUM >= 160000
#define PERMISSIONS(query, table)                                              \
	getRTEPermissionInfo((query)->rteperminfos, table)
#else
#define PERMISSIONS(query, table) (table)
#endif

/* Whose privileges the table is read with: a view owner's, or the caller's. */
Oid
compat_table_reader(const Query *query, RangeTblEntry *table)
{
	Oid owner = PERMISSIONS(query, table)->checkAsUser;

	return OidIsValid(owner) ? owner : GetUserId();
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
 * The view that the rewriter made this subquery of, or InvalidOid.  It keeps
 * the view's identity to check privileges on: in the entry, or before version
 * 16 in the body.
 */
Oid
compat_view_of(const RangeTblEntry *subquery)
{
	const RangeTblEntry *view = subquery;

#if PG_VERSION_NUM < 160000
	if (subquery->subquery->rtable == NIL)
		return InvalidOid;
	view = linitial(subquery->subquery->rtable);
#endif
	return view->relkind == RELKIND_VIEW ? view->relid : InvalidOid;
}

/*
 * What takes the place of a subquery that was merged into its parent.  It reads
 * nothing, but the privileges on a view are still checked.
 */
RangeTblEntry *
compat_emptied_entry(const RangeTblEntry *subquery)
{
	RangeTblEntry *emptied = makeNode(RangeTblEntry);

	emptied->rtekind = RTE_RESULT;
	emptied->eref = subquery->eref;
#if PG_VERSION_NUM >= 160000
	if (subquery->perminfoindex != 0)
	{
		emptied->rtekind = RTE_RELATION;
		emptied->relid = subquery->relid;
		emptied->relkind = subquery->relkind;
		emptied->rellockmode = subquery->rellockmode;
		emptied->perminfoindex = subquery->perminfoindex;
	}
#endif
	return emptied;
}

/* From version 18, the keys of GROUP BY have a range table entry. */
bool
compat_is_grouping_entry(const RangeTblEntry *rte)
{
#if PG_VERSION_NUM >= 180000
	return rte->rtekind == RTE_GROUP;
#else
	return false;
#endif
}

/* Is it a node of SQL/JSON, which names no object but the type of its value? */
bool
compat_is_json_syntax(const Node *node)
{
	switch (nodeTag(node))
	{
#if PG_VERSION_NUM >= 170000
		case T_JsonBehavior:
		case T_JsonExpr:
#endif
#if PG_VERSION_NUM >= 160000
		case T_JsonConstructorExpr:
		case T_JsonIsPredicate:
		case T_JsonValueExpr:
			return true;
#endif
		default:
			return false;
	}
}

/* From version 16, a Var names the outer joins that can make it NULL. */
void
compat_mark_nullable(List *columns, const JoinExpr *join)
{
#if PG_VERSION_NUM >= 160000
	ListCell *cell;

	foreach(cell, columns)
	{
		Var *column = lfirst_node(Var, cell);

		/* Copies of a Var can share the set. */
		column->varnullingrels =
			bms_add_member(bms_copy(column->varnullingrels), join->rtindex);
	}
#endif
}

/* Have no column name these joins.  The result may be a copy. */
Query *
compat_remove_nulling(Query *query, const Bitmapset *joins)
{
#if PG_VERSION_NUM >= 160000
	query = (Query *) remove_nulling_relids((Node *) query, joins, NULL);
#endif
	return query;
}

/* Replace a table's virtual generated columns, new in 18, by their formulas. */
Node *
compat_expand_virtual_columns(Node *node, Oid table, int rtindex)
{
#if PG_VERSION_NUM >= 180000
	Relation relation = table_open(table, NoLock);

	node = expand_generated_columns_in_expr(node, relation, rtindex);
	table_close(relation, NoLock);
#endif
	return node;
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

/* Might vacuum remove rows that a snapshot still sees? */
bool
compat_snapshots_can_expire(void)
{
#if PG_VERSION_NUM < 170000
	return old_snapshot_threshold >= 0;
#else
	return false;
#endif
}
