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
	double *uses = arena_array0(arena, double, join->nballs);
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
			uses[join->balls[node].of_tuple[i]] +=
				ways.tuples[node][i] * above[node][part->relation.groups[i]];
	}
	return uses;
}

static double
volume_of_tuples(const JoinTree *join)
{
	Arena *arena = arena_create_child(join->arena);
	double volume =
		measure_total(join->measure, join->nballs, count_uses(join, arena));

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
			repeats_gain(term->term->bound->spec))
			return false;
	}
	return plan->cq->conditions == NIL &&
		   !(gains->roles & ROLE_BIT(ROLE_CHAINED)) &&
		   (plan->free_connex || !plan->binding->counts_answers);
}

/* Only where join_volume_is_exact(). */
double
join_volume(const Gains *gains)
{
	return checked_volume(volume_of_tuples(gains->join));
}

/* At least the volume, whatever is covered; perhaps infinity. */
double
join_volume_bound(const Gains *gains)
{
	double volume;

	if ((gains->roles & ROLE_BIT(ROLE_CHAINED)) ||
		measure_has_form(gains->join->measure, FORM_GENERAL))
		return INFINITY;
	volume = volume_of_tuples(gains->join);
	return isnan(volume) ? INFINITY : volume;
}
