/*
 * grouping.c
 *		DISTINCT and UNION as GROUP BY, so that an aggregate can be added.
 *
 *		SELECT DISTINCT a FROM t ORDER BY a LIMIT 5
 *
 * becomes
 *
 *		SELECT a FROM (SELECT a FROM t) GROUP BY a ORDER BY a LIMIT 5
 *
 * and a UNION becomes a GROUP BY over UNION ALL in the same way.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "parser/parse_clause.h"
#include "rewrite/rewriteManip.h"

#include "query/edit/ctes.h"
#include "query/edit/grouping.h"
#include "query/edit/subqueries.h"

int
count_result_columns(const Query *query)
{
	return ExecCleanTargetListLength(query->targetList);
}

static void
look_one_level_higher(RangeTblEntry *reference, int depth, void *unused)
{
	reference->ctelevelsup++;
}

/* Move the query into its own FROM clause, but for WITH, ORDER BY and LIMIT. */
static void
wrap(Query *query)
{
	Query *inner = makeNode(Query);
	ListCell *cell;

	*inner = *query;
	*query = *make_select();
	query->sortClause = inner->sortClause;
	inner->sortClause = NIL;

	query->cteList = inner->cteList;
	inner->cteList = NIL;
	query->hasRecursive = inner->hasRecursive;
	query->hasSubLinks = inner->hasSubLinks;
	query->limitCount = inner->limitCount;
	query->limitOffset = inner->limitOffset;
	query->limitOption = inner->limitOption;
	inner->limitCount = inner->limitOffset = NULL;
	inner->limitOption = LIMIT_OPTION_COUNT;

	IncrementVarSublevelsUp((Node *) inner, 1, 1);
	foreach(cell, query->cteList)
		cte_visit_references((Node *) inner,
							 lfirst_node(CommonTableExpr, cell)->ctename,
							 look_one_level_higher, NULL);
	query->rtable = list_make1(subquery_entry(inner, "ungrouped"));
	query->jointree->fromlist = list_make1(make_reference(1));
	foreach(cell, inner->targetList)
	{
		TargetEntry *target = flatCopyTargetEntry(lfirst(cell));

		if (target->resjunk)
			continue;
		target->expr = (Expr *) makeVarFromTargetEntry(1, target);
		query->targetList = lappend(query->targetList, target);
	}
}

/* Make a UNION and those under it keep duplicates. */
static void
keep_duplicates(Node *branch)
{
	SetOperationStmt *operation = (SetOperationStmt *) branch;

	check_stack_depth();
	if (!IsA(branch, SetOperationStmt) || operation->op != SETOP_UNION)
		return;
	operation->all = true;
	operation->groupClauses = NIL;
	keep_duplicates(operation->larg);
	keep_duplicates(operation->rarg);
}

static void
group_union(Query *query)
{
	List *clauses = ((SetOperationStmt *) query->setOperations)->groupClauses;
	ListCell *clause;
	ListCell *target;

	keep_duplicates(query->setOperations);
	wrap(query);
	forboth(clause, clauses, target, query->targetList)
		lfirst_node(SortGroupClause, clause)->tleSortGroupRef =
			assignSortGroupRef(lfirst(target), query->targetList);

	query->groupClause = clauses;
}

/* Move a branch's leaves to another query; returns where the leftmost was. */
static int
move_leaves(Node *branch, Query *from, Query *to)
{
	RangeTblRef *leaf = (RangeTblRef *) branch;
	RangeTblEntry *rte;
	int rtindex;

	check_stack_depth();
	if (IsA(branch, SetOperationStmt))
	{
		rtindex = move_leaves(((SetOperationStmt *) branch)->larg, from, to);
		move_leaves(((SetOperationStmt *) branch)->rarg, from, to);
		return rtindex;
	}

	rtindex = leaf->rtindex;
	rte = copyObject(list_nth_node(RangeTblEntry, from->rtable, rtindex - 1));
	IncrementVarSublevelsUp((Node *) rte->subquery, 1, 1);
	to->rtable = lappend(to->rtable, rte);
	leaf->rtindex = list_length(to->rtable);
	return rtindex;
}

/* Make each UNION under a UNION ALL a subquery of its own. */
static Node *
isolate_unions(Node *branch, Query *query)
{
	SetOperationStmt *operation = (SetOperationStmt *) branch;
	Query *subquery;
	int rtindex;

	check_stack_depth();
	if (!IsA(branch, SetOperationStmt) || operation->op != SETOP_UNION)
		return branch;
	if (operation->all)
	{
		operation->larg = isolate_unions(operation->larg, query);
		operation->rarg = isolate_unions(operation->rarg, query);
		return branch;
	}

	subquery = make_select();
	subquery->setOperations = branch;
	rtindex = move_leaves(branch, query, subquery);
	for (int i = 0; i < list_length(operation->colTypes); i++)
		subquery->targetList = lappend(
			subquery->targetList,
			makeTargetEntry(
				(Expr *) makeVar(1, i + 1, list_nth_oid(operation->colTypes, i),
								 list_nth_int(operation->colTypmods, i),
								 list_nth_oid(operation->colCollations, i), 0),
				i + 1, pstrdup("?column?"), false));
	lfirst(list_nth_cell(query->rtable, rtindex - 1)) =
		subquery_entry(subquery, "union");
	return (Node *) make_reference(rtindex);
}

/* Afterwards this level of the query has no DISTINCT and no plain UNION. */
void
deduplicate_by_grouping(Query *query)
{
	const SetOperationStmt *operation =
		(SetOperationStmt *) query->setOperations;

	if (operation != NULL && operation->op == SETOP_UNION && !operation->all)
		group_union(query);
	else if (operation != NULL)
		isolate_unions(query->setOperations, query);
	else if (query->distinctClause != NIL && !query->hasDistinctOn)
	{
		List *clauses = query->distinctClause;

		query->distinctClause = NIL;
		wrap(query);
		query->groupClause = clauses;
	}
}
