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

/* Add to "uses", by ball, the number of choices of tuples that have it. */
static void
count_uses(const JoinTree *join, double *uses, Arena *arena)
{
	const JoinPlan *plan = join->plan;
	Multiplicity ways = {
		{{.number = 0}, number_sum, number_product, number_one, keep_ways},
		arena,
		arena_array(arena, double *, plan->nkept),
		arena_array(arena, double *, plan->nkept)};
	double **above = arena_array(arena, double *, plan->nkept);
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
}

static double
volume_of_tuples(const Arm *arms, int narms)
{
	const JoinTree *last = arms[narms - 1].tree;
	Arena *arena = arena_create_child(last->arena);
	double *uses = arena_array0(arena, double, last->nballs);
	double volume;

	for (int i = 0; i < narms; i++)
		count_uses(arms[i].tree, uses, arena);
	volume = measure_total(last->measure, last->nballs, uses);
	arena_destroy(arena);
	return volume;
}

static bool
tuples_tell_volume(const Gains *gains)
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

/* Do the tuples tell the volume?  Two arms might count one answer. */
bool
join_volume_is_exact(const Arm *arms, int narms)
{
	for (int i = 0; i < narms; i++)
	{
		if (!tuples_tell_volume(arms[i].search->gains))
			return false;
	}
	return narms == 1 || !arms[0].tree->plan->binding->counts_answers;
}

/* Only where join_volume_is_exact(). */
double
join_volume(const Arm *arms, int narms)
{
	return checked_volume(volume_of_tuples(arms, narms));
}

/* At least the volume, whatever is covered; perhaps infinity. */
double
join_volume_bound(const Arm *arms, int narms)
{
	double volume;

	for (int i = 0; i < narms; i++)
	{
		if (arms[i].search->gains->roles & ROLE_BIT(ROLE_CHAINED))
			return INFINITY;
	}
	if (measure_has_form(arms[0].tree->measure, FORM_GENERAL))
		return INFINITY;
	volume = volume_of_tuples(arms, narms);
	return isnan(volume) ? INFINITY : volume;
}
