/*
 * weighting.c
 *		Local search for coverage, with rising weights on what is uncovered.
 *
 * A step lets the member go that would be missed least, draws an uncovered
 * item, and takes in the best of its holders, whether or not that is an
 * improvement.  "Best" goes by urgency, which starts as an item's weight and
 * rises for as long as it stays uncovered.  Say that a and b take turns in the
 * set, and each leaves the other's item uncovered.  Both items grow urgent,
 * until it is cheaper to keep a and b and let a third member go: the search has
 * left its local optimum.  The true weights decide only which set is
 * remembered.
 *
 * Two rules keep it from undoing its last steps.  A newcomer stays for a while,
 * and one that left is shunned until another's leaving uncovers an item of its.
 *
 * Urgency should rise fast where nearly everything can be covered, and slowly
 * where most items never will be.  So the search runs in epochs of growing
 * length, each from the best set and the true weights, at different rates.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "select/request/budget.h"
#include "select/search/weighting.h"

/* The heaviest item starts with an urgency of 2 to this power. */
#define URGENCY_BITS 16

/* The most items whose urgency rises in a step. */
#define RISES_PER_STEP 4

/* How many steps a newcomer stays, if another member can go instead. */
#define TENURE 2

/* An epoch ends after so many steps without a better set. */
#define FIRST_EPOCH 256
#define LONGEST_EPOCH (1 << 24)

typedef struct ItemState
{
	int64 urgency;	/* the weight that the search goes by */
	uint32 base;	/* its urgency when an epoch starts */
	uint32 times;	/* how many members hold it */
	uint32 holders; /* the XOR of those, and so the holder if there is one */
	uint32 place;	/* in "uncovered", if it is */
} ItemState;

typedef struct LocalSearch
{
	Pool *pool;
	const Incidence *incidence;
	ItemState *items;
	uint32 *uncovered;
	uint32 nuncovered;
	int64 loss; /* the true weight of those */
	int64 loss_to_beat;
	uint64 step;

	/* For this epoch. */
	int slowness;  /* urgency rises by the base, halved this often */
	bool per_cost; /* scores are divided by costs */

	/* By candidate. */
	int64 *scores; /* the urgency of its items that no other member holds */
	uint64 *moved; /* the step at which it last came or went */
	bool *stirred; /* has an item of its been uncovered since it went? */
} LocalSearch;

/* Add to the score of every holder of an item. */
static inline void
credit_holders(LocalSearch *search, uint32 item, int64 amount, bool stir)
{
	uint32 length;
	const uint32 *holders = id_list(&search->incidence->holders, item, &length);
	int64 *scores = search->scores;
	bool *stirred = search->stirred;

	for (uint32 i = 0; i < length; i++)
	{
		uint32 holder = holders[i];

		scores[holder] += amount;
		if (stir)
			stirred[holder] = true;
	}
	search->pool->work_left -= length + 8;
}

static void
enter(LocalSearch *search, uint32 candidate)
{
	uint32 length;
	const uint32 *items =
		id_list(&search->incidence->items, candidate, &length);
	int64 score = search->scores[candidate];

	pool_enter(search->pool, candidate);
	for (uint32 i = 0; i < length; i++)
	{
		ItemState *item = &search->items[items[i]];

		if (item->times == 1)
			search->scores[item->holders] -= item->urgency;
		else if (item->times == 0)
		{
			uint32 last = search->uncovered[--search->nuncovered];

			search->uncovered[item->place] = last;
			search->items[last].place = item->place;
			search->loss -= search->incidence->weights[items[i]];
			credit_holders(search, items[i], -item->urgency, false);
		}
		item->times++;
		item->holders ^= candidate;
	}
	search->scores[candidate] = score;
	search->moved[candidate] = search->step;
	search->pool->work_left -= 4 * (int64) length;
}

static void
leave(LocalSearch *search, uint32 member)
{
	uint32 length;
	const uint32 *items = id_list(&search->incidence->items, member, &length);
	int64 score = search->scores[member];

	pool_leave(search->pool, member);
	for (uint32 i = 0; i < length; i++)
	{
		ItemState *item = &search->items[items[i]];

		item->times--;
		item->holders ^= member;
		if (item->times == 1)
			search->scores[item->holders] += item->urgency;
		else if (item->times == 0)
		{
			item->place = search->nuncovered;
			search->uncovered[search->nuncovered++] = items[i];
			search->loss += search->incidence->weights[items[i]];
			credit_holders(search, items[i], item->urgency, true);
		}
	}
	search->scores[member] = score;
	search->moved[member] = search->step;
	search->stirred[member] = false;
	search->pool->work_left -= 4 * (int64) length;
}

static inline double
merit(const LocalSearch *search, uint32 candidate)
{
	double score = (double) search->scores[candidate];

	return search->per_cost
			   ? gain_per_cost(score,
							   search->pool->candidates.list[candidate].cost)
			   : score;
}

/*
 * Among those in the newcomer's way, or all if it is NO_ID.  Here and below a
 * tie goes to the candidate that has not moved for longest.
 */
static uint32
weakest_member(LocalSearch *search, uint32 newcomer)
{
	Pool *pool = search->pool;
	uint32 weakest = NO_ID;
	double least = INFINITY;

	for (uint32 i = 0; i < pool->current.size; i++)
	{
		uint32 member = pool->current.members[i];
		double score = merit(search, member);

		if (search->step - search->moved[member] <= TENURE)
			score = DBL_MAX;
		if (score > least ||
			(score == least &&
			 search->moved[member] >= search->moved[weakest]) ||
			(newcomer != NO_ID && !pool_blocks(pool, member, newcomer)))
			continue;
		weakest = member;
		least = score;
	}
	pool->work_left -= 2 * (int64) pool->current.size;
	return weakest;
}

static uint32
strongest_holder(LocalSearch *search, uint32 item)
{
	uint32 length;
	const uint32 *holders = id_list(&search->incidence->holders, item, &length);
	uint32 strongest = NO_ID;
	double most = -INFINITY;

	for (uint32 i = 0; i < length; i++)
	{
		uint32 holder = holders[i];
		double score = merit(search, holder);

		if (score < most)
			continue;
		if (!search->stirred[holder])
			score = -1;
		if (score < most || (score == most &&
							 search->moved[holder] >= search->moved[strongest]))
			continue;
		strongest = holder;
		most = score;
	}
	search->pool->work_left -= 2 * (int64) length;
	return strongest;
}

static void
raise_urgencies(LocalSearch *search)
{
	bool all = search->nuncovered <= RISES_PER_STEP;

	for (uint32 i = 0; i < Min(search->nuncovered, RISES_PER_STEP); i++)
	{
		uint32 item = search->uncovered[all ? i
											: pool_random(search->pool,
														  search->nuncovered)];
		int64 rise = Max(search->items[item].base >> search->slowness, 1);

		search->items[item].urgency += rise;
		credit_holders(search, item, rise, false);
	}
}

static void
take_step(LocalSearch *search)
{
	Pool *pool = search->pool;
	uint32 newcomer;

	search->step++;
	if (pool->current.size == pool->k)
		leave(search, weakest_member(search, NO_ID));
	newcomer = strongest_holder(
		search, search->uncovered[pool_random(pool, search->nuncovered)]);
	while (!pool_admits(pool, newcomer))
		leave(search, weakest_member(search, newcomer));
	enter(search, newcomer);
	raise_urgencies(search);
	pool->work_left -= 32;
}

/* Start from the best set, or as much of it as fits. */
static void
start_over(LocalSearch *search)
{
	Pool *pool = search->pool;
	const Incidence *incidence = search->incidence;

	pool_load(pool, NULL);
	memset(search->scores, 0, pool->candidates.count * sizeof(int64));
	for (uint32 i = 0; i < incidence->nitems; i++)
	{
		ItemState *item = &search->items[i];

		CHECK_FOR_INTERRUPTS();
		*item =
			(ItemState){.urgency = item->base, .base = item->base, .place = i};
		search->uncovered[i] = i;
		credit_holders(search, i, item->urgency, true);
	}
	search->nuncovered = incidence->nitems;
	search->loss = incidence->total;
	for (uint32 i = 0; i < pool->best.size; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (pool_admits(pool, pool->best.members[i]))
			enter(search, pool->best.members[i]);
	}
}

/* Returns false if there is no point in another. */
static bool
run_epoch(LocalSearch *search, uint32 length)
{
	Pool *pool = search->pool;

	start_over(search);
	for (uint32 idle = 0; idle < length; idle++)
	{
		CHECK_FOR_INTERRUPTS();
		progress_tick(pool->progress);
		if (search->loss < search->loss_to_beat)
		{
			search->loss_to_beat = search->loss;
			pool_submit(pool);
			if (pool_is_done(pool))
				return false;
			idle = 0;
		}
		if (search->loss == 0 || pool->work_left <= 0)
			return false;
		take_step(search);
	}
	return true;
}

/* Improve on the pool's best set until it is done, or out of work. */
void
weighting_search(Pool *pool, const Incidence *incidence)
{
	static const int slownesses[] = {2, 4, 6};
	Arena *arena = arena_create_child(pool->arena);
	uint32 count = pool->candidates.count;
	LocalSearch search = {
		.pool = pool,
		.incidence = incidence,
		.items = arena_array(arena, ItemState, incidence->nitems),
		.uncovered = arena_array(arena, uint32, incidence->nitems),
		.loss_to_beat = incidence_loss_to_beat(incidence, pool),
		.scores = arena_array(arena, int64, count),
		.moved = arena_array0(arena, uint64, count),
		.stirred = arena_array(arena, bool, count)};
	int64 heaviest = 0;
	uint32 length = FIRST_EPOCH;

	for (uint32 i = 0; i < incidence->nitems; i++)
		heaviest = Max(heaviest, incidence->weights[i]);
	for (uint32 i = 0; i < incidence->nitems; i++)
		search.items[i].base = (uint32) ceil(
			ldexp((double) incidence->weights[i] / heaviest, URGENCY_BITS));

	for (uint32 epoch = 0;; epoch++)
	{
		search.slowness = slownesses[epoch % lengthof(slownesses)];
		search.per_cost = pool->candidates.have_costs && epoch % 2 == 0;
		if (!run_epoch(&search, length))
			break;
		length = Min(length + length / 2, LONGEST_EPOCH);
	}
	arena_destroy(arena);
}
