/*
 * set.c
 *		A row covers the (column, member) pairs of its set-valued columns.
 *
 * This is maximum coverage, and the paper's multi-attribute model.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "utils/builtins.h"

#include "core/sum.h"
#include "core/types/input.h"
#include "core/types/members.h"
#include "measure/kinds/kinds.h"
#include "measure/term/unread.h"

typedef struct BoundSet
{
	BoundLexicons members;
	const Columns *columns;
} BoundSet;

static bool
is_set(const ValueType *type)
{
	return OidIsValid(member_type(type));
}

/*
 * In a JSON array, the key 1 stands for the number, and for the string unless
 * that has a key of its own, "1" with its quotes.  jsonb puts that one later,
 * since it is longer.
 */
static void
read_member_key(Lexicon *lexicon, const char *key, double weight)
{
	JsonbValue string = json_string(key);
	Datum parsed;

	if (lexicon->type.oid != JSONBOID)
	{
		lexicon_read_key(lexicon, key, weight);
		return;
	}
	lexicon_try_weigh(lexicon, JsonbPGetDatum(JsonbValueToJsonb(&string)),
					  weight);
	if (try_input(JSONBOID, key, &parsed))
		lexicon_reweigh(lexicon, parsed, weight);
}

static BoundTerm *
set_bind(const TermSpec *spec, const Columns *columns, List *tables,
		 Arena *arena)
{
	BoundSet *set = arena_new(arena, BoundSet);
	BoundTerm *term = &set->members.term;

	set->columns = columns;
	bind_columns(term, spec, columns, is_set);
	if (term->ncolumns == 0)
		ereport(
			ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("a set assignment needs an array, JSON or tsvector column"),
			errhint("The columns are: %s.", columns_list(columns)));

	set->members.nlexicons = term->ncolumns;
	set->members.lexicons = arena_array(arena, Lexicon, term->ncolumns);
	for (int i = 0; i < term->ncolumns; i++)
	{
		const ValueType *type = &columns->types[term->columns[i]];

		if (!is_set(type))
			ereport(
				ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("column \"%s\" of type %s is not a set",
					   column_name(columns, term->columns[i]),
					   format_type_be(type->oid)),
				errhint(
					"A set is an array, a JSON array or a tsvector. Use pos for single values."));
		lexicon_init(&set->members.lexicons[i], member_type(type),
					 type->collation, arena);
	}
	bind_column_weights(&set->members, columns, read_member_key);
	return term;
}

typedef struct Destination
{
	ValueCoverage *values;
	int lexicon;
} Destination;

static void
append_member(void *arg, Datum member)
{
	const Destination *to = arg;

	value_coverage_append(to->values, to->lexicon, member);
}

static void
reject_json(const Columns *columns, int column, Datum value)
{
	JsonbValue root =
		json_root(json_of_value(value, columns->types[column].oid));

	json_reject(
		&root, psprintf("a set in column \"%s\"", column_name(columns, column)),
		"a JSON array",
		"Select an array out of the value, or name other columns in vol_set().");
}

static void
set_add(Term *term, const Row *row)
{
	const Columns *columns = ((const BoundSet *) term->bound)->columns;
	ValueCoverage *values = (ValueCoverage *) term;

	for (int i = 0; i < term->bound->ncolumns; i++)
	{
		int column = term->bound->columns[i];

		if (!row->nulls[column] &&
			!visit_members(&columns->types[column],
						   values->dictionaries[i].type, row->values[column],
						   append_member, &(Destination){values, i}))
			reject_json(columns, column, row->values[column]);
	}
	coverage_end_ball_with_repeats(&values->coverage);
}

static double
set_unread_gain(Term *term, Unread *unread)
{
	Sum gain = {0};

	for (int i = 0; i < term->bound->ncolumns; i++)
	{
		double members = unread->most_members(unread, term->bound->columns[i]);
		double each = lexicon_ceiling((ValueCoverage *) term, i);

		if (each == 0)
			continue;
		if (isinf(members))
			return INFINITY;

		/* The product exactly, as the sum of that many gains would be. */
		sum_add(&gain, members * each);
		sum_add(&gain, fma(members, each, -(members * each)));
	}
	return sum_value(&gain);
}

static Term *
set_create(const BoundTerm *bound, Arena *arena)
{
	static const TermOps ops = {.add = set_add, COVERAGE_OPS};

	return value_coverage_create(&ops, bound, arena);
}

const Kind set_kind = {
	.name = "set",
	.takes = TAKES_COLUMNS | TAKES_WEIGHTS | TAKES_VALUE_WEIGHTS | TAKES_DECAY,
	.form = FORM_DISCRETE,
	.division = DIVIDES_DISJOINTLY,
	.bind = set_bind,
	.create = set_create,
	.unread_gain = set_unread_gain,
};
