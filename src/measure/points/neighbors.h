/*
 * neighbors.h
 *		The members of a PointSet whose shapes overlap that of a point.
 */
#ifndef VOLDIV_NEIGHBORS_H
#define VOLDIV_NEIGHBORS_H

#include "measure/points/point_set.h"

#define MAX_KNOWN_NEIGHBORS 46

typedef struct Neighbor
{
	float squared_gap;
	PointId point;
} Neighbor;

/* In no particular order. */
typedef struct Neighbors
{
	Arena *arena;
	Neighbor *list;
	uint32 count;
	uint32 capacity;
} Neighbors;

/* An earlier result for one point, which spares measuring those gaps again. */
typedef struct KnownNeighbors
{
	uint64 version; /* of the set; 0 at first */
	uint32 count;
	Neighbor list[MAX_KNOWN_NEIGHBORS];
} KnownNeighbors;

extern void neighbors_find(Neighbors *neighbors, const Shape *shape,
						   PointSet *set, const double *center,
						   KnownNeighbors *known);
extern double neighbors_nearest(const Neighbors *neighbors);

#endif
