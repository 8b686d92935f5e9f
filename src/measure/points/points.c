/*
 * points.c
 *		Points of equal length, numbered from 0.
 */
#include "postgres.h"

#include <math.h>

#include "common/hashfn.h"
#include "miscadmin.h"

#include "measure/points/points.h"

typedef struct HashedPoint
{
	uint32 hash;
	PointId point;
} HashedPoint;

void
points_grow(Points *points, uint64 needed, Arena *arena)
{
	uint32 slack = VECTOR_ALIGNMENT / sizeof(double);
	uint32 capacity = points->room ? points->capacity + slack : 0;
	Size offset = points->room ? points->coordinates - points->room : 0;

	points->room = arena_grow(arena, points->room, sizeof(double), &capacity,
							  needed + slack);
	points->coordinates = (double *) TYPEALIGN(VECTOR_ALIGNMENT, points->room);
	if (points->coordinates != points->room + offset)
		memmove(points->coordinates, points->room + offset,
				points->capacity * sizeof(double));
	points->capacity = capacity - slack;
}

/* The same for either byte order, as estimates depend on it. */
uint32
point_hash(const Points *points, PointId point)
{
	const double *coordinates = point_at(points, point);
	uint32 hash = 0;

	for (int i = 0; i < points->dimensions; i++)
	{
		uint64 bits;

		memcpy(&bits, &coordinates[i], sizeof(bits));
		hash = murmurhash32(hash + murmurhash32((uint32) (bits >> 32))) ^
			   (uint32) bits;
	}
	return murmurhash32(hash);
}

int
point_compare(const Points *points, PointId a, PointId b)
{
	const double *first = point_at(points, a);
	const double *second = point_at(points, b);

	for (int i = 0; i < points->dimensions; i++)
	{
		if (first[i] != second[i])
			return first[i] < second[i] ? -1 : 1;
	}
	return 0;
}

static inline int
compare_hashed(const HashedPoint *a, const HashedPoint *b, const Points *points)
{
	if (a->hash != b->hash)
		return a->hash < b->hash ? -1 : 1;
	return point_compare(points, a->point, b->point);
}

#define ST_SORT sort_hashed
#define ST_ELEMENT_TYPE HashedPoint
#define ST_COMPARE(a, b, points) compare_hashed(a, b, points)
#define ST_COMPARE_ARG_TYPE const Points
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/*
 * Put the distinct points in an order that looks random but depends only on
 * their coordinates.  Returns their number.
 */
uint32
points_shuffle(const Points *points, PointId *ids, uint32 count, Arena *arena)
{
	HashedPoint *hashed = arena_array(arena, HashedPoint, count);
	uint32 distinct = 0;

	for (uint32 i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		hashed[i] = (HashedPoint){point_hash(points, ids[i]), ids[i]};
	}
	sort_hashed(hashed, count, points);
	for (uint32 i = 0; i < count; i++)
	{
		if (i == 0 || compare_hashed(&hashed[i - 1], &hashed[i], points) != 0)
			ids[distinct++] = hashed[i].point;
	}
	pfree(hashed);
	return distinct;
}

/* The gap that is left after so many picks of farthest-point traversal. */
double
points_farthest_gap(const Points *points, uint32 npicks, PointGap gap_of,
					Arena *arena)
{
	double *nearest = arena_array(arena, double, points->count);
	PointId farthest = 0;
	double widest;

	for (PointId i = 0; i < points->count; i++)
		nearest[i] = INFINITY;
	while (npicks-- > 0)
	{
		const double *pick = point_at(points, farthest);

		CHECK_FOR_INTERRUPTS();
		farthest = 0;
		for (PointId i = 0; i < points->count; i++)
		{
			double gap = gap_of(points, pick, point_at(points, i));

			nearest[i] = Min(nearest[i], gap);
			if (nearest[i] > nearest[farthest])
				farthest = i;
		}
	}
	widest = nearest[farthest];
	pfree(nearest);
	return widest;
}
