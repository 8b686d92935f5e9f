/*
 * possible.c
 *		The values that a column of the query can have at all.
 *
 * The type, the conditions, the expression and the table each may give a list
 * that has all the column's values, and perhaps others.  A value is possible
 * only if it is in every such list.  The lists are dictionaries of the column's
 * type here, and NULL stands for "unknown, or too many".
 */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_enum.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/catcache.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/syscache.h"

#include "core/compat.h"
#include "core/types/number_type.h"
#include "query/facts/constraints.h"
#include "query/facts/monotone.h"
#include "query/facts/possible.h"
#include "query/facts/skip_scan.h"
#include "query/snapshot.h"

/* Each partition takes a skip scan of its own. */
#define MAX_TABLES 64

typedef struct Inquiry
{
	Outline *outline;
	const ValueType *type;
	uint32 limit;
	Arena *arena;
} Inquiry;

static Dictionary *
no_values(const Inquiry *inquiry)
{
	Dictionary *values = palloc(sizeof(Dictionary));

	dictionary_init(values, inquiry->type, inquiry->arena);
	return values;
}

static Dictionary *
unite(const Inquiry *inquiry, Dictionary *a, Dictionary *b)
{
	if (a == NULL || b == NULL)
		return NULL;
	for (uint32 i = 0; i < b->count; i++)
		dictionary_intern(a, b->values[i]);
	return a->count <= inquiry->limit ? a : NULL;
}

static Dictionary *
intersect(const Inquiry *inquiry, Dictionary *a, Dictionary *b)
{
	Dictionary *both;

	if (a == NULL || b == NULL)
		return a != NULL ? a : b;
	both = no_values(inquiry);
	for (uint32 i = 0; i < a->count; i++)
	{
		if (dictionary_find(b, a->values[i]) != NO_ID)
			dictionary_intern(both, a->values[i]);
	}
	return both;
}

static Dictionary *
values_of_type(const Inquiry *inquiry)
{
	Dictionary *values = NULL;

	if (inquiry->type->oid == BOOLOID)
	{
		values = no_values(inquiry);
		dictionary_intern(values, BoolGetDatum(false));
		dictionary_intern(values, BoolGetDatum(true));
	}
	else if (inquiry->type->cache->typtype == TYPTYPE_ENUM)
	{
		CatCList *labels = SearchSysCacheList1(
			ENUMTYPOIDNAME, ObjectIdGetDatum(inquiry->type->oid));

		values = no_values(inquiry);
		for (int i = 0; i < labels->n_members; i++)
		{
			Form_pg_enum label =
				(Form_pg_enum) GETSTRUCT(&labels->members[i]->tuple);

			dictionary_intern(values, ObjectIdGetDatum(label->oid));
		}
		ReleaseSysCacheList(labels);
	}
	return values;
}

/* Is it the column's own "=", or for integers that with one of another size? */
static bool
is_equality(const Inquiry *inquiry, Oid opno, Oid collation)
{
	const ValueType *type = inquiry->type;

	if (is_integer_type(type->oid))
		return get_op_opfamily_strategy(opno, type->cache->btree_opf) ==
			   BTEqualStrategyNumber;
	return opno == type->cache->eq_opr &&
		   collations_agree(collation, type->collation);
}

/* An integer that does not fit the column wraps round, and is one too many. */
static void
add_constant(Dictionary *values, Datum value, int16 length)
{
	if (is_integer_type(values->type->oid))
	{
		int64 integer = value_type_word(&(ValueType){.len = length}, value);

		value = values->type->oid == INT2OID   ? Int16GetDatum((int16) integer)
				: values->type->oid == INT4OID ? Int32GetDatum((int32) integer)
											   : Int64GetDatum(integer);
	}
	dictionary_intern(values, value);
}

static Dictionary *
only_value(const Inquiry *inquiry, Datum value, int16 length)
{
	Dictionary *values = no_values(inquiry);

	add_constant(values, value, length);
	return values;
}

/* A comparison with NULL is never false, so it rules nothing out. */
static const Const *
as_constant(Node *expr)
{
	expr = strip_relabeling(expr);
	return IsA(expr, Const) && !((Const *) expr)->constisnull ? (Const *) expr
															  : NULL;
}

static bool
is_same(Node *a, Node *b)
{
	return equal(strip_relabeling(a), strip_relabeling(b));
}

/* expr = constant, either way round */
static Dictionary *
allowed_by_operator(const Inquiry *inquiry, Node *expr, const OpExpr *test)
{
	const Const *constant = NULL;

	if (list_length(test->args) != 2)
		return NULL;
	if (is_same(linitial(test->args), expr))
		constant = as_constant(lsecond(test->args));
	else if (is_same(lsecond(test->args), expr))
		constant = as_constant(linitial(test->args));

	if (constant == NULL ||
		!is_equality(inquiry, test->opno, test->inputcollid))
		return NULL;
	return only_value(inquiry, constant->constvalue,
					  (int16) constant->constlen);
}

/* expr IN (constants) */
static Dictionary *
allowed_by_list(const Inquiry *inquiry, Node *expr,
				const ScalarArrayOpExpr *test)
{
	const Const *list = as_constant(lsecond(test->args));
	Dictionary *values;
	ArrayType *array;
	ArrayIterator iterator;
	int16 length;
	Datum value;
	bool isnull;

	if (!test->useOr || list == NULL || !is_same(linitial(test->args), expr) ||
		!is_equality(inquiry, test->opno, test->inputcollid))
		return NULL;

	array = DatumGetArrayTypeP(list->constvalue);
	length = get_typlen(ARR_ELEMTYPE(array));
	values = no_values(inquiry);
	iterator = array_create_iterator(array, 0, NULL);
	while (array_iterate(iterator, &value, &isnull))
	{
		if (isnull || values->count > inquiry->limit)
			return NULL;
		add_constant(values, value, length);
	}
	return values;
}

/* The values of "expr" for which a condition may be other than false. */
static Dictionary *
allowed_by(const Inquiry *inquiry, Node *expr, Node *condition)
{
	Dictionary *values = NULL;
	ListCell *cell;

	check_stack_depth();
	if (is_andclause(condition))
	{
		foreach(cell, ((BoolExpr *) condition)->args)
			values = intersect(inquiry, values,
							   allowed_by(inquiry, expr, lfirst(cell)));
	}
	else if (is_orclause(condition))
	{
		values = no_values(inquiry);
		foreach(cell, ((BoolExpr *) condition)->args)
		{
			if (values != NULL)
				values = unite(inquiry, values,
							   allowed_by(inquiry, expr, lfirst(cell)));
		}
	}
	else if (inquiry->type->oid == BOOLOID && is_same(condition, expr))
		values = only_value(inquiry, BoolGetDatum(true), sizeof(bool));
	else if (inquiry->type->oid == BOOLOID && is_notclause(condition) &&
			 is_same((Node *) get_notclausearg(condition), expr))
		values = only_value(inquiry, BoolGetDatum(false), sizeof(bool));
	else if (IsA(condition, OpExpr))
		values = allowed_by_operator(inquiry, expr, (OpExpr *) condition);
	else if (IsA(condition, ScalarArrayOpExpr))
		values =
			allowed_by_list(inquiry, expr, (ScalarArrayOpExpr *) condition);
	else if (IsA(condition, NullTest))
	{
		const NullTest *test = (NullTest *) condition;

		if (test->nulltesttype == IS_NULL && !test->argisrow &&
			is_same((Node *) test->arg, expr))
			values = no_values(inquiry);
	}
	return values;
}

static bool
may_read_all_of(const ReferencedColumn *key)
{
	return compat_may_use_schema(get_rel_namespace(key->table)) &&
		   (compat_may_read_table(key->table) ||
			pg_attribute_aclcheck(key->table, key->column, GetUserId(),
								  ACL_SELECT) == ACLCHECK_OK) &&
		   check_enable_rls(key->table, InvalidOid, true) != RLS_ENABLED;
}

static Oid
column_collation(Oid table, AttrNumber column)
{
	Oid type;
	int32 typmod;
	Oid collation;

	get_atttypetypmodcoll(table, column, &type, &typmod, &collation);
	return collation;
}

/*
 * The plain query would not lock the referenced table, so we neither wait for
 * that lock nor keep it.  The table cannot be dropped while we hold the other.
 */
static Dictionary *
values_of_key(const Inquiry *inquiry, const ReferencedColumn *key)
{
	Dictionary *values = no_values(inquiry);

	if (key->equality != inquiry->type->cache->eq_opr ||
		!ConditionalLockRelationOid(key->table, AccessShareLock))
		return NULL;
	if (!may_read_all_of(key) ||
		!collations_agree(column_collation(key->table, key->column),
						  inquiry->type->collation) ||
		snapshot_predates_tables(list_make1_oid(key->table)) ||
		!skip_scan(key->table, key->column, inquiry->limit, values))
		values = NULL;
	UnlockRelationOid(key->table, AccessShareLock);
	return values;
}

static Dictionary *
values_in_table(const Inquiry *inquiry, Oid table, const char *name)
{
	AttrNumber column = get_attnum(table, name);
	Dictionary *values = no_values(inquiry);
	ListCell *cell;

	if (get_rel_relkind(table) == RELKIND_PARTITIONED_TABLE ||
		skip_scan(table, column, inquiry->limit, values))
		return values;
	if (values->count > inquiry->limit ||
		!collations_agree(column_collation(table, column),
						  inquiry->type->collation))
		return NULL;

	foreach(cell, trusted_references(table, column))
	{
		values = values_of_key(inquiry, lfirst(cell));
		if (values != NULL)
			return values;
	}
	return NULL;
}

static Dictionary *values_of(const Inquiry *inquiry, Node *expr);

/* Of an expression that is always one of these. */
static Dictionary *
values_of_any(const Inquiry *inquiry, const List *choices)
{
	Dictionary *values = no_values(inquiry);
	ListCell *cell;

	foreach(cell, choices)
	{
		Node *choice = lfirst(cell);

		if (IsA(choice, CaseWhen))
			choice = (Node *) ((CaseWhen *) choice)->result;
		if (values != NULL)
			values = unite(inquiry, values, values_of(inquiry, choice));
	}
	return values;
}

/* Going by where the values come from. */
static Dictionary *
values_of_source(const Inquiry *inquiry, Node *expr)
{
	Dictionary *values = no_values(inquiry);
	TableColumn column;
	ListCell *cell;

	if (IsA(expr, Const))
	{
		if (!((Const *) expr)->constisnull)
			dictionary_intern(values, ((Const *) expr)->constvalue);
		return values;
	}
	if (IsA(expr, CoalesceExpr))
		return values_of_any(inquiry, ((CoalesceExpr *) expr)->args);
	if (IsA(expr, CaseExpr))
		return values_of_any(inquiry,
							 lappend(list_copy(((CaseExpr *) expr)->args),
									 ((CaseExpr *) expr)->defresult));

	if (!outline_table_column(inquiry->outline, expr, &column) ||
		list_length(column.tables) > MAX_TABLES)
		return NULL;
	foreach(cell, column.tables)
	{
		if (values != NULL)
			values =
				unite(inquiry, values,
					  values_in_table(inquiry, lfirst_oid(cell), column.name));
	}
	return values;
}

static Dictionary *
values_of(const Inquiry *inquiry, Node *expr)
{
	Dictionary *values = values_of_type(inquiry);
	ListCell *cell;

	check_stack_depth();
	foreach(cell, outline_conditions(inquiry->outline))
		values =
			intersect(inquiry, values, allowed_by(inquiry, expr, lfirst(cell)));

	/* Any row uses a single value up. */
	if (values != NULL && values->count <= 1)
		return values;
	return intersect(inquiry, values,
					 values_of_source(inquiry, strip_relabeling(expr)));
}

/*
 * All values but NULL that the column has on the active snapshot, and perhaps
 * others.  Returns NULL unless at most "limit" are known to be all.  The work
 * is proportional to that limit.
 */
PossibleValues *
possible_values(Outline *outline, int column, int limit)
{
	Inquiry inquiry = {outline, &outline->query->columns->types[column],
					   (uint32) limit, arena_create()};
	const Dictionary *values =
		values_of(&inquiry, outline_column(outline, column));
	PossibleValues *possible;

	if (values == NULL || values->count > inquiry.limit)
	{
		arena_destroy(inquiry.arena);
		return NULL;
	}
	possible = palloc(sizeof(PossibleValues));
	*possible = (PossibleValues){(int) values->count, values->values};
	return possible;
}

/* The call that counts the members of a set. */
static Node *
count_of_members(Node *set, Oid type)
{
	Oid function = type == JSONBOID		 ? F_JSONB_ARRAY_LENGTH
				   : type == JSONOID	 ? F_JSON_ARRAY_LENGTH
				   : type == TSVECTOROID ? F_LENGTH_TSVECTOR
										 : F_CARDINALITY;

	return (Node *) makeFuncExpr(function, INT4OID, list_make1(set), InvalidOid,
								 exprCollation(set), COERCE_EXPLICIT_CALL);
}

/*
 * The most members that a set column has in one row, or infinity.  That is
 * known of ARRAY[a, b], and under a condition such as cardinality(tags) <= 5.
 */
double
possible_members(Outline *outline, int column)
{
	Node *set = outline_column(outline, column);
	Oid type = outline->query->columns->types[column].oid;

	if (IsA(set, ArrayExpr) && !((ArrayExpr *) set)->multidims)
		return list_length(((ArrayExpr *) set)->elements);
	return Max(formula_range(outline, count_of_members(set, type)).high, 0);
}
