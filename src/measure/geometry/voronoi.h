/*
 * voronoi.h
 *		Exact gains and volumes on the line and in the plane.
 */
#ifndef VOLDIV_VORONOI_H
#define VOLDIV_VORONOI_H

#include "measure/points/point_set.h"

/* Workspace, which holds nothing between calls. */
typedef struct Voronoi Voronoi;

extern Voronoi *voronoi_create(const Shape *shape, Arena *arena);
extern double voronoi_gain(Voronoi *voronoi, PointSet *covered,
						   const double *at);
extern double voronoi_volume(Voronoi *voronoi, PointSet *distinct);

#endif
