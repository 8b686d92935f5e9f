/*
 * score_parts.h
 *		Dividing a score that is a sum among the tuples of an answer.
 */
#ifndef VOLDIV_SCORE_PARTS_H
#define VOLDIV_SCORE_PARTS_H

#include "join/project/parts.h"

/* The parts of an answer's tuples add up to its score, and none is negative. */
typedef struct ScoreParts
{
	double **of_tuple; /* by kept node, then tuple */
	double greatest;   /* of the scores */
	uint32 *least_ids; /* by variable, an answer that seems negative; or NULL */
} ScoreParts;

extern void score_parts_divide(Projection *projection);
extern void score_parts_check(const ScoreParts *score,
							  const Projection *projection, Term *term,
							  BallId nballs);

#endif
