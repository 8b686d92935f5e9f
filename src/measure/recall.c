/*
 * recall.c
 *		Reading a row's values back from its ball.
 *
 * Where each thing is one value of one column, as under pos, a ball is the row
 * in coded form.  Whoever keeps the balls need not keep those columns too.
 */
#include "postgres.h"

#include "measure/recall.h"

static bool
encodes_columns(const Term *term)
{
	return kind_of(term)->has_thing_per_value &&
		   kind_of(term)->division == DIVIDES_DISJOINTLY;
}

/* A term from which recall_row() gives back the column exactly; or NULL. */
const Coverage *
recalling_term(const Measure *measure, int column)
{
	if (!value_type_is_exact(&measure->binding->columns->types[column]))
		return NULL;
	for (int t = 0; t < measure->nterms; t++)
	{
		Term *term = measure->terms[t];

		for (int i = 0; encodes_columns(term) && i < term->bound->ncolumns; i++)
		{
			if (term->bound->columns[i] == column)
				return as_coverage(term);
		}
	}
	return NULL;
}

/*
 * Set the columns that the ball encodes to values equal to those it was made
 * of.
 */
void
recall_row(const Measure *measure, BallId ball, Row *row)
{
	for (int t = 0; t < measure->nterms; t++)
	{
		const Coverage *coverage = as_coverage(measure->terms[t]);
		const BoundTerm *bound = measure->terms[t]->bound;
		const ThingId *members;
		uint32 size;

		if (!encodes_columns(measure->terms[t]))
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
