/*
 * conjunctive.c
 *		A conjunctive query: atoms over variables.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"
#include "rewrite/rewriteManip.h"

#include "join/flatten/from_items.h"
#include "join/plan/conjunctive.h"

int
cq_add_variable(ConjunctiveQuery *cq, const ValueType *type)
{
	Variable *variable = palloc0(sizeof(Variable));

	variable->type = *type;
	cq->variables = lappend(cq->variables, variable);
	return list_length(cq->variables) - 1;
}

/* Returns its variable, which is new. */
int
cq_add_field(ConjunctiveQuery *cq, int atom, Expr *expr, const ValueType *type,
			 FieldRole role)
{
	Field *field = palloc(sizeof(Field));

	*field = (Field){expr, cq_add_variable(cq, type), role};
	cq->atoms[atom].fields = lappend(cq->atoms[atom].fields, field);
	return field->variable;
}

/* The atom whose columns an expression reads: one, NONE or SEVERAL. */
int
cq_atom_of(const ConjunctiveQuery *cq, Node *expr)
{
	Bitmapset *entries = entries_read_by(cq->tree, expr);

	if (entries == NULL)
		return NONE;
	for (int i = 0; i < cq->natoms; i++)
	{
		if (bms_is_subset(entries, cq->atoms[i].entries))
			return i;
	}
	return SEVERAL;
}

/*
 * The query keeps the whole range table, and with it the row security and the
 * privileges that the rewriter put there.
 */
static Query *
derive_query(const ConjunctiveQuery *cq, FromExpr *from, List *columns)
{
	Bitmapset *joins = item_joins((Node *) from);
	Query *query = makeNode(Query);
	ListCell *cell;

	*query = *cq->tree;
	query->jointree = from;
	query->sortClause = NIL;
	query->targetList = NIL;
	foreach(cell, columns)
		query->targetList = lappend(
			query->targetList,
			makeTargetEntry(lfirst(cell), foreach_current_index(cell) + 1,
							pstrdup("field"), false));
	query = copyObject(query);

	/* The planner insists on finding the outer joins that the entries name. */
	foreach(cell, query->rtable)
	{
		if (!bms_is_member(foreach_current_index(cell) + 1, joins))
			lfirst_node(RangeTblEntry, cell)->jointype = JOIN_INNER;
	}
	return query;
}

/* The query for an atom's fields. */
Query *
cq_atom_query(const ConjunctiveQuery *cq, int atom)
{
	List *filters = cq->atoms[atom].filters;
	List *columns = NIL;
	ListCell *cell;

	foreach(cell, cq->atoms[atom].fields)
		columns = lappend(columns, ((Field *) lfirst(cell))->expr);
	return derive_query(cq,
						makeFromExpr(list_make1(cq->atoms[atom].from),
									 filters != NIL
										 ? (Node *) make_ands_explicit(filters)
										 : NULL),
						columns);
}

static Node *
null_for_column(Var *column, replace_rte_variables_context *context)
{
	return (Node *) makeNullConst(column->vartype, column->vartypmod,
								  column->varcollid);
}

/* The query for one row: the atom's fields, were all its columns NULL. */
Query *
cq_unmatched_query(const ConjunctiveQuery *cq, int atom)
{
	List *columns = NIL;
	ListCell *cell;

	foreach(cell, cq->atoms[atom].fields)
	{
		const Field *field = lfirst(cell);

		columns = lappend(columns, field_outlives_nulls(field)
									   ? field->expr
									   : (Expr *) makeBoolConst(false, true));
	}
	foreach_member(entry, cq->atoms[atom].entries)
		columns = (List *) replace_rte_variables((Node *) columns, entry, 0,
												 null_for_column, NULL, NULL);
	return derive_query(cq, makeFromExpr(NIL, NULL), columns);
}
