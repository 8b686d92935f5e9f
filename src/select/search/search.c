/*
 * search.c
 *		Selections that need every answer at hand: search, and budgets.
 *
 * Each stage starts from the best set of those before, so none does worse:
 *
 *	1. The greedy loop.  Its first pick is the best single answer.
 *	2. Under a budget, greedy by gain per cost.
 *	3. For "improve", local search, until its work is done or the bound is met.
 *	4. For "exact", a search of all sets that could be better.
 *
 * The later stages know only answers that gain.  If they find a better set, the
 * greedy loop fills its spare places as it would any others, and then runs once
 * more over just those rows, to put them in order and report their gains.
 */
#include "postgres.h"

#include <math.h>

#include "select/greedy.h"
#include "select/request/budget.h"
#include "select/search/branch.h"
#include "select/search/search.h"
#include "select/search/subsets.h"
#include "select/search/swap.h"
#include "select/search/weighting.h"

/* A unit of effort is this much work, or less where the choice is small. */
#define WORK_PER_EFFORT 1.5e9
#define WORK_PER_POSSIBLE_SWAP 1e5
#define UNLIMITED_WORK 0x1p62

/* The part of it that goes to weighting, where that applies. */
#define WEIGHTING_SHARE 0.8

/* Let the pool start from the picks of the greedy loop that gain. */
static void
submit_picks(Pool *pool, const Selection *selection)
{
	const Candidates *candidates = &pool->candidates;

	for (uint32 i = 0; i < selection->count; i++)
	{
		const Pick *pick = &selection->picks[i];
		uint32 candidate = pick->gain > 0
							   ? candidates_find_ball(candidates, pick->ball)
							   : NO_ID;

		if (candidate != NO_ID)
			pool_enter(pool, candidate);
	}
	pool_submit(pool);
}

static void
submit_bargains(Pool *pool)
{
	pool_load(pool, NULL);
	pool_submit(pool);
	pool_fill(pool, FILL_BY_GAIN_PER_COST);
	pool_submit(pool);
}

/*
 * Repeat a local search for as long as it finds smaller sets that are wanted.
 */
static void
search_locally(Pool *pool, const Incidence *incidence, double work)
{
	pool->work_left = (int64) Min(work, UNLIMITED_WORK);
	while (pool->work_left > 0 && (!pool_is_done(pool) || pool_shrink(pool)))
	{
		if (incidence != NULL)
			weighting_search(pool, incidence);
		else
			swap_search(pool);
		pool_polish_best(pool);
	}
}

static void
improve(Pool *pool, const Incidence *incidence, double effort)
{
	double size = pool->best.size;
	double nswaps = size * (pool->candidates.count - size) + 1;
	double work =
		effort * Min(WORK_PER_EFFORT, WORK_PER_POSSIBLE_SWAP * nswaps);
	double share = incidence != NULL ? WEIGHTING_SHARE : 0;

	search_locally(pool, incidence, work * share);
	search_locally(pool, NULL, work * (1 - share));
}

/* Branch and bound gets about half the time that the sweep might need. */
static void
search_every_set(Pool *pool, const Incidence *incidence)
{
	uint32 count = pool->candidates.count;
	bool can_sweep = incidence != NULL && count <= SUBSETS_MAX_CANDIDATES;

	pool->work_left =
		(int64) (can_sweep ? ldexp(1, (int) count - 2) : UNLIMITED_WORK);
	if (!branch_search(pool))
		subsets_search(pool, incidence);
	pool_polish_best(pool);
}

static void
prove(Pool *pool, const Incidence *incidence, Bound *bound)
{
	/* With k lowered, the volume is known to be the greatest. */
	if (pool->best.size <= pool->k && !pool_is_done(pool))
	{
		search_every_set(pool, incidence);
		bound_lower(bound,
					pool->best_volume + precision_tolerance(&pool->precision,
															pool->best_volume),
					"exact search");
		bound->searched_all = true;
		pool->ceiling = pool->best_volume;
		progress_note_bound(pool->progress, pool->ceiling);
	}
	while (pool->best.size > pool->k || pool_shrink(pool))
	{
		search_every_set(pool, incidence);
		if (pool->best.size > pool->k)
			break;
	}
}

static void
search(Pool *pool, const SearchSpec *spec, Bound *bound)
{
	const Incidence *incidence;

	pool->ceiling = bound->volume;
	if (pool->k == 0 || (pool_is_done(pool) && !pool->prefers_fewer))
		return;

	incidence = incidence_create(pool);
	if (incidence != NULL)
		bound_lower(bound, pool->greedy->given_volume + incidence->volume,
					"volume of all answers");
	pool->ceiling = bound->volume;
	progress_note_bound(pool->progress, bound->volume);

	progress_enter(pool->progress, "local search");
	improve(pool, incidence, spec->effort);
	if (spec->method != SEARCH_EXACT)
		return;
	progress_enter(pool->progress, "exact search");
	prove(pool, incidence, bound);
}

/* Run the greedy loop anew, on the rows marked in "kept"; NULL for all. */
static Selection *
select_again(ScanSource *scan, const Request *request, const bool *kept,
			 Arena *arena)
{
	Request silent = *request;

	/* Its picks and bounds are not those of the whole request. */
	silent.progress = NULL;
	measure_uncover_all(scan->source.measure);
	scan_restart_with(scan, kept);
	return greedy_select(&scan->source, &silent, arena);
}

/* Mark what the greedy loop would pick if the marked rows were given too. */
static void
mark_fillers(ScanSource *scan, const Request *request, bool *kept, uint32 nkept,
			 Arena *arena)
{
	const Columns *columns = scan->source.measure->binding->columns;
	Request rest = *request;
	Given given =
		request->given ? *request->given : (Given){.columns = columns};
	Budget budget = request->budget ? *request->budget : (Budget){0};
	Row *rows = arena_array(arena, Row, (Size) given.count + nkept);
	const Selection *fillers;

	for (uint32 i = 0; i < given.count; i++)
		rows[i] = given.rows[i];
	given.rows = rows;
	for (BallId ball = 0; ball < scan->nrows; ball++)
	{
		if (!kept[ball])
			continue;
		rows[given.count++] = row_copy(columns, scan_fetch(scan, ball), arena);
		budget.left -= request->budget ? budget.costs[ball] : 0;
	}

	given.nchosen = nkept;
	rest.k -= (int) nkept;
	rest.given = &given;
	rest.budget = request->budget ? &budget : NULL;
	fillers = select_again(scan, &rest, NULL, arena);
	for (uint32 i = 0; i < fillers->count; i++)
		kept[fillers->picks[i].ball] = true;
}

/* The rows of the pool's best set, if that is better than the greedy one. */
static bool *
search_pool(ScanSource *scan, const Request *request, const SearchSpec *spec,
			const Selection *greedy, uint32 *nkept, Arena *arena)
{
	Arena *child = arena_create_child(arena);
	Precision precision = greedy->bound != NULL
							  ? greedy->bound->precision
							  : precision_find(scan->source.measure);
	Pool *pool = pool_create(scan, request, greedy, &precision, child);
	MemoryContext caller = MemoryContextSwitchTo(pool->scratch);
	bool *kept = NULL;
	double greedy_volume;

	submit_picks(pool, greedy);
	greedy_volume = pool->best_volume;
	if (request->budget != NULL)
		submit_bargains(pool);
	if (spec->method != SEARCH_GREEDY)
		search(pool, spec, greedy->bound);

	*nkept = pool->best.size;
	if (pool->best_volume > greedy_volume ||
		(request->until_covered && *nkept < greedy->count))
	{
		kept = arena_array0(arena, bool, scan->nrows);
		for (uint32 i = 0; i < *nkept; i++)
			kept[pool->candidates.list[pool->best.members[i]].ball] = true;
	}
	MemoryContextSwitchTo(caller);
	arena_destroy(child);
	return kept;
}

/* Nothing may be covered in the scan's measure, or dropped from it. */
Selection *
search_select(ScanSource *scan, const Request *request, const SearchSpec *spec,
			  Arena *arena)
{
	Selection *greedy = greedy_select(&scan->source, request, arena);
	Selection *better;
	uint32 nkept;
	bool *kept;

	if (greedy->count == 0)
		return greedy;
	if (spec->method != SEARCH_GREEDY)
	{
		greedy->bound = bound_find(&scan->source, request, greedy, arena);
		if (bound_is_met(greedy->bound, greedy->volume) &&
			!request->until_covered)
			return greedy;
	}

	kept = search_pool(scan, request, spec, greedy, &nkept, arena);
	if (kept == NULL)
		return greedy;
	if (nkept < (uint32) request->k)
		mark_fillers(scan, request, kept, nkept, arena);
	better = select_again(scan, request, kept, arena);
	better->bound = greedy->bound;

	/* Estimated gains need not add up to the volume that the search went by. */
	if (better->volume < greedy->volume &&
		!(request->until_covered && better->count < greedy->count &&
		  greedy->bound != NULL && !greedy->bound->precision.estimated))
		return greedy;
	return better;
}
