/*
 * views.c
 *		Which views the caller may look into.
 *
 * Opening a view shows its join keys, row counts and row ids, and evaluates its
 * expressions on rows that it would have filtered out.  That is harmless only
 * if the caller could have written the view's query and run it with the same
 * result.  So we accept the nodes that we know, each with the privileges that
 * naming it would take, and any other node keeps the view shut.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_rewrite.h"
#include "catalog/pg_type.h"
#include "foreign/fdwapi.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/syscache.h"

#include "core/catalog.h"
#include "core/compat.h"
#include "query/inspect/views.h"

static bool hides_something(Node *node, Query *query);

static bool
relation_is_readable(Oid relation)
{
	return compat_may_use_schema(get_rel_namespace(relation)) &&
		   compat_may_read_table(relation);
}

static bool
function_is_hidden(Oid function, void *unused)
{
	return !compat_may_use_schema(get_func_namespace(function)) ||
		   !compat_may_execute(function);
}

static bool
operator_is_hidden(Oid opno)
{
	return OidIsValid(opno) &&
		   !compat_may_use_schema(
			   catalog_oid(OPEROID, opno, Anum_pg_operator_oprnamespace));
}

static bool
type_is_hidden(Oid type)
{
	return !compat_may_use_schema(
		catalog_oid(TYPEOID, type, Anum_pg_type_typnamespace));
}

static bool
has_user_mapping(Oid role, Oid server)
{
	return SearchSysCacheExists2(USERMAPPINGUSERSERVER, ObjectIdGetDatum(role),
								 ObjectIdGetDatum(server));
}

/*
 * Might a foreign server give the reader rows that it would not give the
 * caller?  Even under the mapping for PUBLIC it can tell them apart.
 */
static bool
depends_on_user_mapping(const RangeTblEntry *rte, Oid reader)
{
	List *family = rte->inh ? find_all_inheritors(rte->relid, NoLock, NULL)
							: list_make1_oid(rte->relid);
	ListCell *cell;

	foreach(cell, family)
	{
		Oid server;

		if (get_rel_relkind(lfirst_oid(cell)) != RELKIND_FOREIGN_TABLE)
			continue;
		server = GetForeignServerIdByRelId(lfirst_oid(cell));
		if (has_user_mapping(reader, server) ||
			has_user_mapping(GetUserId(), server) ||
			has_user_mapping(InvalidOid, server))
			return true;
	}
	return false;
}

static bool
table_is_hidden(Query *query, RangeTblEntry *rte)
{
	Oid reader = compat_table_reader(query, rte);

	/* The executor checks the rest, and the policies are the caller's own. */
	if (reader == GetUserId())
		return !compat_may_use_schema(get_rel_namespace(rte->relid));

	return !relation_is_readable(rte->relid) ||
		   check_enable_rls(rte->relid, InvalidOid, true) == RLS_ENABLED ||
		   depends_on_user_mapping(rte, reader) ||
		   hides_something((Node *) rte->securityQuals, query);
}

/* The privilege on some of a view's columns says nothing of the others. */
static bool
view_is_hidden(const RangeTblEntry *rte)
{
	Oid view = compat_view_of(rte);

	return OidIsValid(view) && !relation_is_readable(view);
}

static bool
entry_hides_something(Query *query, RangeTblEntry *rte)
{
	RangeTblEntry contents = *rte;

	switch (rte->rtekind)
	{
		case RTE_RELATION:
			/* A view stands here only to have its privileges checked. */
			if (rte->relkind != RELKIND_VIEW && table_is_hidden(query, rte))
				return true;
			break;
		case RTE_SUBQUERY:
			if (view_is_hidden(rte))
				return true;
			break;
		case RTE_JOIN:
		case RTE_FUNCTION:
		case RTE_TABLEFUNC:
		case RTE_VALUES:
		case RTE_CTE:
		case RTE_RESULT:
			break;
		default:
			if (!compat_is_grouping_entry(rte))
				return true;
	}
	contents.securityQuals = NIL;
	return range_table_entry_walker(&contents, hides_something, query, 0);
}

static bool
query_hides_something(Query *query)
{
	ListCell *cell;

	foreach(cell, query->rtable)
	{
		if (entry_hides_something(query, lfirst(cell)))
			return true;
	}
	return query_tree_walker(query, hides_something, query,
							 QTW_IGNORE_RANGE_TABLE | QTW_EXAMINE_SORTGROUP);
}

/* Apart from its functions and its children. */
static bool
node_is_hidden(Node *node)
{
	ListCell *cell;

	switch (nodeTag(node))
	{
		case T_Const:
			/* It shows in the view's definition, to those who may read that. */
			return !compat_may_read_table(RewriteRelationId);
		case T_OpExpr:
		case T_DistinctExpr:
		case T_NullIfExpr:
			return operator_is_hidden(((OpExpr *) node)->opno);
		case T_ScalarArrayOpExpr:
			return operator_is_hidden(((ScalarArrayOpExpr *) node)->opno);
		case T_RowCompareExpr:
			foreach(cell, ((RowCompareExpr *) node)->opnos)
			{
				if (operator_is_hidden(lfirst_oid(cell)))
					return true;
			}
			return false;
		case T_SortGroupClause:
			return operator_is_hidden(((SortGroupClause *) node)->eqop) ||
				   operator_is_hidden(((SortGroupClause *) node)->sortop);
		case T_TableSampleClause:
			return function_is_hidden(((TableSampleClause *) node)->tsmhandler,
									  NULL);
		case T_ArrayCoerceExpr:
		case T_CoerceToDomain:
		case T_CoerceViaIO:
		case T_ConvertRowtypeExpr:
		case T_RowExpr:
			return type_is_hidden(exprType(node));
		case T_Aggref:
		case T_ArrayExpr:
		case T_BoolExpr:
		case T_BooleanTest:
		case T_CaseExpr:
		case T_CaseTestExpr:
		case T_CoalesceExpr:
		case T_CollateExpr:
		case T_CommonTableExpr:
		case T_CTECycleClause:
		case T_CTESearchClause:
		case T_FieldSelect:
		case T_FromExpr:
		case T_FuncExpr:
		case T_GroupingFunc:
		case T_JoinExpr:
		case T_List:
		case T_MinMaxExpr:
		case T_NamedArgExpr:
		case T_NullTest:
		case T_Param:
		case T_RangeTblFunction:
		case T_RangeTblRef:
		case T_RelabelType:
		case T_SetOperationStmt:
		case T_SQLValueFunction:
		case T_SubLink:
		case T_SubscriptingRef:
		case T_TableFunc:
		case T_TargetEntry:
		case T_Var:
		case T_WindowClause:
		case T_WindowFunc:
		case T_XmlExpr:
			return false;
		default:
			/* RETURNING can name a type, and makes no node for the cast. */
			return !compat_is_json_syntax(node) ||
				   (OidIsValid(exprType(node)) &&
					type_is_hidden(exprType(node)));
	}
}

static bool
hides_something(Node *node, Query *query)
{
	if (node == NULL)
		return false;
	if (IsA(node, Query))
		return query_hides_something((Query *) node);
	return node_is_hidden(node) ||
		   check_functions_in_node(node, function_is_hidden, NULL) ||
		   expression_tree_walker(node, hides_something, query);
}

/* Must this subquery in FROM be run as it is, and only its rows be used? */
bool
subquery_is_private(const RangeTblEntry *rte)
{
	if (rte->security_barrier)
		return true;
	if (!OidIsValid(compat_view_of(rte)) || superuser())
		return false;
	return view_is_hidden(rte) || query_hides_something(rte->subquery);
}

static bool
has_varlena_constant(Node *node, void *unused)
{
	if (node != NULL && IsA(node, Const))
		return ((Const *) node)->constlen == -1;
	return expression_tree_walker(node, has_varlena_constant, NULL);
}

/* Those of a policy or a scalar subquery are never an atom, so never show. */
static bool
has_literal_rows(Node *node, void *unused)
{
	ListCell *cell;
	Query *query;

	if (node == NULL)
		return false;
	if (IsA(node, SubLink) && ((SubLink *) node)->subLinkType == EXPR_SUBLINK)
		return false;
	if (!IsA(node, Query))
		return expression_tree_walker(node, has_literal_rows, NULL);

	query = (Query *) node;
	if (query->jointree->fromlist == NIL && query->setOperations == NULL)
		return true;
	foreach(cell, query->rtable)
	{
		const RangeTblEntry *rte = lfirst(cell);

		check_stack_depth();
		if (rte->rtekind == RTE_VALUES ||
			has_varlena_constant(
				(Node *) list_make2(rte->functions, rte->tablefunc), NULL) ||
			has_literal_rows((Node *) rte->subquery, NULL))
			return true;
	}
	return query_tree_walker(query, has_literal_rows, NULL,
							 QTW_IGNORE_RANGE_TABLE);
}

/*
 * Is it another role's view with rows written into its definition, as in VALUES
 * or unnest('{...}')?  No privilege on a table speaks for those.
 */
bool
view_holds_rows(const RangeTblEntry *rte)
{
	Oid view = compat_view_of(rte);

	return OidIsValid(view) &&
		   !has_privs_of_role(
			   GetUserId(),
			   catalog_oid(RELOID, view, Anum_pg_class_relowner)) &&
		   has_literal_rows((Node *) rte->subquery, NULL);
}

static bool
collect_visible_tables(Node *node, List **tables)
{
	ListCell *cell;

	if (node == NULL)
		return false;
	if (!IsA(node, Query))
		return expression_tree_walker(node, collect_visible_tables, tables);

	query_tree_walker((Query *) node, collect_visible_tables, tables,
					  QTW_IGNORE_RANGE_TABLE);
	foreach(cell, ((Query *) node)->rtable)
	{
		RangeTblEntry *rte = lfirst(cell);

		if (rte->rtekind == RTE_RELATION)
		{
			if (rte->relkind != RELKIND_VIEW)
				*tables = list_append_unique_oid(*tables, rte->relid);
		}
		else if (rte->rtekind != RTE_SUBQUERY || !subquery_is_private(rte))
			range_table_entry_walker(rte, collect_visible_tables, tables, 0);
	}
	return false;
}

/* OIDs of the query's tables, but for those in private views and policies. */
List *
visible_tables(Query *query)
{
	List *tables = NIL;

	collect_visible_tables((Node *) query, &tables);
	return tables;
}
