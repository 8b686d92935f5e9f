/*
 * subqueries.c
 *		Building subqueries.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"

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
