/*
 * column_bound.c
 *		A bound on what some answers can gain, taken a column at a time.
 *
 * Under pos, k answers have at most k values in each column, so they gain no
 * more than each column's k heaviest values do.  With 3 makes and 50 models,
 * 10 cars cover at most 3 + 10 things.  The same sum bounds elem, where columns
 * can only overlap, and a score is at most its greatest value k times.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "core/lookup/dictionary.h"
#include "core/lookup/lazy_queue.h"
#include "core/sum.h"
#include "measure/term/coverage.h"
#include "measure/term/discount.h"
#include "select/bound/column_bound.h"

static void
note_value(void *distinct, Datum value, bool isnull)
{
	if (!isnull)
		dictionary_intern(distinct, value);
}

static double
known_gain(void *queue, uint32 value, double needed)
{
	return lazy_queue_bounds(queue)[value];
}

/*
 * Queue what each value would gain in a row that held nothing else.  Returns a
 * copy of each value's thing.
 */
static Thing *
queue_values(LazyQueue *queue, Source *source, Term *term, int column,
			 Arena *arena)
{
	const Columns *columns = source->measure->binding->columns;
	MemoryContext scratch = scratch_context_create(arena->context);
	Dictionary distinct;
	Row row = row_create(columns->count);
	const Coverage *coverage = as_coverage(term);
	MemoryContext caller;
	Thing *things;

	dictionary_init(&distinct, &columns->types[column], arena);
	source_visit_column(source, column, note_value, &distinct);

	lazy_queue_init(queue, distinct.count, arena);
	things = arena_array(arena, Thing, distinct.count);
	caller = MemoryContextSwitchTo(scratch);
	row.nulls[column] = false;
	for (uint32 i = 0; i < distinct.count; i++)
	{
		BallId ball = source->measure->nballs;

		CHECK_FOR_INTERRUPTS();
		row.values[column] = distinct.values[i];
		term->ops->add(term, &row);
		lazy_queue_bounds(queue)[i] = term->ops->gain(term, ball);
		things[i] = coverage->things[coverage->members[coverage->starts[ball]]];
		term->ops->truncate(term, ball);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	lazy_queue_rebuild(queue);
	return things;
}

/* Where repeats gain, a heavy value may count many times. */
static double
heaviest_values(LazyQueue *queue, const TermSpec *spec, Thing *things,
				uint32 nanswers, uint32 patience)
{
	Sum total = {0};

	for (uint32 taken = 0; taken < nanswers; taken++)
	{
		uint32 value =
			lazy_queue_best(queue, 0, queue->count, known_gain, queue);
		double gain = value == NO_ID ? 0 : lazy_queue_bounds(queue)[value];

		if (gain == 0 || taken >= (uint64) queue->count + patience)
		{
			sum_add(&total, gain * (nanswers - taken));
			break;
		}
		sum_add(&total, gain);
		lazy_queue_set(
			queue, value,
			discounted(spec, things[value].weight, ++things[value].times));
	}
	return sum_value(&total);
}

static double
bound_one_column(Source *source, Term *term, int column, uint32 nanswers,
				 uint32 patience, Arena *parent)
{
	Arena *arena = arena_create_child(parent);
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	LazyQueue queue;
	Thing *things = queue_values(&queue, source, term, column, arena);
	double bound =
		heaviest_values(&queue, term->bound->spec, things, nanswers, patience);

	MemoryContextSwitchTo(caller);
	arena_destroy(arena);
	return bound;
}

static double
greatest_gain(Term *term, BallId nballs)
{
	double greatest = 0;

	for (BallId ball = 0; ball < nballs; ball++)
		greatest = fmax(greatest, term->ops->gain(term, ball));
	return greatest;
}

/*
 * The most that "nanswers" can add to what is covered; infinity if some term
 * does not go by columns.  The work grows with "patience", not with "nanswers".
 */
double
column_bound(Source *source, uint32 nanswers, uint32 patience, Arena *arena)
{
	Measure *measure = source->measure;
	Sum total = {0};

	for (int t = 0; t < measure->nterms; t++)
	{
		const Kind *kind = measure->terms[t]->bound->spec->kind;

		if (!kind->has_thing_per_value && kind->form != FORM_MODULAR)
			return INFINITY;
	}

	for (int t = 0; t < measure->nterms; t++)
	{
		Term *term = measure->terms[t];

		if (kind_of(term)->form == FORM_MODULAR)
		{
			sum_add(&total,
					term->factor *
						(greatest_gain(term, measure->nballs) * nanswers));
			continue;
		}
		for (int i = 0; i < term->bound->ncolumns; i++)
			sum_add(&total,
					term->factor * bound_one_column(source, term,
													term->bound->columns[i],
													nanswers, patience, arena));
	}
	return sum_value(&total);
}
