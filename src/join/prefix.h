/*
 * prefix.h
 *		A partial answer: a tuple for each of the first few kept nodes.
 */
#ifndef VOLDIV_PREFIX_H
#define VOLDIV_PREFIX_H

#include "core/key_table.h"
#include "join/overlap.h"

/* The point at which a node's tuple is chosen; one more is past the last. */
typedef struct Stage
{
	Bitmapset *binds;	/* variables that no earlier node has */
	Bitmapset *reveals; /* those of them that are in the answer */
	List *conditions;	/* Evaluators that can be checked then */
	Bitmapset *live;	/* earlier variables that still matter */
	bool is_additive;	/* from here on, the max-plus bound is exact */
	int state_width;

	/* As things stand before the choice. */
	uint32 dropped; /* the place among dropped answers, or NO_ID if none fits */
	uint32 nheld;
	double untraced; /* the bound on the chosen tuples' traced gain */

	uint32 tuple;
} Stage;

typedef struct Prefix
{
	Gains *gains;
	Stage *stages;
	uint32 *ids; /* by variable */
	Overlap *overlap;
	List *chains;
	KeyTable dropped; /* a trie of answers: (place, id) to the next place */
} Prefix;

extern Prefix *prefix_create(Gains *gains);
extern bool prefix_bind(Prefix *prefix, int node, uint32 tuple);
extern double prefix_extend(Prefix *prefix, int node, uint32 tuple);
extern double prefix_unsettled(const Prefix *prefix, int node);
extern void prefix_write_state(const Prefix *prefix, int node, uint32 *state);
extern void prefix_drop(Prefix *prefix, const uint32 *ids);
extern void prefix_undrop_all(Prefix *prefix);

/* The node's tuples that join its parent's. */
static inline uint32
prefix_group(const Prefix *prefix, int node)
{
	const JoinTree *join = prefix->gains->join;
	int parent = join->plan->nodes[node].parent;

	return parent == NONE
			   ? 0
			   : join->parts[node].relation.joins[prefix->stages[parent].tuple];
}

#endif
