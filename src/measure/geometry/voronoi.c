/*
 * voronoi.c
 *		Exact gains and volumes on the line and in the plane.
 *
 * All shapes are the same size and fall off with distance, so over any spot the
 * highest is the one whose center is nearest.  The volume of a union is thus
 * the sum of what each shape has over its own Voronoi cell.  A new point gains
 * what its shape has over its cell, less what its neighbors had there before.
 *
 * With balls of radius 1 at 0 and 1.5, the cell of a new point at 1 runs from
 * 0.5 to 1.25.  Its ball has 0.75 there; the others had 0.25 and 0.5, so it
 * gains nothing.
 *
 * A cell is cut out of a square by one bisector after another, in coordinates
 * relative to its point, so being far from the origin costs no digits.  Only
 * areas are taken from it.  Where centers are tangent or cocircular, rounding
 * decides whether a sliver exists, and either way the area is the same.
 * Neighbors come in the order of a Walk, so even the rounding depends on
 * nothing but the set of points.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/sum.h"
#include "measure/geometry/voronoi.h"

/* Well above the rounding errors of deciding whether a bisector cuts. */
#define CUT_MARGIN 1e-13

typedef struct Corner
{
	double at[2];
	PointId across; /* who is beyond the side from here on, or NO_ID */
} Corner;

/* Convex, and counterclockwise. */
typedef struct Polygon
{
	Corner *corners;
	uint32 count;
	uint32 capacity;
} Polygon;

struct Voronoi
{
	Shape shape;
	Arena *arena;
	const Points *points;
	const double *center;
	Polygon cell;
	Polygon piece;
	Polygon spare;
};

Voronoi *
voronoi_create(const Shape *shape, Arena *arena)
{
	Voronoi *voronoi = arena_new(arena, Voronoi);

	voronoi->shape = *shape;
	voronoi->arena = arena;
	return voronoi;
}

/* "arg" is the distances to the nearest points below and above. */
static bool
could_be_adjacent(const Walk *walk, const double *low, const double *high)
{
	const double *gaps = walk->arg;

	return (isinf(gaps[0]) && *low <= *walk->from) ||
		   (isinf(gaps[1]) && *high >= *walk->from);
}

/* On a line, find the nearest points on either side, other than "self". */
static void
find_adjacent(const Shape *shape, PointSet *set, const double *at, PointId self,
			  double *gaps)
{
	Walk walk = {.set = set,
				 .from = at,
				 .squared_reach = shape->squared_reach,
				 .wants = could_be_adjacent,
				 .arg = gaps};

	gaps[0] = gaps[1] = INFINITY;
	walk_start(&walk);
	while ((isinf(gaps[0]) || isinf(gaps[1])) && walk_next(&walk))
	{
		int side = *point_at(set->points, walk.point) > *walk.from;

		if (walk.point != self && isinf(gaps[side]))
			gaps[side] = sqrt(walk.squared_gap);
	}
}

static inline void
offset_of(const Voronoi *voronoi, const double *point, double *offset)
{
	for (int axis = 0; axis < 2; axis++)
		offset[axis] =
			(point[axis] - voronoi->center[axis]) * voronoi->points->per_scale;
}

/* The line halfway between two points. */
typedef struct Bisector
{
	double normal[2];
	double middle[2];
} Bisector;

/* Positive on the side that the normal points to. */
static inline double
lean(const Corner *corner, Bisector line)
{
	return line.normal[0] * (corner->at[0] - line.middle[0]) +
		   line.normal[1] * (corner->at[1] - line.middle[1]);
}

/* Remove what is nearer to "lost".  Returns whether there was any. */
static bool
cut(Voronoi *voronoi, Polygon *polygon, const double *kept, const double *lost,
	PointId across)
{
	Bisector line = {{lost[0] - kept[0], lost[1] - kept[1]},
					 {(lost[0] + kept[0]) / 2, (lost[1] + kept[1]) / 2}};
	Polygon result;
	bool cuts = false;

	for (uint32 i = 0; i < polygon->count; i++)
		cuts |= lean(&polygon->corners[i], line) > 0;
	if (!cuts)
		return false;

	arena_reserve(voronoi->arena, voronoi->spare.corners,
				  voronoi->spare.capacity, 2 * (uint64) polygon->count);
	result = voronoi->spare;
	result.count = 0;
	for (uint32 i = 0; i < polygon->count; i++)
	{
		const Corner *a = &polygon->corners[i];
		const Corner *b = i + 1 < polygon->count ? a + 1 : polygon->corners;
		double lean_a = lean(a, line);
		double lean_b = lean(b, line);

		if (lean_a <= 0)
			result.corners[result.count++] = *a;
		if ((lean_a <= 0) != (lean_b <= 0))
		{
			double t = lean_a / (lean_a - lean_b);

			result.corners[result.count++] =
				(Corner){{a->at[0] + t * (b->at[0] - a->at[0]),
						  a->at[1] + t * (b->at[1] - a->at[1])},
						 lean_a <= 0 ? across : a->across};
		}
	}
	voronoi->spare = *polygon;
	*polygon = result;
	return true;
}

/* Is any point of the box nearer than the center to a corner of the cell? */
static bool
could_cut(const Walk *walk, const double *low, const double *high)
{
	const Voronoi *voronoi = walk->arg;
	double least[2];
	double greatest[2];

	offset_of(voronoi, low, least);
	offset_of(voronoi, high, greatest);
	for (uint32 i = 0; i < voronoi->cell.count; i++)
	{
		const double *at = voronoi->cell.corners[i].at;
		double further = 0;

		for (int axis = 0; axis < 2; axis++)
		{
			double above_least = Max(at[axis], least[axis]);
			double v = Min(above_least, greatest[axis]);

			further += v * (v - 2 * at[axis]) -
					   CUT_MARGIN * fabs(v) * (fabs(v) + fabs(at[axis]));
		}
		if (further <= 0)
			return true;
	}
	return false;
}

static double
squared_extent(const Polygon *polygon)
{
	double extent = 0;

	for (uint32 i = 0; i < polygon->count; i++)
	{
		const double *at = polygon->corners[i].at;

		extent = Max(extent, at[0] * at[0] + at[1] * at[1]);
	}
	return extent;
}

static const double origin[2] = {0, 0};

/* Points of the set that equal this one take nothing from its cell. */
static void
find_cell(Voronoi *voronoi, PointSet *set, const double *at)
{
	double half = ceil(sqrt(voronoi->shape.squared_reach) / 2);
	Polygon *cell = &voronoi->cell;
	double previous[2] = {0, 0};
	Walk walk = {.set = set,
				 .from = at,
				 .squared_reach = voronoi->shape.squared_reach,
				 .wants = could_cut,
				 .arg = voronoi};

	voronoi->points = set->points;
	voronoi->center = walk.from;
	arena_reserve(voronoi->arena, cell->corners, cell->capacity, 4);
	cell->count = 4;
	for (int i = 0; i < 4; i++)
		cell->corners[i] = (Corner){
			{i == 1 || i == 2 ? half : -half, i >= 2 ? half : -half}, NO_ID};

	for (walk_start(&walk); walk_next(&walk);)
	{
		double offset[2];

		offset_of(voronoi, point_at(set->points, walk.point), offset);
		if (offset[0] == previous[0] && offset[1] == previous[1])
			continue;
		memcpy(previous, offset, sizeof(offset));
		if (cut(voronoi, cell, origin, offset, walk.point))
			walk.squared_reach =
				Min(walk.squared_reach,
					4 * (1 + CUT_MARGIN) * squared_extent(cell));
	}
}

/* What a shape with this center has over the polygon. */
static double
share_over(const Shape *shape, const Polygon *polygon, const double *center)
{
	double share = 0;

	for (uint32 i = 0; i < polygon->count; i++)
	{
		const double *from = polygon->corners[i].at;
		const double *to =
			polygon->corners[i + 1 < polygon->count ? i + 1 : 0].at;
		double a[] = {from[0] - center[0], from[1] - center[1]};
		double b[] = {to[0] - center[0], to[1] - center[1]};

		share += shape_triangle(shape, a, b);
	}
	return share;
}

/* What the neighbor across a side of the cell had of it before. */
static double
former_share(Voronoi *voronoi, uint32 side)
{
	const Polygon *cell = &voronoi->cell;
	Polygon *piece = &voronoi->piece;
	double own[2];

	offset_of(voronoi, point_at(voronoi->points, cell->corners[side].across),
			  own);
	arena_reserve(voronoi->arena, piece->corners, piece->capacity, cell->count);
	memcpy(piece->corners, cell->corners, cell->count * sizeof(Corner));
	piece->count = cell->count;

	for (uint32 i = 0; i < cell->count; i++)
	{
		PointId rival = cell->corners[i].across;
		double offset[2];

		CHECK_FOR_INTERRUPTS();
		if (rival == NO_ID || i == side)
			continue;
		offset_of(voronoi, point_at(voronoi->points, rival), offset);

		/* Rounding can give a neighbor two sides; it counts once. */
		if (i < side && offset[0] == own[0] && offset[1] == own[1])
			return 0;
		cut(voronoi, piece, own, offset, NO_ID);
	}
	return share_over(&voronoi->shape, piece, own);
}

/* The point must not equal one that is covered. */
static double
unrounded_gain(Voronoi *voronoi, PointSet *covered, const double *at)
{
	const Shape *shape = &voronoi->shape;
	double gaps[2];
	double gain;

	if (shape->dimensions == 1)
	{
		find_adjacent(shape, covered, at, NO_ID, gaps);
		return shape_pair_gain(shape, gaps[0]) +
			   shape_pair_gain(shape, gaps[1]) -
			   shape_pair_gain(shape, gaps[0] + gaps[1]);
	}

	find_cell(voronoi, covered, at);
	gain = share_over(shape, &voronoi->cell, origin);
	for (uint32 side = 0; side < voronoi->cell.count; side++)
	{
		if (voronoi->cell.corners[side].across != NO_ID)
			gain -= former_share(voronoi, side);
	}
	return gain;
}

double
voronoi_gain(Voronoi *voronoi, PointSet *covered, const double *at)
{
	double ceiling = gain_over_nearest(&voronoi->shape, covered, at);

	if (ceiling == 0 || ceiling == 1)
		return ceiling;
	return fmin(round_to_step(unrounded_gain(voronoi, covered, at)), ceiling);
}

static double
own_share(Voronoi *voronoi, PointSet *set, PointId point)
{
	const double *at = point_at(set->points, point);
	const Shape *shape = &voronoi->shape;
	double gaps[2];

	if (shape->dimensions == 1)
	{
		find_adjacent(shape, set, at, point, gaps);
		return (shape_pair_gain(shape, gaps[0]) +
				shape_pair_gain(shape, gaps[1])) /
			   2;
	}
	find_cell(voronoi, set, at);
	return share_over(shape, &voronoi->cell, origin);
}

/* The set holds what points_shuffle() returned, in that order. */
double
voronoi_volume(Voronoi *voronoi, PointSet *distinct)
{
	Sum volume = {0};

	/* In the tree's order, each cell finds its neighbors in the CPU's cache. */
	point_set_index(distinct);
	for (uint32 slot = 0; slot < distinct->count; slot++)
		sum_add(&volume, own_share(voronoi, distinct, distinct->slots[slot]));
	return sum_value(&volume);
}
