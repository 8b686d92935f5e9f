/*
 * filter.c
 *		The sieve as a condition of the query, for workers and shards to test.
 *
 * The query gains "AND volume_sieve('{the course}', brand, color, ...)".  That
 * function is immutable and parallel safe, so the planner gives it to parallel
 * workers, and postgres_fdw sends it to a server that lists voldiv among its
 * extensions.  If the plan does neither, there is nothing to gain.
 *
 * Ties go to the row that the plain plan returns first.  Shards return fewer
 * rows in the same order.  Workers return them in any, so they stand in only
 * for sequential scans, whose order follows from each row's ctid.
 *
 * The filtered query can fail where the plain one would not: a shard may lack
 * the function, or the sieve may meet a bad score that another condition would
 * have rejected.  It then runs in a subtransaction, and is given up.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/sysattr.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "access/xlog.h"
#include "catalog/dependency.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"
#include "storage/bufmgr.h"
#include "utils/catcache.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "query/attempt.h"
#include "select/reading/filter.h"
#include "select/reading/sieve_call.h"

/* More than the rows of any page of a heap. */
#define PLACES_PER_BLOCK 2048

/* A table that the plain plan scans, and the place of its first block. */
typedef struct ScannedTable
{
	Oid oid;
	uint64 start;
} ScannedTable;

struct Filter
{
	const UserQuery *query;
	const Binding *binding;
	Oid function;
	List *arguments; /* the expressions of the measured columns */
	List *tables;	 /* of ScannedTable, if places come from ctids */
	bool is_remote;
	bool needs_subtransaction;
};

typedef struct FilterRun
{
	const Filter *filter;
	PlannedStmt *plan;
	RowSink sink;
	const bool *stop;
} FilterRun;

/* InvalidOid under the catalog of 0.1.0, or if the caller may not call it. */
static Oid
find_sieve_function(void)
{
	Oid extension = get_extension_oid("voldiv", true);
	CatCList *namesakes =
		SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum("volume_sieve"));
	Oid found = InvalidOid;

	for (int i = 0; OidIsValid(extension) && i < namesakes->n_members; i++)
	{
		Oid oid =
			((Form_pg_proc) GETSTRUCT(&namesakes->members[i]->tuple))->oid;

		if (getExtensionOfObject(ProcedureRelationId, oid) == extension &&
			compat_may_execute(oid))
			found = oid;
	}
	ReleaseSysCacheList(namesakes);
	return found;
}

/* Is each row of its result made from one row of its one item in FROM? */
static bool
maps_rows(const Query *query)
{
	const List *from = query->jointree->fromlist;

	return list_length(from) == 1 && IsA(linitial(from), RangeTblRef) &&
		   !query->hasAggs && query->groupClause == NIL &&
		   query->groupingSets == NIL && query->havingQual == NULL &&
		   !query->hasWindowFuncs && !query->hasTargetSRFs &&
		   query->distinctClause == NIL && query->limitCount == NULL &&
		   query->limitOffset == NULL;
}

static int
from_index(const Query *query)
{
	return linitial_node(RangeTblRef, query->jointree->fromlist)->rtindex;
}

static bool
reads_table(const Query *query)
{
	return rt_fetch(from_index(query), query->rtable)->rtekind == RTE_RELATION;
}

/* NIL if they cannot all be passed to a function. */
static List *
measured_expressions(const Query *query, const Binding *binding)
{
	const bool *is_measured = measured_columns(binding);
	List *expressions = NIL;

	for (int i = 0; i < binding->columns->count; i++)
	{
		if (is_measured[i])
			expressions =
				lappend(expressions,
						list_nth_node(TargetEntry, query->targetList, i)->expr);
	}
	if (list_length(expressions) >= FUNC_MAX_ARGS ||
		checkExprHasSubLink((Node *) expressions))
		return NIL;
	return expressions;
}

/* The ScannedTables of a plan that scans heaps one after another, or NIL. */
static List *
tables_in_order(const PlannedStmt *plain)
{
	Plan *top = plain->planTree;
	List *scans =
		IsA(top, Append) ? ((Append *) top)->appendplans : list_make1(top);
	List *tables = NIL;
	uint64 start = 0;
	ListCell *cell;

	foreach(cell, scans)
	{
		ScannedTable *table = palloc(sizeof(ScannedTable));
		Relation relation;
		bool is_heap;

		if (!IsA(lfirst(cell), SeqScan))
			return NIL;
		*table = (ScannedTable){
			rt_fetch(((Scan *) lfirst(cell))->scanrelid, plain->rtable)->relid,
			start};
		relation = table_open(table->oid, NoLock);
		is_heap = relation->rd_tableam == GetHeapamTableAmRoutine();
		start +=
			(uint64) RelationGetNumberOfBlocks(relation) * PLACES_PER_BLOCK;
		table_close(relation, NoLock);
		if (!is_heap)
			return NIL;
		tables = lappend(tables, table);
	}
	return tables;
}

static void
append_system_column(Query *query, AttrNumber column, Oid type)
{
	Var *var = makeVar(from_index(query), column, type, -1, InvalidOid, 0);

	query->targetList = lappend(
		query->targetList,
		makeTargetEntry((Expr *) var,
						(AttrNumber) (list_length(query->targetList) + 1), NULL,
						false));
}

/* A call without a collation is one that postgres_fdw dares to send. */
static PlannedStmt *
plan_filtered(const Filter *filter, ArrayType *course)
{
	Query *tree = copyObject(filter->query->tree);
	Const *constant = makeConst(TEXTARRAYOID, -1, InvalidOid, -1,
								PointerGetDatum(course), false, false);
	FuncExpr *call =
		makeFuncExpr(filter->function, BOOLOID,
					 lcons(constant, copyObject(filter->arguments)), InvalidOid,
					 InvalidOid, COERCE_EXPLICIT_CALL);

	tree->jointree->quals = make_and_qual(tree->jointree->quals, (Node *) call);
	tree->queryId = 0;
	if (filter->tables != NIL)
	{
		append_system_column(tree, TableOidAttributeNumber, OIDOID);
		append_system_column(tree, SelfItemPointerAttributeNumber, TIDOID);
	}
	return plan_without_jit(plan_tree(filter->query, tree, !filter->is_remote));
}

static List *
inputs_of(const Plan *plan)
{
	if (IsA(plan, Append))
		return ((const Append *) plan)->appendplans;
	if (IsA(plan, MergeAppend))
		return ((const MergeAppend *) plan)->mergeplans;
	if (IsA(plan, SubqueryScan))
		return list_make1(((const SubqueryScan *) plan)->subplan);
	if (innerPlan(plan) != NULL)
		return list_make2(outerPlan(plan), innerPlan(plan));
	return outerPlan(plan) != NULL ? list_make1(outerPlan(plan)) : NIL;
}

/* The nodes at the bottom of a plan, from left to right. */
static List *
scans_of(Plan *plan)
{
	List *scans = NIL;
	ListCell *cell;

	check_stack_depth();
	foreach(cell, inputs_of(plan))
		scans = list_concat(scans, scans_of(lfirst(cell)));
	return scans != NIL ? scans : list_make1(plan);
}

static bool
has_foreign_scan(const PlannedStmt *plan)
{
	ListCell *cell;

	foreach(cell, scans_of(plan->planTree))
	{
		if (IsA(lfirst(cell), ForeignScan))
			return true;
	}
	return false;
}

/* A wrapper lists the conditions that it sends as those to be rechecked. */
static bool
is_shipped(const Filter *filter, const PlannedStmt *plan)
{
	ListCell *scan;
	ListCell *cell;

	foreach(scan, scans_of(plan->planTree))
	{
		if (!IsA(lfirst(scan), ForeignScan))
			continue;
		foreach(cell, lfirst_node(ForeignScan, scan)->fdw_recheck_quals)
		{
			if (IsA(lfirst(cell), FuncExpr) &&
				lfirst_node(FuncExpr, cell)->funcid == filter->function)
				return true;
		}
	}
	return false;
}

/* Does it only return the rows of whole scans, one scan after another? */
static bool
only_appends(const Plan *plan)
{
	ListCell *cell;

	check_stack_depth();
	foreach(cell, inputs_of(plan))
	{
		if (!only_appends(lfirst(cell)))
			return false;
	}
	return IsA(plan, Append) || IsA(plan, SubqueryScan) || IsA(plan, Result) ||
		   IsA(plan, SeqScan) || IsA(plan, ForeignScan);
}

static bool
suits_shards(Filter *filter, const PlannedStmt *plain)
{
	PlannedStmt *plan;

	if (!sieve_call_is_portable(filter->binding))
		return false;
	plan = plan_filtered(filter, construct_empty_array(TEXTOID));
	return is_shipped(filter, plan) &&
		   (filter->query->tree->sortClause != NIL ||
			(only_appends(plain->planTree) && only_appends(plan->planTree)));
}

/* A plain plan that gathers rows from workers has no order to keep. */
static bool
suits_workers(Filter *filter, const PlannedStmt *plain)
{
	const Query *tree = filter->query->tree;

	if (tree->sortClause != NIL || !reads_table(tree))
		return false;
	filter->tables = tables_in_order(plain);
	return (filter->tables != NIL || IsA(plain->planTree, Gather)) &&
		   IsA(plan_filtered(filter, construct_empty_array(TEXTOID))->planTree,
			   Gather);
}

/* A virtual generated column is an expression in disguise. */
static bool
is_stored_column(const Query *query, const Var *var)
{
	return IsA(var, Var) && var->varattno > 0 &&
		   get_attgenerated(rt_fetch(var->varno, query->rtable)->relid,
							var->varattno) == '\0';
}

/*
 * Might it fail on a row that another condition rejects?  Row security is no
 * such condition, as its policies are tested first.
 */
static bool
may_fail_needlessly(const Filter *filter)
{
	ListCell *cell;

	if (!reads_table(filter->query->tree))
		return true;
	if (filter->query->tree->jointree->quals == NULL)
		return false;
	foreach(cell, filter->arguments)
	{
		if (!is_stored_column(filter->query->tree, lfirst(cell)))
			return true;
	}
	for (int t = 0; t < filter->binding->nterms; t++)
	{
		if (!filter->binding->terms[t]->spec->kind->takes_any_value)
			return true;
	}
	return false;
}

/*
 * NULL unless workers or shards would test the rows.  The query must be
 * repeatable, and the binding must suit the sieve and need no places.
 */
Filter *
filter_create(const UserQuery *query, const Binding *binding,
			  const PlannedStmt *plain)
{
	Filter *filter;

	if (!maps_rows(query->tree) || !sieve_call_suits(binding))
		return NULL;

	filter = palloc(sizeof(Filter));
	*filter = (Filter){.query = query,
					   .binding = binding,
					   .function = find_sieve_function(),
					   .arguments = measured_expressions(query->tree, binding),
					   .is_remote = has_foreign_scan(plain)};
	filter->needs_subtransaction =
		filter->is_remote || may_fail_needlessly(filter);

	/* A recovery conflict in a subtransaction would end the connection. */
	if (!OidIsValid(filter->function) || filter->arguments == NIL ||
		(filter->needs_subtransaction && RecoveryInProgress()))
		return NULL;
	if (filter->is_remote)
		return suits_shards(filter, plain) ? filter : NULL;
	return suits_workers(filter, plain) ? filter : NULL;
}

bool
filter_is_remote(const Filter *filter)
{
	return filter->is_remote;
}

/* A partition that was attached after the plain plan was made has no place. */
static void
receive_with_ctid(void *arg, const Row *row)
{
	const FilterRun *run = arg;
	const Datum *extra = row->values + run->filter->binding->columns->count;
	ItemPointer ctid = (ItemPointer) DatumGetPointer(extra[1]);
	Row placed = *row;
	ListCell *cell;

	foreach(cell, run->filter->tables)
	{
		const ScannedTable *table = lfirst(cell);

		if (table->oid != DatumGetObjectId(extra[0]))
			continue;
		placed.place =
			table->start +
			(uint64) ItemPointerGetBlockNumber(ctid) * PLACES_PER_BLOCK +
			ItemPointerGetOffsetNumber(ctid);
		run->sink.receive(run->sink.arg, &placed);
		return;
	}
}

static void
execute_filtered(void *arg)
{
	FilterRun *run = arg;
	RowSink sink = run->filter->tables != NIL
					   ? (RowSink){receive_with_ctid, run}
					   : run->sink;
	QueryDesc *execution =
		execution_start(run->filter->query, run->plan, sink, run->stop);

	execution_run(execution);
	execution_end(execution, false);
}

/*
 * If the plain query has such an error too, reading it will raise that.  The
 * loss of a shard is reported as it is.
 */
static bool
may_be_the_sieves(void *arg, const ErrorData *error)
{
	return error_could_be_about_a_row(error) &&
		   ERRCODE_TO_CATEGORY(error->sqlerrcode) !=
			   ERRCODE_CONNECTION_EXCEPTION;
}

/*
 * Send the sink at least those rows that pass the sieve at this place.  Their
 * own places are in the order of the plain plan, but are not its numbers.
 * "stop" is as for execution_start().  Returns false if the filter had to be
 * given up, perhaps after some rows.
 */
bool
filter_run(Filter *filter, const Course *course, uint64 place, RowSink sink,
		   const bool *stop)
{
	FilterRun run = {.filter = filter, .sink = sink, .stop = stop};

	/* Neither workers nor a subtransaction can be had there. */
	if (IsInParallelMode())
		return false;

	run.plan =
		plan_filtered(filter, sieve_call_write(filter->binding, course, place));
	if (filter->needs_subtransaction)
		return attempt_run((Attempt){execute_filtered, may_be_the_sieves,
									 &run}) == NULL;
	execute_filtered(&run);
	return true;
}
