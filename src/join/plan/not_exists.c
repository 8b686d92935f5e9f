/*
 * not_exists.c
 *		NOT EXISTS across atoms, as a look-up in an atom of its own.
 *
 *		NOT EXISTS (SELECT FROM routes d
 *					WHERE d.src = a.src AND d.dst = c.dst AND d.stops = 0)
 *
 * becomes the "negated" atom SELECT src, dst FROM routes WHERE stops = 0, and
 * the condition that it has no row (a.src, c.dst).  The rows that it lacks
 * could be as many as the join has, so it is no node of the tree.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "rewrite/rewriteManip.h"

#include "join/flatten/flatten.h"
#include "join/flatten/from_items.h"
#include "join/flatten/sides.h"
#include "join/plan/keys.h"
#include "join/plan/not_exists.h"
#include "query/edit/subqueries.h"

/* The EXISTS that a conjunct is, or is the negation of; or NULL. */
static const SubLink *
existence_test(Node *conjunct)
{
	const SubLink *link = is_notclause(conjunct)
							  ? (SubLink *) get_notclausearg(conjunct)
							  : (SubLink *) conjunct;

	return IsA(link, SubLink) && link->subLinkType == EXISTS_SUBLINK ? link
																	 : NULL;
}

/* Take the conditions out of it: those of WHERE, and of ON if that is alike. */
static List *
take_conjuncts(Query *subquery)
{
	FromExpr *side = makeFromExpr(subquery->jointree->fromlist, NULL);

	if (item_has_outer_join((Node *) subquery->jointree))
		side_add_conjuncts(side, subquery->jointree->quals);
	else
	{
		expand_join_aliases(subquery);
		side = side_create((Node *) subquery->jointree);
	}
	subquery->jointree = makeFromExpr(side->fromlist, NULL);
	return side_conjuncts(side);
}

/* The atom of an expression in the subquery that reads only ours, or NONE. */
static int
move_out(const ConjunctiveQuery *cq, Node *expr)
{
	if (contain_vars_of_level(expr, 0) || checkExprHasSubLink(expr))
		return NONE;
	IncrementVarSublevelsUp(expr, -1, 1);
	return Max(cq_atom_of(cq, expr), NONE);
}

/* Make a key of a conjunct of the subquery that refers to our atoms. */
static bool
read_correlation(ConjunctiveQuery *cq, Query *subquery, Node *conjunct,
				 List **keys)
{
	int negated = cq->natoms + cq->nnegated;
	OpExpr *clause = (OpExpr *) conjunct;
	Operand operands[2];
	TargetEntry *column;
	int inner;

	if (!contain_vars_of_level(conjunct, 0))
	{
		int atom = move_out(cq, conjunct);

		if (atom != NONE)
			keys_require(keys, (Expr *) conjunct, atom, negated);
		return atom != NONE;
	}

	if (!IsA(conjunct, OpExpr) || list_length(clause->args) != 2)
		return false;
	inner = contain_vars_of_level(linitial(clause->args), 1) ? 1 : 0;
	if (contain_vars_of_level(list_nth(clause->args, inner), 1))
		return false;
	operands[inner] = (Operand){negated, FIELD_MATCH_KEY};
	operands[1 - inner] = (Operand){
		move_out(cq, list_nth(clause->args, 1 - inner)), FIELD_NULLABLE_KEY};
	if (operands[1 - inner].atom == NONE)
		return false;

	column =
		makeTargetEntry(list_nth(clause->args, inner),
						list_length(subquery->targetList) + 1, NULL, false);
	subquery->targetList = lappend(subquery->targetList, column);
	lfirst(list_nth_cell(clause->args, inner)) =
		makeVarFromTargetEntry(list_length(cq->tree->rtable) + 1, column);
	return keys_equate(keys, clause, operands[0], operands[1]);
}

/* The subquery must be our own copy. */
static bool
add_negated_atom(ConjunctiveQuery *cq, Query *subquery, List **keys)
{
	List *filters = NIL;
	int rtindex = list_length(cq->tree->rtable) + 1;
	ListCell *cell;

	/* These cannot change the outcome. */
	subquery->sortClause = NIL;
	subquery->distinctClause = NIL;
	subquery->targetList = NIL;

	foreach(cell, take_conjuncts(subquery))
	{
		if (!contain_vars_of_level(lfirst(cell), 1))
			filters = lappend(filters, lfirst(cell));
		else if (!read_correlation(cq, subquery, lfirst(cell), keys))
			return false;
	}
	subquery->jointree->quals = (Node *) make_ands_explicit(filters);
	if (contain_vars_of_level((Node *) subquery, 1))
		return false;

	cq->tree->rtable =
		lappend(cq->tree->rtable, subquery_entry(subquery, "subquery"));
	cq->atoms[cq->natoms + cq->nnegated++] =
		(Atom){.from = (Node *) make_reference(rtindex),
			   .entries = bms_make_singleton(rtindex),
			   .is_silent = true};
	return true;
}

/*
 * Add the negated atom of a conjunct that has a subquery, for which cq->atoms
 * must have room.  Returns why that cannot be done, or NULL; the keys are then
 * good for nothing.
 */
const char *
not_exists_read(ConjunctiveQuery *cq, Node *conjunct, List **keys)
{
	const SubLink *link = existence_test(conjunct);
	Query *subquery = link != NULL ? subquery_of_exists(link) : NULL;

	if (subquery != NULL && beyond_conjunctive(subquery) != NULL)
		return psprintf(
			"an EXISTS that refers to several tables has %s; move that to a subquery that refers to none",
			beyond_conjunctive(subquery));
	if (subquery == NULL || !is_notclause(conjunct))
		return "a subquery is part of a condition across tables; write it as EXISTS or NOT EXISTS on equalities, outside any OR";
	if (!add_negated_atom(cq, copyObject(subquery), keys))
		return "a NOT EXISTS refers to several tables, and not only by equalities with one table each";
	return NULL;
}

/* Once keys have their variables. */
Formula *
not_exists_condition(const ConjunctiveQuery *cq, int atom)
{
	Formula *condition = palloc0(sizeof(Formula));

	condition->negated_atom = atom;
	foreach_member(variable, cq->atoms[atom].keys)
		condition->inputs = lappend_int(condition->inputs, variable);
	return condition;
}
