/*
 * pos.c
 *		The paper's V_pos: a row covers its (column, value) pairs.
 *
 * Such a ball is the row itself in coded form, so whoever keeps the balls
 * need not keep those columns a second time.
 */
#include "postgres.h"

#include "measure/lexicon.h"
#include "measure/pos.h"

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
	static const TermOps ops = COVERAGE_OPS(pos_add);

	return value_coverage_create(&ops, bound, arena);
}

const Kind pos_kind = {
	.name = "pos",
	.takes = TAKES_COLUMNS | TAKES_WEIGHTS | TAKES_VALUE_WEIGHTS | TAKES_DECAY,
	.division = DIVIDES_DISJOINTLY,
	.bind = bind_column_lexicons,
	.create = pos_create,
};

/* Mark the columns that pos_recall() gives back exactly as they were. */
void
pos_mark_recallable(const Measure *measure, bool *recallable)
{
	for (int t = 0; t < measure->nterms; t++)
	{
		const BoundTerm *bound = measure->terms[t]->bound;

		for (int i = 0; bound->spec->kind == &pos_kind && i < bound->ncolumns;
			 i++)
			recallable[bound->columns[i]] = value_type_is_exact(
				&measure->binding->columns->types[bound->columns[i]]);
	}
}

/* Set the columns of every pos term to values equal to those of the ball. */
void
pos_recall(const Measure *measure, BallId ball, Row *row)
{
	for (int t = 0; t < measure->nterms; t++)
	{
		const Coverage *coverage = (const Coverage *) measure->terms[t];
		const BoundTerm *bound = measure->terms[t]->bound;
		const ThingId *members;
		uint32 size;

		if (bound->spec->kind != &pos_kind)
			continue;

		for (int i = 0; i < bound->ncolumns; i++)
			row->nulls[bound->columns[i]] = true;
		members = coverage_ball(coverage, ball, &size);
		for (uint32 i = 0; i < size; i++)
		{
			const Thing *thing = &coverage->things[members[i]];

			row->values[bound->columns[thing->lexicon]] = thing->value;
			row->nulls[bound->columns[thing->lexicon]] = false;
		}
	}
}
