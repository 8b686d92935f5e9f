/*
 * estimate.h
 *		The size of a join and the work of searching it, from samples.
 */
#ifndef VOLDIV_JOIN_ESTIMATE_H
#define VOLDIV_JOIN_ESTIMATE_H

#include "join/source.h"

extern double arm_estimate_rows(const Arm *arm);
extern double join_estimate_rows(const JoinSource *source);
extern double join_estimate_rivals(const JoinSource *source);
extern double join_estimate_tracing(const JoinSource *source,
									bool every_answer);

#endif
