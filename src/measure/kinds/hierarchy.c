/*
 * hierarchy.c
 *		A row covers each prefix of its columns, up to the first NULL.
 *
 * The prefixes are the edges of a tree, so this is the paper's volume for
 * Weitzman's diversity on an ultrametric.  (Ford, Focus, red) covers Ford,
 * Ford/Focus and Ford/Focus/red.
 */
#include "postgres.h"

#include "core/lookup/key_table.h"
#include "core/sum.h"
#include "measure/kinds/kinds.h"
#include "measure/term/unread.h"

typedef struct Hierarchy
{
	Coverage coverage;
	Dictionary *levels; /* value ids, for each column */
	KeyTable prefixes;	/* (shorter prefix, value id) to thing */
} Hierarchy;

static double
hierarchy_level_weight(const Term *term, int level)
{
	return ((const BoundLexicons *) term->bound)
		->lexicons[level]
		.default_weight;
}

static void
hierarchy_add(Term *term, const Row *row)
{
	Hierarchy *hierarchy = (Hierarchy *) term;
	const int *columns = term->bound->columns;
	ThingId prefix = PREFIX_EMPTY;

	for (int i = 0; i < term->bound->ncolumns && !row->nulls[columns[i]]; i++)
	{
		uint32 edge[] = {prefix, dictionary_intern(&hierarchy->levels[i],
												   row->values[columns[i]])};

		prefix = key_table_intern(&hierarchy->prefixes, edge);
		if (prefix == hierarchy->coverage.nthings)
			coverage_new_thing(&hierarchy->coverage,
							   hierarchy_level_weight(term, i));
		coverage_append(&hierarchy->coverage, prefix);
	}
	coverage_end_ball(&hierarchy->coverage);
}

static double
hierarchy_descend(Term *term, ThingId *prefix, int level, Datum value,
				  bool isnull)
{
	Hierarchy *hierarchy = (Hierarchy *) term;

	if (isnull || *prefix == PREFIX_ENDED)
	{
		*prefix = PREFIX_ENDED;
		return 0;
	}
	if (*prefix != PREFIX_UNSEEN)
	{
		uint32 edge[] = {*prefix,
						 dictionary_find(&hierarchy->levels[level], value)};

		*prefix = key_table_find(&hierarchy->prefixes, edge);
	}
	return *prefix == PREFIX_UNSEEN ? hierarchy_level_weight(term, level)
									: hierarchy->coverage.gains[*prefix];
}

/* The most that a value of the first column can gain. */
static double
top_level_ceiling(Term *term, Unread *unread)
{
	double weight = hierarchy_level_weight(term, 0);
	const Datum *values;
	int count = unread->list_values(unread, term->bound->columns[0], &values);
	double best = count < 0 ? weight : 0;

	for (int i = 0; i < count && best < weight; i++)
	{
		ThingId prefix = PREFIX_EMPTY;
		double gain = hierarchy_descend(term, &prefix, 0, values[i], false);

		best = Max(best, gain);
	}
	return best;
}

/* Below the top, any prefix may be a new one. */
static double
hierarchy_unread_gain(Term *term, Unread *unread)
{
	Sum gain = {0};

	for (int i = 0; i < term->bound->ncolumns; i++)
		sum_add(&gain, i == 0 ? top_level_ceiling(term, unread)
							  : hierarchy_level_weight(term, i));
	return sum_value(&gain);
}

static Term *
hierarchy_create(const BoundTerm *bound, Arena *arena)
{
	static const TermOps ops = {.add = hierarchy_add,
								.level_weight = hierarchy_level_weight,
								.descend = hierarchy_descend,
								COVERAGE_OPS};
	Hierarchy *hierarchy = arena_new(arena, Hierarchy);

	coverage_init(&hierarchy->coverage, &ops, bound, arena);
	key_table_init(&hierarchy->prefixes, 2, arena);
	hierarchy->levels = arena_array(arena, Dictionary, bound->ncolumns);
	for (int i = 0; i < bound->ncolumns; i++)
		dictionary_init(&hierarchy->levels[i],
						&((const BoundLexicons *) bound)->lexicons[i].type,
						arena);
	return &hierarchy->coverage.term;
}

const Kind hierarchy_kind = {
	.name = "hierarchy",
	.takes = TAKES_COLUMNS | TAKES_WEIGHTS | TAKES_DECAY,
	.form = FORM_DISCRETE,
	.division = DIVIDES_BY_PREFIX,
	.takes_any_value = true,
	.bind = bind_column_lexicons,
	.create = hierarchy_create,
	.unread_gain = hierarchy_unread_gain,
};
