/*
 * branch.c
 *		Exact search by branch and bound, for any measure: the paper's CQEval.
 *
 * A node is a set and a list of the candidates that may still join it, greatest
 * gain first.  Its i-th branch takes the i-th of them and rules out those
 * before, so every set is met once.  Gains only fall, so no set on that branch
 * or a later one has more volume than the node's plus the next r gains on the
 * list, where r places are left.  With volume 10, gains 5 4 4 1, r = 2 and a
 * best set of 18, only the first branch is tried: 10 + 4 + 4 would not beat it.
 *
 * The list is also cut short where all the candidates left on it would not be
 * enough together, or where the budget could not buy enough of their gains.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/sum.h"
#include "select/request/budget.h"
#include "select/search/branch.h"

typedef struct Option
{
	double gain;
	double reach; /* the gain of this option and all later ones together */
	uint32 candidate;
} Option;

typedef struct Brancher
{
	Pool *pool;
	Arena *arena;
	Option **lists; /* by depth, made on first use */
	Bargain *bargains;
} Brancher;

static inline int
compare_options(const Option *a, const Option *b)
{
	if (a->gain != b->gain)
		return a->gain > b->gain ? -1 : 1;
	return (a->candidate > b->candidate) - (a->candidate < b->candidate);
}

#define ST_SORT sort_options
#define ST_ELEMENT_TYPE Option
#define ST_COMPARE(a, b) compare_options(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Those of a parent's options that are still admitted and gain, in order. */
static uint32
list_options(Pool *pool, const Option *inherited, uint32 count, Option *options)
{
	uint32 kept = 0;

	for (uint32 i = 0; i < count; i++)
	{
		uint32 candidate = inherited[i].candidate;
		double gain =
			pool_admits(pool, candidate) ? pool_gain(pool, candidate) : 0;

		if (gain > 0)
			options[kept++] = (Option){gain, INFINITY, candidate};
	}
	sort_options(options, kept);
	return kept;
}

/* Limits do not apply here, so the measure is used directly. */
static void
find_reach(Pool *pool, Option *options, uint32 count)
{
	const Candidate *candidates = pool->candidates.list;
	Sum reach = {0};

	for (uint32 i = count; i-- > 0;)
	{
		sum_add(&reach, pool_gain(pool, options[i].candidate));
		options[i].reach = sum_value(&reach);
		measure_cover(pool->measure, candidates[options[i].candidate].ball);
	}
	for (uint32 i = 0; i < count; i++)
	{
		measure_uncover(pool->measure, candidates[options[i].candidate].ball);
		pool->work_left -= 4 * (int64) candidates[options[i].candidate].work;
	}
}

/*
 * The greatest sum of gains that keeps within k and one cap; -1 for none.  Of a
 * candidate's members just one is counted, which can only raise the sum.
 */
static double
largest_gains(Pool *pool, const Option *options, uint32 count, int cap)
{
	int *room = pool->candidates.room;
	uint32 places = pool->k - pool->current.size;
	uint32 seen = 0;
	Sum total = {0};

	for (; seen < count && places > 0; seen++)
	{
		uint32 candidate = options[seen].candidate;

		if (cap < 0 ||
			room[candidate_group(&pool->candidates, candidate, cap)]-- > 0)
		{
			sum_add(&total, options[seen].gain);
			places--;
		}
	}
	for (uint32 i = 0; cap >= 0 && i < seen; i++)
		room[candidate_group(&pool->candidates, options[i].candidate, cap)]++;
	return sum_value(&total);
}

static double
affordable_gains(Brancher *brancher, const Option *options, uint32 count)
{
	const Pool *pool = brancher->pool;

	for (uint32 i = 0; i < count; i++)
		brancher->bargains[i] = (Bargain){
			options[i].gain, pool->candidates.list[options[i].candidate].cost};
	return budget_most_gain(brancher->bargains, count, pool->budget_left);
}

/* Might these options lift the current set, of this volume, above the best? */
static bool
is_promising(Brancher *brancher, double volume, const Option *options,
			 uint32 count)
{
	Pool *pool = brancher->pool;

	if (count == 0 || !pool_could_win(pool, volume + options[0].reach))
		return false;
	for (int cap = -1; cap < pool->candidates.ncaps; cap++)
	{
		if (!pool_could_win(pool,
							volume + largest_gains(pool, options, count, cap)))
			return false;
	}
	return !pool->candidates.have_costs ||
		   pool_could_win(pool,
						  volume + affordable_gains(brancher, options, count));
}

/* Search every set that adds some of the inherited options to the current. */
static void
explore(Brancher *brancher, Sum volume, const Option *inherited,
		uint32 ninherited)
{
	Pool *pool = brancher->pool;
	uint32 depth = pool->current.size;
	double reached = sum_value(&volume);
	Option *options;
	uint32 count;

	check_stack_depth();
	if (pool_could_win(pool, reached))
		pool_submit(pool);
	if (depth == pool->k)
		return;

	if (brancher->lists[depth] == NULL)
		brancher->lists[depth] = arena_array(brancher->arena, Option,
											 pool->candidates.count - depth);
	options = brancher->lists[depth];
	count = list_options(pool, inherited, ninherited, options);

	/* Near the leaves, or with costly gains, the reach does not pay. */
	if (pool->k - depth > 2 && !measure_has_form(pool->measure, FORM_GENERAL) &&
		is_promising(brancher, reached, options, count))
		find_reach(pool, options, count);

	for (uint32 i = 0; pool->work_left > 0 &&
					   is_promising(brancher, reached, options + i, count - i);
		 i++)
	{
		uint32 candidate = options[i].candidate;
		uint32 elder = pool->candidates.list[candidate].elder;
		Sum larger = volume;

		/* With its elder in its place, each such set has been seen. */
		if (elder != NO_ID && !pool_holds(pool, elder))
			continue;
		sum_add(&larger, options[i].gain);
		pool_add(pool, candidate);
		explore(brancher, larger, options + i + 1, count - i - 1);
		pool_remove(pool, candidate);
	}
}

/* Make the pool's best set optimal.  Returns false if work ran out first. */
bool
branch_search(Pool *pool)
{
	uint32 count = pool->candidates.count;
	Arena *arena = arena_create_child(pool->arena);
	Brancher brancher = {.pool = pool,
						 .arena = arena,
						 .lists = arena_array0(arena, Option *, pool->k)};
	Option *everything = arena_array0(arena, Option, count);

	if (pool->candidates.have_costs)
		brancher.bargains = arena_array(arena, Bargain, count);
	for (uint32 i = 0; i < count; i++)
		everything[i].candidate = i;
	pool_load(pool, NULL);
	explore(&brancher, (Sum){.rounded = pool_submit(pool)}, everything, count);
	arena_destroy(arena);
	return pool->work_left > 0;
}
