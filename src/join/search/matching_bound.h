/*
 * matching_bound.h
 *		A bound on what the remaining nodes can gain, counting each thing once.
 */
#ifndef VOLDIV_MATCHING_BOUND_H
#define VOLDIV_MATCHING_BOUND_H

#include "join/search/overlap.h"

typedef struct MatchingBound MatchingBound;

extern MatchingBound *matching_bound_create(Gains *gains);
extern double matching_bound_at(const MatchingBound *matchings,
								Overlap *overlap, int node, double needed);
extern void matching_bound_free(MatchingBound *matchings);

#endif
