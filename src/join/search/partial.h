/*
 * partial.h
 *		A partial answer: a tuple for each of the first few kept nodes.
 */
#ifndef VOLDIV_PARTIAL_H
#define VOLDIV_PARTIAL_H

#include "core/lookup/key_table.h"
#include "join/search/overlap.h"

/* The point at which a node's tuple is chosen; one more is past the last. */
typedef struct Frame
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
} Frame;

typedef struct PartialAnswer
{
	Gains *gains;
	Frame *frames;
	uint32 *ids; /* by variable */
	Overlap *overlap;
	List *chains;
	KeyTable dropped; /* a trie of answers: (place, id) to the next place */
} PartialAnswer;

extern PartialAnswer *partial_create(Gains *gains);
extern bool partial_bind(PartialAnswer *partial, int node, uint32 tuple);
extern double partial_extend(PartialAnswer *partial, int node, uint32 tuple);
extern double partial_unsettled(const PartialAnswer *partial, int node);
extern void partial_write_state(const PartialAnswer *partial, int node,
								uint32 *state);
extern void partial_drop(PartialAnswer *partial, const uint32 *ids);
extern void partial_undrop_all(PartialAnswer *partial);

/* The node's tuples that join its parent's. */
static inline uint32
partial_group(const PartialAnswer *partial, int node)
{
	const JoinTree *join = partial->gains->join;
	int parent = join->plan->nodes[node].parent;

	return parent == NONE ? 0
						  : join->parts[node]
								.relation.joins[partial->frames[parent].tuple];
}

#endif
