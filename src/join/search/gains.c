/*
 * gains.c
 *		What a tuple gains, on a grid where sums are exact.
 *
 * The search stops when an answer reaches an upper bound.  In floating point
 * 0.1 + (0.2 + 0.3) falls short of (0.1 + 0.2) + 0.3, and a bound that is too
 * high by one bit would have it walk through billions of ties.  So gains are
 * rounded up to multiples of a quantum, of which no sum has more than 2^53.
 *
 * As gains fall the grid is refined, so that the best one always has at least
 * 2^46 quanta.  A gain rounded up to a coarse grid still bounds the same gain
 * on a finer one, so what the search has learned stays true.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "join/search/gains.h"
#include "measure/appraise.h"

#define MOST_QUANTA_BITS 50
#define REFINEMENT_BITS 4
#define FINEST_QUANTUM 0x1p-1000

typedef struct CachedGain
{
	double gain;
	uint64 epoch;
} CachedGain;

static void
set_quantum(Gains *gains, double quantum)
{
	gains->quantum = quantum;
	gains->per_quantum = 1 / quantum;
	gains->epoch++;
}

/* Call this before asking for gains, if balls may have been covered. */
void
gains_notice_coverage(Gains *gains)
{
	gains->epoch += gains->version != gains->join->measure->version;
	gains->version = gains->join->measure->version;
}

/* Refine the grid if it is too coarse for this best gain. */
bool
gains_refine(Gains *gains, double best)
{
	if (best == 0 || gains->quantum <= FINEST_QUANTUM ||
		best >= ldexp(gains->quantum, MOST_QUANTA_BITS - REFINEMENT_BITS))
		return false;
	set_quantum(gains, ldexp(gains->quantum, -REFINEMENT_BITS));
	return true;
}

/* For when gains have risen. */
void
gains_coarsen(Gains *gains)
{
	set_quantum(gains, gains->coarsest);
}

/* Are the gains of the term's things on the grid as they are? */
static inline bool
needs_no_rounding(const Gains *gains, const GainTerm *term)
{
	return term->coverage != NULL && term->coverage->whole_gains &&
		   term->term->factor == 1 && gains->quantum <= 1;
}

static inline double
gain_of_ball(const Gains *gains, const GainTerm *term, BallId ball)
{
	const ThingId *things;
	uint32 size;
	double gain = 0;

	if (needs_no_rounding(gains, term))
	{
		things = coverage_ball(term->coverage, ball, &size);
		for (uint32 i = 0; i < size; i++)
			gain += term->coverage->gains[things[i]];
		return gain;
	}
	if (!term->rounds_things)
		return round_gain(gains, term->term->factor *
									 term->term->ops->gain(term->term, ball));

	things = coverage_ball(term->coverage, ball, &size);
	for (uint32 i = 0; i < size; i++)
		gain += gain_of_thing(gains, term, things[i]);
	return gain;
}

static inline double
appraise_ball(Gains *gains, GainTerm *term, BallId ball, double needed)
{
	Term *base = term->term;

	if (base->ceiling != NULL && needed > 0)
	{
		double ceiling = round_gain(
			gains, CEILING_MARGIN * base->factor *
					   base->ceiling(base, ball, needed / base->factor));

		if (ceiling < needed)
			return ceiling;
	}
	if (term->cache == NULL)
		return gain_of_ball(gains, term, ball);

	if (term->cache[ball].epoch != gains->epoch)
		term->cache[ball] =
			(CachedGain){gain_of_ball(gains, term, ball), gains->epoch};
	return term->cache[ball].gain;
}

/*
 * A tuple's gain under the terms that have one of these roles, if that is at
 * least "needed"; otherwise an upper bound on it that is less.
 */
double
gain_of_tuple(Gains *gains, int node, uint32 tuple, int roles, double needed)
{
	BallId ball = gains->join->balls[node].of_tuple[tuple];
	List *terms = gains->terms_at[node];
	double gain = 0;
	ListCell *cell;

	foreach(cell, terms)
	{
		GainTerm *term = lfirst(cell);
		bool is_last = lnext(terms, cell) == NULL;

		if (roles & ROLE_BIT(term->role))
			gain +=
				appraise_ball(gains, term, ball, is_last ? needed - gain : 0);
	}
	return gain;
}

/* Is there a thing that two nodes have? */
static bool
find_overlap(const JoinTree *join, GainTerm *term)
{
	const Coverage *coverage = term->coverage;
	bool overlaps = false;

	StaticAssertStmt(MAX_NODES < PG_UINT8_MAX, "a node's number is a byte");
	term->nthings = coverage->nthings;
	term->last_node = arena_array(join->arena, uint8, term->nthings);
	memset(term->last_node, PG_UINT8_MAX, term->nthings);
	foreach_member(node, term->nodes)
	{
		const PartBalls *balls = &join->balls[node];

		for (uint32 i = coverage->starts[balls->first];
			 i < coverage->starts[balls->end]; i++)
		{
			uint8 *last = &term->last_node[coverage->members[i]];

			overlaps |= *last < node;
			*last = (uint8) node;
		}
		CHECK_FOR_INTERRUPTS();
	}
	return overlaps;
}

static void
assign_role(const JoinTree *join, GainTerm *term)
{
	const JoinPlan *plan = join->plan;
	const BoundTerm *bound = term->term->bound;
	bool is_provenance = bound->spec->kind->reads_origins;

	if (join_term_is_chained(plan, bound))
	{
		term->role = ROLE_CHAINED;
		return;
	}

	if (join_term_is_sum(plan, bound))
	{
		term->nodes = bms_add_range(NULL, 0, plan->nkept - 1);
		return;
	}

	for (int i = 0; i < bound->ncolumns; i++)
		term->nodes =
			bms_add_member(term->nodes, plan->owners[bound->columns[i]]);
	if (is_provenance)
	{
		term->nodes = bms_add_range(NULL, 0, plan->nkept - 1);
		term->cache =
			arena_array0(join->arena, CachedGain, join->measure->nballs);
	}

	if (is_provenance && !plan->free_connex)
		term->role = ROLE_TRACED;
	else if (bound->spec->kind->division == DIVIDES_WITH_OVERLAP &&
			 find_overlap(join, term))
		term->role = ROLE_OVERLAPPING;
}

/*
 * Under ORDER BY, answers whose things weigh the same must tie, however those
 * are spread over the nodes.
 */
static bool
must_round_things(const JoinTree *join, const GainTerm *term)
{
	return term->role == ROLE_OVERLAPPING ||
		   (join->plan->cq->order != NIL && term->coverage != NULL);
}

static void
add_term(Gains *gains, GainTerm *term)
{
	assign_role(gains->join, term);
	term->rounds_things = must_round_things(gains->join, term);
	gains->roles |= ROLE_BIT(term->role);
	foreach_member(node, term->nodes)
		gains->terms_at[node] = term->term->ceiling != NULL
									? lappend(gains->terms_at[node], term)
									: lcons(term, gains->terms_at[node]);
}

/* The most that a value of this level can gain, before the term's factor. */
double
level_ceiling(const JoinTree *join, Term *term, int level)
{
	int variable =
		join->plan->cq->outputs[term->bound->columns[level]].variable;
	const Dictionary *values = &join->relations->dictionaries[variable];
	double ceiling = 0;

	if (isfinite(term->ops->level_weight(term, level)))
		return term->ops->level_weight(term, level);
	for (uint32 id = 0; id < values->count; id++)
	{
		ThingId prefix = PREFIX_UNSEEN;

		CHECK_FOR_INTERRUPTS();
		ceiling = fmax(ceiling, term->ops->descend(term, &prefix, level,
												   values->values[id], false));
	}
	return ceiling;
}

static double
most_of_chained(const Gains *gains)
{
	double most = 0;

	for (int i = 0; i < gains->join->measure->nterms; i++)
	{
		Term *term = gains->terms[i].term;

		for (int level = 0; gains->terms[i].role == ROLE_CHAINED &&
							level < term->bound->ncolumns;
			 level++)
			most += round_gain(
				gains, term->factor * level_ceiling(gains->join, term, level));
	}
	return most;
}

/* An upper bound on any answer's gain. */
static double
most_of_all(const Gains *gains)
{
	const JoinTree *join = gains->join;
	double sum = most_of_chained(gains);

	for (int node = 0; node < join->plan->nkept; node++)
	{
		const PartBalls *balls = &join->balls[node];
		double most = 0;

		for (BallId ball = balls->first; ball < balls->end; ball++)
		{
			double gain = measure_gain(join->measure, ball);

			CHECK_FOR_INTERRUPTS();
			most = Max(most, gain);
		}
		sum += most;
	}
	return checked_volume(sum);
}

/* Nothing may be covered yet. */
Gains *
gains_create(const JoinTree *join)
{
	const Measure *measure = join->measure;
	Gains *gains = arena_new(join->arena, Gains);
	int exponent;

	gains->join = join;
	gains->terms = arena_array0(join->arena, GainTerm, measure->nterms);
	gains->terms_at = arena_array0(join->arena, List *, join->plan->nkept);
	for (int i = 0; i < measure->nterms; i++)
	{
		gains->terms[i].term = measure->terms[i];
		gains->terms[i].coverage = as_coverage(measure->terms[i]);
		if (measure->terms[i]->factor > 0)
			add_term(gains, &gains->terms[i]);
	}

	set_quantum(gains, FINEST_QUANTUM);
	(void) frexp(most_of_all(gains), &exponent);
	gains->coarsest =
		Max(ldexp(1, exponent - MOST_QUANTA_BITS), FINEST_QUANTUM);
	gains_coarsen(gains);
	gains->chained = most_of_chained(gains);
	return gains;
}
