/*
 * space.h
 *		Gains and volumes of one shape, by the method that its dimensions allow.
 */
#ifndef VOLDIV_SPACE_H
#define VOLDIV_SPACE_H

#include "measure/geometry/estimate.h"
#include "measure/geometry/voronoi.h"

/* Costly to set up, and shared by any number of sets. */
typedef struct Space
{
	Shape shape;
	Voronoi *voronoi; /* one of these two is NULL */
	Estimator *estimator;
	Lines lines; /* the estimator's */
} Space;

extern Space *space_create(bool is_ball, int dimensions, int samples,
						   Arena *arena);

/* These are in units of one shape. */
extern double space_gain(const Space *space, PointSet *covered,
						 EstimateCache *cache, PointId point);
extern double space_volume(const Space *space, const PointSet *covered);

#endif
