/*
 * enumerate.h
 *		The remaining answer of greatest gain, from the annotated relations.
 */
#ifndef VOLDIV_ENUMERATE_H
#define VOLDIV_ENUMERATE_H

#include "join/memo.h"
#include "join/prefix.h"
#include "join/ranking.h"
#include "join/supply.h"
#include "join/trace.h"

typedef struct Enumerator
{
	const JoinTree *join;
	Gains *gains;
	Ranking *ranking;
	Prefix *prefix;
	Tracer *tracer; /* NULL without provenance */

	/* By stage. */
	Memo *memos;
	uint32 **states;

	uint64 steps; /* tuples tried */

	/* NULL until the search has taken many steps for things that overlap. */
	Supply *supply;
	uint64 surveyed_epoch;
	uint64 next_survey; /* in steps */
} Enumerator;

extern Enumerator *enumerator_create(const JoinTree *join);
extern bool enumerator_best(Enumerator *search);
extern void enumerator_reset(Enumerator *search, bool revive);

#endif
