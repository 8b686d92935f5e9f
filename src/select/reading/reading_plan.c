/*
 * reading_plan.c
 *		Planning a query that may be read in part, or more than once.
 *
 * The plan decides the order of the rows, and so the ties.  It therefore
 * depends on the query and the assignment alone, never on k or on the given
 * answers, or else one page would not continue another.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_class.h"
#include "commands/defrem.h"
#include "jit/jit.h"
#include "miscadmin.h"
#include "utils/guc.h"
#include "utils/syscache.h"

#include "query/execute.h"
#include "select/reading/reading_plan.h"

/* In the planner's units: about what it costs to keep a wide row. */
#define CHEAP_COST_PER_ROW 1.0

/* The share of its cost after which a plan has started at once. */
#define QUICK_START 0.05

static bool may_lose_rows(const Plan *plan);

static HeapTuple
class_tuple(Oid relation)
{
	HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for relation %u", relation);
	return tuple;
}

static bool
any_may_lose_rows(const List *plans)
{
	ListCell *cell;

	foreach(cell, plans)
	{
		if (may_lose_rows(lfirst(cell)))
			return true;
	}
	return false;
}

/* An extension's index for nearest neighbors may return only some rows. */
static bool
is_approximate(Oid index)
{
	HeapTuple tuple = class_tuple(index);
	Oid method = ((Form_pg_class) GETSTRUCT(tuple))->relam;
	const char *iteration;

	ReleaseSysCache(tuple);
	if (method < FirstNormalObjectId)
		return false;

	/* With this setting the user has asked pgvector to go on as needed. */
	iteration = GetConfigOption("hnsw.iterative_scan", true, false);
	return strcmp(get_am_name(method), "hnsw") != 0 || iteration == NULL ||
		   strcmp(iteration, "strict_order") != 0;
}

static bool
may_lose_rows(const Plan *plan)
{
	if (plan == NULL)
		return false;
	check_stack_depth();
	switch (nodeTag(plan))
	{
		case T_IndexScan:
			return ((IndexScan *) plan)->indexorderby != NIL &&
				   is_approximate(((IndexScan *) plan)->indexid);
		case T_IndexOnlyScan:
			return ((IndexOnlyScan *) plan)->indexorderby != NIL &&
				   is_approximate(((IndexOnlyScan *) plan)->indexid);
		case T_Append:
			return any_may_lose_rows(((Append *) plan)->appendplans);
		case T_MergeAppend:
			return any_may_lose_rows(((MergeAppend *) plan)->mergeplans);
		case T_SubqueryScan:
			return may_lose_rows(((SubqueryScan *) plan)->subplan);
		default:
			return may_lose_rows(plan->lefttree) ||
				   may_lose_rows(plan->righttree);
	}
}

/*
 * A sorted query that may stop early is planned as a cursor is, for a fast
 * start.  Nor is such a query compiled, unless even its first row is costly.
 * "max_values" is for the outlook that comes with the plan.
 */
PlannedStmt *
plan_for_reading(const UserQuery *query, const Binding *binding, int max_values,
				 Outlook **outlook, Arena *arena)
{
	bool is_sorted = query->tree->sortClause != NIL;
	PlannedStmt *plan = is_sorted ? plan_for_fast_start(query, query->tree)
								  : plan_tree(query, query->tree, true);

	*outlook = outlook_create(query, plan, binding, max_values, arena);
	if (is_sorted &&
		(!outlook_is_bounded(*outlook) || may_lose_rows(plan->planTree)))
	{
		plan = plan_tree(query, query->tree, true);
		*outlook = outlook_create(query, plan, binding, max_values, arena);
	}
	if (outlook_is_bounded(*outlook) &&
		plan->planTree->startup_cost < jit_above_cost)
		return plan_without_jit(plan);
	return plan;
}

static double
rows_in_tables(const PlannedStmt *plan)
{
	double nrows = 0;
	ListCell *cell;

	foreach(cell, plan->rtable)
	{
		const RangeTblEntry *rte = lfirst(cell);
		HeapTuple tuple;

		if (rte->rtekind != RTE_RELATION)
			continue;
		tuple = class_tuple(rte->relid);
		nrows += Max(((Form_pg_class) GETSTRUCT(tuple))->reltuples, 0);
		ReleaseSysCache(tuple);
	}
	return nrows;
}

/*
 * Does the query start at once with its best scores, and would even all its
 * rows be no more than its tables have?  Then it is better run than taken
 * apart, which begins by reading those tables.
 */
bool
plan_suits_a_page(const UserQuery *query, const Binding *binding, Arena *arena)
{
	Outlook *outlook;
	const PlannedStmt *plan;

	if (query->tree->sortClause == NIL || !binding->counts_answers)
		return false;
	plan = plan_for_reading(query, binding, 0, &outlook, arena);
	return outlook_is_bounded(outlook) && outlook_falls(outlook) &&
		   plan->planTree->startup_cost <=
			   QUICK_START * plan->planTree->total_cost &&
		   plan->planTree->plan_rows <= rows_in_tables(plan);
}

/* Are its rows less work to produce again than to keep? */
bool
plan_is_cheap_to_repeat(const PlannedStmt *plan)
{
	const Plan *top = plan->planTree;

	return top->total_cost <= CHEAP_COST_PER_ROW * top->plan_rows &&
		   top->startup_cost <= top->total_cost / 2;
}

bool
plan_reads_foreign_tables(const PlannedStmt *plan)
{
	ListCell *cell;

	foreach(cell, plan->rtable)
	{
		const RangeTblEntry *rte = lfirst(cell);

		if (rte->rtekind == RTE_RELATION &&
			rte->relkind == RELKIND_FOREIGN_TABLE)
			return true;
	}
	return false;
}
