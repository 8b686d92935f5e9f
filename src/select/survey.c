/*
 * survey.c
 *		What the rows of a scan hold, all taken together.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "measure/coverage.h"
#include "select/scan.h"
#include "select/survey.h"

/* The union of more geometric balls than this is not cheap to measure. */
#define MAX_ROWS_TO_COVER 500

/* A pos term has each value of its columns as a thing, just once. */
static void
visit_things(ScanSource *scan, const Coverage *pos, int column,
			 ValueVisitor visit, void *arg)
{
	const BoundTerm *bound = pos->term.bound;

	for (ThingId id = 0; id < pos->nthings; id++)
	{
		CHECK_FOR_INTERRUPTS();
		if (bound->columns[pos->things[id].lexicon] == column)
			visit(arg, pos->things[id].value, false);
	}
	for (uint32 i = 0; i < scan->nrows; i++)
	{
		uint32 size;

		CHECK_FOR_INTERRUPTS();
		coverage_ball(pos, i, &size);
		if (size < (uint32) bound->ncolumns &&
			scan_fetch(scan, i)->nulls[column])
		{
			visit(arg, (Datum) 0, true);
			break;
		}
	}
}

/* The term that gives back this column exactly as it was, or NULL. */
static const Coverage *
find_pos_term(const Measure *measure, int column)
{
	if (!value_type_is_exact(&measure->binding->columns->types[column]))
		return NULL;
	for (int t = 0; t < measure->nterms; t++)
	{
		const BoundTerm *bound = measure->terms[t]->bound;

		for (int i = 0; bound->spec->kind == &pos_kind && i < bound->ncolumns;
			 i++)
		{
			if (bound->columns[i] == column)
				return as_coverage(measure->terms[t]);
		}
	}
	return NULL;
}

void
survey_column(Source *source, int column, ValueVisitor visit, void *arg)
{
	ScanSource *scan = (ScanSource *) source;
	const Coverage *pos = find_pos_term(source->measure, column);

	if (pos != NULL)
	{
		visit_things(scan, pos, column, visit, arg);
		return;
	}

	for (uint32 i = 0; i < scan->nrows; i++)
	{
		const Row *row = scan_fetch(scan, i);

		CHECK_FOR_INTERRUPTS();
		visit(arg, row->values[column], row->nulls[column]);
	}
}

/* Cover every row in a copy of the term, so that its own coverage stays. */
static double
total_by_covering(ScanSource *scan, Term *term, Arena *arena)
{
	BoundTerm *bound = unconstify(BoundTerm *, term->bound);
	Binding alone = {.columns = scan->source.measure->binding->columns,
					 .nterms = 1,
					 .terms = &bound};
	Term *copy = measure_create(&alone, arena)->terms[0];

	for (uint32 i = 0; i < scan->nrows; i++)
		copy->ops->add(copy, scan_fetch(scan, i));
	for (uint32 i = 0; i < scan->nrows; i++)
	{
		CHECK_FOR_INTERRUPTS();
		copy->ops->cover(copy, i);
	}
	return copy->ops->volume(copy) + term->ops->volume(term);
}

double
survey_total_volume(Source *source)
{
	ScanSource *scan = (ScanSource *) source;
	Arena *arena = arena_create_child(scan->arena);
	double total = 0;

	for (int i = 0; i < source->measure->nterms; i++)
	{
		Term *term = source->measure->terms[i];

		if (term->factor == 0)
			continue;

		/* Given answers count too: their balls are in the same measure. */
		if (as_coverage(term) != NULL)
			total += term->factor * coverage_total(as_coverage(term),
												   source->measure->nballs,
												   NULL, arena);
		else if (scan->nrows <= MAX_ROWS_TO_COVER)
			total += term->factor * total_by_covering(scan, term, arena);
		else
			total = INFINITY;
	}
	arena_destroy(arena);
	return total;
}
