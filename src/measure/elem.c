/*
 * elem.c
 *		The paper's V_elem: a row covers its values, whichever column has them.
 *
 * Columns whose types UNION could unite form a family.  Their values are cast
 * to the type that UNION would choose, and share a lexicon.
 */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "core/compat.h"
#include "core/conversion.h"
#include "measure/lexicon.h"

typedef struct BoundElem
{
	BoundLexicons families;
	int *family_of; /* for each of the term's columns */
	Conversion *conversions;
} BoundElem;

static bool
casts_implicitly(Oid from, Oid to)
{
	return from == to || (from != RECORDOID && to != RECORDOID &&
						  can_coerce_type(1, &from, &to, COERCION_IMPLICIT));
}

/* The type of a UNION of the two, or InvalidOid. */
static Oid
united_type(Oid a, Oid b)
{
	List *values = list_make2(makeNullConst(a, -1, InvalidOid),
							  makeNullConst(b, -1, InvalidOid));
	Oid united = select_common_type(NULL, values, NULL, NULL);

	return OidIsValid(united) && casts_implicitly(a, united) &&
				   casts_implicitly(b, united)
			   ? united
			   : InvalidOid;
}

static bool
is_loose(Oid collation)
{
	return OidIsValid(collation) && !get_collation_isdeterministic(collation);
}

/*
 * Deterministic collations all agree on equality.  As in UNION, the default
 * collation yields to another, and two others that disagree do not unite.
 */
static bool
unite_collations(Oid *family, Oid column)
{
	if (!OidIsValid(*family) || *family == DEFAULT_COLLATION_OID)
		*family = column;
	else if (column != *family && column != DEFAULT_COLLATION_OID)
		return !is_loose(*family) && !is_loose(column);
	return true;
}

/* The family that a column of this type joins, perhaps as its first member. */
static int
join_family(BoundLexicons *families, const ValueType *type, Arena *arena)
{
	for (int i = 0; i < families->nlexicons; i++)
	{
		Lexicon *family = &families->lexicons[i];
		Oid united = united_type(family->type.oid, type->oid);
		Oid collation = family->type.collation;

		if (OidIsValid(united) && unite_collations(&collation, type->collation))
		{
			lexicon_init(family, united, collation, arena);
			return i;
		}
	}
	lexicon_init(&families->lexicons[families->nlexicons], type->oid,
				 type->collation, arena);
	return families->nlexicons++;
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
	elem->family_of = arena_array(arena, int, term->ncolumns);
	elem->conversions = arena_array(arena, Conversion, term->ncolumns);

	for (int i = 0; i < term->ncolumns; i++)
		elem->family_of[i] =
			join_family(families, &columns->types[term->columns[i]], arena);

	for (int i = 0; i < term->ncolumns; i++)
	{
		const ValueType *type = &columns->types[term->columns[i]];
		Oid united = families->lexicons[elem->family_of[i]].type.oid;

		/* Casts need not be transitive: such a column stays by itself. */
		if (!conversion_init(&elem->conversions[i], type->oid, united, -1,
							 COERCION_IMPLICIT))
		{
			elem->family_of[i] = families->nlexicons++;
			lexicon_init(&families->lexicons[elem->family_of[i]], type->oid,
						 type->collation, arena);
		}
	}

	if (spec->weights != NULL)
	{
		JsonbValue weights = json_root(spec->weights);

		for (JsonCursor weight = json_open(&weights); json_next(&weight);)
			weigh_value(families, weight.key, json_as_number(&weight.value));
	}
	return term;
}

static void
elem_add(Term *term, const Row *row)
{
	const BoundElem *elem = (const BoundElem *) term->bound;
	ValueCoverage *values = (ValueCoverage *) term;

	for (int i = 0; i < term->bound->ncolumns; i++)
	{
		int column = term->bound->columns[i];
		bool isnull = row->nulls[column];
		Datum value;

		if (isnull)
			continue;
		value = conversion_apply(&elem->conversions[i], row->values[column],
								 &isnull);
		if (!isnull)
			value_coverage_append(values, elem->family_of[i], value);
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
