/*
 * union_plan.c
 *		A query as a union of joins, each with a plan of its own.
 *
 * Answers are a set, so UNION and UNION ALL are the same to us.  Filters and
 * select lists distribute over both, so
 *
 *		SELECT x FROM (a UNION b) u WHERE y > 0 ORDER BY z
 *
 * has two "arms": this very query, with just a for the union, and with just b.
 * Flattening then opens those up like any other subquery.  A union that is
 * joined to something else is not split, and is read as one table.
 *
 * The arms share whatever parts of the tree they have in common.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "parser/parsetree.h"

#include "core/compat.h"
#include "join/flatten/flatten.h"
#include "join/union_plan.h"
#include "query/edit/ctes.h"
#include "query/edit/subqueries.h"
#include "query/inspect/repeatable.h"
#include "query/inspect/views.h"

/* What the levels of the query above the one in hand do. */
typedef struct Above
{
	bool has_union;
	bool has_order;
	bool computes; /* anything, which might tell 1.0 from 1.00 */
} Above;

typedef struct Splitter
{
	int narms;
	bool sorts_across_arms;
	const char *obstacle; /* why the query stayed in one piece, or NULL */
} Splitter;

static List *split(Splitter *splitter, Query *query, Above above);

static bool
has_set_operation(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	if (IsA(node, Query))
		return ((Query *) node)->setOperations != NULL ||
			   query_tree_walker((Query *) node, has_set_operation, NULL, 0);
	return expression_tree_walker(node, has_set_operation, NULL);
}

/* Of 1.0 and 1.00, UNION keeps one. */
static bool
loses_something(const SetOperationStmt *operation)
{
	for (int i = 0; !operation->all && i < list_length(operation->colTypes);
		 i++)
	{
		ValueType type;

		value_type_init(&type, list_nth_oid(operation->colTypes, i),
						list_nth_oid(operation->colCollations, i));
		if (!value_type_is_exact(&type))
			return true;
	}
	return false;
}

/* Is the branch an operation whose result its parent casts? */
static bool
is_converted(const Node *branch, const SetOperationStmt *parent)
{
	const SetOperationStmt *operation = (const SetOperationStmt *) branch;

	return IsA(branch, SetOperationStmt) &&
		   (!equal(operation->colTypes, parent->colTypes) ||
			!equal(operation->colCollations, parent->colCollations));
}

static bool
is_plain_union(Splitter *splitter, const Node *branch, bool is_computed_from)
{
	const SetOperationStmt *operation = (const SetOperationStmt *) branch;

	check_stack_depth();
	if (IsA(branch, RangeTblRef))
		return true;
	if (operation->op != SETOP_UNION)
		splitter->obstacle =
			"the query has INTERSECT or EXCEPT; write it with EXISTS or NOT EXISTS";
	else if (is_computed_from && loses_something(operation))
		splitter->obstacle =
			"the query computes from a UNION whose values can be equal but not the same; write UNION ALL";
	else
		return is_plain_union(splitter, operation->larg,
							  is_computed_from ||
								  is_converted(operation->larg, operation)) &&
			   is_plain_union(splitter, operation->rarg,
							  is_computed_from ||
								  is_converted(operation->rarg, operation));
	return false;
}

/* The query with this subquery at "rtindex", if any, and with no others. */
static Query *
with_only(const Query *query, int rtindex, Query *subquery)
{
	Query *copy = makeNode(Query);
	ListCell *cell;

	*copy = *query;
	copy->setOperations = NULL;
	copy->rtable = list_copy(query->rtable);
	foreach(cell, copy->rtable)
	{
		RangeTblEntry *rte = lfirst(cell);

		if (rte->rtekind != RTE_SUBQUERY)
			continue;
		if (foreach_current_index(cell) + 1 != rtindex)
			lfirst(cell) = compat_emptied_entry(rte);
		else
		{
			RangeTblEntry *kept = makeNode(RangeTblEntry);

			*kept = *rte;
			kept->subquery = subquery;
			lfirst(cell) = kept;
		}
	}
	return copy;
}

/* An arm that selects a leaf's columns as they are. */
static Query *
select_leaf(const Query *query, int rtindex)
{
	Query *leaf = rt_fetch(rtindex, query->rtable)->subquery;
	Query *arm = with_only(query, rtindex, leaf);
	ListCell *cell;

	arm->jointree = makeFromExpr(list_make1(make_reference(rtindex)), NULL);
	arm->targetList = copyObject(query->targetList);
	foreach(cell, arm->targetList)
		lfirst_node(TargetEntry, cell)->expr = (Expr *) makeVarFromTargetEntry(
			rtindex, list_nth(leaf->targetList, foreach_current_index(cell)));
	return arm;
}

/* Give an arm's columns the operation's types, as the planner would. */
static void
convert_columns(Query *arm, const SetOperationStmt *operation)
{
	ListCell *cell;

	foreach(cell, arm->targetList)
	{
		TargetEntry *target = lfirst(cell);
		int column = foreach_current_index(cell);
		Oid collation = list_nth_oid(operation->colCollations, column);
		Node *expr = coerce_to_common_type(
			NULL, (Node *) target->expr,
			list_nth_oid(operation->colTypes, column), "UNION");

		if (exprCollation(expr) != collation)
			expr = applyRelabelType(expr, exprType(expr), exprTypmod(expr),
									collation, COERCE_IMPLICIT_CAST, -1, false);
		target->expr = (Expr *) expr;
	}
}

/* An arm for each leaf below this branch; too few, if there are too many. */
static List *
select_leaves(Splitter *splitter, const Query *query, const Node *branch)
{
	const SetOperationStmt *operation = (const SetOperationStmt *) branch;
	List *arms;
	ListCell *cell;

	check_stack_depth();
	if (IsA(branch, RangeTblRef))
		return list_make1(
			select_leaf(query, ((const RangeTblRef *) branch)->rtindex));
	if (++splitter->narms > MAX_ARMS)
		return NIL;

	arms = select_leaves(splitter, query, operation->larg);
	arms = list_concat(arms, select_leaves(splitter, query, operation->rarg));
	foreach(cell, arms)
		convert_columns(lfirst(cell), operation);
	return arms;
}

static List *
split_union(Splitter *splitter, const Query *query, Above above)
{
	List *arms = NIL;
	ListCell *cell;

	if (!is_plain_union(splitter, query->setOperations, above.computes))
		return NIL;
	if (!above.has_union)
		splitter->sorts_across_arms = above.has_order;
	above.has_union = true;

	foreach(cell, select_leaves(splitter, query, query->setOperations))
	{
		List *parts = split(splitter, lfirst(cell), above);

		arms = parts != NIL ? list_concat(arms, parts)
							: lappend(arms, lfirst(cell));
	}
	return arms;
}

/* The index of the one item of FROM, made a subquery if it can be; or 0. */
static int
lone_item(Query *query)
{
	List *items = query->jointree->fromlist;
	int rtindex;
	RangeTblEntry *rte;

	if (list_length(items) != 1 || !IsA(linitial(items), RangeTblRef))
		return 0;
	rtindex = linitial_node(RangeTblRef, items)->rtindex;
	rte = rt_fetch(rtindex, query->rtable);
	if (rte->rtekind == RTE_CTE && rte->ctelevelsup == 0)
	{
		CommonTableExpr *cte = cte_find(query->cteList, rte->ctename);

		if (cte->cterefcount == 1 && cte_is_inlined_by_server(cte))
			cte_inline(query, cte);
	}
	return rtindex;
}

static List *
split_subquery(Splitter *splitter, const Query *query, int rtindex, Above above)
{
	const RangeTblEntry *rte = rt_fetch(rtindex, query->rtable);
	List *arms;
	ListCell *cell;

	if (rte->rtekind != RTE_SUBQUERY || subquery_is_private(rte) ||
		view_holds_rows(rte))
		return NIL;
	above.computes |= computes_anything(query);
	arms = split(splitter, rte->subquery, above);
	foreach(cell, arms)
		lfirst(cell) = with_only(query, rtindex, lfirst(cell));
	return arms;
}

/* The arms of the query, or NIL if it stays in one piece. */
static List *
split(Splitter *splitter, Query *query, Above above)
{
	int rtindex = lone_item(query);
	Query *frame = with_only(query, 0, NULL);

	check_stack_depth();
	if (beyond_conjunctive(frame) != NULL ||
		(above.computes && distinct_loses_something(query)))
		return NIL;

	/* Each arm runs the frame again, with its WITH queries and subqueries. */
	if (!query_is_repeatable(frame))
	{
		if (query->setOperations != NULL)
			splitter->obstacle =
				"the arms of the UNION share a WITH query that must be run only once; store it in a table";
		return NIL;
	}

	/* There is no order for only some of the arms. */
	if (query->sortClause != NIL && above.has_union && !above.has_order)
		return NIL;

	above.has_order |= query->sortClause != NIL;
	if (query->setOperations != NULL)
		return split_union(splitter, query, above);
	return rtindex != 0 ? split_subquery(splitter, query, rtindex, above) : NIL;
}

static void
add_arm(UnionPlan *plan, const JoinPlan *arm)
{
	plan->arms[plan->narms++] = arm;
	plan->most_atoms = Max(plan->most_atoms, arm->cq->natoms);
	plan->spares_a_join |= arm->spares_a_join;
	plan->has_conditions |= arm->cq->conditions != NIL;
	plan->has_order |= arm->cq->order != NIL;
	plan->is_free_connex &= arm->free_connex;
}

/* Leaves the plan without arms if there is no union, or returns a refusal. */
static const char *
plan_arms(UnionPlan *plan, const UserQuery *query, const Binding *binding)
{
	Splitter splitter = {.narms = 1};
	List *trees = split(&splitter, copyObject(query->tree), (Above){0});
	ListCell *cell;

	if (splitter.narms > MAX_ARMS)
		return psprintf("the UNION has more than %d arms", MAX_ARMS);
	if (trees == NIL)
		return splitter.obstacle;
	plan->sorts_across_arms = splitter.sorts_across_arms;
	foreach(cell, trees)
	{
		UserQuery *part = palloc(sizeof(UserQuery));
		const char *refusal;
		const JoinPlan *arm;

		*part = *query;
		part->tree = lfirst(cell);
		arm = join_plan(part, binding, &refusal);
		if (arm == NULL)
			return psprintf("in arm %d of the UNION, %s", plan->narms + 1,
							refusal);
		if (binding->needs_provenance && arm->cq->combined != NULL)
			return "provenance of a UNION cannot have a column that is computed from several tables; compute it from the picks";
		if (plan->sorts_across_arms && arm->cq->order == NIL)
			return "the ORDER BY of the UNION is in a subquery that cannot be opened up; move it to the outer query";
		add_arm(plan, arm);
	}
	return NULL;
}

/* NULL, with the reason, if the join path cannot do this exactly. */
UnionPlan *
union_plan(const UserQuery *query, const Binding *binding, const char **refusal)
{
	const UnionPlan empty = {.is_free_connex = true};
	UnionPlan *plan = palloc(sizeof(UnionPlan));
	const char *of_arms = NULL;
	const JoinPlan *whole;

	*plan = empty;
	*refusal = NULL;
	if (has_set_operation((Node *) query->tree, NULL))
		of_arms =
			binding->needs_survey
				? "the assignment is measured against the answers of all arms at once"
				: plan_arms(plan, query, binding);
	if (of_arms == NULL && plan->narms > 0)
		return plan;

	whole = join_plan(query, binding, refusal);
	if (whole == NULL)
	{
		*refusal = of_arms != NULL ? of_arms : *refusal;
		return NULL;
	}
	*plan = empty;
	add_arm(plan, whole);
	return plan;
}
