/*
 * unread.c
 *		The most that a value can gain, in a row that has not been read.
 *
 * Any column may hold a value that was never seen, which gains its full weight.
 * Only a list of all its possible values shows that a column is used up.
 */
#include "postgres.h"

#include "core/sum.h"
#include "measure/term/unread.h"

static double
value_gain(ValueCoverage *values, int lexicon, Datum value)
{
	Lexicon *bound = &((const BoundLexicons *) values->coverage.term.bound)
						  ->lexicons[lexicon];
	ThingId thing = dictionary_find(&values->dictionaries[lexicon], value);
	uint32 weighted;

	if (thing != NO_ID)
		return values->coverage.gains[thing];
	weighted = dictionary_find(&bound->weighted, value);
	return weighted == NO_ID ? bound->default_weight : bound->weights[weighted];
}

/* The most that any value of the lexicon's type can gain. */
double
lexicon_ceiling(ValueCoverage *values, int lexicon)
{
	const Lexicon *bound =
		&((const BoundLexicons *) values->coverage.term.bound)
			 ->lexicons[lexicon];
	double ceiling = bound->default_weight;

	for (uint32 i = 0; i < bound->weighted.count; i++)
	{
		if (bound->weights[i] > ceiling)
		{
			double gain =
				value_gain(values, lexicon, bound->weighted.values[i]);

			ceiling = Max(ceiling, gain);
		}
	}
	return ceiling;
}

/* The greatest gain among these values.  None gains more than "ceiling". */
static double
best_of(ValueCoverage *values, int lexicon, const Datum *list, int count,
		double ceiling)
{
	double best = 0;

	/* Values that came late are the least likely to be covered. */
	for (int i = count - 1; i >= 0 && best < ceiling; i--)
	{
		double gain = value_gain(values, lexicon, list[i]);

		best = Max(best, gain);
	}
	return best;
}

/* The same for the values of one column, which has the lexicon's type. */
double
column_ceiling(ValueCoverage *values, int lexicon, int column, Unread *unread)
{
	double ceiling = lexicon_ceiling(values, lexicon);
	const Datum *possible;
	int count = unread->list_values(unread, column, &possible);

	return count < 0 ? ceiling
					 : best_of(values, lexicon, possible, count, ceiling);
}

double
values_unread_gain(Term *term, Unread *unread)
{
	ValueCoverage *values = (ValueCoverage *) term;
	Sum gain = {0};

	for (int i = 0; i < term->bound->ncolumns; i++)
	{
		const Dictionary *seen = &values->dictionaries[i];
		double ceiling = lexicon_ceiling(values, i);

		/* A list is of no use while a value that was seen gains as much. */
		if (seen->count <= (uint32) unread->max_values &&
			best_of(values, i, seen->values, (int) seen->count, ceiling) <
				ceiling)
			ceiling =
				column_ceiling(values, i, term->bound->columns[i], unread);
		sum_add(&gain, ceiling);
	}
	return sum_value(&gain);
}
