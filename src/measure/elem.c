/*
 * elem.c
 *		The paper's V_elem: a row covers its values, whichever column has them.
 *
 * Columns that have a common_type() form a family.  Their values are cast to
 * that type, and share a lexicon.  Values that are equal, or distinct, within
 * a column stay so, which gives equal rows equal balls.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"

#include "core/common_type.h"
#include "core/compat.h"
#include "core/conversion.h"
#include "measure/lexicon.h"

/* How a column's values get into their family. */
typedef struct Member
{
	Oid type;
	int family;
	Conversion conversion;
	bool is_float_as_numeric;
	bool is_local_time; /* in a family of timestamptz */
} Member;

typedef struct BoundElem
{
	BoundLexicons families;
	Member *members;   /* for each of the term's columns */
	int skipped_times; /* the family of local times that name no instant */
} BoundElem;

static int
found_family(BoundLexicons *families, Oid type, Oid collation, Arena *arena)
{
	lexicon_init(&families->lexicons[families->nlexicons], type, collation,
				 arena);
	return families->nlexicons++;
}

/* The family that a column of this type joins, perhaps as its first member. */
static int
join_family(BoundLexicons *families, const ValueType *type, Arena *arena)
{
	for (int i = 0; i < families->nlexicons; i++)
	{
		Lexicon *family = &families->lexicons[i];
		Oid united = common_type(family->type.oid, type->oid);
		Oid collation = family->type.collation;

		if (OidIsValid(united) && collations_agree(collation, type->collation))
		{
			lexicon_init(family, united, collation, arena);
			return i;
		}
	}
	return found_family(families, type->oid, type->collation, arena);
}

/* Call this once every column has joined its family. */
static void
bind_member(BoundElem *elem, Member *member, const ValueType *type,
			Arena *arena)
{
	Oid united = elem->families.lexicons[member->family].type.oid;

	member->type = type->oid;
	if (united == NUMERICOID &&
		(type->oid == FLOAT4OID || type->oid == FLOAT8OID))
		member->is_float_as_numeric = true;
	else if (united == TIMESTAMPTZOID &&
			 (type->oid == DATEOID || type->oid == TIMESTAMPOID))
	{
		member->is_local_time = true;
		conversion_init(&member->conversion, type->oid, TIMESTAMPOID, -1,
						COERCION_IMPLICIT);
		if (elem->skipped_times < 0)
			elem->skipped_times =
				found_family(&elem->families, TIMESTAMPOID, InvalidOid, arena);
	}
	else if (!conversion_init(&member->conversion, type->oid, united, -1,
							  COERCION_IMPLICIT))
	{
		/* Casts need not be transitive: such a column stays by itself. */
		member->family =
			found_family(&elem->families, type->oid, type->collation, arena);
	}
}

/* A key counts in every family that can read it, and must count in one. */
static void
weigh_value(BoundLexicons *families, const char *key, double weight)
{
	bool counted = false;

	for (int i = 0; i < families->nlexicons; i++)
	{
		Datum value;

		if (compat_try_input(families->lexicons[i].type.oid, key, &value))
		{
			lexicon_weigh(&families->lexicons[i], value, key, weight);
			counted = true;
		}
	}
	if (!counted)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
			errmsg(
				"key \"%s\" of the weights is not a value of any column's type",
				key),
			errhint(
				"The weights of elem belong to values; those of pos, to columns."));
}

static BoundTerm *
elem_bind(const TermSpec *spec, const Columns *columns, List *tables,
		  Arena *arena)
{
	BoundElem *elem = arena_new(arena, BoundElem);
	BoundLexicons *families = &elem->families;
	BoundTerm *term = &families->term;

	bind_columns(term, spec, columns, NULL);
	families->lexicons = arena_array(arena, Lexicon, term->ncolumns);
	elem->members = arena_array0(arena, Member, term->ncolumns);
	elem->skipped_times = -1;

	for (int i = 0; i < term->ncolumns; i++)
		elem->members[i].family =
			join_family(families, &columns->types[term->columns[i]], arena);
	for (int i = 0; i < term->ncolumns; i++)
		bind_member(elem, &elem->members[i], &columns->types[term->columns[i]],
					arena);

	if (spec->weights != NULL)
	{
		JsonbValue weights = json_root(spec->weights);

		for (JsonCursor weight = json_open(&weights); json_next(&weight);)
			weigh_value(families, weight.key, json_as_number(&weight.value));
	}
	return term;
}

/* The cast would take a time that the clocks skip for the one an hour later. */
static void
append_local_time(ValueCoverage *values, int family, Datum local)
{
	const BoundElem *elem = (const BoundElem *) values->coverage.term.bound;
	Datum instant = DirectFunctionCall1(timestamp_timestamptz, local);
	Datum shown = DirectFunctionCall1(timestamptz_timestamp, instant);

	if (DatumGetTimestamp(shown) == DatumGetTimestamp(local))
		value_coverage_append(values, family, instant);
	else
		value_coverage_append(values, elem->skipped_times, local);
}

static void
elem_add(Term *term, const Row *row)
{
	const BoundElem *elem = (const BoundElem *) term->bound;
	ValueCoverage *values = (ValueCoverage *) term;

	for (int i = 0; i < term->bound->ncolumns; i++)
	{
		const Member *member = &elem->members[i];
		int column = term->bound->columns[i];
		bool isnull = row->nulls[column];
		Datum value = row->values[column];

		if (isnull)
			continue;
		value = member->is_float_as_numeric
					? float_to_numeric(member->type, value)
					: conversion_apply(&member->conversion, value, &isnull);
		if (member->is_local_time)
			append_local_time(values, member->family, value);
		else
			value_coverage_append(values, member->family, value);
	}
	coverage_end_ball_with_repeats(&values->coverage);
}

static Term *
elem_create(const BoundTerm *bound, Arena *arena)
{
	static const TermOps ops = COVERAGE_OPS(elem_add);

	return value_coverage_create(&ops, bound, arena);
}

const Kind elem_kind = {
	.name = "elem",
	.takes = TAKES_COLUMNS | TAKES_WEIGHTS | TAKES_DECAY,
	.division = DIVIDES_WITH_OVERLAP,
	.bind = elem_bind,
	.create = elem_create,
};
