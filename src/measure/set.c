/*
 * set.c
 *		A row covers the (column, member) pairs of its set-valued columns.
 *
 * This is maximum coverage, and the paper's multi-attribute model.  A set is
 * an array of any shape, a JSON array, or the lexemes of a tsvector.
 */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "tsearch/ts_type.h"
#include "utils/array.h"
#include "utils/arrayaccess.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "core/compat.h"
#include "measure/lexicon.h"

typedef struct BoundSet
{
	BoundLexicons members;
	const Columns *columns;
} BoundSet;

/* InvalidOid for a type that is not a set. */
static Oid
member_type(const ValueType *type)
{
	if (type->oid == JSONOID || type->oid == JSONBOID)
		return JSONBOID;
	return type->oid == TSVECTOROID ? TEXTOID : get_element_type(type->oid);
}

static bool
is_set(const ValueType *type)
{
	return OidIsValid(member_type(type));
}

/* In a JSON array, the key "1" stands for the string and for the number. */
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
	if (compat_try_input(JSONBOID, key, &parsed))
		lexicon_try_weigh(lexicon, parsed, weight);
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

static void
add_array(ValueCoverage *values, int lexicon, Datum set)
{
	const TypeCacheEntry *member = values->dictionaries[lexicon].type->cache;
	AnyArrayType *array = DatumGetAnyArrayP(set);
	int count = ArrayGetNItems(AARR_NDIM(array), AARR_DIMS(array));
	array_iter iterator;

	array_iter_setup(&iterator, array);
	for (int i = 0; i < count; i++)
	{
		bool isnull;
		Datum value = array_iter_next(&iterator, &isnull, i, member->typlen,
									  member->typbyval, member->typalign);

		CHECK_FOR_INTERRUPTS();
		if (!isnull)
			value_coverage_append(values, lexicon, value);
	}
}

static void
add_json_array(ValueCoverage *values, int lexicon, Jsonb *set,
			   const char *column)
{
	JsonbValue root = json_root(set);

	if (root.type == jbvNull)
		return;
	if (!json_is_array(&root))
		json_reject(
			&root, psprintf("a set in column \"%s\"", column), "a JSON array",
			"Select an array out of the value, or name other columns in vol_set().");

	for (JsonCursor member = json_open(&root); json_next(&member);)
	{
		if (member.value.type != jbvNull)
			value_coverage_append(
				values, lexicon,
				JsonbPGetDatum(JsonbValueToJsonb(&member.value)));
	}
}

static void
add_lexemes(ValueCoverage *values, int lexicon, TSVector set)
{
	for (int i = 0; i < set->size; i++)
	{
		const WordEntry *word = &ARRPTR(set)[i];

		value_coverage_append(values, lexicon,
							  PointerGetDatum(cstring_to_text_with_len(
								  STRPTR(set) + word->pos, word->len)));
	}
}

static void
set_add(Term *term, const Row *row)
{
	const Columns *columns = ((const BoundSet *) term->bound)->columns;
	ValueCoverage *values = (ValueCoverage *) term;

	for (int i = 0; i < term->bound->ncolumns; i++)
	{
		int column = term->bound->columns[i];
		Datum set = row->values[column];

		if (row->nulls[column])
			continue;
		switch (columns->types[column].oid)
		{
			case JSONOID:
				add_json_array(values, i, json_parse(TextDatumGetCString(set)),
							   column_name(columns, column));
				break;
			case JSONBOID:
				add_json_array(values, i, DatumGetJsonbP(set),
							   column_name(columns, column));
				break;
			case TSVECTOROID:
				add_lexemes(values, i, DatumGetTSVector(set));
				break;
			default:
				add_array(values, i, set);
				break;
		}
	}
	coverage_end_ball_with_repeats(&values->coverage);
}

static Term *
set_create(const BoundTerm *bound, Arena *arena)
{
	static const TermOps ops = COVERAGE_OPS(set_add);

	return value_coverage_create(&ops, bound, arena);
}

const Kind set_kind = {
	.name = "set",
	.takes = TAKES_COLUMNS | TAKES_WEIGHTS | TAKES_VALUE_WEIGHTS | TAKES_DECAY,
	.division = DIVIDES_DISJOINTLY,
	.bind = set_bind,
	.create = set_create,
};
