/*
 * elem.c
 *		The paper's V_elem: a row covers its values, whichever column has them.
 *
 * Columns that have a common_type() form a family.  Their values are cast to
 * that type, and share a lexicon.  Values that are equal, or distinct, within
 * a column stay so, which gives equal rows equal balls.
 *
 * A value that the family's type cannot hold, such as a date in the year 300000
 * beside timestamps, is a misfit.  Misfits of one type have a family of their
 * own.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"

#include "core/sum.h"
#include "core/types/common_type.h"
#include "core/types/conversion.h"
#include "core/types/input.h"
#include "measure/kinds/kinds.h"
#include "measure/term/unread.h"

#define NO_FAMILY (-1)

typedef bool (*MisfitTest)(Datum value);

/* How a column's values get into their family. */
typedef struct Member
{
	Oid type;
	int family;
	Conversion conversion;
	bool is_float_as_numeric;
	bool is_oid_as_bigint; /* ahead of the conversion */
	int late_dates;		   /* the family for misfits, or NO_FAMILY */
	int skipped_times;	   /* the same, for a local time among timestamptz */
} Member;

typedef struct BoundElem
{
	BoundLexicons families;
	MisfitTest *misfit_tests; /* by family; NULL for an ordinary one */
	Member *members;		  /* for each of the term's columns */
} BoundElem;

static bool
is_late_date(Datum date)
{
	int overflow;

	(void) date2timestamp_opt_overflow(DatumGetDateADT(date), &overflow);
	return overflow != 0;
}

static bool
has_late_date(Datum dates)
{
	ArrayIterator iterator =
		array_create_iterator(DatumGetArrayTypeP(dates), 0, NULL);
	bool found = false;
	Datum date;
	bool isnull;

	while (!found && array_iterate(iterator, &date, &isnull))
		found = !isnull && is_late_date(date);
	array_free_iterator(iterator);
	return found;
}

/* The cast would take a time that the clocks skip for the one an hour later. */
static bool
find_instant(Datum local, Datum *instant)
{
	int overflow;

	*instant = TimestampTzGetDatum(timestamp2timestamptz_opt_overflow(
		DatumGetTimestamp(local), &overflow));
	return overflow == 0 &&
		   DatumGetTimestamp(DirectFunctionCall1(
			   timestamptz_timestamp, *instant)) == DatumGetTimestamp(local);
}

static bool
is_skipped_time(Datum local)
{
	Datum instant;

	return !find_instant(local, &instant);
}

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

static int
misfit_family(BoundElem *elem, Oid type, MisfitTest test, Arena *arena)
{
	for (int i = 0; i < elem->families.nlexicons; i++)
	{
		if (elem->misfit_tests[i] == test)
			return i;
	}
	elem->misfit_tests[elem->families.nlexicons] = test;
	return found_family(&elem->families, type, InvalidOid, arena);
}

/* Call this once every column has joined its family. */
static void
bind_member(BoundElem *elem, Member *member, const ValueType *type,
			Arena *arena)
{
	Oid from = type->oid;
	Oid to = elem->families.lexicons[member->family].type.oid;

	member->type = from;
	member->late_dates = member->skipped_times = NO_FAMILY;
	if (to == NUMERICOID && (from == FLOAT4OID || from == FLOAT8OID))
	{
		member->is_float_as_numeric = true;
		return;
	}

	if ((to == INT8OID || to == NUMERICOID) && from != INT4OID &&
		IsBinaryCoercible(from, OIDOID))
	{
		member->is_oid_as_bigint = true;
		from = INT8OID;
	}
	if (from == DATEOID && to != from)
		member->late_dates = misfit_family(elem, from, is_late_date, arena);
	if (from == DATEARRAYOID && to != from)
		member->late_dates = misfit_family(elem, from, has_late_date, arena);
	if (to == TIMESTAMPTZOID && (from == DATEOID || from == TIMESTAMPOID))
	{
		to = TIMESTAMPOID;
		member->skipped_times = misfit_family(elem, to, is_skipped_time, arena);
	}

	/* Casts need not be transitive: such a column stays by itself. */
	if (!conversion_init(&member->conversion, from, to, -1, COERCION_IMPLICIT))
		member->family =
			found_family(&elem->families, type->oid, type->collation, arena);
}

/* A key counts in every family that can read it, and must count in one. */
static void
weigh_value(BoundElem *elem, const char *key, double weight)
{
	bool counted = false;

	for (int i = 0; i < elem->families.nlexicons; i++)
	{
		Lexicon *family = &elem->families.lexicons[i];
		MisfitTest is_misfit = elem->misfit_tests[i];
		Datum value;

		if (try_input(family->type.oid, key, &value) &&
			(is_misfit == NULL || is_misfit(value)))
		{
			lexicon_weigh(family, value, key, weight);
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
	int max_families;

	bind_columns(term, spec, columns, NULL);

	/* A column founds at most one family, and two for misfits. */
	max_families = 3 * term->ncolumns;
	families->lexicons = arena_array(arena, Lexicon, max_families);
	elem->misfit_tests = arena_array0(arena, MisfitTest, max_families);
	elem->members = arena_array0(arena, Member, term->ncolumns);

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
			weigh_value(elem, weight.key, json_as_number(&weight.value));
	}
	return term;
}

static void
append_value(ValueCoverage *values, const Member *member, Datum value)
{
	const BoundElem *elem = (const BoundElem *) values->coverage.term.bound;
	bool isnull = false;
	Datum instant;

	if (member->late_dates != NO_FAMILY &&
		elem->misfit_tests[member->late_dates](value))
	{
		value_coverage_append(values, member->late_dates, value);
		return;
	}

	if (member->is_oid_as_bigint)
		value = Int64GetDatum(DatumGetObjectId(value));
	value = member->is_float_as_numeric
				? float_to_numeric(member->type, value)
				: conversion_apply(&member->conversion, value, &isnull);

	if (member->skipped_times == NO_FAMILY)
		value_coverage_append(values, member->family, value);
	else if (find_instant(value, &instant))
		value_coverage_append(values, member->family, instant);
	else
		value_coverage_append(values, member->skipped_times, value);
}

static void
elem_add(Term *term, const Row *row)
{
	const BoundElem *elem = (const BoundElem *) term->bound;
	ValueCoverage *values = (ValueCoverage *) term;

	for (int i = 0; i < term->bound->ncolumns; i++)
	{
		int column = term->bound->columns[i];

		if (!row->nulls[column])
			append_value(values, &elem->members[i], row->values[column]);
	}
	coverage_end_ball_with_repeats(&values->coverage);
}

static double
elem_unread_gain(Term *term, Unread *unread)
{
	const BoundElem *elem = (const BoundElem *) term->bound;
	ValueCoverage *values = (ValueCoverage *) term;
	Sum gain = {0};

	for (int i = 0; i < term->bound->ncolumns; i++)
	{
		const Member *member = &elem->members[i];
		int families[] = {member->family, member->late_dates,
						  member->skipped_times};
		double ceiling = 0;

		if (member->type == elem->families.lexicons[member->family].type.oid)
		{
			sum_add(&gain, column_ceiling(values, member->family,
										  term->bound->columns[i], unread));
			continue;
		}
		for (Size f = 0; f < lengthof(families); f++)
		{
			if (families[f] != NO_FAMILY)
				ceiling = fmax(ceiling, lexicon_ceiling(values, families[f]));
		}
		sum_add(&gain, ceiling);
	}
	return sum_value(&gain);
}

static Term *
elem_create(const BoundTerm *bound, Arena *arena)
{
	static const TermOps ops = {.add = elem_add, COVERAGE_OPS};

	return value_coverage_create(&ops, bound, arena);
}

const Kind elem_kind = {
	.name = "elem",
	.takes = TAKES_COLUMNS | TAKES_WEIGHTS | TAKES_DECAY,
	.form = FORM_DISCRETE,
	.division = DIVIDES_WITH_OVERLAP,
	.has_thing_per_value = true,
	.bind = elem_bind,
	.create = elem_create,
	.unread_gain = elem_unread_gain,
};
