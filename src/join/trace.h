/*
 * trace.h
 *		The provenance of one answer.
 */
#ifndef VOLDIV_TRACE_H
#define VOLDIV_TRACE_H

#include "join/join.h"

typedef struct Tracer Tracer;

extern Tracer *tracer_create(const JoinTree *join);
extern void trace_answer(Tracer *tracer, const uint32 *ids, Row *row);

#endif
