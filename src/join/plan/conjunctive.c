/*
 * conjunctive.c
 *		A conjunctive query: atoms over variables.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"

#include "join/plan/conjunctive.h"

int
cq_add_variable(ConjunctiveQuery *cq, const ValueType *type)
{
	Variable *variable = palloc0(sizeof(Variable));

	variable->type = *type;
	cq->variables = lappend(cq->variables, variable);
	return list_length(cq->variables) - 1;
}

/*
 * The query for an atom's fields.  It keeps the whole range table, and with it
 * the row security and the privileges that the rewriter put there.
 */
Query *
cq_atom_query(const ConjunctiveQuery *cq, int atom)
{
	Query *query = makeNode(Query);
	List *filters = cq->atoms[atom].filters;
	ListCell *cell;

	*query = *cq->tree;
	query->jointree = makeFromExpr(
		list_make1(list_nth(cq->tree->jointree->fromlist, atom)),
		filters != NIL ? (Node *) make_ands_explicit(filters) : NULL);
	query->sortClause = NIL;
	query->targetList = NIL;
	foreach(cell, cq->atoms[atom].fields)
		query->targetList = lappend(
			query->targetList, makeTargetEntry(((Field *) lfirst(cell))->expr,
											   foreach_current_index(cell) + 1,
											   pstrdup("field"), false));
	return copyObject(query);
}
