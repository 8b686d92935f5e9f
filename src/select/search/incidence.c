/*
 * incidence.c
 *		A pool as plain weighted coverage: which candidate holds which item.
 *
 * Without decay or geometry, a sum of terms is one maximum coverage problem.
 * Its items are the things of all the terms that the given answers leave to be
 * covered.  Those that only one candidate holds are merged with that one's
 * scores into a single item.  Weights are scaled to integers with a sum near
 * 2^61, so a search can add and subtract them for ever and not drift.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "core/sum.h"
#include "measure/term/coverage.h"
#include "select/greedy.h"
#include "select/search/incidence.h"

#define TOTAL_BITS 61

typedef struct Builder
{
	Pool *pool;
	Incidence *incidence;
	uint32 nids;
	uint32 ids_capacity;
	double *weights; /* by item */
	uint32 weights_capacity;
	Sum volume;
	uint32 **item_of; /* by term and thing; NO_ID if it is not shared */
} Builder;

static bool
is_plain_coverage(const Pool *pool)
{
	for (int t = 0; t < pool->measure->nterms; t++)
	{
		const TermSpec *spec = pool->measure->terms[t]->bound->spec;

		if (spec->kind->form == FORM_GENERAL ||
			(spec->kind->form == FORM_DISCRETE && repeats_gain(spec)))
			return false;
	}
	return true;
}

static uint32
add_item(Builder *builder, double weight)
{
	Incidence *incidence = builder->incidence;

	arena_reserve(builder->pool->arena, builder->weights,
				  builder->weights_capacity, (uint64) incidence->nitems + 1);
	builder->weights[incidence->nitems] = weight;
	sum_add(&builder->volume, weight);
	return incidence->nitems++;
}

/* Make an item of each thing that gains, and that several candidates hold. */
static uint32 *
add_shared_items(Builder *builder, const Coverage *coverage)
{
	const Candidates *candidates = &builder->pool->candidates;
	uint32 *map = arena_array0(builder->pool->arena, uint32, coverage->nthings);

	for (uint32 c = 0; c < candidates->count; c++)
	{
		uint32 size;
		const ThingId *things =
			coverage_ball(coverage, candidates->list[c].ball, &size);

		CHECK_FOR_INTERRUPTS();
		for (uint32 i = 0; i < size; i++)
			map[things[i]]++;
	}
	for (ThingId thing = 0; thing < coverage->nthings; thing++)
	{
		double weight = coverage->term.factor * coverage->gains[thing];

		map[thing] =
			map[thing] > 1 && weight > 0 ? add_item(builder, weight) : NO_ID;
	}
	return map;
}

static void
list_item(Builder *builder, uint32 item)
{
	IdLists *items = &builder->incidence->items;

	arena_reserve(builder->pool->arena, items->ids, builder->ids_capacity,
				  (uint64) builder->nids + 1);
	items->ids[builder->nids++] = item;
}

static void
list_items_of(Builder *builder, BallId ball)
{
	Measure *measure = builder->pool->measure;
	Sum own = {0};

	for (int t = 0; t < measure->nterms; t++)
	{
		Term *term = measure->terms[t];
		const Coverage *coverage = as_coverage(term);
		const ThingId *things;
		uint32 size;

		if (coverage == NULL)
		{
			sum_add(&own, term->factor * term->ops->gain(term, ball));
			continue;
		}
		things = coverage_ball(coverage, ball, &size);
		for (uint32 i = 0; i < size; i++)
		{
			if (builder->item_of[t][things[i]] != NO_ID)
				list_item(builder, builder->item_of[t][things[i]]);
			else
				sum_add(&own, term->factor * coverage->gains[things[i]]);
		}
	}
	if (sum_value(&own) > 0)
		list_item(builder, add_item(builder, sum_value(&own)));
}

/* By a power of two, which keeps whole weights exact. */
static void
scale_weights(Incidence *incidence, const double *weights, Arena *arena)
{
	int exponent;

	frexp(incidence->volume, &exponent);
	incidence->weights = arena_array(arena, int64, incidence->nitems);
	for (uint32 item = 0; item < incidence->nitems; item++)
	{
		int64 weight = llrint(ldexp(weights[item], TOTAL_BITS - exponent));

		incidence->weights[item] = Max(weight, 1);
		incidence->total += incidence->weights[item];
	}
}

/* NULL if the assignment is not plain coverage.  The pool must not be empty. */
Incidence *
incidence_create(Pool *pool)
{
	Measure *measure = pool->measure;
	uint32 count = pool->candidates.count;
	Incidence *incidence;
	Builder builder = {.pool = pool};

	if (!is_plain_coverage(pool))
		return NULL;

	greedy_rewind(pool->greedy, measure);
	incidence = builder.incidence = arena_new(pool->arena, Incidence);
	builder.item_of = arena_array0(pool->arena, uint32 *, measure->nterms);
	for (int t = 0; t < measure->nterms; t++)
	{
		if (as_coverage(measure->terms[t]) != NULL)
			builder.item_of[t] =
				add_shared_items(&builder, as_coverage(measure->terms[t]));
	}

	incidence->items.starts =
		arena_array0(pool->arena, uint32, (Size) count + 1);
	for (uint32 c = 0; c < count; c++)
	{
		CHECK_FOR_INTERRUPTS();
		list_items_of(&builder, pool->candidates.list[c].ball);
		incidence->items.starts[c + 1] = builder.nids;
	}

	incidence->volume = sum_value(&builder.volume);
	if (!isfinite(incidence->volume) || builder.weights == NULL)
		return NULL;
	scale_weights(incidence, builder.weights, pool->arena);
	incidence->holders = id_lists_invert(incidence->items, NULL, count,
										 incidence->nitems, pool->arena);
	return incidence;
}

/*
 * A set is worth submitting to the pool if the items that it leaves uncovered
 * weigh less than this.
 */
int64
incidence_loss_to_beat(const Incidence *incidence, Pool *pool)
{
	bool *covered = arena_array0(pool->arena, bool, incidence->nitems);
	int64 loss = incidence->total;

	for (uint32 i = 0; i < pool->best.size; i++)
	{
		uint32 length;
		const uint32 *items =
			id_list(&incidence->items, pool->best.members[i], &length);

		CHECK_FOR_INTERRUPTS();
		for (uint32 j = 0; j < length; j++)
		{
			loss -= covered[items[j]] ? 0 : incidence->weights[items[j]];
			covered[items[j]] = true;
		}
	}
	pfree(covered);

	/* A smaller set need only tie. */
	if (pool->best.size > pool->k)
		loss += 1 + (int64) ((double) (incidence->total - loss) *
							 pool->precision.slack);
	return loss;
}
