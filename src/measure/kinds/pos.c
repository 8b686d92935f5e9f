/*
 * pos.c
 *		The paper's V_pos: a row covers its (column, value) pairs.
 */
#include "postgres.h"

#include "measure/kinds/kinds.h"
#include "measure/term/unread.h"

/* A processor can wait for about this many cache misses at once. */
#define MAX_PENDING 16

/* A value whose thing is still being looked up. */
typedef struct Pending
{
	Lookup lookup;
	int lexicon;
	ThingId *member;
} Pending;

static inline void
settle(ValueCoverage *values, const Pending *pending, int count)
{
	for (int i = 0; i < count; i++)
	{
		ThingId next = values->coverage.nthings;
		ThingId thing =
			dictionary_finish(&values->dictionaries[pending[i].lexicon],
							  &pending[i].lookup, next);

		if (thing == next)
			value_coverage_new_thing(values, pending[i].lexicon);
		*pending[i].member = thing;
	}
}

static void
pos_add(Term *term, const Row *row)
{
	ValueCoverage *values = (ValueCoverage *) term;
	Coverage *coverage = &values->coverage;
	const int *columns = term->bound->columns;
	int ncolumns = term->bound->ncolumns;
	const Datum *datums = row->values;
	const bool *nulls = row->nulls;
	Pending pending[MAX_PENDING];
	int npending = 0;
	ThingId *member;

	arena_reserve(term->arena, coverage->members, coverage->members_capacity,
				  (uint64) coverage->nmembers + ncolumns);
	member = coverage->members + coverage->nmembers;

	for (int i = 0; i < ncolumns; i++)
	{
		Dictionary *dict = &values->dictionaries[i];

		if (nulls[columns[i]])
			continue;
		*member = dictionary_peek(dict, datums[columns[i]]);
		if (*member++ != NO_ID)
			continue;

		dictionary_begin(dict, datums[columns[i]], &pending[npending].lookup);
		pending[npending].lexicon = i;
		pending[npending++].member = member - 1;
		if (npending == MAX_PENDING)
		{
			settle(values, pending, npending);
			npending = 0;
		}
	}
	settle(values, pending, npending);
	coverage->nmembers = member - coverage->members;
	coverage_end_ball(coverage);
}

static Term *
pos_create(const BoundTerm *bound, Arena *arena)
{
	static const TermOps ops = {.add = pos_add, COVERAGE_OPS};

	return value_coverage_create(&ops, bound, arena);
}

const Kind pos_kind = {
	.name = "pos",
	.takes = TAKES_COLUMNS | TAKES_WEIGHTS | TAKES_VALUE_WEIGHTS | TAKES_DECAY,
	.form = FORM_DISCRETE,
	.division = DIVIDES_DISJOINTLY,
	.has_thing_per_value = true,
	.takes_any_value = true,
	.bind = bind_column_lexicons,
	.create = pos_create,
	.unread_gain = values_unread_gain,
};
