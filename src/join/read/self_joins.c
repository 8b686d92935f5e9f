/*
 * self_joins.c
 *		Atoms that are the same rows of one table, and so need only one scan.
 *
 * A path in a graph has its table of edges once for each step.  Reading is most
 * of the work of the join path, so it pays to notice that.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"

#include "core/compat.h"
#include "join/read/self_joins.h"

/* The index of the atom's entry, if that is all the rows of a table; or 0. */
static int
whole_table(const ConjunctiveQuery *cq, int atom)
{
	const RangeTblRef *item = (RangeTblRef *) cq->atoms[atom].from;
	const RangeTblEntry *rte;

	if (!IsA(item, RangeTblRef))
		return 0;
	rte = rt_fetch(item->rtindex, cq->tree->rtable);
	return rte->rtekind == RTE_RELATION && rte->tablesample == NULL &&
				   rte->securityQuals == NIL
			   ? item->rtindex
			   : 0;
}

/* A foreign table can have other rows for another reader. */
static bool
is_same_table(const Query *tree, int a, int b)
{
	RangeTblEntry *first = rt_fetch(a, tree->rtable);
	RangeTblEntry *second = rt_fetch(b, tree->rtable);

	return first->relid == second->relid && first->inh == second->inh &&
		   compat_table_reader(tree, first) ==
			   compat_table_reader(tree, second);
}

static Node *
renumbered(Node *node, int from, int to)
{
	node = copyObject(node);
	ChangeVarNodes(node, from, to, 0);
	return node;
}

static int
position_among(List *fields, const Node *expr)
{
	ListCell *cell;

	foreach(cell, fields)
	{
		if (equal(((Field *) lfirst(cell))->expr, expr))
			return foreach_current_index(cell);
	}
	return NONE;
}

/*
 * If the scan of the atom "scanned" has just this atom's rows, and all of its
 * fields: the position of each there.  Otherwise NIL.
 */
List *
fields_in_scan_of(const ConjunctiveQuery *cq, int atom, int scanned)
{
	int own = whole_table(cq, atom);
	int other = whole_table(cq, scanned);
	List *positions = NIL;
	ListCell *cell;

	if (own == 0 || other == 0 || !is_same_table(cq->tree, own, other) ||
		!equal(renumbered((Node *) cq->atoms[atom].filters, own, other),
			   cq->atoms[scanned].filters))
		return NIL;

	foreach(cell, cq->atoms[atom].fields)
	{
		int position = position_among(
			cq->atoms[scanned].fields,
			renumbered((Node *) ((Field *) lfirst(cell))->expr, own, other));

		if (position == NONE)
			return NIL;
		positions = lappend_int(positions, position);
	}
	return positions;
}
