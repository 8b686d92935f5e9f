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

static void
pos_add(Term *term, const Row *row)
{
	ValueCoverage *values = (ValueCoverage *) term;
	const int *columns = term->bound->columns;
	int ncolumns = term->bound->ncolumns;

	for (int i = 0; i < ncolumns; i++)
	{
		if (!row->nulls[columns[i]])
			value_coverage_append(values, i, row->values[columns[i]]);
	}
	coverage_end_ball(&values->coverage);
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
