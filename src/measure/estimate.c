/*
 * estimate.c
 *		Estimated gains, for three or more dimensions.
 *
 * Every shape is sampled at the same offsets from its center, and gains the
 * share of its samples that no covered shape has.  For a sample at offset s and
 * a neighbor at offset v, all that matters is the margin
 *
 *		|s - v|^2 - |s|^2  =  |v|^2 - 2 s.v
 *
 * A ball of radius 1 loses the sample if its margin is at most 1 - |s|^2.  A
 * Gaussian keeps 1 - exp(-margin) of its height there, by the least margin.
 * With a neighbor at v = (1, 0, 0), the sample (0.25, 0, 0) has margin 0.5: a
 * ball loses it, and a Gaussian keeps 39%.
 *
 * Samples lie on Lines, on both sides of the center, so one product x.v serves
 * two samples of a Gaussian or sixteen of a ball.  In many dimensions it is
 * found as a difference of the two points' own projections, and those of
 * covered points are kept.
 *
 * What a neighbor does to a sample depends on those two points alone, and is
 * combined by "and" or "min".  So the estimate is the same in any order, and
 * cannot rise with another neighbor, rounding included.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "measure/estimate.h"

/* More reaches than this from the origin, projections are too coarse. */
#define MAX_REACHES 100

/* Exceeds the margin at which a Gaussian keeps all of a sample. */
#define FULL_MARGIN 64

/* Kept projections take at most this share of the memory that is left. */
#define KEPT_SHARE 4

/* Each line probes every one of RADII shells of equal volume once. */
static Probes *
make_probes(int dimensions, Arena *arena)
{
	Probes *probes = arena_new(arena, Probes);

	for (int i = 0; i < BATCH; i++)
	{
		double within = radical_inverse(i, 2) + 0.5 / BATCH;

		for (int k = 0; k < RADII; k++)
		{
			double log_radius = log((k + within) / RADII) / dimensions;

			probes->radius[k][i] = (float) exp(log_radius);
			probes->depth[k][i] = (float) -expm1(2 * log_radius);
		}
	}
	return probes;
}

/* "samples" is the number of lines, or 0 for the default. */
Estimator *
estimator_create(const Shape *shape, int samples, Arena *arena)
{
	Estimator *estimator = arena_new(arena, Estimator);
	int count;

	estimator->shape = *shape;
	lines_init(&estimator->lines, shape,
			   samples > 0 ? samples : lines_default_count(shape), arena);
	count = estimator->lines.count;
	estimator->origin = arena_array0(arena, double, shape->dimensions);
	estimator->vector = arena_array(arena, float, shape->dimensions);
	estimator->own = arena_array(arena, float, count);
	estimator->other = arena_array(arena, float, count);
	estimator->along = arena_array(arena, float, count);
	if (shape->is_ball)
	{
		estimator->probes = make_probes(shape->dimensions, arena);
		estimator->open = arena_array(arena, uint32, count);
	}
	else
		estimator->margins = arena_array(arena, float, 2 * count);
	return estimator;
}

static void
project(Estimator *estimator, const Points *points, const double *from,
		PointId point, float *along)
{
	points->loops->narrow(estimator->vector, from, point_at(points, point),
						  points->per_scale, points->dimensions);
	lines_project(&estimator->lines, estimator->vector, along);
}

static const float *
projection_of(Estimator *estimator, PointSet *covered, Projections *kept,
			  PointId point)
{
	Size size = estimator->lines.count * sizeof(float);
	uint32 known = kept->capacity;
	float *projection = estimator->other;

	arena_reserve(covered->arena, kept->of_point, kept->capacity,
				  (uint64) point + 1);
	for (; known < kept->capacity; known++)
		kept->of_point[known] = NULL;
	if (kept->of_point[point] != NULL)
		return kept->of_point[point];

	if (kept->bytes + size < arena_room(covered->arena) / KEPT_SHARE)
	{
		projection = kept->of_point[point] = arena_alloc(covered->arena, size);
		kept->bytes += size;
	}
	project(estimator, covered->points, estimator->origin, point, projection);
	return projection;
}

/* Call this when a point leaves the set. */
void
projections_forget(Projections *kept, const Estimator *estimator, PointId point)
{
	if (point >= kept->capacity || kept->of_point[point] == NULL)
		return;
	pfree(kept->of_point[point]);
	kept->of_point[point] = NULL;
	kept->bytes -= estimator->lines.count * sizeof(float);
}

static void
uncover_samples(Estimator *estimator)
{
	int count = estimator->lines.count;

	if (estimator->shape.is_ball)
		memset(estimator->open, 0xFF, count * sizeof(uint32));
	else
		estimator->lines.loops->fill(estimator->margins, FULL_MARGIN,
									 2 * count);
}

/* Apply the neighbor in "along".  Returns false if nothing is left. */
static bool
cover_samples(Estimator *estimator, double squared_gap)
{
	const VectorLoops *loops = estimator->lines.loops;
	int count = estimator->lines.count;

	if (estimator->shape.is_ball)
		return loops->cover_probes(estimator->open, estimator->probes,
								   estimator->along, (float) squared_gap,
								   count);
	loops->lower_margins(estimator->margins, estimator->margins + count,
						 estimator->along, (float) squared_gap, count);
	return true;
}

static double
share_left(const Estimator *estimator)
{
	int count = estimator->lines.count;

	if (estimator->shape.is_ball)
		return (double) pg_popcount((const char *) estimator->open,
									count * sizeof(uint32)) /
			   (2 * RADII * count);
	return estimator->lines.loops->sum_uncovered(estimator->margins,
												 2 * count) /
		   (2 * count);
}

/* No more than the exact gain over the nearest neighbor alone. */
double
estimate_gain(Estimator *estimator, PointSet *covered, Projections *kept,
			  PointId point)
{
	const Points *points = covered->points;
	Walk walk = {.set = covered,
				 .from = point_at(points, point),
				 .squared_reach = estimator->shape.squared_reach};
	double limit;
	bool subtracts;

	walk_start(&walk);
	if (!walk_next(&walk))
		return 1;
	limit = shape_pair_gain(&estimator->shape, sqrt(walk.squared_gap));
	if (limit == 0)
		return 0;

	subtracts = estimator->lines.table == NULL &&
				squared_gap(points, estimator->origin, walk.from) <
					MAX_REACHES * MAX_REACHES * walk.squared_reach;
	if (subtracts)
		project(estimator, points, estimator->origin, point, estimator->own);

	uncover_samples(estimator);
	do
	{
		if (subtracts)
			points->loops->subtract(
				estimator->along,
				projection_of(estimator, covered, kept, walk.point),
				estimator->own, estimator->lines.count);
		else
			project(estimator, points, walk.from, walk.point, estimator->along);
		if (!cover_samples(estimator, walk.squared_gap))
			return 0;
	} while (walk_next(&walk));

	return fmin(share_left(estimator), limit);
}
