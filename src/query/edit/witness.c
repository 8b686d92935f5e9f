/*
 * witness.c
 *		Making a query say which table rows each of its rows comes from.
 *
 * The outermost query gains the columns tableoid and ctid of each table in its
 * FROM clause.  A subquery packs those of its own into one bytea, and a query
 * that merges rows concatenates theirs:
 *
 *		SELECT DISTINCT a FROM t
 *
 * becomes, as a subquery,
 *
 *		SELECT a, string_agg(w, '')
 *		FROM (SELECT a, oidsend(tableoid) || tidsend(ctid) AS w FROM t)
 *		GROUP BY a
 *
 * A CTE gains its column once and stays a CTE, so the server evaluates it as
 * often as in the plain query.  Rows that only EXISTS, IN or a scalar subquery
 * looks at derive nothing, and those subqueries are left as they are.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "catalog/pg_aggregate.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "port/pg_bswap.h"
#include "rewrite/rewriteManip.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "core/compat.h"
#include "query/edit/ctes.h"
#include "query/edit/grouping.h"
#include "query/edit/subqueries.h"
#include "query/edit/witness.h"
#include "query/inspect/views.h"

/* As oidsend() and tidsend() write it, in network byte order. */
#define PACKED_ORIGIN_SIZE (sizeof(Oid) + sizeof(BlockNumber) + sizeof(uint16))

#define STORE_THEM_HINT                                                        \
	"Provenance is made of table rows. Store these rows in a table, or use another assignment."

/* Each CTE that reads the one before it twice doubles the size of a witness. */
#define MAX_CTE_USES 10000

/* A CTE that has been given its witness. */
typedef struct TracedCte
{
	const CommonTableExpr *cte;
	int uses; /* of CTEs, that one use of this one amounts to */
} TracedCte;

typedef struct WitnessEditor
{
	List *ctes; /* TracedCtes */
	int uses;	/* of CTEs so far, as if each were written out in its place */
} WitnessEditor;

/* A query that is being edited, inside the queries around it. */
typedef struct Scope
{
	Query *query;
	const struct Scope *parent;
	WitnessEditor *editor;
} Scope;

typedef struct WholeRowSearch
{
	int rtindex;
	int depth;
} WholeRowSearch;

static void add_packed_witness(Query *query, const Scope *parent);

pg_noreturn static void
reject(const char *what, const char *name)
{
	ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			name != NULL ? errmsg("%s \"%s\" has no provenance", what, name)
						 : errmsg("%s has no provenance", what),
			errhint(STORE_THEM_HINT));
}

static Expr *
no_bytes(void)
{
	return (Expr *) makeConst(BYTEAOID, -1, InvalidOid, -1,
							  PointerGetDatum(cstring_to_text("")), false,
							  false);
}

static Expr *
call_bytea(Oid function, List *arguments)
{
	return (Expr *) makeFuncExpr(function, BYTEAOID, arguments, InvalidOid,
								 InvalidOid, COERCE_EXPLICIT_CALL);
}

/* An outer join makes a witness NULL, and so does an empty group. */
static Expr *
or_no_bytes(Expr *bytes)
{
	CoalesceExpr *coalesce = makeNode(CoalesceExpr);

	coalesce->coalescetype = BYTEAOID;
	coalesce->args = list_make2(bytes, no_bytes());
	coalesce->location = -1;
	return (Expr *) coalesce;
}

static Expr *
pack(List *columns)
{
	Expr *packed = NULL;

	for (int i = 0; i < list_length(columns); i++)
	{
		Expr *bytes = list_nth(columns, i);

		if (exprType((Node *) bytes) == OIDOID)
			bytes = call_bytea(
				F_BYTEACAT,
				list_make2(call_bytea(F_OIDSEND, list_make1(bytes)),
						   call_bytea(F_TIDSEND,
									  list_make1(list_nth(columns, i + 1)))));
		else if (exprType((Node *) bytes) == TIDOID)
			continue;
		bytes = or_no_bytes(bytes);
		packed =
			packed ? call_bytea(F_BYTEACAT, list_make2(packed, bytes)) : bytes;
	}
	return packed ? packed : no_bytes();
}

static Expr *
concatenate_group(Query *query, Expr *bytes)
{
	Aggref *aggregate = makeNode(Aggref);

	aggregate->aggfnoid = F_STRING_AGG_BYTEA_BYTEA;
	aggregate->aggtype = BYTEAOID;
	aggregate->aggargtypes = list_make2_oid(BYTEAOID, BYTEAOID);
	aggregate->args = list_make2(makeTargetEntry(bytes, 1, NULL, false),
								 makeTargetEntry(no_bytes(), 2, NULL, false));
	aggregate->aggkind = AGGKIND_NORMAL;
	aggregate->aggsplit = AGGSPLIT_SIMPLE;
	aggregate->aggno = aggregate->aggtransno = aggregate->location = -1;
	query->hasAggs = true;
	return (Expr *) aggregate;
}

/* Add a result column, before any that are there only for sorting. */
static void
add_column(Query *query, Expr *expr)
{
	ListCell *cell;

	query->targetList =
		list_insert_nth(query->targetList, count_result_columns(query),
						makeTargetEntry(expr, 0, pstrdup("witness"), false));
	foreach(cell, query->targetList)
		lfirst_node(TargetEntry, cell)->resno = foreach_current_index(cell) + 1;
}

static bool
uses_whole_row(Node *node, WholeRowSearch *search)
{
	bool found;

	if (node == NULL)
		return false;
	if (IsA(node, Var))
		return ((Var *) node)->varno == search->rtindex &&
			   ((Var *) node)->varlevelsup == (Index) search->depth &&
			   ((Var *) node)->varattno == InvalidAttrNumber;
	if (!IsA(node, Query))
		return expression_tree_walker(node, uses_whole_row, search);

	search->depth++;
	found = query_tree_walker((Query *) node, uses_whole_row, search, 0);
	search->depth--;
	return found;
}

static Expr *
subquery_witness(const Scope *scope, int rtindex)
{
	Query *query = scope->query;
	RangeTblEntry *rte = list_nth(query->rtable, rtindex - 1);

	if (subquery_is_private(rte))
		ereport(
			ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			errmsg("view \"%s\" has no provenance",
				   get_rel_name(compat_view_of(rte))),
			errdetail(
				"It is a security barrier, or it reads rows that you may not read yourself."),
			errhint("Query its tables, or use another assignment."));
	if (uses_whole_row((Node *) query, &(WholeRowSearch){rtindex, -1}))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("a whole-row reference to \"%s\" has no provenance",
					   rte->eref->aliasname),
				errhint("List its columns."));

	add_packed_witness(rte->subquery, scope);
	while (list_length(rte->eref->colnames) <
		   count_result_columns(rte->subquery))
		rte->eref->colnames =
			lappend(rte->eref->colnames, makeString(pstrdup("witness")));
	return (Expr *) makeVar(rtindex, count_result_columns(rte->subquery),
							BYTEAOID, -1, InvalidOid, 0);
}

static List *
table_witness(Query *query, RangeTblEntry *rte, int rtindex)
{
	List *family = rte->inh ? find_all_inheritors(rte->relid, NoLock, NULL)
							: list_make1_oid(rte->relid);
	ListCell *cell;

	foreach(cell, family)
	{
		if (get_rel_relkind(lfirst_oid(cell)) == RELKIND_FOREIGN_TABLE)
			reject("foreign table", get_rel_name(lfirst_oid(cell)));
	}
	compat_require_column(query, rte, TableOidAttributeNumber);
	compat_require_column(query, rte, SelfItemPointerAttributeNumber);
	return list_make2(
		makeVar(rtindex, TableOidAttributeNumber, OIDOID, -1, InvalidOid, 0),
		makeVar(rtindex, SelfItemPointerAttributeNumber, TIDOID, -1, InvalidOid,
				0));
}

/*
 * The CTE has gained a column, which must not show in a whole row.  Turn the
 * reference into a subquery that selects the others.
 */
static void
hide_witness(RangeTblEntry *reference, int depth, void *arg)
{
	const CommonTableExpr *cte = arg;
	RangeTblEntry *inner = copyObject(reference);
	Query *subquery = make_select();

	for (int i = 0; i < list_length(inner->coltypes); i++)
		subquery->targetList = lappend(
			subquery->targetList,
			makeTargetEntry(
				(Expr *) makeVar(1, i + 1, list_nth_oid(inner->coltypes, i),
								 list_nth_int(inner->coltypmods, i),
								 list_nth_oid(inner->colcollations, i), 0),
				i + 1, strVal(list_nth(inner->eref->colnames, i)), false));

	inner->ctelevelsup++;
	inner->eref->colnames = list_copy(cte->ctecolnames);
	inner->coltypes = list_copy(cte->ctecoltypes);
	inner->coltypmods = list_copy(cte->ctecoltypmods);
	inner->colcollations = list_copy(cte->ctecolcollations);
	subquery->rtable = list_make1(inner);
	subquery->jointree->fromlist = list_make1(make_reference(1));
	reference_to_subquery(reference, subquery);
}

/* "owner" is the query that has the CTE. */
static void
trace_cte(const Scope *owner, CommonTableExpr *cte)
{
	WitnessEditor *editor = owner->editor;
	TracedCte *traced = palloc(sizeof(TracedCte));
	int uses = editor->uses;

	if (cte->cterecursive)
		reject("recursive WITH query", cte->ctename);
	add_packed_witness((Query *) cte->ctequery, owner);
	*traced = (TracedCte){cte, 1 + editor->uses - uses};
	editor->ctes = lappend(editor->ctes, traced);
	editor->uses = uses;

	cte->ctecolnames =
		lappend(list_copy(cte->ctecolnames), makeString(pstrdup("witness")));
	cte->ctecoltypes = lappend_oid(cte->ctecoltypes, BYTEAOID);
	cte->ctecoltypmods = lappend_int(cte->ctecoltypmods, -1);
	cte->ctecolcollations = lappend_oid(cte->ctecolcollations, InvalidOid);
	cte_visit_references((Node *) owner->query, cte->ctename, hide_witness,
						 cte);
}

static Expr *
cte_witness(const Scope *scope, int rtindex)
{
	const RangeTblEntry *rte = list_nth(scope->query->rtable, rtindex - 1);
	const Scope *owner = scope;
	CommonTableExpr *cte;
	ListCell *cell;

	for (Index i = 0; i < rte->ctelevelsup && owner->parent != NULL; i++)
		owner = owner->parent;
	cte = cte_find(owner->query->cteList, rte->ctename);
	if (cte == NULL)
		elog(ERROR, "could not find CTE \"%s\"", rte->ctename);

	foreach(cell, scope->editor->ctes)
	{
		const TracedCte *traced = lfirst(cell);

		if (traced->cte != cte)
			continue;
		scope->editor->uses += traced->uses;
		if (scope->editor->uses > MAX_CTE_USES)
			ereport(
				ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("WITH query \"%s\" has no provenance", cte->ctename),
				errdetail(
					"Written out, the query would use WITH queries more than %d times.",
					MAX_CTE_USES),
				errhint(STORE_THEM_HINT));
		return (Expr *) makeVar(rtindex, list_length(rte->coltypes), BYTEAOID,
								-1, InvalidOid, 0);
	}

	/* This makes our entry a subquery, which leads back here. */
	trace_cte(owner, cte);
	return subquery_witness(scope, rtindex);
}

/*
 * SQL syntax such as COALESCE() can stand in FROM too, and has only an alias.
 */
static const char *
function_name(const RangeTblEntry *rte)
{
	const Node *call =
		linitial_node(RangeTblFunction, rte->functions)->funcexpr;

	return IsA(call, FuncExpr) ? get_func_name(((FuncExpr *) call)->funcid)
							   : rte->eref->aliasname;
}

static List *
entry_witness(const Scope *scope, int rtindex)
{
	RangeTblEntry *rte = list_nth(scope->query->rtable, rtindex - 1);

	switch (rte->rtekind)
	{
		case RTE_RELATION:
			return table_witness(scope->query, rte, rtindex);
		case RTE_SUBQUERY:
			return list_make1(subquery_witness(scope, rtindex));
		case RTE_CTE:
			return list_make1(cte_witness(scope, rtindex));
		case RTE_VALUES:
			reject("VALUES", NULL);
		case RTE_FUNCTION:
			reject("function", function_name(rte));
		default:
			reject("table function", rte->eref->aliasname);
	}
}

/* The Vars that make up the witness of a part of FROM. */
static List *
from_witness(const Scope *scope, Node *from)
{
	List *columns = NIL;
	ListCell *cell;

	check_stack_depth();
	if (IsA(from, RangeTblRef))
		return entry_witness(scope, ((RangeTblRef *) from)->rtindex);
	if (IsA(from, JoinExpr))
	{
		const JoinExpr *join = (JoinExpr *) from;
		List *left = from_witness(scope, join->larg);
		List *right = from_witness(scope, join->rarg);

		if (join->jointype == JOIN_RIGHT || join->jointype == JOIN_FULL)
			compat_mark_nullable(left, join);
		if (join->jointype == JOIN_LEFT || join->jointype == JOIN_FULL)
			compat_mark_nullable(right, join);
		return list_concat(left, right);
	}

	foreach(cell, ((FromExpr *) from)->fromlist)
		columns = list_concat(columns, from_witness(scope, lfirst(cell)));
	return columns;
}

/* Give each branch a witness, and return that of the leftmost. */
static Expr *
union_witness(const Scope *scope, Node *branch)
{
	SetOperationStmt *operation = (SetOperationStmt *) branch;

	check_stack_depth();
	if (IsA(branch, RangeTblRef))
		return subquery_witness(scope, ((RangeTblRef *) branch)->rtindex);
	if (operation->op != SETOP_UNION)
		reject(operation->op == SETOP_EXCEPT ? "EXCEPT" : "INTERSECT", NULL);

	operation->colTypes = lappend_oid(operation->colTypes, BYTEAOID);
	operation->colTypmods = lappend_int(operation->colTypmods, -1);
	operation->colCollations =
		lappend_oid(operation->colCollations, InvalidOid);
	union_witness(scope, operation->rarg);
	return union_witness(scope, operation->larg);
}

/* Expressions for the witness of a result row. */
static List *
row_witness(const Scope *scope)
{
	Query *query = scope->query;
	List *columns;

	if (query->hasWindowFuncs)
		reject("a window function", NULL);
	deduplicate_by_grouping(query);
	if (query->setOperations != NULL)
		return list_make1(union_witness(scope, query->setOperations));

	columns = from_witness(scope, (Node *) query->jointree);
	if (query->hasAggs || query->groupClause != NIL ||
		query->groupingSets != NIL || query->havingQual != NULL)
		return list_make1(concatenate_group(query, pack(columns)));
	return columns;
}

static void
add_packed_witness(Query *query, const Scope *parent)
{
	List *columns = row_witness(&(Scope){query, parent, parent->editor});

	add_column(query,
			   list_length(columns) == 1 ? linitial(columns) : pack(columns));
}

/*
 * Edit a rewritten query to return the witnesses of its answers.  An answer
 * may then come more than once, with some of its origins each time.
 */
Witness
witness_add(Query *query)
{
	Witness witness = {count_result_columns(query), NIL, false};
	WitnessEditor editor = {NIL, 0};
	Scope scope = {query, NULL, &editor};
	ListCell *cell;

	if (!query->hasDistinctOn && query->limitCount == NULL &&
		query->limitOffset == NULL)
	{
		witness.dropped_distinct = query->distinctClause != NIL;
		query->distinctClause = NIL;
	}

	foreach(cell, row_witness(&scope))
	{
		add_column(query, lfirst(cell));
		witness.types = lappend_oid(witness.types, exprType(lfirst(cell)));
	}
	return witness;
}

static void
unpack(const bytea *packed, Origins *origins, Arena *arena)
{
	const char *end = VARDATA_ANY(packed) + VARSIZE_ANY_EXHDR(packed);

	for (const char *at = VARDATA_ANY(packed); at < end;
		 at += PACKED_ORIGIN_SIZE)
	{
		struct
		{
			Oid table;
			BlockNumber block;
			uint16 offset;
		} sent;
		Origin origin = {0};

		memcpy(&sent, at, PACKED_ORIGIN_SIZE);
		origin.table = pg_ntoh32(sent.table);
		ItemPointerSet(&origin.tid, pg_ntoh32(sent.block),
					   pg_ntoh16(sent.offset));
		origins_append(origins, origin, arena);
	}
}

/* Append the origins that a row of the edited query names. */
void
witness_read(const Witness *witness, const Row *row, Origins *origins,
			 Arena *arena)
{
	ListCell *cell;

	foreach(cell, witness->types)
	{
		int column = witness->first + foreach_current_index(cell);
		const Datum *value = &row->values[column];

		if (row->nulls[column])
			continue;
		if (lfirst_oid(cell) == BYTEAOID)
			unpack(DatumGetByteaPP(*value), origins, arena);
		else if (lfirst_oid(cell) == OIDOID)
			origins_append(origins,
						   (Origin){DatumGetObjectId(value[0]),
									*(ItemPointer) DatumGetPointer(value[1]),
									0},
						   arena);
	}
}
