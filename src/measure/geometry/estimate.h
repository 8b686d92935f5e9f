/*
 * estimate.h
 *		Estimated gains, for three or more dimensions.
 */
#ifndef VOLDIV_ESTIMATE_H
#define VOLDIV_ESTIMATE_H

#include "measure/geometry/lines.h"
#include "measure/points/point_cache.h"
#include "measure/points/point_set.h"

/* The samples of a shape, and workspace that holds nothing between calls. */
typedef struct Estimator Estimator;

typedef struct KnownGain
{
	PointId point;
	uint64 version; /* of the set */
	double gain;
} KnownGain;

/* What is remembered about one PointSet.  Starts out zeroed. */
typedef struct EstimateCache
{
	PointCache projections; /* of members */
	PointCache sketches;	/* of other points */
	KnownGain last;			/* a search asks again for a gain that was enough */
} EstimateCache;

extern Estimator *estimator_create(const Shape *shape, const Lines *lines,
								   Arena *arena);
extern double estimate_gain(Estimator *estimator, PointSet *covered,
							EstimateCache *cache, PointId point, double needed);

extern void estimate_cache_forget(EstimateCache *cache, PointId point);

#endif
