/*
 * ranking.h
 *		The max-plus annotations of a join tree, kept up to date lazily.
 */
#ifndef VOLDIV_RANKING_H
#define VOLDIV_RANKING_H

#include "core/lookup/lazy_queue.h"
#include "join/search/gains.h"

/* The best tuple of a group.  Once Gains.epoch moves on, only a bound. */
typedef struct Top
{
	double value;
	uint64 epoch;
	uint32 tuple;
} Top;

/* A tuple's annotation is its gain plus the tops that it joins. */
typedef struct RankedPart
{
	struct Ranking *ranking;
	int node;
	LazyQueue queue; /* at the root, the search lowers these further */
	Top *tops;		 /* by group */

	Bitmapset *banning; /* variables with values that are banned */
} RankedPart;

typedef struct Ranking
{
	Gains *gains;
	RankedPart *parts;
	bool **banned; /* by variable, then id; or NULL */
} Ranking;

extern Ranking *ranking_create(Gains *gains);
extern double ranking_appraise(void *part, uint32 tuple, double needed);
extern void ranking_find_top(RankedPart *part, uint32 group);
extern void ranking_ban(Ranking *ranking, int node, int variable, uint32 id);
extern void ranking_reset(Ranking *ranking, bool revive);

static inline const Top *
ranking_top(Ranking *ranking, int node, uint32 group)
{
	RankedPart *part = &ranking->parts[node];

	if (part->tops[group].epoch != ranking->gains->epoch)
		ranking_find_top(part, group);
	return &part->tops[group];
}

/* The tuple and its subtree, in this group, can gain no more than "bound". */
static inline void
ranking_lower(RankedPart *part, uint32 group, uint32 tuple, double bound)
{
	double *known = &lazy_queue_bounds(&part->queue)[tuple];

	if (bound >= *known)
		return;
	*known = bound;
	if (part->tops[group].tuple == tuple)
		part->tops[group].epoch = 0;
}

#endif
