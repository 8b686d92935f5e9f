/*
 * overlap.c
 *		Things that several tuples of one answer can supply.
 *
 * Under elem the trip JFK-LHR-JFK gains JFK once, though two legs have it.  The
 * same goes for a table row that a self-join uses twice.  This is what makes
 * the next answer NP-hard to find.
 */
#include "postgres.h"

#include "join/overlap.h"

Overlap *
overlap_create(Gains *gains)
{
	const JoinTree *join = gains->join;
	Overlap *overlap = arena_new(join->arena, Overlap);

	overlap->gains = gains;
	overlap->is_held = arena_array0(join->arena, bool *, join->measure->nterms);
	for (int i = 0; i < join->measure->nterms; i++)
	{
		if (gains->terms[i].role == ROLE_OVERLAPPING)
			overlap->is_held[i] =
				arena_array0(join->arena, bool, gains->terms[i].nthings);
	}
	return overlap;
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
		int number = (int) (term - gains->terms);
		bool *is_held = overlap->is_held[number];
		const ThingId *things;
		uint32 size;

		if (term->role != ROLE_OVERLAPPING)
			continue;
		things = coverage_ball((Coverage *) term->term,
							   gains->join->parts[node].balls[tuple], &size);
		for (uint32 i = 0; i < size; i++)
		{
			double gain =
				is_held[things[i]] ? 0 : gain_of_thing(gains, term, things[i]);

			sum += gain;
			if (gain == 0 || term->last_node[things[i]] == node)
				continue;
			arena_reserve(gains->join->arena, overlap->held, overlap->capacity,
						  (uint64) overlap->nheld + 1);
			overlap->held[overlap->nheld++] = (HeldThing){number, things[i]};
			is_held[things[i]] = true;
		}
	}
	return sum;
}

/* Go back to when this many were held. */
void
overlap_release(Overlap *overlap, uint32 nheld)
{
	while (overlap->nheld > nheld)
	{
		const HeldThing *held = &overlap->held[--overlap->nheld];

		overlap->is_held[held->term][held->thing] = false;
	}
}

/* The finalizer of SplitMix64. */
static inline uint64
scramble(uint64 bits)
{
	bits = (bits ^ bits >> 30) * UINT64CONST(0xBF58476D1CE4E5B9);
	bits = (bits ^ bits >> 27) * UINT64CONST(0x94D049BB133111EB);
	return bits ^ bits >> 31;
}

/*
 * Identify the set of held things that this node or a later one has.  With 128
 * bits, two sets are less likely to collide than the hardware is to err.
 */
void
overlap_fingerprint(const Overlap *overlap, int node, uint32 *ids)
{
	uint64 sums[2] = {0, 0};

	for (uint32 i = 0; i < overlap->nheld; i++)
	{
		const HeldThing *held = &overlap->held[i];
		uint64 bits = (uint64) (held->term + 1) << 32 | held->thing;

		if (overlap->gains->terms[held->term].last_node[held->thing] < node)
			continue;
		sums[0] += scramble(bits);
		sums[1] += scramble(~bits);
	}
	StaticAssertStmt(sizeof(sums) == FINGERPRINT_WIDTH * sizeof(uint32),
					 "a fingerprint fills its ids");
	memcpy(ids, sums, sizeof(sums));
}
