/*
 * twins.c
 *		Classes of balls that always gain the same.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/key_table.h"
#include "select/source/twins.h"

/* Sort the measure's first "nballs" balls into classes. */
Twins *
twins_find(Measure *measure, BallId nballs, Arena *arena)
{
	Twins *twins = arena_new(arena, Twins);
	KeyTable classes; /* by (hash, how many earlier classes have that hash) */
	BallId *last = NULL;
	uint32 first_capacity = 0;
	uint32 last_capacity = 0;

	key_table_init(&classes, 2, arena);
	twins->next = arena_array(arena, BallId, nballs);
	arena_reserve(arena, last, last_capacity, 1);

	for (BallId ball = 0; ball < nballs; ball++)
	{
		uint32 key[] = {measure_hash(measure, ball), 0};
		uint32 found;

		CHECK_FOR_INTERRUPTS();
		while ((found = key_table_intern(&classes, key)) < twins->nclasses &&
			   !measure_are_twins(measure, twins->first[found], ball))
			key[1]++;

		if (found < twins->nclasses)
			twins->next[last[found]] = ball;
		else
		{
			twins->nclasses++;
			arena_reserve(arena, twins->first, first_capacity, twins->nclasses);
			arena_reserve(arena, last, last_capacity, twins->nclasses);
			twins->first[found] = ball;
		}
		last[found] = ball;
		twins->next[ball] = NO_ID;
	}

	pfree(last);
	key_table_free(&classes);
	return twins;
}

void
twins_free(Twins *twins)
{
	if (twins->first != NULL)
		pfree(twins->first);
	pfree(twins->next);
	pfree(twins);
}
