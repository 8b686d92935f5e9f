/*
 * tree_size.c
 *		The size of a query tree, and what an edit would make of it.
 *
 * Putting expressions in place of columns can double a tree with each level of
 * subqueries, so the result is measured before it is made.  Counting stops soon
 * after the limit.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "parser/parsetree.h"
#include "utils/datum.h"

#include "query/inspect/tree_size.h"

typedef struct Counter
{
	Query *query;
	int rtindex; /* whose columns count as the targets; or 0 */
	List *targets;
	Index depth; /* of the query being walked */
	int64 size;
	int64 limit;
} Counter;

static bool count_nodes(Node *node, Counter *counter);

/* A column counts as the expression that is going to replace it. */
static bool
count_column(const Var *column, Counter *counter)
{
	List *replacements =
		column->varno == counter->rtindex
			? counter->targets
			: rt_fetch(column->varno, counter->query->rtable)->joinaliasvars;
	Index depth = counter->depth;
	bool exceeded;

	if (replacements == NIL)
		return false;
	counter->depth = 0;
	exceeded = count_nodes(column->varattno > 0
							   ? list_nth(replacements, column->varattno - 1)
							   : replacements,
						   counter);
	counter->depth = depth;
	return exceeded;
}

static bool
count_nodes(Node *node, Counter *counter)
{
	bool exceeded;

	if (node == NULL)
		return false;
	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (++counter->size > counter->limit)
		return true;

	switch (nodeTag(node))
	{
		case T_Var:
			return ((Var *) node)->varlevelsup == counter->depth &&
				   count_column((Var *) node, counter);
		case T_Const:
			if (!((Const *) node)->constisnull)
				counter->size +=
					(int64) datumGetSize(((Const *) node)->constvalue,
										 ((Const *) node)->constbyval,
										 ((Const *) node)->constlen) /
					BYTES_PER_NODE;
			return false;
		case T_RangeTblEntry:
			counter->size +=
				(int64) sizeof(RangeTblEntry) / BYTES_PER_NODE +
				list_length(((RangeTblEntry *) node)->eref->colnames);
			return false;
		case T_Query:
			counter->depth++;
			exceeded = query_tree_walker((Query *) node, count_nodes, counter,
										 QTW_EXAMINE_RTES_BEFORE);
			counter->depth--;
			return exceeded;
		default:
			return expression_tree_walker(node, count_nodes, counter);
	}
}

/* With these targets in place of the columns of one range table entry. */
int64
tree_size_after_merge(Query *query, int rtindex, List *targets, int64 limit)
{
	Counter counter = {query, rtindex, targets, .limit = limit};

	query_tree_walker(query, count_nodes, &counter, QTW_EXAMINE_RTES_BEFORE);
	return counter.size;
}

int64
tree_size(Query *query, int64 limit)
{
	return tree_size_after_merge(query, 0, NIL, limit);
}
