/*
 * grids.h
 *		The nested grids whose cells spread covers.
 */
#ifndef VOLDIV_GRIDS_H
#define VOLDIV_GRIDS_H

#include "measure/points/points.h"

/* A family of grids has the same axes, and differs in its shifts. */
#define FAMILIES (GRIDS / SHIFTS)
#define MAX_AXES 16

/* The side of a cell of level n is 2^n.  The last level is a single cell. */
#define LEVELS 33

/*
 * A position is a point's whole-numbered coordinates in each family: by family,
 * then axis.  Its lanes are those in each grid: by family, axis, then shift.
 *
 * The split of two points in a grid is the OR over its axes of the XOR of their
 * lanes.  They are in different cells at as many levels as that has bits.  So
 * among several points, the least split tells how many cells are new.
 */
typedef struct Grids
{
	int dimensions;
	int naxes;
	const VectorLoops *loops;

	double *center; /* of the data's bounding box */
	double scale;	/* a power of two */
	double *axes;	/* by family, then axis, then dimension */
	uint32 shifts[MAX_AXES][SHIFTS];

	int peak_level;			 /* its cells weigh most */
	int64 worth[LEVELS + 1]; /* of a cell of each of the first n levels */
} Grids;

extern Grids *grids_create(const Points *sample, const double *least,
						   const double *greatest, Arena *arena);
extern void grids_locate(const Grids *grids, const double *coordinates,
						 double *workspace, uint32 *position);
extern void grids_shift(const Grids *grids, const uint32 *position,
						uint32 *lanes);
extern double grids_gain(const Grids *grids, const uint32 *splits);
extern double grids_volume(const Grids *grids, const uint32 *positions,
						   const uint32 *chosen, uint32 count, Arena *arena);

static inline Size
position_length(const Grids *grids)
{
	return (Size) FAMILIES * grids->naxes;
}

static inline Size
lanes_length(const Grids *grids)
{
	return (Size) GRIDS * grids->naxes;
}

#endif
