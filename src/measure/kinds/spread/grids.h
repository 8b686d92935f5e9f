/*
 * grids.h
 *		The nested grids whose cells spread covers.
 */
#ifndef VOLDIV_GRIDS_H
#define VOLDIV_GRIDS_H

#include "measure/kinds/spread/ruler.h"
#include "measure/points/point_sample.h"

/* A family of SHIFTS grids has the same axes. */
#define MAX_FAMILIES 16
#define MAX_AXES 16
#define MAX_GRIDS (MAX_FAMILIES * SHIFTS)
#define MAX_LANES (8 * MAX_AXES * SHIFTS)

/* Up to here a position is direct, and there can be patches. */
#define MAX_DIRECT_DIMENSIONS 3

/* The side of a cell of level n is 2^n.  The last level is a single cell. */
#define LEVELS 33

/*
 * A position is a point in whole numbers: its coordinates if it is direct, or
 * else its projection on each axis of each family.  Its lanes are where it
 * is in each grid: by family, then axis, then shift.
 *
 * The split of two points in a grid is the OR over its axes of the XOR of their
 * lanes.  They are in different cells at as many levels as that has bits.  So
 * among several points, the least split tells how many cells are new.
 */
typedef struct Grids
{
	int dimensions;
	int nfamilies;
	int naxes;
	Size position_length;
	Size lanes_length;
	const VectorLoops *loops;

	const Ruler *ruler; /* NULL unless the data are mostly empty space */
	double *center;		/* of the data's bounding box */
	double scale;		/* a power of two */
	double stretch;		/* from scaled coordinates to whole numbers */
	double *axes;		/* by family, then axis, then dimension */
	uint32 *shifts;		/* by lane */

	bool is_direct;
	uint32 patch_mask; /* the bits of a position that are within its patch */

	int64 worth[LEVELS + 1]; /* of a cell of each of the first n levels */
} Grids;

extern Grids *grids_create(const PointSample *survey, const double *least,
						   const double *greatest, Arena *arena);
extern void grids_locate(const Grids *grids, const double *coordinates,
						 double *workspace, uint32 *position);
extern void grids_shift(const Grids *grids, const uint32 *position,
						uint32 *lanes);
extern double grids_gain(const Grids *grids, const uint32 *lanes,
						 const uint32 *picks, uint32 npicks, bool of_patch);
extern double grids_volume(const Grids *grids, const uint32 *positions,
						   const uint32 *chosen, uint32 count, Arena *arena);

#endif
