/*
 * summands.c
 *		A score of several atoms, as a sum of terms of one atom each.
 *
 * 10 - 2 * (a.price + b.price) is the sum of 10, -2 * a.price and -2 * b.price.
 * We multiply out only what does not round by more than float8 does: neither
 * arithmetic in float4, nor a division of integers, nor a cast to one.
 */
#include "postgres.h"

#include "access/transam.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "core/rows/row_json.h"
#include "join/plan/formulas.h"
#include "join/plan/summands.h"

static List *terms_of(const ConjunctiveQuery *cq, Expr *expr);

static bool
is_integer(const Expr *expr)
{
	Oid type = getBaseType(exprType((const Node *) expr));

	return type == INT2OID || type == INT4OID || type == INT8OID;
}

static bool
is_precise_fraction(const Expr *expr)
{
	Oid type = getBaseType(exprType((const Node *) expr));

	return type == NUMERICOID || type == FLOAT8OID;
}

/* NULL if it is not a number. */
static Expr *
as_float8(Expr *expr)
{
	if (!is_integer(expr) && !is_precise_fraction(expr) &&
		getBaseType(exprType((Node *) expr)) != FLOAT4OID)
		return NULL;
	return (Expr *) coerce_to_specific_type(NULL, (Node *) expr, FLOAT8OID,
											"score");
}

/* Apply a function of float8 to each term, and perhaps to a second operand. */
static List *
apply_to_each(List *terms, Oid function, Expr *operand)
{
	ListCell *cell;

	foreach(cell, terms)
		lfirst(cell) =
			makeFuncExpr(function, FLOAT8OID,
						 operand != NULL ? list_make2(lfirst(cell), operand)
										 : list_make1(lfirst(cell)),
						 InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
	return terms;
}

static List *
terms_of_scaled(const ConjunctiveQuery *cq, Expr *sum, Oid function,
				Expr *constant)
{
	if (cq_atom_of(cq, (Node *) constant) != NONE ||
		as_float8(constant) == NULL)
		return NIL;
	return apply_to_each(terms_of(cq, sum), function, as_float8(constant));
}

static List *
terms_of_operation(const ConjunctiveQuery *cq, const OpExpr *operation)
{
	const char *name = get_opname(operation->opno);
	Expr *left = linitial(operation->args);
	Expr *right = llast(operation->args);
	List *first;
	List *second;

	if (strcmp(name, "*") == 0)
		return cq_atom_of(cq, (Node *) left) == NONE
				   ? terms_of_scaled(cq, right, F_FLOAT8MUL, left)
				   : terms_of_scaled(cq, left, F_FLOAT8MUL, right);
	if (strcmp(name, "/") == 0 && !is_integer(&operation->xpr))
		return terms_of_scaled(cq, left, F_FLOAT8DIV, right);
	if (strcmp(name, "+") != 0 && strcmp(name, "-") != 0)
		return NIL;

	second = terms_of(cq, right);
	if (strcmp(name, "-") == 0)
		second = apply_to_each(second, F_FLOAT8UM, NULL);
	if (list_length(operation->args) == 1 || second == NIL)
		return second;
	first = terms_of(cq, left);
	return first != NIL ? list_concat(first, second) : NIL;
}

/* Expressions of type float8 that add up to this one; NIL if we find none. */
static List *
terms_of(const ConjunctiveQuery *cq, Expr *expr)
{
	const FuncExpr *cast = (FuncExpr *) expr;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (cq_atom_of(cq, (Node *) expr) != SEVERAL)
		return as_float8(expr) != NULL ? list_make1(as_float8(expr)) : NIL;
	if (!is_integer(expr) && !is_precise_fraction(expr))
		return NIL;

	if (IsA(expr, OpExpr) && ((OpExpr *) expr)->opno < FirstUnpinnedObjectId)
		return terms_of_operation(cq, (OpExpr *) expr);
	if (IsA(expr, FuncExpr) && cast->funcid < FirstUnpinnedObjectId &&
		(cast->funcformat == COERCE_EXPLICIT_CAST ||
		 cast->funcformat == COERCE_IMPLICIT_CAST) &&
		list_length(cast->args) == 1 &&
		(!is_integer(expr) || is_integer(linitial(cast->args))))
		return terms_of(cq, linitial(cast->args));
	return NIL;
}

/* Its Summands, or NIL if it is no such sum. */
static List *
split_sum(ConjunctiveQuery *cq, Expr *expr)
{
	List *summands = terms_of(cq, expr);
	ListCell *cell;

	foreach(cell, summands)
	{
		Summand *summand = palloc(sizeof(Summand));

		summand->atom = cq_atom_of(cq, lfirst(cell));
		summand->formula = make_formula(cq, lfirst(cell));
		lfirst(cell) = summand;
	}
	return summands;
}

/* A score can read a combined column, if each atom adds its own part. */
static const char *
divide_combined(ConjunctiveQuery *cq, const BoundTerm *term, int column)
{
	const char *name = column_name(cq->query->columns, column);

	if (term->spec->kind->form != FORM_MODULAR)
		return psprintf(
			"column \"%s\" is computed from several tables, and %s reads it; name only the other columns in the assignment",
			name, term->spec->kind->name);
	cq->sums = bms_add_member(cq->sums, column);
	cq->outputs[column].summands = split_sum(
		cq, list_nth_node(TargetEntry, cq->tree->targetList, column)->expr);
	if (cq->outputs[column].summands == NIL)
		return psprintf(
			"score \"%s\" is computed from several tables; write it as a sum of terms of one table each, in a type other than real",
			name);

	return NULL;
}

/* Set cq->sums.  Returns why a combined column must be scanned, or NULL. */
const char *
plan_combined_columns(ConjunctiveQuery *cq, const Binding *binding)
{
	const char *refusal = NULL;

	for (int i = 0; i < binding->nterms; i++)
	{
		const BoundTerm *term = binding->terms[i];

		for (int j = 0; j < term->ncolumns && refusal == NULL; j++)
		{
			if (bms_is_member(term->columns[j], cq->combined))
				refusal = divide_combined(cq, term, term->columns[j]);
		}
	}

	/* A given value of such a type is looked for among all the column's. */
	foreach_member(column, cq->combined)
	{
		if (refusal == NULL &&
			type_may_be_misread(binding->columns->types[column].oid))
			refusal = psprintf(
				"column \"%s\" is computed from several tables, and cannot be read back from JSON; cast it to text",
				column_name(binding->columns, column));
	}
	return refusal;
}
