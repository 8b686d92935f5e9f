/*
 * overlap.c
 *		Things that several tuples of one answer can have.
 *
 * Under elem the trip JFK-LHR-JFK gains JFK once, though two legs have it.  The
 * same goes for a table row that a self-join uses twice.  This is what makes
 * the next answer NP-hard to find.
 */
#include "postgres.h"

#include "join/search/overlap.h"

Overlap *
overlap_create(Gains *gains)
{
	const JoinTree *join = gains->join;
	Overlap *overlap = arena_new(join->arena, Overlap);

	overlap->gains = gains;
	overlap->places =
		arena_array0(join->arena, uint32 *, join->measure->nterms);
	for (int i = 0; i < join->measure->nterms; i++)
	{
		if (gains->terms[i].role != ROLE_OVERLAPPING)
			continue;
		overlap->places[i] =
			arena_array(join->arena, uint32, gains->terms[i].nthings);
		memset(overlap->places[i], 0xFF,
			   gains->terms[i].nthings * sizeof(uint32));
	}
	return overlap;
}

static void
hold(Overlap *overlap, HeldThing thing, double gain)
{
	arena_reserve(overlap->gains->join->arena, overlap->holdings,
				  overlap->capacity, (uint64) overlap->count + 1);
	overlap->places[thing.term][thing.thing] = overlap->count;
	overlap->holdings[overlap->count++] = (Holding){thing, gain, 0};
}

/* Hold a tuple's things, and return the gain of those that were not held. */
double
overlap_take(Overlap *overlap, int node, uint32 tuple)
{
	const Gains *gains = overlap->gains;
	double sum = 0;
	ListCell *cell;

	foreach(cell, gains->terms_at[node])
	{
		const GainTerm *term = lfirst(cell);
		const ThingId *things;
		uint32 size;

		if (term->role != ROLE_OVERLAPPING)
			continue;
		things = coverage_ball(term->coverage,
							   gains->join->balls[node].of_tuple[tuple], &size);
		for (uint32 i = 0; i < size; i++)
		{
			HeldThing thing = {(int) (term - gains->terms), things[i]};
			double gain = overlap_rely_on(overlap, thing)
							  ? 0
							  : gain_of_thing(gains, term, things[i]);

			sum += gain;
			if (gain > 0 && term->last_node[things[i]] > node)
				hold(overlap, thing, gain);
		}
	}
	return sum;
}

/* Go back to when this many were held. */
void
overlap_release(Overlap *overlap, uint32 count)
{
	while (overlap->count > count)
	{
		HeldThing thing = overlap->holdings[--overlap->count].held;

		overlap->places[thing.term][thing.thing] = NO_ID;
	}
}

/* Start to note which of the present holdings are relied on. */
Reliance
overlap_watch(Overlap *overlap)
{
	return (Reliance){++overlap->time, overlap->count};
}

/* Unless all are held, this relies on none. */
bool
overlap_rely_on_all(Overlap *overlap, const HeldThing *things, uint32 count)
{
	for (uint32 i = 0; i < count; i++)
	{
		if (!overlap_holds(overlap, things[i]))
			return false;
	}
	for (uint32 i = 0; i < count; i++)
		overlap_rely_on(overlap, things[i]);
	return true;
}

/* Returns their number, even if there is not room for them all. */
uint32
overlap_list_relied_on(const Overlap *overlap, Reliance reliance,
					   HeldThing *things, uint32 room)
{
	uint32 count = 0;

	for (uint32 i = 0; i < reliance.count; i++)
	{
		if (overlap->holdings[i].relied_on < reliance.since)
			continue;
		if (count < room)
			things[count] = overlap->holdings[i].held;
		count++;
	}
	return count;
}

/* The most by which the holdings can have lowered a bound. */
double
overlap_gain_relied_on(const Overlap *overlap, Reliance reliance)
{
	double gain = 0;

	for (uint32 i = 0; i < reliance.count; i++)
	{
		if (overlap->holdings[i].relied_on >= reliance.since)
			gain += overlap->holdings[i].gain;
	}
	return gain;
}
