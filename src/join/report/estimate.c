/*
 * estimate.c
 *		The size of a join and the work of searching it, from samples.
 *
 * A sample is a random walk down the join tree.  The seed is fixed, so the same
 * tables always give the same estimates.
 */
#include "postgres.h"

#include <math.h>

#include "common/pg_prng.h"
#include "miscadmin.h"

#include "core/lookup/lazy_queue.h"
#include "join/report/estimate.h"

#define ROW_SAMPLES 4000
#define GAIN_SAMPLES 1000

/* Sampled traces may take this many steps for each tuple of the tree. */
#define TRACE_STEPS_PER_TUPLE 8

/* A choice of one tuple for each kept node. */
typedef struct Sample
{
	double weight;	/* 1 / its probability; 0 if it fails a condition */
	double settled; /* its gain, but for what partial_unsettled() bounds */
	double bound;
} Sample;

/* The partial answer is left with the tuples. */
static Sample
draw_sample(PartialAnswer *partial, pg_prng_state *random)
{
	const JoinTree *join = partial->gains->join;
	Sample sample = {.weight = 1};

	CHECK_FOR_INTERRUPTS();
	for (int node = 0; node < join->plan->nkept; node++)
	{
		const uint32 *starts =
			join->parts[node].starts + partial_group(partial, node);
		uint64 tuple = pg_prng_uint64_range(random, starts[0], starts[1] - 1);
		double gain = partial_extend(partial, node, (uint32) tuple);

		if (gain == GONE)
			return (Sample){0};
		sample.weight *= starts[1] - starts[0];
		sample.settled += gain;
	}
	sample.bound = sample.settled + partial->frames[join->plan->nkept].untraced;
	return sample;
}

static double
share_that_passes(PartialAnswer *partial)
{
	pg_prng_state random;
	int npassed = 0;

	if (partial->gains->join->plan->cq->conditions == NIL)
		return 1;
	pg_prng_seed(&random, 0);
	for (int i = 0; i < ROW_SAMPLES; i++)
		npassed += draw_sample(partial, &random).weight > 0;
	return (double) npassed / ROW_SAMPLES;
}

double
arm_estimate_rows(const Arm *arm)
{
	PartialAnswer *partial = arm->search->partial;
	const JoinTree *join = partial->gains->join;
	Semiring reals = {
		{.number = 0}, number_sum, number_product, number_one, NULL};
	double share;

	if (join->parts[0].relation.count == 0)
		return 0;
	share = share_that_passes(partial);
	return share == 0
			   ? 0
			   : share * semiring_pass(&reals,
									   &join->relations->tables[0].relation,
									   join->arena)
							 .number;
}

/* Roughly how many rows the plain query would have. */
double
join_estimate_rows(const JoinSource *source)
{
	double nrows = 0;

	for (int i = 0; i < source->narms; i++)
		nrows += arm_estimate_rows(&source->arms[i]);
	return nrows;
}

/* How many root tuples one pick may have to compare, to follow ORDER BY. */
double
join_estimate_rivals(const JoinSource *source)
{
	double nrivals = 0;

	for (int i = 0; i < source->narms; i++)
	{
		if (source->arms[i].ties != NULL)
			nrivals += ties_most_rivals(source->arms[i].ties);
	}
	return nrivals;
}

/*
 * For a tree that is not free-connex.
 *
 * The search traces each answer whose bound is above the best true gain, and so
 * do we, among the samples.  Those that are above it in the end stand for the
 * answers that must be traced.  All choices of tuples that give one answer
 * share a trace.
 */
static double
estimate_tracing(Enumerator *search, bool every_answer)
{
	const JoinTree *join = search->join;
	Sample *samples;
	pg_prng_state random;
	double steps_left = 0;
	double steps_per_choice = 0;
	double nchoices = 0;
	double best = 0;
	int ntraced = 0;

	if (join->parts[0].relation.count == 0)
		return 0;
	for (int node = 0; node < join->plan->nkept; node++)
		steps_left +=
			TRACE_STEPS_PER_TUPLE * (double) join->parts[node].relation.count;

	samples = palloc(GAIN_SAMPLES * sizeof(Sample));
	pg_prng_seed(&random, 0);
	for (int i = 0; i < GAIN_SAMPLES; i++)
	{
		Row row = {0};
		TraceCost cost;

		samples[i] = draw_sample(search->partial, &random);
		if (steps_left <= 0 || (!every_answer && samples[i].bound <= best))
			continue;
		cost = trace_and_measure(search->tracer, search->partial->ids, &row);
		steps_left -= cost.steps;
		steps_per_choice += cost.steps / cost.choices;
		ntraced++;
		if (!every_answer)
			best = fmax(best, samples[i].settled +
								  gain_of_trace(search->gains, &row));
	}

	for (int i = 0; i < GAIN_SAMPLES; i++)
	{
		if (every_answer || samples[i].bound > best)
			nchoices += samples[i].weight / GAIN_SAMPLES;
	}
	pfree(samples);
	return ntraced == 0 ? 0 : nchoices * steps_per_choice / ntraced;
}

/*
 * Roughly how many steps the search will spend on tracing provenance.  Nothing
 * may be covered yet.
 */
double
join_estimate_tracing(const JoinSource *source, bool every_answer)
{
	double steps = 0;

	for (int i = 0; i < source->narms; i++)
	{
		bool may_be_listed = join_source_needs_common_answers(source) &&
							 common_are_possible(source->common, i);

		if (!source->arms[i].tree->plan->free_connex)
			steps += estimate_tracing(source->arms[i].search,
									  every_answer || may_be_listed);
	}
	return steps;
}
