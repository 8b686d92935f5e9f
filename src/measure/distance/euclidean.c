/*
 * euclidean.c
 *		The metric euclidean: a row is a point, as for ball and gaussian.
 *
 * Both aggregates sort the points along the axis on which they spread most.
 * The closest pair is then found by a sweep, which leaves a point once the
 * others are further away on that axis alone than the best pair so far.  In
 * one dimension the gap after the i-th of n points lies between i * (n - i)
 * pairs, which gives the sum.  In more, the sum needs every pair.
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "miscadmin.h"

#include "core/rows/row_set.h"
#include "core/sum.h"
#include "measure/distance/metric.h"
#include "measure/points/point_reader.h"

typedef struct Cloud
{
	Population population;
	RowSet *rows;
	PointReader reader;
} Cloud;

/* A point, and where it lies on the axis. */
typedef struct AxisPoint
{
	double position;
	const double *point;
} AxisPoint;

#define ST_SORT sort_projections
#define ST_ELEMENT_TYPE AxisPoint
#define ST_COMPARE(a, b)                                                       \
	(((a)->position > (b)->position) - ((a)->position < (b)->position))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static Population *
cloud_create(const Columns *columns, Arena *arena)
{
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	Cloud *cloud = arena_new(arena, Cloud);
	int *all = arena_array(arena, int, columns->count);

	for (int i = 0; i < columns->count; i++)
		all[i] = i;
	cloud->rows = row_set_create(columns, arena);
	point_reader_init(
		&cloud->reader,
		point_layout_create_unscaled(columns, all, columns->count, arena),
		arena);
	MemoryContextSwitchTo(caller);
	return &cloud->population;
}

/* A row with a NULL is no point. */
static void
cloud_add(Population *population, const Row *row)
{
	Cloud *cloud = (Cloud *) population;

	if (row_set_add(cloud->rows, row))
		point_reader_add(&cloud->reader, row);
	population->count = cloud->reader.points.count;
}

static const Points *
points_of(const Population *population)
{
	return &((const Cloud *) population)->reader.points;
}

static inline double
distance_between(const Points *points, const double *a, const double *b)
{
	double squares = squared_gap(points, a, b);
	double distance = 0;

	if (likely(isfinite(squares) && squares >= DBL_MIN / DBL_EPSILON))
		return sqrt(squares);

	/* The squares are out of range, but the distance need not be. */
	for (int i = 0; i < points->dimensions; i++)
		distance = hypot(distance, a[i] - b[i]);
	return distance;
}

static double
cloud_distance(const Population *population, uint32 a, uint32 b)
{
	const Points *points = points_of(population);

	return distance_between(points, point_at(points, a), point_at(points, b));
}

static int
widest_axis(const Points *points)
{
	double widest = 0;
	int best = 0;

	for (int axis = 0; axis < points->dimensions; axis++)
	{
		double low = INFINITY;
		double high = -INFINITY;

		CHECK_FOR_INTERRUPTS();
		for (uint32 i = 0; i < points->count; i++)
		{
			low = Min(low, point_at(points, i)[axis]);
			high = Max(high, point_at(points, i)[axis]);
		}
		if (high - low > widest)
		{
			widest = high - low;
			best = axis;
		}
	}
	return best;
}

static const AxisPoint *
project(const Points *points, Arena *arena)
{
	uint32 count = points->count;
	AxisPoint *sorted = arena_array(arena, AxisPoint, count);
	int axis = widest_axis(points);

	for (uint32 i = 0; i < count; i++)
		sorted[i] = (AxisPoint){point_at(points, i)[axis], point_at(points, i)};
	sort_projections(sorted, count);
	return sorted;
}

static double
cloud_sum(const Population *population, Arena *arena)
{
	const Points *points = points_of(population);
	const AxisPoint *sorted = project(points, arena);
	Sum sum = {0};

	for (uint32 a = 1; a < population->count; a++)
	{
		CHECK_FOR_INTERRUPTS();
		if (points->dimensions == 1)
		{
			sum_add(&sum, (sorted[a].position - sorted[a - 1].position) *
							  ((double) a * (population->count - a)));
			continue;
		}
		for (uint32 b = 0; b < a; b++)
			sum_add(&sum, cloud_distance(population, a, b));
	}
	return 2 * sum_value(&sum);
}

static double
cloud_min(const Population *population, Arena *arena)
{
	const Points *points = points_of(population);
	const AxisPoint *sorted = project(points, arena);
	double least = INFINITY;

	for (uint32 a = 1; a < population->count; a++)
	{
		CHECK_FOR_INTERRUPTS();
		for (uint32 b = a;
			 b-- > 0 && sorted[a].position - sorted[b].position < least;)
		{
			double distance =
				distance_between(points, sorted[a].point, sorted[b].point);

			least = Min(least, distance);
		}
	}
	return least;
}

const Metric euclidean_metric = {
	.create = cloud_create,
	.add = cloud_add,
	.sum = cloud_sum,
	.min = cloud_min,
	.distance = cloud_distance,
};
