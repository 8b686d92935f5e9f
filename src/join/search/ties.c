/*
 * ties.c
 *		Of the answers of greatest gain, the one that sorts first.
 *
 * Each node's tuples are sorted by its own keys, and the enumerator takes the
 * first root tuple that it can.  That settles the keys that ORDER BY begins
 * with, so far as the root has them.  Later keys can be in any node.
 *
 * For each of those in turn we try to improve on the "incumbent", the best
 * answer so far: we search for one that gains as much, agrees with it on the
 * earlier keys, and has a lower rank in this one.  Three things cut that short.
 *
 * - The enumerator says whether a partial answer can reach the gain at all.
 * - If it can only just, by the annotations, every choice must be tight, and
 *   least.c says how early that can sort.  Where gains add up this is exact,
 *   and the search goes straight to its goal.
 * - A state from which there was no improvement is remembered.  The incumbent
 *   only gets better, so there is none later either.
 *
 * Tuples are tried in an order that does not depend on what was remembered, so
 * answers that sort alike also come in the same order on every page.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/search/least.h"
#include "join/search/ties.h"

struct TieBreaker
{
	Enumerator *search;
	const JoinTree *join;

	/* Its annotations must be sums, so it is ours if the search lowers them. */
	Ranking *ranking;
	LeastRanks *least;
	int nkeys;
	int nleading; /* how many keys the root settles */

	uint32 *tuples; /* of the incumbent, by node */
	uint32 *ranks;	/* of the incumbent, by key */
	int key;		/* the one to improve */

	/* Root tuples that might be in an answer that sorts before it. */
	uint32 *rivals;
	uint32 nrivals;

	/*
	 * By root tuple, a lower bound on the first key that the root does not
	 * settle.  These serve later picks too, up to "floors_end", while the best
	 * gain stays the same.
	 */
	uint32 *floors;
	uint32 floors_end;
	double floors_gain;
	uint32 *spare_tuples; /* workspace for true_floor() */
	uint32 *spare_ranks;

	/* By frame; what is remembered holds for one key. */
	Memo *failures;
	uint32 **states;
};

static bool improve_from(TieBreaker *ties, int node, double needed);

/* Make the complete answer the incumbent. */
static void
adopt(TieBreaker *ties)
{
	const JoinPlan *plan = ties->join->plan;

	for (int node = 0; node < plan->nkept; node++)
	{
		uint32 tuple = ties->search->partial->frames[node].tuple;

		ties->tuples[node] = tuple;
		foreach_member(key, plan->nodes[node].sort_keys)
			ties->ranks[key] = ties->join->parts[node].ranks[key][tuple];
	}
}

static bool
tuple_may_improve(const TieBreaker *ties, int node, uint32 tuple)
{
	uint32 *const *ranks = ties->join->parts[node].ranks;

	for (int key = 0; key < ties->key; key++)
	{
		if (ranks[key] != NULL && ranks[key][tuple] != ties->ranks[key])
			return false;
	}
	return ranks[ties->key] == NULL ||
		   ranks[ties->key][tuple] < ties->ranks[ties->key];
}

/* The same for a subtree, whose choices sort no earlier than these ranks. */
static bool
subtree_may_improve(const TieBreaker *ties, int node, const uint32 *ranks)
{
	const SubtreeKeys *subtree = least_keys(ties->least, node);

	for (int i = 0; i < subtree->count && subtree->keys[i] <= ties->key; i++)
	{
		int key = subtree->keys[i];

		if (ranks[key] != ties->ranks[key] || key == ties->key)
			return ranks[key] < ties->ranks[key];
	}
	return true;
}

/* The same for all that is left to choose, if that must be tight. */
static bool
rest_may_improve(const TieBreaker *ties, int node)
{
	const JoinPlan *plan = ties->join->plan;

	for (int later = node; later < plan->nkept; later++)
	{
		if (plan->nodes[later].parent < node &&
			least_keys(ties->least, later)->count > 0 &&
			!subtree_may_improve(
				ties, later,
				least_of_group(ties->least, later,
							   partial_group(ties->search->partial, later),
							   NULL)))
			return false;
	}
	return true;
}

/* "outside" bounds the part of "needed" that is not in the node's subtree. */
static bool
improve_through(TieBreaker *ties, int node, uint32 tuple, double needed,
				double outside)
{
	double value;
	double gain;

	CHECK_FOR_INTERRUPTS();
	if (!tuple_may_improve(ties, node, tuple))
		return false;
	value = outside + ranking_appraise(&ties->ranking->parts[node], tuple,
									   needed - outside);
	if (value < needed ||
		(value == needed &&
		 !subtree_may_improve(ties, node,
							  least_of_tuple(ties->least, node, tuple))))
		return false;
	gain = partial_extend(ties->search->partial, node, tuple);
	return gain != GONE && improve_from(ties, node + 1, needed - gain);
}

/* Try the tuples that join the partial answer, the most promising one first. */
static bool
improve_in_group(TieBreaker *ties, int node, double needed, double outside,
				 bool must_be_tight)
{
	const LazyQueue *queue = &ties->ranking->parts[node].queue;
	uint32 group = partial_group(ties->search->partial, node);
	const uint32 *starts = ties->join->parts[node].starts + group;
	uint32 opener = ranking_top(ties->ranking, node, group)->tuple;
	uint32 next = starts[0];
	bool improved = false;
	double passed = GONE;

	if (least_keys(ties->least, node)->count > 0)
		least_of_group(ties->least, node, group, &opener);

	for (uint32 tuple = opener; tuple < starts[1];)
	{
		if (improve_through(ties, node, tuple, needed, outside))
		{
			improved = true;
			if (node > ties->join->plan->sorted_at[ties->key] ||
				(must_be_tight && !rest_may_improve(ties, node)))
				break;
		}
		do
		{
			tuple = lazy_queue_next(queue, next, starts[1], needed - outside,
									&passed);
			next = tuple + 1;
		} while (tuple == opener);
	}
	return improved;
}

/*
 * Adopt whatever completions of the partial answer add "needed" to its gain and
 * improve the key.  Returns whether there was one.
 */
static bool
improve_from(TieBreaker *ties, int node, double needed)
{
	Enumerator *search = ties->search;
	PartialAnswer *partial = search->partial;
	Reliance reliance = {0};
	double outside;
	double bound;
	bool improved;

	check_stack_depth();
	if (node == ties->join->plan->nkept)
	{
		improved = enumerator_can_add(search, node, needed);
		if (improved)
			adopt(ties);
		return improved;
	}

	outside = partial_outside(partial, ties->ranking, node);
	bound =
		outside +
		ranking_top(ties->ranking, node, partial_group(partial, node))->value;
	if (bound < needed || (bound == needed && !rest_may_improve(ties, node)))
		return false;

	partial_write_state(partial, node, ties->states[node]);
	if (memo_recall(&ties->failures[node], ties->states[node], needed).bound <
		needed)
		return false;
	if (partial->overlap != NULL)
		reliance = overlap_watch(partial->overlap);
	if (!enumerator_can_add(search, node, needed))
		return false;

	/* Past the key's node, success is not the merit of the completion. */
	improved = improve_in_group(ties, node, needed, outside, bound == needed);
	if (!improved || node <= ties->join->plan->sorted_at[ties->key])
		memo_record(&ties->failures[node], ties->states[node],
					(StateBound){needed - search->gains->quantum, 0}, reliance);
	return improved;
}

/* The first root tuple after this one that has other leading ranks. */
static uint32
end_of_leaders(const TieBreaker *ties, uint32 tuple)
{
	const Part *root = &ties->join->parts[0];
	uint32 low = tuple + 1;
	uint32 high = root->relation.count;

	while (low < high)
	{
		uint32 middle = low + (high - low) / 2;
		bool agrees = true;

		for (int key = 0; key < ties->nleading; key++)
			agrees &= root->ranks[key][middle] == root->ranks[key][tuple];
		if (agrees)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* Might an answer with this root tuple gain as much, and sort earlier? */
static bool
is_rival(TieBreaker *ties, uint32 tuple)
{
	RankedPart *root = &ties->search->ranking->parts[0];
	double *bound = &lazy_queue_bounds(&root->queue)[tuple];
	double gain = ties->search->gain;
	double value;
	const uint32 *ranks;

	if (ties->floors[tuple] > ties->ranks[ties->nleading])
		return false;
	CHECK_FOR_INTERRUPTS();
	value = ranking_appraise(root, tuple, gain);
	*bound = Min(*bound, value);
	if (value >= gain && ties->ranking != ties->search->ranking)
		value = ranking_appraise(&ties->ranking->parts[0], tuple, gain);
	if (value != gain)
		return value > gain;

	ranks = least_of_tuple(ties->least, 0, tuple);
	ties->floors[tuple] = Max(ties->floors[tuple], ranks[ties->nleading]);
	for (int key = ties->nleading; key < ties->nkeys; key++)
	{
		if (ranks[key] != ties->ranks[key])
			return ranks[key] < ties->ranks[key];
	}
	return false;
}

static void
list_rivals(TieBreaker *ties)
{
	const double *bounds =
		lazy_queue_bounds(&ties->search->ranking->parts[0].queue);
	uint32 end = end_of_leaders(ties, ties->tuples[0]);

	if (ties->floors_gain != ties->search->gain || ties->floors_end != end)
		memset(ties->floors + ties->tuples[0], 0,
			   (end - ties->tuples[0]) * sizeof(uint32));
	ties->floors_gain = ties->search->gain;
	ties->floors_end = end;

	ties->nrivals = 0;
	for (uint32 tuple = ties->tuples[0]; tuple < end; tuple++)
	{
		ties->rivals[ties->nrivals] = tuple;
		ties->nrivals += bounds[tuple] >= ties->search->gain;
	}
}

static void
forget_failures(TieBreaker *ties)
{
	for (int node = 1; node < ties->join->plan->nkept; node++)
		memo_forget_all(&ties->failures[node]);
}

/*
 * The least rank that a root tuple can reach in the present key, which is known
 * to be no less than the incumbent's.  That stays the incumbent.
 */
static uint32
true_floor(const TieBreaker *ties, uint32 tuple)
{
	TieBreaker trial = *ties;

	trial.tuples = ties->spare_tuples;
	trial.ranks =
		memcpy(ties->spare_ranks, ties->ranks, ties->nkeys * sizeof(uint32));
	trial.ranks[trial.key] = PG_UINT32_MAX;
	forget_failures(&trial);
	improve_through(&trial, 0, tuple, ties->search->gain, 0);
	return trial.ranks[trial.key];
}

/*
 * Improve the first key that the root does not settle, and raise the tuple's
 * floor.  least.c knows nothing of dropped answers, so a tuple that has some
 * would look promising at every pick unless its true floor is found.
 */
static void
improve_floor(TieBreaker *ties, uint32 tuple)
{
	PartialAnswer *partial = ties->search->partial;
	bool improved;

	if (ties->floors[tuple] >= ties->ranks[ties->key])
		return;
	improved = improve_through(ties, 0, tuple, ties->search->gain, 0);
	ties->floors[tuple] = ties->ranks[ties->key];
	if (!improved && partial_extend(partial, 0, tuple) != GONE &&
		partial->frames[1].dropped != NO_ID)
		ties->floors[tuple] = true_floor(ties, tuple);
}

/* Give the key its least rank, and keep the rivals that later keys may need. */
static void
settle_key(TieBreaker *ties)
{
	uint32 nkept = 0;

	forget_failures(ties);
	for (uint32 i = 0; i < ties->nrivals; i++)
	{
		uint32 tuple = ties->rivals[i];

		if (!is_rival(ties, tuple))
			continue;
		if (ties->key == ties->nleading)
			improve_floor(ties, tuple);
		else
			improve_through(ties, 0, tuple, ties->search->gain, 0);
		ties->rivals[nkept++] = tuple;
	}
	ties->nrivals = nkept;
}

/* Replace the answer that enumerator_best() has just found. */
void
ties_break(TieBreaker *ties)
{
	adopt(ties);
	list_rivals(ties);
	for (ties->key = ties->nleading; ties->key < ties->nkeys; ties->key++)
		settle_key(ties);
	for (int node = 0; node < ties->join->plan->nkept; node++)
		partial_extend(ties->search->partial, node, ties->tuples[node]);
}

/* How many root tuples one pick may have to look at. */
uint32
ties_most_rivals(const TieBreaker *ties)
{
	uint32 most = 0;

	for (uint32 tuple = 0; tuple < ties->join->parts[0].relation.count;)
	{
		uint32 end = end_of_leaders(ties, tuple);

		CHECK_FOR_INTERRUPTS();
		most = Max(most, end - tuple);
		tuple = end;
	}
	return most;
}

/* To follow ranking_ban() on the enumerator's ranking. */
void
ties_ban(TieBreaker *ties, int node, int variable, uint32 id)
{
	if (ties->ranking != ties->search->ranking)
		ranking_ban(ties->ranking, node, variable, id);
}

/* To follow enumerator_reset(). */
void
ties_reset(TieBreaker *ties, bool revive)
{
	if (ties->ranking != ties->search->ranking)
		ranking_reset(ties->ranking, revive);
	least_reset(ties->least);
	ties->floors_end = 0;
}

/* NULL if the enumerator's own choice among ties is always right. */
TieBreaker *
ties_create(Enumerator *search)
{
	const JoinTree *join = search->join;
	const JoinPlan *plan = join->plan;
	Arena *arena = join->arena;
	int nkeys = list_length(plan->cq->order);
	int nleading = 0;
	TieBreaker *ties;

	while (nleading < nkeys && plan->sorted_at[nleading] == 0)
		nleading++;
	if (nleading == nkeys)
		return NULL;

	ties = arena_new(arena, TieBreaker);
	*ties = (TieBreaker){
		.search = search,
		.join = join,
		.ranking = search->partial->overlap != NULL
					   ? ranking_create(search->gains)
					   : search->ranking,
		.nkeys = nkeys,
		.nleading = nleading,
		.tuples = arena_array(arena, uint32, plan->nkept),
		.ranks = arena_array(arena, uint32, nkeys),
		.rivals = arena_array(arena, uint32, join->parts[0].relation.count),
		.floors = arena_array(arena, uint32, join->parts[0].relation.count),
		.spare_tuples = arena_array(arena, uint32, plan->nkept),
		.spare_ranks = arena_array(arena, uint32, nkeys),
		.failures = arena_array(arena, Memo, plan->nkept),
		.states = arena_array(arena, uint32 *, plan->nkept)};
	ties->least = least_create(ties->ranking);
	for (int node = 1; node < plan->nkept; node++)
	{
		int width = search->partial->frames[node].state_width;

		memo_init(&ties->failures[node], width, search->partial->overlap,
				  search->memos[node].allowance, arena);
		ties->states[node] = arena_array(arena, uint32, width);
	}
	return ties;
}
