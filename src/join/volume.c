/*
 * volume.c
 *		The volume of all the answers of a join.
 *
 * After the reduction every tuple is in some answer, so the answers cover just
 * what the tuples do.  Decay and scores also depend on how many answers have a
 * tuple.  That is the number of ways to complete it below, from the counting
 * pass, times the number of ways above, from a pass back down.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "core/sum.h"
#include "join/volume.h"

typedef struct Multiplicity
{
	Semiring semiring;
	Arena *arena;
	double **tuples; /* by node, then tuple: the ways below */
	double **groups; /* the same, summed by group */
} Multiplicity;

static void
keep_ways(Semiring *semiring, const TreeRelation *relation,
		  const Annotation *tuples, const Annotation *groups)
{
	Multiplicity *ways = (Multiplicity *) semiring;

	ways->tuples[relation->node] =
		annotation_numbers(tuples, relation->count, ways->arena);
	ways->groups[relation->node] =
		annotation_numbers(groups, relation->ngroups, ways->arena);
}

/* By group of a child, the ways to complete it outside its subtree. */
static double *
ways_above(const Multiplicity *ways, const TreeRelation *parent,
		   const double *above_parent, const TreeRelation *child)
{
	double *above = arena_array0(ways->arena, double, child->ngroups);

	for (uint32 i = 0; i < parent->count; i++)
	{
		double product = above_parent[parent->groups[i]];
		ListCell *cell;

		CHECK_FOR_INTERRUPTS();
		foreach(cell, parent->children)
		{
			const TreeRelation *sibling = lfirst(cell);

			if (sibling != child)
				product *= ways->groups[sibling->node][sibling->joins[i]];
		}
		above[child->joins[i]] += product;
	}
	return above;
}

/* By ball, the number of choices of tuples that have it. */
static double *
count_uses(const JoinTree *join, Arena *arena)
{
	const JoinPlan *plan = join->plan;
	Multiplicity ways = {
		{{.number = 0}, number_sum, number_product, number_one, keep_ways},
		arena,
		arena_array(arena, double *, plan->nkept),
		arena_array(arena, double *, plan->nkept)};
	double **above = arena_array(arena, double *, plan->nkept);
	double *uses =
		arena_array0(arena, double, join->parts[plan->nkept - 1].end_ball);
	double above_root = 1;

	semiring_pass(&ways.semiring, &join->parts[0].relation, arena);
	for (int node = 0; node < plan->nkept; node++)
	{
		const Part *part = &join->parts[node];
		int parent = plan->nodes[node].parent;

		above[node] = parent == NONE
						  ? &above_root
						  : ways_above(&ways, &join->parts[parent].relation,
									   above[parent], &part->relation);
		for (uint32 i = 0; i < part->relation.count; i++)
			uses[part->balls[i]] +=
				ways.tuples[node][i] * above[node][part->relation.groups[i]];
	}
	return uses;
}

/* The ball of a tuple is never covered, so its gain is its score. */
static double
volume_of_scores(Term *term, const double *uses, BallId nballs)
{
	Sum volume = {0};

	for (BallId ball = 0; ball < nballs; ball++)
	{
		double score = term->ops->gain(term, ball);

		if (score > 0)
			sum_add(&volume, score * uses[ball]);
	}
	return sum_value(&volume);
}

static double
volume_by_covering(Term *term, BallId nballs)
{
	double volume;

	for (BallId ball = 0; ball < nballs; ball++)
	{
		CHECK_FOR_INTERRUPTS();
		term->ops->cover(term, ball);
	}
	volume = term->ops->volume(term);
	term->ops->uncover_all(term);
	return volume;
}

static double
add_up_terms(const Gains *gains)
{
	const JoinTree *join = gains->join;
	Arena *arena = arena_create_child(join->arena);
	const double *uses = count_uses(join, arena);
	BallId nballs = join->parts[join->plan->nkept - 1].end_ball;
	double volume = 0;

	for (int i = 0; i < join->measure->nterms; i++)
	{
		Term *term = join->measure->terms[i];
		double own;

		if (term->factor == 0)
			continue;
		if (as_coverage(term) != NULL)
			own = coverage_total(as_coverage(term), nballs, uses, arena);
		else if (is_geometric(term))
			own = volume_by_covering(term, nballs);
		else
			own = volume_of_scores(term, uses, nballs);
		volume += term->factor * own;
	}
	arena_destroy(arena);
	return volume;
}

/* Do the tuples tell the volume? */
bool
join_volume_is_exact(const Gains *gains)
{
	const JoinPlan *plan = gains->join->plan;

	for (int i = 0; i < plan->binding->nterms; i++)
	{
		const GainTerm *term = &gains->terms[i];

		if (term->role == ROLE_OVERLAPPING &&
			term->term->bound->spec->decay > 0)
			return false;
	}
	return plan->shape->conditions == NIL &&
		   !(gains->roles & ROLE_BIT(ROLE_CHAINED)) &&
		   (plan->free_connex || !plan->binding->counts_answers);
}

/* Where join_volume_is_exact(), and with nothing covered. */
double
join_volume(const Gains *gains)
{
	return checked_volume(add_up_terms(gains));
}

/* At least the volume, whatever is covered; perhaps infinity. */
double
join_volume_bound(const Gains *gains)
{
	const Measure *measure = gains->join->measure;
	double volume;

	for (int i = 0; i < measure->nterms; i++)
	{
		Term *term = measure->terms[i];

		if (gains->terms[i].role == ROLE_CHAINED || is_geometric(term))
			return INFINITY;
	}
	volume = add_up_terms(gains);
	return isnan(volume) ? INFINITY : volume;
}
