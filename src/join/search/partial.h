/*
 * partial.h
 *		A partial answer: a tuple for each of the first few kept nodes.
 */
#ifndef VOLDIV_PARTIAL_H
#define VOLDIV_PARTIAL_H

#include "core/lookup/key_table.h"
#include "join/search/overlap.h"
#include "join/search/ranking.h"

/*
 * The search chooses one tuple for each kept node, in the order of the nodes.
 * Frame n belongs to the choice at node n.  An extra one at the end describes
 * the complete answer.
 */
typedef struct Frame
{
	/* Fixed by the plan. */
	Bitmapset *binds;	/* variables that this node is the first to have */
	Bitmapset *reveals; /* those of them that are in the answer */
	List *conditions;	/* Evaluators whose last input is bound here */
	Bitmapset *live;	/* earlier variables that this or a later node needs */
	Bitmapset *inputs;	/* earlier ones that only combined columns need */
	int state_width;	/* how many ids partial_write_state() writes */

	/*
	 * No condition is left to check and no term needs special care, so the
	 * max-plus annotations are exact from here on, dropped answers aside.
	 */
	bool is_additive;

	/*
	 * Things overlap, all later nodes are below this one, and the earlier ones
	 * bear on them only through the group, held things and dropped answers.
	 */
	bool can_learn;

	/*
	 * What the tuples of the earlier nodes have led to.  "dropped" is the
	 * position in the trie PartialAnswer.dropped that their values spell, or
	 * NO_ID if no dropped answer begins like this one.
	 */
	uint32 dropped;
	uint32 nheld;	 /* how many of Overlap.holdings are theirs */
	double untraced; /* a bound on their gain under ROLE_TRACED terms */

	uint32 tuple; /* the one that is chosen now */
} Frame;

typedef struct PartialAnswer
{
	Gains *gains;
	Frame *frames;
	uint32 *ids;	  /* by variable; valid for those bound so far */
	Overlap *overlap; /* NULL unless a term is ROLE_OVERLAPPING */
	List *combined;	  /* CombinedColumns, which end each path in "dropped" */
	List *chains;	  /* a Chain for each ROLE_CHAINED term */

	/*
	 * The answers not to offer again, as a trie of their values in the order in
	 * which frames reveal them.  The key (position, id) numbers the next one.
	 */
	KeyTable dropped;
} PartialAnswer;

extern PartialAnswer *partial_create(Gains *gains);
extern bool partial_bind(PartialAnswer *partial, int node, uint32 tuple);
extern double partial_extend(PartialAnswer *partial, int node, uint32 tuple);
extern double partial_unsettled(const PartialAnswer *partial, int node);
extern double partial_outside(const PartialAnswer *partial, Ranking *ranking,
							  int node);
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
