/*
 * trace.h
 *		The provenance of one answer.
 */
#ifndef VOLDIV_TRACE_H
#define VOLDIV_TRACE_H

#include "join/search/gains.h"

typedef struct Tracer Tracer;

typedef struct TraceCost
{
	double steps;	/* tuples and origins visited */
	double choices; /* of a tuple for each kept node, that give the answer */
} TraceCost;

extern Tracer *tracer_create(const JoinTree *join);
extern void trace_answer(Tracer *tracer, const uint32 *ids, Row *row);
extern TraceCost trace_and_measure(Tracer *tracer, const uint32 *ids, Row *row);
extern double gain_of_trace(const Gains *gains, const Row *row);

#endif
