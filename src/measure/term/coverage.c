/*
 * coverage.c
 *		Terms whose balls are finite sets of weighted things.
 *
 * A thing is worth its weight to the first ball that covers it, and less or
 * nothing to later ones: see discount.c.  Each thing's next gain is kept up to
 * date, so a ball's gain is a sum over one array.  Those gains only fall, which
 * is all that the greedy guarantee and lazy evaluation need.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/key_table.h"
#include "core/sum.h"
#include "measure/term/coverage.h"
#include "measure/term/discount.h"

void
coverage_init(Coverage *coverage, const TermOps *ops, const BoundTerm *bound,
			  Arena *arena)
{
	*coverage =
		(Coverage){.term.ops = ops, .repeats_gain = repeats_gain(bound->spec)};
	coverage->whole_gains = !coverage->repeats_gain;
	arena_reserve(arena, coverage->members, coverage->members_capacity, 1);
	arena_reserve(arena, coverage->starts, coverage->starts_capacity, 1);
	coverage->starts[0] = 0;
}

ThingId
coverage_new_thing(Coverage *coverage, double weight)
{
	Arena *arena = coverage->term.arena;
	ThingId thing = coverage->nthings;

	arena_reserve(arena, coverage->things, coverage->things_capacity,
				  (uint64) thing + 1);
	arena_reserve(arena, coverage->gains, coverage->gains_capacity,
				  (uint64) thing + 1);
	coverage->things[thing] = (Thing){.weight = weight};
	coverage->gains[thing] = weight;
	coverage->is_weighted |= weight != 1;
	if (weight > PG_INT16_MAX || weight != (int) weight)
		coverage->whole_gains = false;
	return coverage->nthings++;
}

/*
 * As coverage_end_ball(), where a thing may have been appended more than once.
 */
void
coverage_end_ball_with_repeats(Coverage *coverage)
{
	ThingId *members = coverage->members;
	uint32 start = coverage->starts[coverage->nballs];
	uint32 end = start;

	for (uint32 i = start; i < coverage->nmembers; i++)
	{
		Thing *thing = &coverage->things[members[i]];

		if (!thing->in_ball)
			members[end++] = members[i];
		thing->in_ball = true;
	}
	for (uint32 i = start; i < end; i++)
		coverage->things[members[i]].in_ball = false;
	coverage->nmembers = end;
	coverage_end_ball(coverage);
}

void
coverage_truncate(Term *term, BallId count)
{
	Coverage *coverage = (Coverage *) term;

	coverage->nballs = count;
	coverage->nmembers = coverage->starts[count];
}

double
coverage_gain(Term *term, BallId ball)
{
	const Coverage *coverage = (Coverage *) term;
	uint32 size;
	const ThingId *members = coverage_ball(coverage, ball, &size);
	Sum gain = {0};

	/* Every round starts by asking this of every ball. */
	if (coverage->ntouched == 0 && !coverage->is_weighted)
		return size;

	if (coverage->whole_gains)
	{
		for (uint32 i = 0; i < size; i++)
			gain.rounded += coverage->gains[members[i]];
		return gain.rounded;
	}

	for (uint32 i = 0; i < size; i++)
		sum_add(&gain, coverage->gains[members[i]]);
	return sum_value(&gain);
}

static inline void
set_times(Coverage *coverage, ThingId id, uint32 times)
{
	Thing *thing = &coverage->things[id];

	thing->times = times;
	if (times == 0)
		coverage->gains[id] = thing->weight;
	else if (coverage->repeats_gain)
		coverage->gains[id] =
			discounted(coverage->term.bound->spec, thing->weight, times);
	else
		coverage->gains[id] = 0;
}

void
coverage_cover(Term *term, BallId ball)
{
	Coverage *coverage = (Coverage *) term;
	uint32 size;
	const ThingId *members = coverage_ball(coverage, ball, &size);

	for (uint32 i = 0; i < size; i++)
	{
		Thing *thing = &coverage->things[members[i]];

		if (!thing->listed)
		{
			arena_reserve(term->arena, coverage->touched,
						  coverage->touched_capacity, coverage->ntouched + 1);
			coverage->touched[coverage->ntouched++] = members[i];
			thing->listed = true;
		}

		set_times(coverage, members[i], thing->times + 1);
	}
}

void
coverage_uncover(Term *term, BallId ball)
{
	Coverage *coverage = (Coverage *) term;
	uint32 size;
	const ThingId *members = coverage_ball(coverage, ball, &size);

	for (uint32 i = 0; i < size; i++)
	{
		Assert(coverage->things[members[i]].times > 0);
		set_times(coverage, members[i], coverage->things[members[i]].times - 1);
	}
}

void
coverage_uncover_all(Term *term)
{
	Coverage *coverage = (Coverage *) term;

	for (uint32 i = 0; i < coverage->ntouched; i++)
	{
		set_times(coverage, coverage->touched[i], 0);
		coverage->things[coverage->touched[i]].listed = false;
	}
	coverage->ntouched = 0;
}

/* What the thing adds to the volume when that many balls cover it. */
double
coverage_worth(const Coverage *coverage, ThingId thing, double times)
{
	return discounted_sum(coverage->term.bound->spec,
						  coverage->things[thing].weight, times);
}

double
coverage_total(Term *term, BallId nballs, const double *uses, Arena *arena)
{
	const Coverage *coverage = (Coverage *) term;
	double *times = arena_array0(arena, double, coverage->nthings);
	Sum volume = {0};

	for (BallId ball = 0; ball < nballs; ball++)
	{
		uint32 size;
		const ThingId *things = coverage_ball(coverage, ball, &size);

		CHECK_FOR_INTERRUPTS();
		for (uint32 i = 0; i < size; i++)
			times[things[i]] += uses != NULL ? uses[ball] : 1;
	}
	for (ThingId thing = 0; thing < coverage->nthings; thing++)
		sum_add(&volume, coverage_worth(coverage, thing, times[thing]));
	pfree(times);
	return sum_value(&volume);
}

double
coverage_volume(Term *term)
{
	const Coverage *coverage = (Coverage *) term;
	Sum volume = {0};

	for (uint32 i = 0; i < coverage->ntouched; i++)
	{
		ThingId thing = coverage->touched[i];

		sum_add(&volume,
				coverage_worth(coverage, thing, coverage->things[thing].times));
	}
	return sum_value(&volume);
}

uint32
coverage_hash(Term *term, BallId ball)
{
	uint32 size;
	const ThingId *members = coverage_ball((Coverage *) term, ball, &size);

	return hash_ids(members, size);
}

bool
coverage_are_twins(Term *term, BallId a, BallId b)
{
	uint32 a_size;
	uint32 b_size;
	const ThingId *a_members = coverage_ball((Coverage *) term, a, &a_size);
	const ThingId *b_members = coverage_ball((Coverage *) term, b, &b_size);

	return a_size == b_size &&
		   memcmp(a_members, b_members, a_size * sizeof(ThingId)) == 0;
}
