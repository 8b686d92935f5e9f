/*
 * estimate.h
 *		Estimated gains, for three or more dimensions.
 */
#ifndef VOLDIV_ESTIMATE_H
#define VOLDIV_ESTIMATE_H

#include "measure/geometry/lines.h"
#include "measure/geometry/point_cache.h"
#include "measure/geometry/point_set.h"

/* The samples of a shape, and workspace that holds nothing between calls. */
typedef struct Estimator Estimator;

typedef struct Finding
{
	PointId point;
	uint64 version; /* of the set */
	double gain;
} Finding;

/* What is remembered about one PointSet.  Starts out zeroed. */
typedef struct Memo
{
	PointCache projections; /* of members */
	PointCache sketches;	/* of other points */
	Finding last;			/* a search asks again for a gain that was enough */
} Memo;

extern Estimator *estimator_create(const Shape *shape, const Lines *lines,
								   Arena *arena);
extern double estimate_gain(Estimator *estimator, PointSet *covered, Memo *memo,
							PointId point, double needed);

extern void memo_forget(Memo *memo, PointId point);

#endif
