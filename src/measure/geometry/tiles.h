/*
 * tiles.h
 *		Upper bounds on exact gains, for whole squares of points at a time.
 */
#ifndef VOLDIV_TILES_H
#define VOLDIV_TILES_H

#include "measure/geometry/voronoi.h"

typedef struct Tiles Tiles;

extern Tiles *tiles_create(const Shape *shape, Voronoi *voronoi,
						   PointSet *covered);
extern double tiles_ceiling(Tiles *tiles, const double *at, double needed);

#endif
