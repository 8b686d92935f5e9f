/*
 * estimate.h
 *		Estimated gains, for three or more dimensions.
 */
#ifndef VOLDIV_ESTIMATE_H
#define VOLDIV_ESTIMATE_H

#include "measure/lines.h"
#include "measure/point_cache.h"
#include "measure/point_set.h"

/* The samples of a shape, and workspace that holds nothing between calls. */
typedef struct Estimator Estimator;

/* What is remembered about one PointSet.  Starts out zeroed. */
typedef struct Memo
{
	PointCache projections; /* of members */
	PointCache sketches;	/* of other points */
} Memo;

extern Estimator *estimator_create(const Shape *shape, const Lines *lines,
								   Arena *arena);
extern double estimate_gain(Estimator *estimator, PointSet *covered, Memo *memo,
							PointId point, double needed);

#endif
