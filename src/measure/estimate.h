/*
 * estimate.h
 *		Estimated gains, for three or more dimensions.
 */
#ifndef VOLDIV_ESTIMATE_H
#define VOLDIV_ESTIMATE_H

#include "measure/lines.h"
#include "measure/point_set.h"

/* The samples of a shape, and workspace that holds nothing between calls. */
typedef struct Estimator
{
	Shape shape;
	Lines lines;
	const double *origin;
	float *vector;
	float *own;	  /* the projection of the point in question */
	float *other; /* of a neighbor */
	float *along; /* of the way from one to the other */

	Probes *probes; /* for a ball */
	uint32 *open;
	float *margins; /* for a Gaussian */
} Estimator;

/* The projections of some members of a PointSet.  Starts out zeroed. */
typedef struct Projections
{
	float **of_point; /* NULL where not kept */
	uint32 capacity;
	Size bytes;
} Projections;

extern Estimator *estimator_create(const Shape *shape, int samples,
								   Arena *arena);
extern double estimate_gain(Estimator *estimator, PointSet *covered,
							Projections *kept, PointId point);
extern void projections_forget(Projections *kept, const Estimator *estimator,
							   PointId point);

#endif
