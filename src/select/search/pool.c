/*
 * pool.c
 *		The scanned answers that a search can choose from, and its subset.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "measure/appraise.h"
#include "select/greedy.h"
#include "select/request/budget.h"
#include "select/search/pool.h"

/* Any will do, as long as it is always the same. */
#define RANDOM_SEED 1

/* Both sets start out empty. */
Pool *
pool_create(ScanSource *scan, const Request *request, const Selection *greedy,
			const Precision *precision, Arena *arena)
{
	Pool *pool = arena_new(arena, Pool);
	uint32 count;

	pool->measure = scan->source.measure;
	greedy_rewind(greedy, pool->measure);
	candidates_find(&pool->candidates, scan, request, arena);
	count = pool->candidates.count;

	pool->greedy = greedy;
	pool->arena = arena;
	pool->progress = request->progress;
	pool->scratch = scratch_context_create(arena->context);
	pool->k = Min((uint32) request->k, count);
	pool->budget_left = request->budget != NULL ? request->budget->left : 0;
	pool->current.members = arena_array(arena, uint32, pool->k);
	pool->places = arena_array(arena, uint32, count);
	for (uint32 i = 0; i < count; i++)
		pool->places[i] = NO_ID;

	pool->best.members = arena_array(arena, uint32, pool->k);
	pool->best_volume = measure_volume(pool->measure);
	pool->prefers_fewer = request->until_covered;
	pool->precision = *precision;
	pool->ceiling = INFINITY;
	pg_prng_seed(&pool->random, RANDOM_SEED);
	lazy_queue_init(&pool->queue, count, arena);
	return pool;
}

/* Could the candidate join the current set? */
bool
pool_admits(const Pool *pool, uint32 candidate)
{
	const Candidates *candidates = &pool->candidates;
	uint32 ngroups;
	const uint32 *groups = candidate_groups(candidates, candidate, &ngroups);

	if (pool->current.size >= pool->k || pool_holds(pool, candidate) ||
		candidates->list[candidate].cost > pool->budget_left)
		return false;
	for (uint32 i = 0; i < ngroups; i++)
	{
		if (candidates->room[groups[i]] <= 0)
			return false;
	}
	return true;
}

static bool
is_in_group(const Candidates *candidates, uint32 candidate, uint32 group)
{
	uint32 ngroups;
	const uint32 *groups = candidate_groups(candidates, candidate, &ngroups);

	for (uint32 i = 0; i < ngroups; i++)
	{
		if (groups[i] == group)
			return true;
	}
	return false;
}

/*
 * Would the member's leaving help a candidate that is not admitted?  A full
 * group is dealt with first, as that also frees a place and some of the budget.
 */
bool
pool_blocks(const Pool *pool, uint32 member, uint32 candidate)
{
	const Candidates *candidates = &pool->candidates;
	uint32 ngroups;
	const uint32 *groups = candidate_groups(candidates, candidate, &ngroups);

	for (uint32 i = 0; i < ngroups; i++)
	{
		if (candidates->room[groups[i]] <= 0)
			return is_in_group(candidates, member, groups[i]);
	}
	return pool->current.size >= pool->k || candidates->list[member].cost > 0;
}

static void
charge(Pool *pool, uint32 candidate, int times)
{
	Candidates *candidates = &pool->candidates;
	uint32 ngroups;
	const uint32 *groups = candidate_groups(candidates, candidate, &ngroups);

	pool->budget_left -= times * candidates->list[candidate].cost;
	for (uint32 i = 0; i < ngroups; i++)
		candidates->room[groups[i]] -= times;
}

void
pool_enter(Pool *pool, uint32 candidate)
{
	Assert(pool_admits(pool, candidate));
	pool->places[candidate] = pool->current.size;
	pool->current.members[pool->current.size++] = candidate;
	charge(pool, candidate, 1);
}

/* The last member takes its place. */
void
pool_leave(Pool *pool, uint32 member)
{
	uint32 last = pool->current.members[--pool->current.size];

	pool->current.members[pool->places[member]] = last;
	pool->places[last] = pool->places[member];
	pool->places[member] = NO_ID;
	charge(pool, member, -1);
}

/* Make the current set as much of this one as is admitted; NULL for none. */
void
pool_load(Pool *pool, const Subset *subset)
{
	while (pool->current.size > 0)
		pool_leave(pool, pool->current.members[0]);
	for (uint32 i = 0; subset != NULL && i < subset->size; i++)
	{
		if (pool_admits(pool, subset->members[i]))
			pool_enter(pool, subset->members[i]);
	}
}

void
pool_save(const Pool *pool, Subset *subset)
{
	subset->size = pool->current.size;
	memcpy(subset->members, pool->current.members,
		   subset->size * sizeof(uint32));
}

/* Account for one call of the measure on a candidate, and return its ball. */
static BallId
begin_work(Pool *pool, uint32 candidate)
{
	CHECK_FOR_INTERRUPTS();
	progress_tick(pool->progress);
	Assert(CurrentMemoryContext == pool->scratch);
	MemoryContextReset(pool->scratch);
	pool->work_left -= pool->candidates.list[candidate].work;
	return pool->candidates.list[candidate].ball;
}

/* Return the current set's volume, and keep the set if it is the best yet. */
double
pool_submit(Pool *pool)
{
	double volume;

	greedy_rewind(pool->greedy, pool->measure);
	for (uint32 i = 0; i < pool->current.size; i++)
		measure_cover(pool->measure,
					  begin_work(pool, pool->current.members[i]));
	volume = measure_volume(pool->measure);
	pool->work_left -= pool->candidates.work_per_volume;

	if (precision_exceeds(&pool->precision, volume, pool->best_volume) ||
		(pool->prefers_fewer && pool->current.size < pool->best.size &&
		 !precision_exceeds(&pool->precision, pool->best_volume, volume)))
	{
		pool_save(pool, &pool->best);
		pool->best_volume = Max(volume, pool->best_volume);
		progress_note_picks(pool->progress, pool->best.size, pool->best_volume);
	}
	return volume;
}

double
pool_gain(Pool *pool, uint32 candidate)
{
	return measure_gain(pool->measure, begin_work(pool, candidate));
}

void
pool_add(Pool *pool, uint32 candidate)
{
	pool_enter(pool, candidate);
	measure_cover(pool->measure, begin_work(pool, candidate));
}

void
pool_remove(Pool *pool, uint32 member)
{
	pool_leave(pool, member);
	measure_uncover(pool->measure, begin_work(pool, member));
}

static double
priority(const Pool *pool, uint32 candidate, double gain)
{
	return pool->order == FILL_BY_GAIN
			   ? gain
			   : gain_per_cost(gain, pool->candidates.list[candidate].cost);
}

static double
appraise(void *arg, uint32 candidate, double needed)
{
	Pool *pool = arg;
	double gain;

	if (!pool_admits(pool, candidate))
		return GONE;

	/* Halved, so that no rounding lets a mere bound pass for the gain. */
	needed = Max(needed, 0);
	if (pool->order == FILL_BY_GAIN_PER_COST)
		needed *= (double) pool->candidates.list[candidate].cost / 2;
	gain = measure_appraise(pool->measure, begin_work(pool, candidate), needed);
	return gain > 0 ? priority(pool, candidate, gain) : GONE;
}

/* Add greedily, for as long as some candidate is admitted and gains. */
void
pool_fill(Pool *pool, FillOrder order)
{
	uint32 count = pool->candidates.count;
	double *bounds = lazy_queue_bounds(&pool->queue);

	if (pool->current.size >= pool->k)
		return;

	pool->order = order;
	for (uint32 i = 0; i < count; i++)
		bounds[i] = priority(pool, i, pool->candidates.list[i].solo_gain);
	lazy_queue_rebuild(&pool->queue);
	pool->work_left -= 4 * (int64) count;

	while (pool->current.size < pool->k)
	{
		uint32 next = lazy_queue_best(&pool->queue, 0, count, appraise, pool);

		if (next == NO_ID)
			return;
		pool_add(pool, next);
	}
}

static void
remove_idle_members(Pool *pool)
{
	for (uint32 i = pool->current.size; i-- > 0;)
	{
		uint32 member = pool->current.members[i];

		pool_remove(pool, member);
		if (pool_gain(pool, member) > 0)
			pool_add(pool, member);
	}
}

/*
 * See that the best set needs all its members, and has room for none that gain.
 */
void
pool_polish_best(Pool *pool)
{
	double before;

	if (pool->best.size > pool->k)
		return;
	pool_load(pool, &pool->best);
	pool_submit(pool);
	do
	{
		before = pool->best_volume;
		remove_idle_members(pool);
		pool_fill(pool, FILL_BY_GAIN);
		pool_submit(pool);
	} while (pool->best_volume > before);
}

/* Might a set that has at most this volume, and at most k members, be kept? */
bool
pool_could_win(const Pool *pool, double bound)
{
	if (pool->best.size > pool->k)
		return !precision_exceeds(
			&pool->precision, pool->best_volume,
			precision_round_bound(&pool->precision, bound));
	return precision_exceeds(
		&pool->precision,
		Min(precision_round_bound(&pool->precision, bound), pool->ceiling),
		pool->best_volume);
}

/*
 * If no set has more volume than the best, turn to finding a smaller one that
 * has as much.  Returns false if that is not wanted, or the last try failed.
 */
bool
pool_shrink(Pool *pool)
{
	if (!pool->prefers_fewer || !pool_is_done(pool) || pool->best.size <= 1 ||
		pool->best.size > pool->k)
		return false;
	pool_load(pool, NULL);
	pool->k = pool->best.size - 1;
	return true;
}
