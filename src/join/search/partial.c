/*
 * partial.c
 *		A partial answer: a tuple for each of the first few kept nodes.
 *
 * Part of its gain is "settled": no later tuple can change it.  What completing
 * it can add depends only on the things that it holds (see overlap.h), and on
 * its "state":
 *
 * - the values of variables that later nodes or conditions need;
 * - how far each hierarchy has got;
 * - which dropped answers begin as it does, and if any do, the values that
 *   combined columns are computed from.
 *
 * Dropped answers are kept by value, so one goes with all its derivations.
 */
#include "postgres.h"

#include "core/lookup/lazy_queue.h"
#include "join/project/combined.h"
#include "join/project/formula.h"
#include "join/search/chain.h"
#include "join/search/partial.h"

#define TRIE_ROOT (NO_ID - 1)

/* The variables are bound before this node, and needed up to it. */
static void
keep_live(PartialAnswer *partial, const int *bound_at, int variable, int until)
{
	for (int node = bound_at[variable] + 1; node <= until; node++)
		partial->frames[node].live =
			bms_add_member(partial->frames[node].live, variable);
}

/* Returns the node at which it is checked. */
static int
place_condition(PartialAnswer *partial, const int *bound_at,
				const Formula *condition)
{
	int node = 0;
	ListCell *cell;

	foreach(cell, condition->inputs)
		node = Max(node, bound_at[lfirst_int(cell)]);
	foreach(cell, condition->inputs)
		keep_live(partial, bound_at, lfirst_int(cell), node);
	partial->frames[node].conditions =
		lappend(partial->frames[node].conditions,
				evaluator_create(partial->gains->join->relations, condition));
	return node;
}

/* Returns the last node at which the term is more than a sum, or NONE. */
static int
place_term(PartialAnswer *partial, const int *bound_at, const GainTerm *term)
{
	const JoinPlan *plan = partial->gains->join->plan;

	switch (term->role)
	{
		case ROLE_ADDITIVE:
			break;
		case ROLE_OVERLAPPING:
			return bms_prev_member(term->nodes, -1);
		case ROLE_CHAINED:
			partial->chains =
				lappend(partial->chains,
						chain_create(partial->gains, term->term, bound_at));
			return chain_last_node(llast(partial->chains));
		case ROLE_TRACED:
			foreach_member(variable, plan->free)
				keep_live(partial, bound_at, variable, plan->nkept);
			return plan->nkept;
	}
	return NONE;
}

/* Those that the trie of dropped answers does not tell. */
static Bitmapset *
inputs_before(const PartialAnswer *partial, const int *bound_at, int node)
{
	const JoinPlan *plan = partial->gains->join->plan;
	Bitmapset *inputs = NULL;

	foreach_member(variable, plan->cq->combined_inputs)
	{
		if (bound_at[variable] < node && !bms_is_member(variable, plan->free))
			inputs = bms_add_member(inputs, variable);
	}
	return inputs;
}

static int
state_width(const PartialAnswer *partial, int node)
{
	int width = 1 + bms_num_members(partial->frames[node].live) +
				bms_num_members(partial->frames[node].inputs);
	ListCell *cell;

	foreach(cell, partial->chains)
		width += chain_state_width(lfirst(cell), node);
	return width;
}

static bool
is_self_contained(const PartialAnswer *partial, int node)
{
	const JoinPlan *plan = partial->gains->join->plan;

	for (int later = node + 1; later < plan->nkept; later++)
	{
		if (plan->nodes[later].parent < node)
			return false;
	}
	return !(partial->gains->roles &
			 (ROLE_BIT(ROLE_CHAINED) | ROLE_BIT(ROLE_TRACED))) &&
		   bms_is_subset(partial->frames[node].live, plan->nodes[node].link);
}

PartialAnswer *
partial_create(Gains *gains)
{
	const JoinTree *join = gains->join;
	const JoinPlan *plan = join->plan;
	int nvariables = list_length(plan->cq->variables);
	PartialAnswer *partial = palloc0(sizeof(PartialAnswer));
	int *bound_at = palloc(nvariables * sizeof(int));
	int last_special = NONE;
	ListCell *cell;

	partial->gains = gains;
	partial->combined = combined_columns(join->relations);
	partial->frames = palloc0((plan->nkept + 1) * sizeof(Frame));
	partial->ids = palloc0(nvariables * sizeof(uint32));
	key_table_init(&partial->dropped, 2, join->arena);
	partial_undrop_all(partial);
	if (gains->roles & ROLE_BIT(ROLE_OVERLAPPING))
		partial->overlap = overlap_create(gains);

	for (int node = 0; node < plan->nkept; node++)
	{
		Frame *frame = &partial->frames[node];

		frame->binds =
			bms_difference(plan->nodes[node].variables, plan->nodes[node].link);
		frame->reveals = bms_intersect(frame->binds, plan->free);
		foreach_member(variable, frame->binds)
			bound_at[variable] = node;
		foreach_member(variable, plan->nodes[node].link)
			keep_live(partial, bound_at, variable, node);
	}
	foreach(cell, plan->cq->conditions)
	{
		int node = place_condition(partial, bound_at, lfirst(cell));

		last_special = Max(last_special, node);
	}
	for (int i = 0; i < join->measure->nterms; i++)
	{
		int node = place_term(partial, bound_at, &gains->terms[i]);

		last_special = Max(last_special, node);
	}
	for (int node = 0; node <= plan->nkept; node++)
	{
		partial->frames[node].inputs = inputs_before(partial, bound_at, node);
		partial->frames[node].is_additive = node > last_special;
		partial->frames[node].can_learn = partial->overlap != NULL &&
										  node < plan->nkept &&
										  is_self_contained(partial, node);
		partial->frames[node].state_width = state_width(partial, node);
	}
	return partial;
}

/* Set the node's tuple and its variables; false if a condition then fails. */
bool
partial_bind(PartialAnswer *partial, int node, uint32 tuple)
{
	const Part *part = &partial->gains->join->parts[node];
	Frame *frame = &partial->frames[node];

	frame->tuple = tuple;
	foreach_member(variable, frame->binds)
		partial->ids[variable] = part_id(part, tuple, variable);
	return frame->conditions == NIL ||
		   conditions_hold(frame->conditions, partial->ids);
}

/* Go on in the trie of dropped answers, once every node has its tuple. */
static uint32
follow_combined(const PartialAnswer *partial, uint32 place)
{
	ListCell *cell;

	foreach(cell, partial->combined)
	{
		uint32 id;

		if (place == NO_ID || !combined_find(lfirst(cell), partial->ids, &id))
			return NO_ID;
		place = key_table_find(&partial->dropped, (uint32[]){place, id});
	}
	return place;
}

/*
 * Choose this node's tuple, instead of any that it or a later node had.
 * Returns the gain that this settles, or GONE if a condition fails.
 */
double
partial_extend(PartialAnswer *partial, int node, uint32 tuple)
{
	Gains *gains = partial->gains;
	Frame *frame = &partial->frames[node];
	Frame *next = frame + 1;
	double gain;
	ListCell *cell;

	if (!partial_bind(partial, node, tuple))
		return GONE;

	next->dropped = frame->dropped;
	for (int variable = NONE;
		 next->dropped != NO_ID &&
		 (variable = bms_next_member(frame->reveals, variable)) >= 0;)
		next->dropped =
			key_table_find(&partial->dropped,
						   (uint32[]){next->dropped, partial->ids[variable]});

	if (partial->combined != NIL && node == gains->join->plan->nkept - 1)
		next->dropped = follow_combined(partial, next->dropped);

	gain = gain_of_tuple(gains, node, tuple, ROLE_BIT(ROLE_ADDITIVE), 0);
	if (partial->overlap != NULL)
	{
		overlap_release(partial->overlap, frame->nheld);
		gain += overlap_take(partial->overlap, node, tuple);
		next->nheld = partial->overlap->count;
	}
	foreach(cell, partial->chains)
		gain += chain_advance(lfirst(cell), node, partial->ids);
	if (gains->roles & ROLE_BIT(ROLE_TRACED))
		next->untraced =
			frame->untraced +
			gain_of_tuple(gains, node, tuple, ROLE_BIT(ROLE_TRACED), 0);
	return gain;
}

/* A bound on the gain that the nodes before this one have left unsettled. */
double
partial_unsettled(const PartialAnswer *partial, int node)
{
	double bound = partial->frames[node].untraced;
	ListCell *cell;

	foreach(cell, partial->chains)
		bound += chain_bound(lfirst(cell), node);
	return bound;
}

/*
 * The same, plus the tops of the later subtrees: a bound on all that is still
 * to gain outside the subtree of this node, which is not the root.
 */
double
partial_outside(const PartialAnswer *partial, Ranking *ranking, int node)
{
	const JoinPlan *plan = partial->gains->join->plan;
	double bound = partial_unsettled(partial, node);

	for (int later = node + 1; later < plan->nkept; later++)
	{
		/* Is it the root of a subtree that hangs from a chosen tuple? */
		if (plan->nodes[later].parent < node)
			bound += ranking_top(ranking, later, partial_group(partial, later))
						 ->value;
	}
	return bound;
}

/* Right after the node before this one was extended. */
void
partial_write_state(const PartialAnswer *partial, int node, uint32 *state)
{
	ListCell *cell;

	*state++ = partial->frames[node].dropped;
	foreach_member(variable, partial->frames[node].live)
		*state++ = partial->ids[variable];
	foreach_member(variable, partial->frames[node].inputs)
		*state++ =
			partial->frames[node].dropped != NO_ID ? partial->ids[variable] : 0;
	foreach(cell, partial->chains)
		state = chain_write_state(lfirst(cell), node, partial->ids, state);
}

/* "ids" is by variable, and has those of an answer. */
void
partial_drop(PartialAnswer *partial, const uint32 *ids)
{
	uint32 place = TRIE_ROOT;
	ListCell *cell;

	partial->frames[0].dropped = TRIE_ROOT;
	for (int node = 0; node < partial->gains->join->plan->nkept; node++)
	{
		foreach_member(variable, partial->frames[node].reveals)
			place = key_table_intern(&partial->dropped,
									 (uint32[]){place, ids[variable]});
	}
	foreach(cell, partial->combined)
		place = key_table_intern(
			&partial->dropped,
			(uint32[]){place,
					   ids[((CombinedColumn *) lfirst(cell))->variable]});
}

void
partial_undrop_all(PartialAnswer *partial)
{
	key_table_free(&partial->dropped);
	partial->frames[0].dropped = NO_ID;
}
