/*
 * points.h
 *		Points of equal length, numbered from 0.
 */
#ifndef VOLDIV_POINTS_H
#define VOLDIV_POINTS_H

#include "core/arena.h"
#include "measure/points/vector_loops.h"

#define MAX_DIMENSIONS 65536

typedef uint32 PointId;

/*
 * Coordinates are held divided by a power of two, which loses no digit, so
 * that the radius or width comes to between 1 and 2.  No distance that matters
 * then overflows or vanishes when squared.  Equal points have equal bytes.
 */
typedef struct Points
{
	int dimensions; /* 0 until there has been a point */
	uint32 count;
	double *coordinates; /* aligned, within "room" */
	double *room;
	uint32 capacity;
	double per_scale; /* turns their differences into radii or widths */
	const VectorLoops *loops;
} Points;

/* How far apart two of them are, in any measure that grows with distance. */
typedef double (*PointGap)(const Points *points, const double *a,
						   const double *b);

extern void points_grow(Points *points, uint64 needed, Arena *arena);
extern uint32 point_hash(const Points *points, PointId point);
extern int point_compare(const Points *points, PointId a, PointId b);
extern uint32 points_shuffle(const Points *points, PointId *ids, uint32 count,
							 Arena *arena);
extern double points_farthest_gap(const Points *points, uint32 npicks,
								  PointGap gap_of, Arena *arena);

static inline const double *
point_at(const Points *points, PointId point)
{
	return points->coordinates + (Size) point * points->dimensions;
}

/* Make room for "needed" coordinates, keeping those that are there. */
static inline void
points_reserve(Points *points, uint64 needed, Arena *arena)
{
	if (unlikely(needed > points->capacity))
		points_grow(points, needed, arena);
}

/* In radii or widths. */
static inline double
squared_gap(const Points *points, const double *a, const double *b)
{
	int count = points->dimensions;
	double sum = count <= 16 ? short_squared_distance(a, b, count)
							 : points->loops->squared_distance(a, b, count);

	return sum * (points->per_scale * points->per_scale);
}

#endif
