/*
 * prefix.c
 *		A partial answer: a tuple for each of the first few kept nodes.
 *
 * Part of a prefix's gain is settled.  What completing it can add depends only
 * on the things that it holds, and on its state: the variables that later nodes
 * or conditions need, its hierarchies, and the dropped answers that begin like
 * it.  Those are kept by value, so an answer goes with all its derivations.
 */
#include "postgres.h"

#include "core/lazy_queue.h"
#include "join/chain.h"
#include "join/formula.h"
#include "join/prefix.h"

#define TRIE_ROOT (NO_ID - 1)

/* The variables are bound before this node, and needed up to it. */
static void
keep_live(Prefix *prefix, const int *bound_at, int variable, int until)
{
	for (int node = bound_at[variable] + 1; node <= until; node++)
		prefix->stages[node].live =
			bms_add_member(prefix->stages[node].live, variable);
}

/* Returns the node at which it is checked. */
static int
place_condition(Prefix *prefix, const int *bound_at, const Formula *condition)
{
	int node = 0;
	ListCell *cell;

	foreach(cell, condition->inputs)
		node = Max(node, bound_at[lfirst_int(cell)]);
	foreach(cell, condition->inputs)
		keep_live(prefix, bound_at, lfirst_int(cell), node);
	prefix->stages[node].conditions =
		lappend(prefix->stages[node].conditions,
				evaluator_create(prefix->gains->join->relations, condition));
	return node;
}

/* Returns the last node at which the term is more than a sum, or NONE. */
static int
place_term(Prefix *prefix, const int *bound_at, const GainTerm *term)
{
	const JoinPlan *plan = prefix->gains->join->plan;

	switch (term->role)
	{
		case ROLE_ADDITIVE:
			break;
		case ROLE_OVERLAPPING:
			return bms_prev_member(term->nodes, -1);
		case ROLE_CHAINED:
			prefix->chains =
				lappend(prefix->chains,
						chain_create(prefix->gains, term->term, bound_at));
			return chain_last_node(llast(prefix->chains));
		case ROLE_TRACED:
			foreach_member(variable, plan->free)
				keep_live(prefix, bound_at, variable, plan->nkept);
			return plan->nkept;
	}
	return NONE;
}

static int
state_width(const Prefix *prefix, int node)
{
	int width = 1 + bms_num_members(prefix->stages[node].live);
	ListCell *cell;

	foreach(cell, prefix->chains)
		width += chain_state_width(lfirst(cell), node);
	return width;
}

Prefix *
prefix_create(Gains *gains)
{
	const JoinTree *join = gains->join;
	const JoinPlan *plan = join->plan;
	int nvariables = list_length(plan->shape->variables);
	Prefix *prefix = palloc0(sizeof(Prefix));
	int *bound_at = palloc(nvariables * sizeof(int));
	int last_special = NONE;
	ListCell *cell;

	prefix->gains = gains;
	prefix->stages = palloc0((plan->nkept + 1) * sizeof(Stage));
	prefix->ids = palloc0(nvariables * sizeof(uint32));
	key_table_init(&prefix->dropped, 2, join->arena);
	prefix_undrop_all(prefix);
	if (gains->roles & ROLE_BIT(ROLE_OVERLAPPING))
		prefix->overlap = overlap_create(gains);

	for (int node = 0; node < plan->nkept; node++)
	{
		Stage *stage = &prefix->stages[node];

		stage->binds =
			bms_difference(plan->nodes[node].variables, plan->nodes[node].link);
		stage->reveals = bms_intersect(stage->binds, plan->free);
		foreach_member(variable, stage->binds)
			bound_at[variable] = node;
		foreach_member(variable, plan->nodes[node].link)
			keep_live(prefix, bound_at, variable, node);
	}
	foreach(cell, plan->shape->conditions)
	{
		int node = place_condition(prefix, bound_at, lfirst(cell));

		last_special = Max(last_special, node);
	}
	for (int i = 0; i < join->measure->nterms; i++)
	{
		int node = place_term(prefix, bound_at, &gains->terms[i]);

		last_special = Max(last_special, node);
	}
	for (int node = 0; node <= plan->nkept; node++)
	{
		prefix->stages[node].is_additive = node > last_special;
		prefix->stages[node].state_width = state_width(prefix, node);
	}
	return prefix;
}

/* Set the node's tuple and its variables; false if a condition then fails. */
bool
prefix_bind(Prefix *prefix, int node, uint32 tuple)
{
	const Part *part = &prefix->gains->join->parts[node];
	Stage *stage = &prefix->stages[node];

	stage->tuple = tuple;
	foreach_member(variable, stage->binds)
		prefix->ids[variable] = part_id(part, tuple, variable);
	return stage->conditions == NIL ||
		   conditions_hold(stage->conditions, prefix->ids);
}

/*
 * Choose this node's tuple, instead of any that it or a later node had.
 * Returns the gain that this settles, or GONE if a condition fails.
 */
double
prefix_extend(Prefix *prefix, int node, uint32 tuple)
{
	Gains *gains = prefix->gains;
	Stage *stage = &prefix->stages[node];
	Stage *next = stage + 1;
	double gain;
	ListCell *cell;

	if (!prefix_bind(prefix, node, tuple))
		return GONE;

	next->dropped = stage->dropped;
	for (int variable = NONE;
		 next->dropped != NO_ID &&
		 (variable = bms_next_member(stage->reveals, variable)) >= 0;)
		next->dropped = key_table_find(
			&prefix->dropped, (uint32[]){next->dropped, prefix->ids[variable]});

	gain = gain_of_tuple(gains, node, tuple, ROLE_BIT(ROLE_ADDITIVE), 0);
	if (prefix->overlap != NULL)
	{
		overlap_release(prefix->overlap, stage->nheld);
		gain += overlap_take(prefix->overlap, node, tuple);
		next->nheld = prefix->overlap->count;
	}
	foreach(cell, prefix->chains)
		gain += chain_advance(lfirst(cell), node, prefix->ids);
	if (gains->roles & ROLE_BIT(ROLE_TRACED))
		next->untraced =
			stage->untraced +
			gain_of_tuple(gains, node, tuple, ROLE_BIT(ROLE_TRACED), 0);
	return gain;
}

/* A bound on the gain that the nodes before this one have left unsettled. */
double
prefix_unsettled(const Prefix *prefix, int node)
{
	double bound = prefix->stages[node].untraced;
	ListCell *cell;

	foreach(cell, prefix->chains)
		bound += chain_bound(lfirst(cell), node);
	return bound;
}

/* Right after the node before this one was extended. */
void
prefix_write_state(const Prefix *prefix, int node, uint32 *state)
{
	ListCell *cell;

	*state++ = prefix->stages[node].dropped;
	foreach_member(variable, prefix->stages[node].live)
		*state++ = prefix->ids[variable];
	foreach(cell, prefix->chains)
		state = chain_write_state(lfirst(cell), node, prefix->ids, state);
}

/* "ids" is by variable, and has those of an answer. */
void
prefix_drop(Prefix *prefix, const uint32 *ids)
{
	uint32 place = TRIE_ROOT;

	prefix->stages[0].dropped = TRIE_ROOT;
	for (int node = 0; node < prefix->gains->join->plan->nkept; node++)
	{
		foreach_member(variable, prefix->stages[node].reveals)
			place = key_table_intern(&prefix->dropped,
									 (uint32[]){place, ids[variable]});
	}
}

void
prefix_undrop_all(Prefix *prefix)
{
	key_table_free(&prefix->dropped);
	prefix->stages[0].dropped = NO_ID;
}
