/*
 * swap.c
 *		Local search by swaps, for any measure.
 *
 * Take a member out, fill the room greedily, and keep the result unless it is
 * worse.  Of the sets {1,2,3,4}, {1,2,5} and {3,4,6}, greedy takes the first
 * two and covers 5 things.  With the first taken out, the third gains more than
 * it did, and all 6 are covered.  Under a budget, one member may make room for
 * several.
 *
 * When no swap helps, a random candidate is forced in, a few members are thrown
 * out, and the descent starts again from there.  If it ends lower than it did
 * before, the search goes back.
 */
#include "postgres.h"

#include "select/search/swap.h"

/* The most members that a kick throws out, beyond those that it must. */
#define KICK_SIZE 2

typedef struct Swapper
{
	Pool *pool;
	double volume; /* of the current set */
	Subset before_swap;
	Subset before_kick;
} Swapper;

static bool
must_stop(const Pool *pool)
{
	return pool->work_left <= 0 || pool_is_done(pool);
}

static uint32
random_member(Pool *pool)
{
	return pool->current.members[pool_random(pool, pool->current.size)];
}

/* Under a budget either order can be the better one, so both get their turn. */
static void
refill(Swapper *swapper)
{
	Pool *pool = swapper->pool;

	pool_fill(pool, pool->candidates.have_costs && pool_random(pool, 2) == 0
						? FILL_BY_GAIN_PER_COST
						: FILL_BY_GAIN);
}

static void
go_back(Swapper *swapper, const Subset *subset)
{
	pool_load(swapper->pool, subset);
	swapper->volume = pool_submit(swapper->pool);
}

/* Returns whether the volume rose. */
static bool
swap_out(Swapper *swapper, uint32 member)
{
	Pool *pool = swapper->pool;
	double before = swapper->volume;

	pool_save(pool, &swapper->before_swap);
	pool_remove(pool, member);
	refill(swapper);
	if (pool_holds(pool, member) &&
		pool->current.size == swapper->before_swap.size)
		return false;

	swapper->volume = pool_submit(pool);
	if (precision_exceeds(&pool->precision, before, swapper->volume))
		go_back(swapper, &swapper->before_swap);
	return precision_exceeds(&pool->precision, swapper->volume, before);
}

/* Swap until a pass over the members brings nothing.  "pass" is workspace. */
static void
descend(Swapper *swapper, Subset *pass)
{
	Pool *pool = swapper->pool;
	bool rose = true;

	while (rose)
	{
		rose = false;
		pool_save(pool, pass);
		for (uint32 i = 0; i < pass->size && !must_stop(pool); i++)
		{
			if (pool_holds(pool, pass->members[i]))
				rose |= swap_out(swapper, pass->members[i]);
		}
	}
}

static void
kick(Swapper *swapper)
{
	Pool *pool = swapper->pool;
	uint32 newcomer = pool_random(pool, pool->candidates.count);

	for (uint32 n = pool_random(pool, KICK_SIZE + 1);
		 n > 0 && pool->current.size > 0; n--)
		pool_remove(pool, random_member(pool));

	while (!pool_holds(pool, newcomer))
	{
		uint32 member;

		if (pool_admits(pool, newcomer))
		{
			pool_add(pool, newcomer);
			break;
		}
		member = random_member(pool);
		if (pool_blocks(pool, member, newcomer))
			pool_remove(pool, member);
	}
	refill(swapper);
	swapper->volume = pool_submit(pool);
}

/* Improve on the pool's best set until it is done, or out of work. */
void
swap_search(Pool *pool)
{
	uint32 *space = arena_array(pool->arena, uint32, 3 * (Size) pool->k);
	Swapper swapper = {.pool = pool,
					   .before_swap = {.members = space},
					   .before_kick = {.members = space + pool->k}};
	Subset pass = {.members = space + 2 * (Size) pool->k};

	go_back(&swapper, &pool->best);
	descend(&swapper, &pass);
	while (!must_stop(pool))
	{
		double before = swapper.volume;

		pool_save(pool, &swapper.before_kick);
		kick(&swapper);
		descend(&swapper, &pass);
		if (precision_exceeds(&pool->precision, before, swapper.volume))
			go_back(&swapper, &swapper.before_kick);
	}
	pfree(space);
}
