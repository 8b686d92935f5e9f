/*
 * semiring.c
 *		The bottom-up pass over a join tree, for any semiring.
 *
 * A tuple's annotation is its own, times the sum of the annotations that it
 * joins in each child.  Since times distributes over plus, the sum at the root
 * is the sum over the whole join of the product of each row's tuples, though
 * only the tables were read.
 *
 *	plus   times  own       the root's sum              used in
 *	or     and    true      is there an answer?         reduce.c
 *	+      *      1         how many are there?         count.c, volume.c
 *	max    +      its gain  the greatest gain           ranking.c
 *	union  union  its rows  the provenance of them all  circuit.c
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/read/semiring.h"

/* The sums by group. */
static Annotation *
annotate(Semiring *semiring, const TreeRelation *relation, Arena *arena)
{
	List *below = NIL;
	Annotation *tuples;
	Annotation *groups;
	ListCell *cell;

	check_stack_depth();
	foreach(cell, relation->children)
		below = lappend(below, annotate(semiring, lfirst(cell), arena));

	tuples = arena_array(arena, Annotation, relation->count);
	for (uint32 i = 0; i < relation->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		tuples[i] = semiring->own(semiring, relation->node, i);
	}

	foreach(cell, relation->children)
	{
		const TreeRelation *child = lfirst(cell);
		Annotation *sums = list_nth(below, foreach_current_index(cell));

		for (uint32 i = 0; i < relation->count; i++)
		{
			CHECK_FOR_INTERRUPTS();
			tuples[i] = child->joins[i] == NO_ID
							? semiring->zero
							: semiring->times(semiring, tuples[i],
											  sums[child->joins[i]]);
		}
	}
	list_free_deep(below);

	groups = arena_array(arena, Annotation, relation->ngroups);
	for (uint32 i = 0; i < relation->ngroups; i++)
		groups[i] = semiring->zero;
	for (uint32 i = 0; relation->ngroups > 0 && i < relation->count; i++)
	{
		Annotation *sum = &groups[relation->groups[i]];

		CHECK_FOR_INTERRUPTS();
		*sum = semiring->plus(semiring, *sum, tuples[i]);
	}

	if (semiring->finish != NULL)
		semiring->finish(semiring, relation, tuples, groups);
	pfree(tuples);
	return groups;
}

/* Returns the sum at the root; give the root no groups to do without. */
Annotation
semiring_pass(Semiring *semiring, const TreeRelation *root, Arena *arena)
{
	Arena *workspace = arena_create_child(arena);
	Annotation *groups = annotate(semiring, root, workspace);
	Annotation sum = root->ngroups > 0 ? groups[0] : semiring->zero;

	arena_destroy(workspace);
	return sum;
}

Annotation
number_one(Semiring *semiring, int node, uint32 tuple)
{
	return (Annotation){.number = 1};
}

Annotation
number_max(Semiring *semiring, Annotation a, Annotation b)
{
	return a.number < b.number ? b : a;
}

Annotation
number_sum(Semiring *semiring, Annotation a, Annotation b)
{
	return (Annotation){.number = a.number + b.number};
}

Annotation
number_product(Semiring *semiring, Annotation a, Annotation b)
{
	return (Annotation){.number = a.number * b.number};
}

/* A copy that lasts. */
double *
annotation_numbers(const Annotation *annotations, uint32 count, Arena *arena)
{
	double *numbers = arena_array(arena, double, count);

	for (uint32 i = 0; i < count; i++)
		numbers[i] = annotations[i].number;
	return numbers;
}
