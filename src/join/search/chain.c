/*
 * chain.c
 *		A hierarchy whose columns come from several nodes.
 *
 * A level is settled once its column and all before it are known: its gain is
 * then that of the prefix.  Until then it counts with its full weight.  Below a
 * prefix that no answer has had, that is also its true gain unless a NULL
 * comes, so the search goes astray only under the prefixes of earlier picks.
 * A level whose values are paths counts as its longest until it is settled.
 */
#include "postgres.h"

#include <math.h>

#include "join/search/chain.h"

struct Chain
{
	const Gains *gains;
	Term *term;
	int nlevels;
	int *variables;		 /* by level */
	double *ceilings;	 /* by level */
	const int *bound_at; /* by variable, the first node that has it */

	/* By node, before a tuple of it is chosen. */
	int *nsettled;
	ThingId *prefixes;
};

Chain *
chain_create(const Gains *gains, Term *term, const int *bound_at)
{
	const JoinPlan *plan = gains->join->plan;
	Chain *chain = palloc(sizeof(Chain));
	int nlevels = term->bound->ncolumns;

	*chain = (Chain){gains,
					 term,
					 nlevels,
					 palloc(nlevels * sizeof(int)),
					 palloc(nlevels * sizeof(double)),
					 bound_at,
					 palloc((plan->nkept + 1) * sizeof(int)),
					 palloc((plan->nkept + 1) * sizeof(ThingId))};
	for (int level = 0; level < nlevels; level++)
	{
		chain->variables[level] =
			plan->cq->outputs[term->bound->columns[level]].variable;
		chain->ceilings[level] = level_ceiling(gains->join, term, level);
	}
	for (int node = 0, level = 0; node <= plan->nkept; node++)
	{
		while (level < nlevels && bound_at[chain->variables[level]] < node)
			level++;
		chain->nsettled[node] = level;
	}
	chain->prefixes[0] = PREFIX_EMPTY;
	return chain;
}

/* The node that settles the last level. */
int
chain_last_node(const Chain *chain)
{
	int node = 0;

	while (chain->nsettled[node + 1] < chain->nlevels)
		node++;
	return node;
}

/* The gain of the levels that this node settles. */
double
chain_advance(Chain *chain, int node, const uint32 *ids)
{
	ThingId *prefix = &chain->prefixes[node + 1];
	double gain = 0;

	*prefix = chain->prefixes[node];
	for (int level = chain->nsettled[node]; level < chain->nsettled[node + 1];
		 level++)
	{
		int variable = chain->variables[level];
		bool isnull;
		Datum value = relations_value(chain->gains->join->relations, variable,
									  ids[variable], &isnull);

		gain += round_gain(chain->gains,
						   chain->term->factor *
							   chain->term->ops->descend(chain->term, prefix,
														 level, value, isnull));
	}
	return gain;
}

/* The most that the levels not settled before this node can gain. */
double
chain_bound(const Chain *chain, int node)
{
	double bound = 0;

	if (chain->prefixes[node] == PREFIX_ENDED)
		return 0;
	for (int level = chain->nsettled[node]; level < chain->nlevels; level++)
		bound += round_gain(chain->gains,
							chain->term->factor * chain->ceilings[level]);
	return bound;
}

int
chain_state_width(const Chain *chain, int node)
{
	return chain->nsettled[node] < chain->nlevels
			   ? 1 + chain->nlevels - chain->nsettled[node]
			   : 0;
}

/* Write all that the gain of those levels depends on, and return its end. */
uint32 *
chain_write_state(const Chain *chain, int node, const uint32 *ids,
				  uint32 *state)
{
	ThingId prefix = chain->prefixes[node];
	bool values_matter = prefix != PREFIX_UNSEEN && prefix != PREFIX_ENDED;

	if (chain->nsettled[node] < chain->nlevels)
		*state++ = prefix;
	for (int level = chain->nsettled[node]; level < chain->nlevels; level++)
	{
		int variable = chain->variables[level];
		uint32 id = chain->bound_at[variable] < node ? ids[variable] : 0;
		bool is_path =
			isinf(chain->term->ops->level_weight(chain->term, level));

		*state++ = values_matter || is_path || id == NO_ID ? id : 0;
	}
	return state;
}
