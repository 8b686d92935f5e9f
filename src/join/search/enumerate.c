/*
 * enumerate.c
 *		The remaining answer of greatest gain, from the annotated relations.
 *
 * Where gains add up, the best answer is the best root tuple, followed down
 * through the top of each group: the paper's linear-time step.  In general that
 * sum is only an upper bound.  The answer may have been picked already, or fail
 * a condition, or have a thing twice, and a hierarchy or a projection's
 * provenance is no sum at all.  ../README works through an example.
 *
 * So a root tuple is appraised by branch and bound.  Nodes take their tuples in
 * preorder, the top one first, and a tuple is tried only while its bound beats
 * the best true gain seen.  What a search proves is remembered, for root tuples
 * in their lazy queue and for other partial answers by state.  Those in the
 * same state share one search, so a million derivations of one answer cost no
 * more than the tuples that they are made of.  Where things overlap, proofs
 * also lower the annotations, which so come ever closer to true gains.
 *
 * A partial answer's "state" is all that later nodes can see of its choices.
 * Gain is "settled" once no later tuple can change it.
 *
 *	enumerator_best        which root tuple is best?
 *	  appraise_root        the true gain of its best answer
 *	    try_tuple          settle this tuple's gain, then
 *	      complete         find the most that later nodes can add:
 *	        consider_tuple   check the bound of one, and try_tuple it
 *	  rebuild_best         find the tuples that gave that gain
 *
 * As in alpha-beta search, every call has a window.  A result below "needed" is
 * of no use to the caller, so any upper bound below it will do in its place.
 * No result can pass "ceiling", so reaching it ends the search.
 *
 * Of the answers that tie, we return the first in the order of the tuples.
 * That does not depend on what was remembered, so a page continues the last.
 * Under ORDER BY, ties.c goes on from there.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/search/enumerate.h"

/* A shorter search is as quickly repeated as looked up. */
#define STEPS_WORTH_A_MEMO 8

/* The memos share this fraction of the memory that is left, up to a limit. */
#define MEMO_SHARE 4
#define MEMO_LIMIT ((Size) 256 * 1024 * 1024)

/* The choice of one node's tuple, among those that join the earlier ones. */
typedef struct Choice
{
	int node;
	uint32 group;

	/*
	 * A tuple's annotation covers only its subtree.  This bounds the rest: the
	 * later subtrees, and what the earlier nodes have left unsettled.
	 */
	double outside;

	double needed;	  /* rises, so that a tuple must beat the best so far */
	double ceiling;	  /* the choice is made once "needed" passes it */
	StateBound found; /* the best value so far, or a bound while none will do */
} Choice;

static double complete(Enumerator *search, int node, double needed,
					   double ceiling);

static Choice
begin_choice(Enumerator *search, int node, double needed, double ceiling)
{
	return (Choice){.node = node,
					.group = partial_group(search->partial, node),
					.outside =
						partial_outside(search->partial, search->ranking, node),
					.needed = needed,
					.ceiling = ceiling,
					.found = {GONE, 0}};
}

/* The gain of this tuple and its best completion, as complete() returns it. */
static double
try_tuple(Enumerator *search, int node, uint32 tuple, double needed,
		  double ceiling)
{
	double gain = partial_extend(search->partial, node, tuple);

	CHECK_FOR_INTERRUPTS();
	progress_tick(search->join->plan->cq->query->progress);
	search->steps++;
	if (gain == GONE)
		return GONE;
	return gain + complete(search, node + 1, needed - gain, ceiling - gain);
}

/*
 * As try_tuple(), where the node's subtree is all that is left.  What a failure
 * proves is then true of the tuple however it is reached, once we add back the
 * things that earlier nodes held against it.  So it can lower the annotation,
 * and with that those of the nodes above.
 */
static double
try_and_learn(Enumerator *search, const Choice *choice, uint32 tuple,
			  double ceiling)
{
	Overlap *overlap = search->partial->overlap;
	Reliance reliance = overlap_watch(overlap);
	double value;

	reliance.count = search->partial->frames[choice->node].nheld;
	value = try_tuple(search, choice->node, tuple, choice->needed, ceiling);
	if (value < choice->needed)
		ranking_lower(&search->ranking->parts[choice->node], choice->group,
					  tuple, value + overlap_gain_relied_on(overlap, reliance));
	return value;
}

/*
 * Try the tuple if its bound reaches what is needed, and note the outcome.  The
 * bound is saved in the node's queue, so that later choices can skip the tuple.
 */
static void
consider_tuple(Enumerator *search, Choice *choice, uint32 tuple)
{
	RankedPart *part = &search->ranking->parts[choice->node];
	const Frame *frame = &search->partial->frames[choice->node];
	double value =
		ranking_appraise(part, tuple, choice->needed - choice->outside);

	ranking_lower(part, choice->group, tuple, value);
	value += choice->outside;
	if (value >= choice->needed)
	{
		double ceiling = Min(value, choice->ceiling);

		value = frame->can_learn && frame->dropped == NO_ID
					? try_and_learn(search, choice, tuple, ceiling)
					: try_tuple(search, choice->node, tuple, choice->needed,
								ceiling);
	}
	if (value >= choice->needed)
		choice->needed = value + search->gains->quantum;
	choice->found.bound = Max(choice->found.bound, value);

	/* Dead ends at the start of a group need never be looked at again. */
	if (value == GONE && tuple == choice->found.first)
		choice->found.first++;
}

/*
 * Return the bound that the memo has for the present state, and start the
 * choice after the tuples that are known to lead to no answer.
 */
static double
recall(Enumerator *search, Choice *choice)
{
	uint32 *state = search->states[choice->node];
	StateBound known;

	partial_write_state(search->partial, choice->node, state);
	known = memo_recall(&search->memos[choice->node], state, choice->needed);
	choice->found.first = Max(
		known.first, search->join->parts[choice->node].starts[choice->group]);
	return known.bound;
}

/*
 * Consider each tuple but "skipped" whose saved bound is high enough, until one
 * reaches the ceiling.  If one does, the partial answer is left with that one.
 */
static void
consider_in_order(Enumerator *search, Choice *choice, uint32 skipped)
{
	const LazyQueue *queue = &search->ranking->parts[choice->node].queue;
	uint32 end = search->join->parts[choice->node].starts[choice->group + 1];
	double best_skipped = GONE;

	for (uint32 tuple = choice->found.first; choice->needed <= choice->ceiling;
		 tuple++)
	{
		tuple = lazy_queue_next(
			queue, tuple, end, choice->needed - choice->outside, &best_skipped);
		if (tuple == end)
			break;
		if (tuple != skipped)
			consider_tuple(search, choice, tuple);
	}
	choice->found.bound =
		Max(choice->found.bound, best_skipped + choice->outside);
}

/*
 * See matching_bound.c.  Infinity where that does not apply, or is not
 * yet worth building.
 */
static double
bound_by_matching(Enumerator *search, int node, double needed)
{
	const JoinTree *join = search->join;
	double unsettled;

	if (search->partial->overlap == NULL)
		return INFINITY;
	if (search->steps >= search->next_matching &&
		search->matching_epoch != search->gains->epoch)
	{
		if (search->matchings != NULL)
			matching_bound_free(search->matchings);
		search->matchings = matching_bound_create(search->gains);
		search->matching_epoch = search->gains->epoch;
		search->next_matching = search->steps + join->nballs;
	}
	if (search->matchings == NULL)
		return INFINITY;
	unsettled = partial_unsettled(search->partial, node);
	return unsettled + matching_bound_at(search->matchings,
										 search->partial->overlap, node,
										 needed - unsettled);
}

/* The true gain of the complete answer under the ROLE_TRACED terms. */
static double
traced_gain(Enumerator *search)
{
	Row row = {0};

	trace_answer(search->tracer, search->partial->ids, &row);
	return gain_of_trace(search->gains, &row);
}

/*
 * As complete(), when every node has its tuple.  All that can be left to add is
 * traced provenance, which is costly and so is looked up in the memo first.
 */
static double
complete_at_end(Enumerator *search, int frame, double needed)
{
	double bound = search->partial->frames[frame].untraced;
	double known;

	if (search->partial->frames[frame].dropped != NO_ID)
		return GONE;
	if (bound < needed || bound == 0)
		return bound;

	partial_write_state(search->partial, frame, search->states[frame]);
	known =
		memo_recall(&search->memos[frame], search->states[frame], needed).bound;
	if (known < needed)
		return known;
	known = traced_gain(search);
	known = Min(known, bound);
	memo_record(&search->memos[frame], search->states[frame],
				(StateBound){known, 0}, (Reliance){0});
	search->steps += STEPS_WORTH_A_MEMO;
	return known;
}

/*
 * The most that can be added to the settled gain of the nodes before this one,
 * if that is at least "needed"; otherwise an upper bound on it that is less.
 * The caller knows that it is at most "ceiling".
 */
static double
complete(Enumerator *search, int node, double needed, double ceiling)
{
	const Frame *frame = &search->partial->frames[node];
	uint64 steps_before = search->steps;
	Reliance reliance = {0};
	Choice choice;
	Top top;
	double bound;

	if (node == search->join->plan->nkept)
		return complete_at_end(search, node, needed);

	check_stack_depth();
	choice = begin_choice(search, node, needed, ceiling);

	/* Three bounds, the cheapest first: annotations, memo, matching. */
	top = *ranking_top(search->ranking, node, choice.group);
	bound = top.value + choice.outside;
	if (bound < needed || (frame->is_additive && frame->dropped == NO_ID))
		return bound;

	bound = fmin(bound, recall(search, &choice));
	if (bound >= needed)
		bound = fmin(bound, bound_by_matching(search, node, needed));
	if (bound < needed)
		return bound;

	if (search->partial->overlap != NULL)
		reliance = overlap_watch(search->partial->overlap);
	choice.ceiling = Min(bound, ceiling);
	consider_tuple(search, &choice, top.tuple);
	consider_in_order(search, &choice, top.tuple);

	/*
	 * A search that stopped at the caller's ceiling may have missed more, which
	 * another caller could reach.  Then only the earlier bound is proved.
	 */
	if (search->steps - steps_before >= STEPS_WORTH_A_MEMO)
		memo_record(&search->memos[node], search->states[node],
					(StateBound){choice.found.bound < ceiling
									 ? choice.found.bound
									 : bound,
								 choice.found.first},
					reliance);
	return choice.found.bound;
}

/*
 * Can the nodes from this one on add "gain" to the partial answer?  The caller
 * knows that they cannot add more.  Overwrites their tuples.
 */
bool
enumerator_can_add(Enumerator *search, int node, double gain)
{
	return complete(search, node, gain, gain) >= gain;
}

/* An Appraiser, by the best answer that has this tuple. */
static double
appraise_root(void *arg, uint32 tuple, double needed)
{
	Enumerator *search = arg;
	RankedPart *root = &search->ranking->parts[0];
	double bound;

	needed = needed > 0 ? round_gain(search->gains, needed) : 0;
	bound = ranking_appraise(root, tuple, needed);
	if (bound < needed)
		return bound;
	return try_tuple(search, 0, tuple, needed,
					 Min(bound, lazy_queue_bounds(&root->queue)[tuple]));
}

/*
 * The search returns gains, not answers.  Walk down again from this root tuple,
 * taking at each node the first tuple through which "gain" can be reached.
 */
static void
rebuild_best(Enumerator *search, uint32 tuple, double gain)
{
	gain -= partial_extend(search->partial, 0, tuple);
	for (int node = 1; node < search->join->plan->nkept; node++)
	{
		Choice choice = begin_choice(search, node, gain, gain);

		recall(search, &choice);
		consider_in_order(search, &choice, NO_ID);
		if (choice.needed == gain)
			elog(ERROR, "lost the best answer at node %d", node);
		gain -= partial_extend(search->partial, node,
							   search->partial->frames[node].tuple);
	}
}

/* Leave the best remaining answer in search->partial; false if none remains. */
bool
enumerator_best(Enumerator *search)
{
	LazyQueue *queue = &search->ranking->parts[0].queue;
	uint32 tuple;

	gains_notice_coverage(search->gains);
	do
	{
		tuple = lazy_queue_best(queue, 0, queue->count, appraise_root, search);
		if (tuple == NO_ID)
			return false;
	} while (gains_refine(search->gains, lazy_queue_bounds(queue)[tuple]));

	search->gain = lazy_queue_bounds(queue)[tuple];
	rebuild_best(search, tuple, search->gain);
	return true;
}

/* For when gains have risen.  To "revive" brings back every answer too. */
void
enumerator_reset(Enumerator *search, bool revive)
{
	const JoinTree *join = search->join;

	ranking_reset(search->ranking, revive);
	for (int i = 0; i <= join->plan->nkept; i++)
	{
		if (revive)
			memo_forget_all(&search->memos[i]);
		else
			memo_forget_gains(&search->memos[i]);
	}
	if (revive)
		partial_undrop_all(search->partial);

	if (search->matchings != NULL)
		matching_bound_free(search->matchings);
	search->matchings = NULL;
	search->next_matching = search->steps + join->nballs;
}

/* Nothing may be covered yet.  The call will have "narms" enumerators. */
Enumerator *
enumerator_create(const JoinTree *join, int narms)
{
	Arena *arena = join->arena;
	Enumerator *search = arena_new(arena, Enumerator);
	int nframes = join->plan->nkept + 1;
	Size allowance;

	search->join = join;
	search->gains = gains_create(join);
	search->ranking = ranking_create(search->gains);
	search->partial = partial_create(search->gains);
	if (join->circuit != NULL)
		search->tracer = tracer_create(join);
	search->next_matching = join->measure->nballs;

	allowance =
		Min(arena_room(arena) / MEMO_SHARE, MEMO_LIMIT) / nframes / narms;
	search->memos = arena_array(arena, Memo, nframes);
	search->states = arena_array(arena, uint32 *, nframes);
	for (int i = 0; i < nframes; i++)
	{
		int width = search->partial->frames[i].state_width;

		memo_init(&search->memos[i], width, search->partial->overlap, allowance,
				  arena);
		search->states[i] = arena_array(arena, uint32, width);
	}
	return search;
}
