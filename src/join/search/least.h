/*
 * least.h
 *		How early the best completions of a tuple can sort.
 */
#ifndef VOLDIV_LEAST_H
#define VOLDIV_LEAST_H

#include "join/search/ranking.h"

/* The sort keys that a node and its descendants have. */
typedef struct SubtreeKeys
{
	int count;
	int *keys; /* in their order */
} SubtreeKeys;

/* Arrays of ranks are by key, and set only for those of a subtree. */
typedef struct LeastRanks LeastRanks;

extern LeastRanks *least_create(Ranking *ranking);
extern const SubtreeKeys *least_keys(const LeastRanks *least, int node);
extern const uint32 *least_of_tuple(LeastRanks *least, int node, uint32 tuple);
extern const uint32 *least_of_group(LeastRanks *least, int node, uint32 group,
									uint32 *tuple);
extern void least_reset(LeastRanks *least);

#endif
