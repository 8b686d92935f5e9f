/*
 * formulas.c
 *		Expressions of the query, as formulas over variables.
 */
#include "postgres.h"

#include "access/transam.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "join/plan/formulas.h"
#include "join/plan/keys.h"

typedef struct FormulaBuilder
{
	ConjunctiveQuery *cq;
	Formula *formula;
	bool sees_storage;
} FormulaBuilder;

/* A variable that holds a column exactly as it is. */
int
column_variable(ConjunctiveQuery *cq, Var *column)
{
	int atom = cq_atom_of(cq, (Node *) column);
	ValueType image;
	int variable;

	value_type_init_image(&image, column->vartype);
	variable = keys_find_variable(cq, atom, (Expr *) column, &image);
	return variable != NONE
			   ? variable
			   : cq_add_field(cq, atom, (Expr *) column, &image, FIELD_COLUMN);
}

/* A variable that holds a column without even detoasting it. */
static int
stored_column_variable(ConjunctiveQuery *cq, Var *column)
{
	int atom = cq_atom_of(cq, (Node *) column);
	ValueType wrapper;
	int variable;
	ListCell *cell;

	foreach(cell, cq->atoms[atom].fields)
	{
		const Field *field = lfirst(cell);

		if (cq_variable(cq, field->variable)->is_as_stored &&
			equal(field->expr, column))
			return field->variable;
	}

	value_type_init_image(&wrapper, BYTEAOID);
	variable = cq_add_field(cq, atom, (Expr *) column, &wrapper, FIELD_COLUMN);
	cq_variable(cq, variable)->is_as_stored = true;
	return variable;
}

/*
 * Might the function tell how its argument is stored, as pg_column_size does?
 * An immutable one cannot, and a built-in one that does takes any type.
 */
static bool
function_sees_storage(Oid function, void *unused)
{
	Oid *types;
	int nargs;

	if (func_volatile(function) == PROVOLATILE_IMMUTABLE)
		return false;
	if (function >= FirstUnpinnedObjectId)
		return true;
	get_func_signature(function, &types, &nargs);
	return nargs == 1 && types[0] == ANYOID && function != F_CONCAT;
}

static bool
sees_storage(Node *node, void *unused)
{
	return node != NULL &&
		   (check_functions_in_node(node, function_sees_storage, NULL) ||
			expression_tree_walker(node, sees_storage, NULL));
}

static Const *
parameter_value(const Param *param, ParamListInfo params)
{
	const ParamExternData *bound = &params->params[param->paramid - 1];
	int16 len;
	bool byval;

	get_typlenbyval(param->paramtype, &len, &byval);
	return makeConst(param->paramtype, param->paramtypmod, param->paramcollid,
					 len, bound->value, bound->isnull, byval);
}

static Node *
renumber_columns(Node *node, FormulaBuilder *builder)
{
	Formula *formula = builder->formula;

	if (node == NULL)
		return NULL;
	if (IsA(node, Param))
		return (Node *) parameter_value((Param *) node,
										builder->cq->query->params);
	if (!IsA(node, Var))
		return expression_tree_mutator(node, renumber_columns, builder);

	formula->inputs =
		lappend_int(formula->inputs,
					builder->sees_storage && get_typlen(exprType(node)) == -1
						? stored_column_variable(builder->cq, (Var *) node)
						: column_variable(builder->cq, (Var *) node));
	formula->types = lappend_oid(formula->types, exprType(node));
	return (Node *) makeVar(1, list_length(formula->inputs), exprType(node),
							exprTypmod(node), exprCollation(node), 0);
}

/* Its columns become fields of their atoms. */
Formula *
make_formula(ConjunctiveQuery *cq, Expr *expr)
{
	FormulaBuilder builder = {cq, palloc0(sizeof(Formula)),
							  sees_storage((Node *) expr, NULL)};

	builder.formula->expr = (Expr *) renumber_columns((Node *) expr, &builder);
	return builder.formula;
}

/* Recycles "variables", as bms_add_members() does. */
Bitmapset *
formula_add_inputs(Bitmapset *variables, const Formula *formula)
{
	ListCell *cell;

	foreach(cell, formula->inputs)
		variables = bms_add_member(variables, lfirst_int(cell));
	return variables;
}

/*
 * An atom that has all the formula's inputs, or SEVERAL.  The nullable side of
 * a.k = b.k has a.k, and so can compute coalesce(b.name, a.k).
 */
int
atom_with_inputs(const ConjunctiveQuery *cq, const Formula *formula)
{
	for (int atom = 0; atom < cq->natoms; atom++)
	{
		List *missing = list_union_int(NIL, formula->inputs);
		ListCell *cell;

		foreach(cell, cq->atoms[atom].fields)
			missing =
				list_delete_int(missing, ((Field *) lfirst(cell))->variable);
		if (missing == NIL)
			return atom;
	}
	return SEVERAL;
}
