/*
 * fallible.c
 *		Whether the values in a row can make a plan or an expression fail.
 *
 * Anything can, unless it is listed here.  We look at plans and not at queries,
 * as they have the policies, partitions and generated columns filled in, and
 * their constants folded.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "query/inspect/fallible.h"

/* An error that depended on its arguments would be a leak. */
static bool
function_can_fail(Oid function, void *unused)
{
	switch (function)
	{
		case F_NUMERIC_EQ:
		case F_NUMERIC_NE:
		case F_NUMERIC_LT:
		case F_NUMERIC_LE:
		case F_NUMERIC_GT:
		case F_NUMERIC_GE:
		case F_NUMERIC_INT2:
		case F_NUMERIC_INT4:
		case F_NUMERIC_INT8:
		case F_ENUM_EQ:
		case F_ENUM_NE:
		case F_LOWER_TEXT:
		case F_UPPER_TEXT:
		case F_NOW:
			return false;
		default:
			return !get_func_leakproof(function);
	}
}

static bool
node_can_fail(Node *node, void *unused)
{
	if (node == NULL)
		return false;

	switch (nodeTag(node))
	{
		case T_BoolExpr:
		case T_BooleanTest:
		case T_CaseExpr:
		case T_CaseTestExpr:
		case T_CoalesceExpr:
		case T_Const:
		case T_DistinctExpr:
		case T_FuncExpr:
		case T_List:
		case T_NullIfExpr:
		case T_NullTest:
		case T_OpExpr:
		case T_RelabelType:
		case T_SQLValueFunction:
		case T_ScalarArrayOpExpr:
		case T_TargetEntry:
		case T_Var:
			return check_functions_in_node(node, function_can_fail, NULL) ||
				   expression_tree_walker(node, node_can_fail, NULL);
		default:
			return true;
	}
}

bool
expression_can_fail(Node *expr)
{
	return node_can_fail(expr, NULL);
}

static bool
part_can_fail(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	switch (nodeTag(node))
	{
		case T_Query:
			return query_tree_walker((Query *) node, part_can_fail, NULL,
									 QTW_IGNORE_JOINALIASES);
		case T_CommonTableExpr:
		case T_FromExpr:
		case T_JoinExpr:
		case T_List:
		case T_RangeTblRef:
			return expression_tree_walker(node, part_can_fail, NULL);
		default:
			return expression_can_fail(node);
	}
}

/* Could anything in it fail but its own select list, which comes last? */
bool
query_can_fail_early(const Query *query)
{
	Query early = *query;

	early.targetList = NIL;
	return part_can_fail((Node *) &early, NULL);
}

static bool
any_plan_can_fail(List *plans)
{
	ListCell *cell;

	foreach(cell, plans)
	{
		if (plan_can_fail(lfirst(cell)))
			return true;
	}
	return false;
}

bool
plan_can_fail(const Plan *plan)
{
	check_stack_depth();
	if (plan == NULL)
		return false;
	if (expression_can_fail((Node *) plan->targetlist) ||
		expression_can_fail((Node *) plan->qual))
		return true;

	switch (nodeTag(plan))
	{
		case T_SeqScan:
			return false;
		case T_IndexScan:
			return expression_can_fail(
				(Node *) ((IndexScan *) plan)->indexqualorig);
		case T_IndexOnlyScan:
			return expression_can_fail(
				(Node *) ((IndexOnlyScan *) plan)->indexqual);
		case T_BitmapHeapScan:
			return expression_can_fail(
				(Node *) ((BitmapHeapScan *) plan)->bitmapqualorig);
		case T_Append:
			return any_plan_can_fail(((Append *) plan)->appendplans);
		case T_Result:
			return expression_can_fail(((Result *) plan)->resconstantqual) ||
				   plan_can_fail(plan->lefttree);
		case T_Gather:
			return plan_can_fail(plan->lefttree);
		default:
			return true;
	}
}
