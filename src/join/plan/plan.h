/*
 * plan.h
 *		A join tree for a query, and what each node does for an assignment.
 */
#ifndef VOLDIV_PLAN_H
#define VOLDIV_PLAN_H

#include "join/plan/conjunctive.h"
#include "join/plan/edge_cover.h"
#include "measure/measure.h"

/* Each bag eliminates a variable. */
#define MAX_NODES (MAX_ATOMS + MAX_VERTICES)

/*
 * The kept nodes are the top of the tree, and have every variable that an
 * answer or a condition needs.  The others only decide which tuples of those
 * have answers, and add to their provenance.
 */
typedef struct JoinNode
{
	int atom;			  /* NONE for a bag of a decomposition */
	int parent;			  /* NONE at the root */
	Bitmapset *keys;	  /* its join variables */
	Bitmapset *link;	  /* those that the parent has too */
	Bitmapset *variables; /* those that tell its tuples apart */
	Bitmapset *owned;	  /* the answer's columns that it supplies */
	Bitmapset *sort_keys; /* the numbers of those that it supplies */

	/* If its atom is nullable: see read/padding.c. */
	int anchor;			 /* a node */
	bool waits_for_bags; /* to be padded, and so cannot help to fill them */
} JoinNode;

typedef struct JoinPlan
{
	const ConjunctiveQuery *cq;
	const Binding *binding;
	double width;

	/*
	 * The kept nodes come first, in preorder.  A parent precedes its children.
	 */
	int nnodes;
	int nkept;
	JoinNode *nodes;
	List *bags; /* nodes, in the order that their variables were eliminated */
	List *nullable; /* nodes, each after its anchor */
	int *owners;	/* by column, a kept node; NONE if it is combined */

	int *sorted_at; /* by sort key, a kept node */

	Bitmapset *free;  /* the variables in the answer */
	bool free_connex; /* an answer is exactly one tuple of each kept node */

	bool spares_a_join; /* else a scan is no more work */
} JoinPlan;

extern JoinPlan *join_plan(const UserQuery *query, const Binding *binding,
						   const char **refusal);
extern bool join_term_is_chained(const JoinPlan *plan, const BoundTerm *term);

/* Is it a score that is computed from several nodes? */
static inline bool
join_term_is_sum(const JoinPlan *plan, const BoundTerm *term)
{
	return term->ncolumns == 1 &&
		   bms_is_member(term->columns[0], plan->cq->sums);
}

#endif
