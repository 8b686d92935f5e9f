/*
 * recognize.c
 *		Reading a flat query as a conjunctive query.
 *
 *		SELECT a.src, upper(b.dst) FROM routes a JOIN routes b ON b.src = a.dst
 *		WHERE a.stops = 0 AND b.dst <> a.src
 *
 * has two atoms.  a.stops = 0 is a filter of the first, a.dst and b.src are one
 * join variable, and b.dst <> a.src is a condition.  The second output is a
 * formula, which we evaluate only on rows that join, since it might fail on
 * others.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "rewrite/rewriteManip.h"

#include "join/flatten/from_items.h"
#include "join/flatten/sides.h"
#include "join/plan/formulas.h"
#include "join/plan/keys.h"
#include "join/plan/not_exists.h"
#include "join/plan/outer_joins.h"
#include "join/plan/recognize.h"

/* Why the only item of a query is a join that reading it computes, or NULL. */
static const char *
check_lone_item(const ConjunctiveQuery *cq)
{
	const Node *from = cq->atoms[0].from;
	const RangeTblEntry *rte = cq_entry(cq, 0);

	if (IsA(from, JoinExpr) && ((const JoinExpr *) from)->jointype == JOIN_FULL)
		return "the query is one FULL JOIN; write it as a LEFT JOIN, UNION ALL the other side's rows that have no match";
	if (join_is_shut_in_by(rte) != NULL)
		return psprintf("the join is inside \"%s\", which has %s",
						rte->eref->aliasname, join_is_shut_in_by(rte));
	return NULL;
}

static const char *
read_atoms(ConjunctiveQuery *cq, const FlatQuery *flat)
{
	List *sides = flat->tree->jointree->fromlist;
	int nitems = 0;
	ListCell *side;
	ListCell *cell;

	if (flat->refusal != NULL)
		return flat->refusal;
	if (linitial_node(FromExpr, sides)->fromlist == NIL)
		return "the query reads no table";
	foreach(side, sides)
		nitems += list_length(lfirst_node(FromExpr, side)->fromlist);
	if (nitems > MAX_ATOMS)
		return psprintf("the query joins %d tables, and the limit is %d",
						nitems, MAX_ATOMS);

	cq->atoms = palloc0(nitems * sizeof(Atom));
	foreach(side, sides)
	{
		foreach(cell, lfirst_node(FromExpr, side)->fromlist)
		{
			Atom *atom = &cq->atoms[cq->natoms++];

			atom->from = lfirst(cell);
			atom->entries = item_entries(atom->from);
			atom->is_silent = bms_overlap(atom->entries, flat->silent);
			atom->side = foreach_current_index(side);
		}
	}
	return nitems == 1 ? check_lone_item(cq) : NULL;
}

static Node *
is_not_null(Expr *expr)
{
	NullTest *test = makeNode(NullTest);

	test->arg = expr;
	test->nulltesttype = IS_NOT_NULL;
	test->location = -1;
	return (Node *) test;
}

/*
 * A key of a nullable atom, such as coalesce(b.k, 0), must not keep a row from
 * matching.  It is tested for NULL afterwards, and "tests" gets that test.
 */
static bool
read_equality(const ConjunctiveQuery *cq, Node *conjunct, List **keys,
			  List **tests)
{
	const OpExpr *clause = (OpExpr *) conjunct;
	Operand operands[2];
	List *null_tests = NIL;

	if (!IsA(conjunct, OpExpr) || list_length(clause->args) != 2)
		return false;
	for (int i = 0; i < 2; i++)
	{
		Expr *expr = list_nth(clause->args, i);

		operands[i] = (Operand){cq_atom_of(cq, (Node *) expr), FIELD_KEY};
		if (operands[i].atom < 0)
			return false;
		if (cq->atoms[operands[i].atom].side == 0)
			continue;
		if (IsA(without_relabeling(expr), Var))
			return false;
		operands[i].role = FIELD_NULLABLE_KEY;
		null_tests = lappend(null_tests, is_not_null(expr));
	}
	if (!keys_equate(keys, clause, operands[0], operands[1]))
		return false;
	*tests = list_concat(*tests, null_tests);
	return true;
}

static Cost
cost_of(Node *condition)
{
	QualCost cost;

	/* A subquery has no cost until it is planned. */
	if (checkExprHasSubLink(condition))
		return disable_cost;
	cost_qual_eval_node(&cost, copyObject(condition), NULL);
	return cost.per_tuple;
}

/*
 * The executor checks cheaper conditions first and equal ones in their order,
 * and users rely on that to guard a division.
 */
static List *
in_order_of_cost(List *conditions)
{
	List *sorted = NIL;
	List *costs = NIL;
	ListCell *cell;

	foreach(cell, conditions)
	{
		Cost *cost = palloc(sizeof(Cost));
		int place = list_length(sorted);

		CHECK_FOR_INTERRUPTS();
		*cost = cost_of(lfirst(cell));
		while (place > 0 && *(Cost *) list_nth(costs, place - 1) > *cost)
			place--;
		sorted = list_insert_nth(sorted, place, lfirst(cell));
		costs = list_insert_nth(costs, place, cost);
	}
	return sorted;
}

/*
 * Bring out the equalities that the planner would find: in NOT (a.k <> b.k),
 * and in an OR whose every arm has them.
 */
static List *
canonical_conjuncts(List *conjuncts)
{
	List *canonical = NIL;
	ListCell *cell;

	check_stack_depth();
	foreach(cell, conjuncts)
	{
		Expr *conjunct = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		if (is_notclause(conjunct))
			conjunct =
				(Expr *) negate_clause((Node *) get_notclausearg(conjunct));
		conjunct = canonicalize_qual(conjunct, false);
		canonical =
			is_andclause(conjunct)
				? list_concat(canonical, canonical_conjuncts(
											 ((BoolExpr *) conjunct)->args))
				: lappend(canonical, conjunct);
	}
	return canonical;
}

/* Give each nullable atom one field for all the tests that are about it. */
static void
add_tests(ConjunctiveQuery *cq, List *tests)
{
	ValueType boolean;
	ListCell *cell;

	value_type_init_image(&boolean, BOOLOID);
	for (int atom = 0; atom < cq->natoms; atom++)
	{
		List *own = NIL;

		foreach(cell, cq->atoms[atom].side > 0 ? tests : NIL)
		{
			if (cq_atom_of(cq, lfirst(cell)) == atom)
				own = lappend(own, lfirst(cell));
		}
		if (own != NIL)
			cq_add_field(cq, atom, make_ands_explicit(in_order_of_cost(own)),
						 &boolean, FIELD_TEST);
	}
}

/* Of the side that is never NULL.  Returns those that are conditions. */
static List *
read_where(ConjunctiveQuery *cq, List *conjuncts, List **keys, List **tests)
{
	List *conditions = NIL;
	ListCell *cell;

	foreach(cell, conjuncts)
	{
		Node *conjunct = lfirst(cell);
		int atom = cq_atom_of(cq, conjunct);

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < cq->natoms && cq->atoms[i].side == 0; i++)
		{
			if (atom == i || atom == NONE)
				cq->atoms[i].filters = lappend(cq->atoms[i].filters, conjunct);
		}
		if (atom >= 0 && cq->atoms[atom].side > 0)
			*tests = lappend(*tests, conjunct);
		if (atom == SEVERAL && !read_equality(cq, conjunct, keys, tests))
			conditions = lappend(conditions, conjunct);
	}
	return conditions;
}

static const char *
read_conjuncts(ConjunctiveQuery *cq)
{
	List *sides = cq->tree->jointree->fromlist;
	List *keys = NIL;
	List *tests = NIL;
	List *conditions =
		read_where(cq, canonical_conjuncts(side_conjuncts(linitial(sides))),
				   &keys, &tests);
	ListCell *cell;

	for_each_from(cell, sides, 1)
	{
		const char *refusal = outer_join_read(
			cq, foreach_current_index(cell),
			canonical_conjuncts(side_conjuncts(lfirst(cell))), &keys);

		if (refusal != NULL)
			return refusal;
	}

	cq->atoms = repalloc(cq->atoms,
						 (cq->natoms + list_length(conditions)) * sizeof(Atom));
	foreach(cell, conditions)
	{
		const char *refusal;

		if (!checkExprHasSubLink(lfirst(cell)))
			continue;
		refusal = not_exists_read(cq, lfirst(cell), &keys);
		if (refusal != NULL)
			return refusal;
		conditions = foreach_delete_current(conditions, cell);
	}

	keys_make_variables(keys, cq);
	keys_spread_filters(cq);
	add_tests(cq, tests);

	/* A look-up is cheaper than an expression, and cannot fail. */
	for (int i = 0; i < cq->nnegated; i++)
		cq->conditions =
			lappend(cq->conditions, not_exists_condition(cq, cq->natoms + i));
	foreach(cell, in_order_of_cost(conditions))
		cq->conditions =
			lappend(cq->conditions, make_formula(cq, lfirst(cell)));
	return outer_joins_find_anchors(cq);
}

static void
read_output(ConjunctiveQuery *cq, Output *output, Expr *expr,
			const ValueType *type)
{
	Expr *bare = without_relabeling(expr);
	ValueType image;

	output->spelling = NONE;
	if (IsA(bare, Var) && value_type_is_exact(type))
	{
		output->variable = column_variable(cq, (Var *) bare);
		return;
	}

	output->variable = keys_find_variable(cq, output->atom, expr, type);
	if (output->variable != NONE && value_type_is_exact(type))
		return;

	output->formula = make_formula(cq, expr);
	if (output->variable == NONE)
		output->variable = cq_add_variable(cq, type);
	if (value_type_is_exact(type))
		return;

	value_type_init_image(&image, type->oid);
	output->spelling = IsA(bare, Var) ? column_variable(cq, (Var *) bare)
									  : cq_add_variable(cq, &image);
}

/* Of several atoms.  The column is "combined" unless one has all its inputs. */
static void
read_combination(ConjunctiveQuery *cq, int column, Expr *expr)
{
	Output *output = &cq->outputs[column];
	Formula *formula = make_formula(cq, expr);

	output->atom = atom_with_inputs(cq, formula);
	if (output->atom != SEVERAL)
		return;
	output->variable = cq_add_variable(cq, &cq->query->columns->types[column]);
	output->spelling = NONE;
	output->formula = formula;
	cq->combined = bms_add_member(cq->combined, column);
	cq->combined_inputs = formula_add_inputs(cq->combined_inputs, formula);
}

static const char *
read_outputs(ConjunctiveQuery *cq)
{
	const Columns *columns = cq->query->columns;
	List *targets = cq->tree->targetList;
	int home = NONE; /* of constants: an atom that is in the answer anyway */

	cq->outputs = palloc0(columns->count * sizeof(Output));
	for (int i = 0; i < columns->count; i++)
	{
		Node *expr = (Node *) list_nth_node(TargetEntry, targets, i)->expr;

		cq->outputs[i].atom = cq_atom_of(cq, expr);
		if (checkExprHasSubLink(expr))
			return psprintf(
				"column \"%s\" has a subquery; write that as a LEFT JOIN, which may be LATERAL",
				column_name(columns, i));
		if (cq->outputs[i].atom == SEVERAL)
			read_combination(cq, i, (Expr *) expr);
		if (home < 0)
			home = cq->outputs[i].atom;
	}
	for (int i = 0; i < columns->count; i++)
	{
		if (cq->outputs[i].atom == NONE)
			cq->outputs[i].atom = Max(home, 0);
		if (cq->outputs[i].atom != SEVERAL)
			read_output(cq, &cq->outputs[i],
						list_nth_node(TargetEntry, targets, i)->expr,
						&columns->types[i]);
	}
	return NULL;
}

static int
column_with(const ConjunctiveQuery *cq, const Node *expr)
{
	for (int i = 0; i < cq->query->columns->count; i++)
	{
		if (equal(list_nth_node(TargetEntry, cq->tree->targetList, i)->expr,
				  expr))
			return i;
	}
	return NONE;
}

/* The atom of the first sort key that has one, or else of the first column. */
static int
home_of_constant_keys(const ConjunctiveQuery *cq)
{
	ListCell *cell;

	foreach(cell, cq->tree->sortClause)
	{
		int atom = cq_atom_of(
			cq, get_sortgroupclause_expr(lfirst(cell), cq->tree->targetList));

		if (atom >= 0)
			return atom;
	}
	return cq->query->columns->count > 0 ? Max(cq->outputs[0].atom, 0) : 0;
}

static const char *
read_order(ConjunctiveQuery *cq)
{
	ListCell *cell;

	foreach(cell, cq->tree->sortClause)
	{
		SortGroupClause *clause = lfirst(cell);
		Node *expr = get_sortgroupclause_expr(clause, cq->tree->targetList);
		int number = foreach_current_index(cell) + 1;
		SortKey *key = palloc(sizeof(SortKey));
		ValueType image;

		*key = (SortKey){.value.atom = cq_atom_of(cq, expr),
						 .column = column_with(cq, expr),
						 .ordering = clause->sortop,
						 .collation = exprCollation(expr),
						 .nulls_first = clause->nulls_first};
		if (checkExprHasSubLink(expr))
			return psprintf(
				"item %d of ORDER BY has a subquery; join that instead",
				number);
		if (key->value.atom == SEVERAL)
			key->value.atom =
				atom_with_inputs(cq, make_formula(cq, (Expr *) expr));
		if (key->value.atom == SEVERAL)
			return psprintf(
				"item %d of ORDER BY is computed from several tables; sort by expressions of one table each, or drop it and use vol_score",
				number);

		/* Comparing two can fail, and the plain query might compare none. */
		if (exprType(expr) == RECORDOID || exprType(expr) == RECORDARRAYOID)
			return psprintf(
				"item %d of ORDER BY is a record; sort by its fields", number);

		if (key->value.atom == NONE)
			key->value.atom = home_of_constant_keys(cq);
		value_type_init_image(&image, exprType(expr));
		read_output(cq, &key->value, (Expr *) expr, &image);
		cq->order = lappend(cq->order, key);
	}
	return NULL;
}

/* NULL, with the reason, if the query is not one. */
ConjunctiveQuery *
cq_recognize(const UserQuery *query, const FlatQuery *flat,
			 const char **refusal)
{
	ConjunctiveQuery *cq = palloc0(sizeof(ConjunctiveQuery));

	cq->query = query;
	cq->tree = flat->tree;
	cq->shared_ctes = flat->shared_ctes;
	*refusal = read_atoms(cq, flat);
	if (*refusal == NULL)
		*refusal = read_conjuncts(cq);
	if (*refusal == NULL)
		*refusal = read_outputs(cq);
	if (*refusal == NULL)
		*refusal = read_order(cq);
	return *refusal == NULL ? cq : NULL;
}
