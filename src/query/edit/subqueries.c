/*
 * subqueries.c
 *		Building subqueries.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"

#include "query/edit/subqueries.h"

Query *
make_select(void)
{
	Query *query = makeNode(Query);

	query->commandType = CMD_SELECT;
	query->canSetTag = true;
	query->jointree = makeFromExpr(NIL, NULL);
	return query;
}

RangeTblRef *
make_reference(int rtindex)
{
	RangeTblRef *reference = makeNode(RangeTblRef);

	reference->rtindex = rtindex;
	return reference;
}

/* A range table entry for a subquery in FROM. */
RangeTblEntry *
subquery_entry(Query *subquery, const char *name)
{
	RangeTblEntry *rte = makeNode(RangeTblEntry);
	List *names = NIL;
	ListCell *cell;

	foreach(cell, subquery->targetList)
	{
		const TargetEntry *target = lfirst(cell);

		if (!target->resjunk)
			names = lappend(names, makeString(pstrdup(target->resname != NULL
														  ? target->resname
														  : "?column?")));
	}
	rte->rtekind = RTE_SUBQUERY;
	rte->subquery = subquery;
	rte->eref = makeAlias(name, names);
	rte->inFromCl = true;
	return rte;
}

static bool
lets_a_row_through(Node *limit)
{
	const Const *count = (Const *) strip_implicit_coercions(limit);

	if (count == NULL || !IsA(count, Const))
		return false;
	return count->constisnull ||
		   (count->consttype == INT4OID &&
			DatumGetInt32(count->constvalue) > 0) ||
		   (count->consttype == INT8OID &&
			DatumGetInt64(count->constvalue) > 0);
}

/* A shallow copy, without the LIMIT 1 that ORMs add and the planner drops. */
Query *
subquery_of_exists(const SubLink *link)
{
	Query *subquery = makeNode(Query);

	*subquery = *castNode(Query, link->subselect);
	if (subquery->limitOffset == NULL &&
		lets_a_row_through(subquery->limitCount))
	{
		subquery->limitCount = NULL;
		subquery->limitOption = LIMIT_OPTION_COUNT;
	}
	return subquery;
}
