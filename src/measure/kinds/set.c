/*
 * set.c
 *		A row covers the (column, member) pairs of its set-valued columns.
 *
 * This is maximum coverage, and the paper's multi-attribute model.  The members
 * of a JSON object are its (key, value) pairs, and an hstore is read as one.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"

#include "core/sum.h"
#include "core/types/conversion.h"
#include "core/types/extension_type.h"
#include "core/types/input.h"
#include "core/types/members.h"
#include "core/types/recast.h"
#include "measure/kinds/kinds.h"
#include "measure/term/unread.h"

typedef struct BoundSet
{
	BoundLexicons members;
	const Columns *columns;
	Conversion *to_json; /* by lexicon; it has no cast but for an hstore */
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

static bool
is_hstore(const ValueType *type)
{
	return is_extension_type(type->oid, "hstore", "hstore");
}

/* Name the column that is most likely to have been meant. */
static void
reject_columns(const Columns *columns)
{
	const char *hint = psprintf("The columns are: %s.", columns_list(columns));

	for (int i = columns->count - 1; i >= 0; i--)
	{
		if (TypeCategory(columns->types[i].oid) == TYPCATEGORY_STRING)
			hint = psprintf(
				"Select a set, such as %s.",
				recast_as_set(columns->types[i].oid, column_name(columns, i)));
	}
	for (int i = columns->count - 1; i >= 0; i--)
	{
		if (is_hstore(&columns->types[i]))
			hint = psprintf(
				"An hstore counts only where it is named, as in vol_set(ARRAY[%s]).",
				quote_literal_cstr(column_name(columns, i)));
	}
	ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("a set assignment needs an array, JSON or tsvector column"),
			errhint("%s", hint));
}

/* The type of the column's members. */
static Oid
bind_members(const Columns *columns, int column, Conversion *to_json)
{
	const ValueType *type = &columns->types[column];
	const char *name = column_name(columns, column);

	if (is_set(type))
		return member_type(type);
	if (!is_hstore(type) ||
		!conversion_init(to_json, type->oid, JSONBOID, -1, COERCION_EXPLICIT))
		ereport(
			ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("column \"%s\" of type %s is not a set", name,
				   format_type_be(type->oid)),
			errdetail(
				"A set is an array, a JSON array or object, an hstore or a tsvector."),
			errhint(
				"Select a set in its place, such as %s, or use vol_pos() for whole values.",
				recast_as_set(type->oid, name)));
	return JSONBOID;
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
		reject_columns(columns);

	set->to_json = arena_array0(arena, Conversion, term->ncolumns);
	set->members.nlexicons = term->ncolumns;
	set->members.lexicons = arena_array(arena, Lexicon, term->ncolumns);
	for (int i = 0; i < term->ncolumns; i++)
		lexicon_init(&set->members.lexicons[i],
					 bind_members(columns, term->columns[i], &set->to_json[i]),
					 columns->types[term->columns[i]].collation, arena);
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

/* For JSON that is not an array. */
static void
append_pairs(Destination *to, const char *column, Jsonb *json)
{
	JsonbValue root = json_root(json);

	if (!visit_pairs(json, append_member, to))
		json_reject(
			&root, psprintf("a set in column \"%s\"", column),
			"a JSON array or object",
			psprintf(
				"Select jsonb_path_query_array(%s::jsonb, '$[*]') in its place, or name other columns in vol_set().",
				quote_identifier(column)));
}

static void
set_add(Term *term, const Row *row)
{
	const BoundSet *set = (const BoundSet *) term->bound;
	ValueCoverage *values = (ValueCoverage *) term;

	for (int i = 0; i < term->bound->ncolumns; i++)
	{
		int column = term->bound->columns[i];
		const ValueType *type = &set->columns->types[column];
		Destination to = {values, i};
		Datum value = row->values[column];
		bool isnull = row->nulls[column];

		if (!isnull)
			value = conversion_apply(&set->to_json[i], value, &isnull);
		if (isnull)
			continue;
		if (set->to_json[i].cast != NULL ||
			!visit_members(type, values->dictionaries[i].type, value,
						   append_member, &to))
			append_pairs(&to, column_name(set->columns, column),
						 json_of_value(value, type->oid == JSONOID ? JSONOID
																   : JSONBOID));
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
