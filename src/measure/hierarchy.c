/*
 * hierarchy.c
 *		A row covers each prefix of its columns, up to the first NULL.
 *
 * The prefixes are the edges of a tree, so this is the paper's volume for
 * Weitzman's diversity on an ultrametric.  (Ford, Focus, red) covers Ford,
 * Ford/Focus and Ford/Focus/red.
 */
#include "postgres.h"

#include "core/key_table.h"
#include "measure/hierarchy.h"
#include "measure/lexicon.h"

typedef struct Hierarchy
{
	Coverage coverage;
	Dictionary *levels; /* value ids, for each column */
	KeyTable prefixes;	/* (parent prefix or NO_ID, value id) to thing */
} Hierarchy;

static double
level_weight(const Term *term, int level)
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
	ThingId prefix = NO_ID;

	for (int i = 0; i < term->bound->ncolumns && !row->nulls[columns[i]]; i++)
	{
		uint32 edge[] = {prefix, dictionary_intern(&hierarchy->levels[i],
												   row->values[columns[i]])};

		prefix = key_table_intern(&hierarchy->prefixes, edge);
		if (prefix == hierarchy->coverage.nthings)
			coverage_new_thing(&hierarchy->coverage, level_weight(term, i));
		coverage_append(&hierarchy->coverage, prefix);
	}
	coverage_end_ball(&hierarchy->coverage);
}

/*
 * The most that a row could gain that agrees with "row" on the "known"
 * columns; its true gain if all are known.
 */
double
hierarchy_gain_bound(Term *term, const Row *row, const bool *known)
{
	Hierarchy *hierarchy = (Hierarchy *) term;
	ThingId prefix = NO_ID;
	bool seen = true; /* is the prefix so far that of some ball? */
	double gain = 0;

	for (int i = 0; i < term->bound->ncolumns; i++)
	{
		int column = term->bound->columns[i];

		if (known[column] && row->nulls[column])
			break;
		seen = seen && known[column];
		if (seen)
		{
			uint32 edge[] = {prefix, dictionary_find(&hierarchy->levels[i],
													 row->values[column])};

			prefix = key_table_find(&hierarchy->prefixes, edge);
			seen = prefix != NO_ID;
		}
		gain +=
			seen ? hierarchy->coverage.gains[prefix] : level_weight(term, i);
	}
	return gain;
}

static Term *
hierarchy_create(const BoundTerm *bound, Arena *arena)
{
	static const TermOps ops = COVERAGE_OPS(hierarchy_add);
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
	.division = DIVIDES_BY_PREFIX,
	.bind = bind_column_lexicons,
	.create = hierarchy_create,
};
