/*
 * enumerate.h
 *		The remaining answer of greatest gain, from the annotated relations.
 */
#ifndef VOLDIV_ENUMERATE_H
#define VOLDIV_ENUMERATE_H

#include "join/search/matching_bound.h"
#include "join/search/memo.h"
#include "join/search/partial.h"
#include "join/search/ranking.h"
#include "join/search/trace.h"

typedef struct Enumerator
{
	const JoinTree *join;
	Gains *gains;
	Ranking *ranking;
	PartialAnswer *partial;
	Tracer *tracer; /* NULL without provenance */

	/* By frame. */
	Memo *memos;
	uint32 **states;

	double gain;  /* of the answer that was found last, on the grid */
	uint64 steps; /* tuples tried */

	/* NULL until the search has taken many steps for things that overlap. */
	MatchingBound *matchings;
	uint64 matching_epoch;
	uint64 next_matching; /* the step from which it may be built anew */
} Enumerator;

extern Enumerator *enumerator_create(const JoinTree *join, int narms);
extern bool enumerator_best(Enumerator *search);
extern bool enumerator_can_add(Enumerator *search, int node, double gain);
extern void enumerator_reset(Enumerator *search, bool revive);

#endif
