/*
 * keys.c
 *		Equalities between atoms, and the variables that they make.
 *
 * A key is an expression of one atom under one notion of equality.  The same
 * column compared as citext here and as text there is two keys.  Keys that are
 * equated, directly or not, are one variable.
 *
 * An outer join's b.k = a.k does not make b.k equal to a.k, as b.k may end up
 * NULL.  Its key on b is a FIELD_MATCH_KEY, which is not the column.
 */
#include "postgres.h"

#include "access/stratnum.h"
#include "access/transam.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "parser/parse_coerce.h"
#include "rewrite/rewriteManip.h"
#include "utils/lsyscache.h"

#include "join/plan/keys.h"

typedef struct Key
{
	int atom;
	Expr *expr;
	ValueType type;
	FieldRole role;
	struct Key *equated; /* towards the first key of its variable, or NULL */
	int variable;
} Key;

Expr *
without_relabeling(Expr *expr)
{
	while (IsA(expr, RelabelType) || IsA(expr, CollateExpr))
		expr = IsA(expr, RelabelType) ? ((RelabelType *) expr)->arg
									  : ((CollateExpr *) expr)->arg;
	return expr;
}

/* For two types that one expression can have. */
static bool
have_same_equality(const ValueType *a, const ValueType *b)
{
	if (value_type_is_exact(a) || value_type_is_exact(b))
		return value_type_is_exact(a) && value_type_is_exact(b);
	return a->oid == b->oid && collations_agree(a->collation, b->collation);
}

/*
 * The key of an operand.  Each look-up has a match key of its own: with b.k =
 * a.x AND b.k = a.y, a row of a whose x and y differ is only unmatched.
 */
static Key *
find_or_add_key(List **keys, Operand operand, Expr *expr, Oid type,
				Oid collation)
{
	Key *key = palloc0(sizeof(Key));
	ListCell *cell;

	key->atom = operand.atom;
	key->expr = without_relabeling(expr);
	key->role = operand.role;
	value_type_init(&key->type, type, collation);
	foreach(cell, key->role == FIELD_MATCH_KEY ? NIL : *keys)
	{
		Key *known = lfirst(cell);

		if (known->atom != key->atom || known->role == FIELD_MATCH_KEY ||
			known->type.oid != key->type.oid ||
			!equal(known->expr, key->expr) ||
			!have_same_equality(&known->type, &key->type))
			continue;
		if (key->role == FIELD_KEY)
			known->role = FIELD_KEY;
		return known;
	}
	*keys = lappend(*keys, key);
	return key;
}

static Key *
leader_of(Key *key)
{
	while (key->equated != NULL)
		key = key->equated;
	return key;
}

/*
 * The type in which a built-in "=" across two types compares, or InvalidOid.
 * For the types listed, the operator's verdict is that of casting both sides to
 * it.  Rows of two composite types, for one, compare without any cast.
 */
static Oid
comparison_type(const OpExpr *clause, Oid left)
{
	Oid family = lookup_type_cache(left, TYPECACHE_BTREE_OPFAMILY)->btree_opf;

	if (!OidIsValid(family) || clause->opno >= FirstUnpinnedObjectId ||
		get_op_opfamily_strategy(clause->opno, family) != BTEqualStrategyNumber)
		return InvalidOid;

	switch (left)
	{
		case INT2OID:
		case INT4OID:
		case INT8OID:
			return INT8OID;
		case FLOAT4OID:
		case FLOAT8OID:
		case DATEOID:
		case TIMESTAMPOID:
		case TIMESTAMPTZOID:
			return select_common_type(NULL, clause->args, NULL, NULL);
		case NAMEOID:
		case TEXTOID:
			/* A cast to name would cut the text short. */
			return TEXTOID;
		default:
			return InvalidOid;
	}
}

/* Is it the equality by which we number values of this type? */
static bool
is_default_equality(Oid opno, Oid type, Oid collation)
{
	ValueType value_type;

	value_type_init(&value_type, type, collation);
	return opno == value_type.cache->eq_opr &&
		   value_type.equality != EQUAL_TEXT && type != RECORDOID;
}

/* Record an operator between two atoms; false if it is not an equality. */
bool
keys_equate(List **keys, const OpExpr *clause, Operand left, Operand right)
{
	Expr *sides[] = {linitial(clause->args), lsecond(clause->args)};
	Operand operands[] = {left, right};
	Oid collation = clause->inputcollid;
	Oid types[2];
	Key *leaders[2];

	for (int i = 0; i < 2; i++)
		types[i] = getBaseType(exprType((Node *) sides[i]));

	/* With no collation to compare under, the operator raises an error. */
	if (!OidIsValid(collation) && type_is_collatable(types[0]))
		return false;

	if (types[0] != types[1])
	{
		Oid common = comparison_type(clause, types[0]);

		if (!OidIsValid(common))
			return false;

		/* We widen integers ourselves, so that a column stays one key. */
		for (int i = 0; i < 2 && !(common == INT8OID && FLOAT8PASSBYVAL); i++)
		{
			sides[i] = (Expr *) coerce_to_common_type(NULL, (Node *) sides[i],
													  common, "JOIN");
			types[i] = common;
		}
	}
	else if (!is_default_equality(clause->opno, types[0], collation))
		return false;

	for (int i = 0; i < 2; i++)
		leaders[i] = leader_of(
			find_or_add_key(keys, operands[i], sides[i], types[i], collation));
	if (leaders[0] != leaders[1])
		leaders[1]->equated = leaders[0];
	return true;
}

/* Record that a row of "looked_up" matches only rows that pass this test. */
void
keys_require(List **keys, Expr *test, int atom, int looked_up)
{
	Expr *clause = make_opclause(BooleanEqualOperator, BOOLOID, false, test,
								 (Expr *) makeBoolConst(true, false),
								 InvalidOid, InvalidOid);

	keys_equate(keys, (OpExpr *) clause, (Operand){atom, FIELD_NULLABLE_KEY},
				(Operand){looked_up, FIELD_MATCH_KEY});
}

/* Give the query its join variables, and each atom its keys. */
void
keys_make_variables(List *keys, ConjunctiveQuery *cq)
{
	ListCell *cell;

	foreach(cell, keys)
	{
		Key *key = lfirst(cell);

		if (key->equated == NULL)
			key->variable = cq_add_variable(cq, &key->type);
	}
	foreach(cell, keys)
	{
		Key *key = lfirst(cell);
		Atom *atom = &cq->atoms[key->atom];
		Field *field = palloc(sizeof(Field));
		Variable *variable;

		*field = (Field){key->expr, leader_of(key)->variable, key->role};
		atom->fields = lappend(atom->fields, field);
		atom->keys = bms_add_member(atom->keys, field->variable);

		variable = cq_variable(cq, field->variable);
		if (variable->type.oid != key->type.oid)
		{
			value_type_init(&variable->type, INT8OID, InvalidOid);
			variable->is_widened = true;
		}
	}
}

static Node *
replace_columns(Node *node, Expr *replacement)
{
	if (node != NULL && IsA(node, Var))
		return (Node *) copyObject(replacement);
	return expression_tree_mutator(node, replace_columns, replacement);
}

/* The key that is the one column that a filter reads, if it cannot fail. */
static const Field *
filtered_key(const ConjunctiveQuery *cq, const Atom *atom, Node *filter)
{
	List *columns;
	ListCell *cell;

	if (checkExprHasSubLink(filter) || contain_leaked_vars(filter))
		return NULL;
	columns = list_union(NIL, pull_var_clause(filter, 0));
	foreach(cell, atom->fields)
	{
		const Field *key = lfirst(cell);

		if (list_length(columns) == 1 && equal(linitial(columns), key->expr) &&
			value_type_is_exact(&cq_variable(cq, key->variable)->type))
			return key;
	}
	return NULL;
}

static void
spread_filter(ConjunctiveQuery *cq, const Field *from, Node *filter)
{
	for (int i = 0; i < cq->natoms + cq->nnegated; i++)
	{
		Atom *atom = &cq->atoms[i];
		ListCell *cell;

		foreach(cell, atom->fields)
		{
			const Field *to = lfirst(cell);

			if (to->variable == from->variable && field_rejects_null(to) &&
				IsA(to->expr, Var) &&
				exprType((Node *) to->expr) == exprType((Node *) from->expr))
				atom->filters = list_append_unique(
					atom->filters, replace_columns(filter, to->expr));
		}
	}
}

/*
 * With a.k = b.k and a.k = 7, read only the rows of b that have b.k = 7.  The
 * filters of a nullable atom say nothing of the rows that it leaves unmatched.
 */
void
keys_spread_filters(ConjunctiveQuery *cq)
{
	for (int i = 0; i < cq->natoms && cq->atoms[i].side == 0; i++)
	{
		ListCell *cell;

		foreach(cell, list_copy(cq->atoms[i].filters))
		{
			const Field *key = filtered_key(cq, &cq->atoms[i], lfirst(cell));

			CHECK_FOR_INTERRUPTS();
			if (key != NULL)
				spread_filter(cq, key, lfirst(cell));
		}
	}
}

/* The variable of a field that numbers this expression so, or NONE. */
int
keys_find_variable(const ConjunctiveQuery *cq, int atom, Expr *expr,
				   const ValueType *type)
{
	ListCell *cell;

	expr = without_relabeling(expr);
	foreach(cell, cq->atoms[atom].fields)
	{
		const Field *field = lfirst(cell);
		const Variable *variable = cq_variable(cq, field->variable);

		if (field->role != FIELD_MATCH_KEY && equal(field->expr, expr) &&
			!variable->is_as_stored &&
			have_same_equality(&variable->type, type))
			return field->variable;
	}
	return NONE;
}
