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
 *
 * Most points lose to the best by so much that a few lines show it.  So lines
 * are taken in stages, each as many as all before, and the estimate is defined
 * as the least of: the exact gain over the nearest neighbor, the share at each
 * early stage plus several times its error, and the share on all lines.  The
 * last is nearly always the least.  But the others are now upper bounds for
 * certain, at which a search may stop, and the least still cannot rise.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "core/prefetch.h"
#include "measure/geometry/estimate.h"
#include "measure/points/neighbors.h"

/* More reaches than this from the origin, projections are too coarse. */
#define MAX_REACHES 100

/* Before any neighbor, a Gaussian keeps all of a sample. */
#define NO_MARGIN 1e30F

/*
 * An early stage's allowance, in standard errors of a coin tossed per line.
 * Gaussians vary less than balls, and many dimensions permit more error.
 */
#define ALLOWANCE 2.0
#define SMALL_ALLOWANCE 0.9

#define SKETCH_LINES (2 * BATCH)

/* What is costly to find out again about a point in many dimensions. */
typedef struct Sketch
{
	bool is_projected;
	KnownNeighbors neighbors;
	float own[SKETCH_LINES];
} Sketch;

struct Estimator
{
	Shape shape;
	const Lines *lines;
	double allowance;
	Probes *probes; /* for a ball */
	const double *origin;
	const float *zeros;

	/* The point in question. */
	PointSet *covered;
	EstimateCache *cache;
	const double *center;
	Sketch *sketch; /* or NULL */
	bool subtracts; /* it and its neighbors are projected from the origin */
	bool is_mixed;
	float *own_mixed;
	Neighbors neighbors;

	/* The stage in question. */
	float *own;
	float *mixed;
	float *along[SQUAD];
	void *left; /* margins of a Gaussian, or probes of a ball */
};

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

Estimator *
estimator_create(const Shape *shape, const Lines *lines, Arena *arena)
{
	Estimator *estimator = arena_new(arena, Estimator);

	estimator->shape = *shape;
	estimator->lines = lines;
	estimator->allowance = shape->is_ball || shape->dimensions < MANY_DIMENSIONS
							   ? ALLOWANCE
							   : SMALL_ALLOWANCE;
	if (shape->is_ball)
		estimator->probes = make_probes(shape->dimensions, arena);
	estimator->origin = arena_array0(arena, double, shape->dimensions);
	estimator->zeros = arena_array0(arena, float, lines->count);
	estimator->own_mixed = allocate_floats(lines->mixed_size, arena);
	estimator->own = allocate_floats(lines->count, arena);
	estimator->mixed = allocate_floats(lines->mixed_size, arena);
	for (int k = 0; k < SQUAD; k++)
		estimator->along[k] = allocate_floats(lines->count, arena);
	estimator->left = allocate_floats(2 * lines->count, arena);
	estimator->neighbors.arena = arena;
	return estimator;
}

static Sketch *
find_sketch(const PointSet *covered, EstimateCache *cache, PointId point)
{
	Sketch *sketch = point_cache_find(&cache->sketches, point);

	if (sketch != NULL)
	{
		for (Size at = 0; at < offsetof(Sketch, own) + BATCH * sizeof(float);
			 at += VECTOR_ALIGNMENT)
			prefetch((char *) sketch + at);
		return sketch;
	}
	sketch = point_cache_add(&cache->sketches, point, sizeof(Sketch),
							 covered->arena);
	if (sketch != NULL)
		memset(sketch, 0, offsetof(Sketch, neighbors.list));
	return sketch;
}

static const float *
project_center(Estimator *estimator, int first, int count)
{
	const Lines *lines = estimator->lines;
	Sketch *sketch = first < SKETCH_LINES ? estimator->sketch : NULL;

	if (!estimator->subtracts)
		return estimator->zeros;
	if (sketch != NULL && sketch->is_projected)
		return sketch->own + first;

	if (!estimator->is_mixed)
		lines_mix(lines, estimator->origin, estimator->center,
				  estimator->covered->points->per_scale, estimator->own_mixed);
	estimator->is_mixed = true;
	if (sketch == NULL)
	{
		lines_project(lines, estimator->own_mixed, first, count,
					  estimator->own);
		return estimator->own;
	}
	lines_project(lines, estimator->own_mixed, 0,
				  Min(lines->count, SKETCH_LINES), sketch->own);
	sketch->is_projected = true;
	return sketch->own + first;
}

/* The result may be in "room". */
static pg_noinline const float *
project_afresh(Estimator *estimator, PointId point, int first, int count,
			   float *room)
{
	const Lines *lines = estimator->lines;
	const PointSet *covered = estimator->covered;
	PointCache *cache = &estimator->cache->projections;
	void *kept = NULL;

	if (estimator->subtracts)
		kept = point_cache_add(cache, point,
							   VECTOR_ALIGNMENT + lines->count * sizeof(float),
							   covered->arena);
	lines_mix(lines,
			  estimator->subtracts ? estimator->origin : estimator->center,
			  point_at(covered->points, point), covered->points->per_scale,
			  estimator->mixed);
	if (kept == NULL)
	{
		lines_project(lines, estimator->mixed, first, count, room);
		return room;
	}
	lines_project(lines, estimator->mixed, 0, lines->count, align_floats(kept));
	return align_floats(kept) + first;
}

static inline const float *
project_neighbor(Estimator *estimator, PointId point, int first, int count,
				 float *room)
{
	void *kept = point_cache_find(&estimator->cache->projections, point);

	if (kept != NULL && estimator->subtracts)
		return align_floats(kept) + first;
	return project_afresh(estimator, point, first, count, room);
}

/* The sum, over some lines, of the share that the neighbors leave of each. */
static double
sample_ball(Estimator *estimator, int first, int count)
{
	const float *own = project_center(estimator, first, count);

	memset(estimator->left, 0xFF, count * sizeof(uint32));
	for (uint32 i = 0; i < estimator->neighbors.count; i++)
	{
		const Neighbor *neighbor = &estimator->neighbors.list[i];
		const float *along = project_neighbor(estimator, neighbor->point, first,
											  count, estimator->along[0]);

		CHECK_FOR_INTERRUPTS();
		if (!estimator->lines->loops->cover_probes(
				estimator->left, estimator->probes, own, along,
				neighbor->squared_gap, count))
			return 0;
	}
	return (double) pg_popcount(estimator->left, count * sizeof(uint32)) /
		   (2 * RADII);
}

static double
sample_gaussian(Estimator *estimator, int first, int count)
{
	const VectorLoops *loops = estimator->lines->loops;
	const float *own = project_center(estimator, first, count);

	loops->fill(estimator->left, NO_MARGIN, 2 * count);
	for (uint32 i = 0; i < estimator->neighbors.count;)
	{
		const float *along[SQUAD];
		float gaps[SQUAD];

		CHECK_FOR_INTERRUPTS();
		for (int k = 0; k < SQUAD; k++, i++)
		{
			along[k] = estimator->zeros;
			gaps[k] = NO_MARGIN;
			if (i >= estimator->neighbors.count)
				continue;
			along[k] =
				project_neighbor(estimator, estimator->neighbors.list[i].point,
								 first, count, estimator->along[k]);
			gaps[k] = estimator->neighbors.list[i].squared_gap;
		}
		loops->lower_margins(estimator->left, along, gaps, count);
	}
	return loops->sum_uncovered(estimator->left, own, count) / 2;
}

static double
sample_in_stages(Estimator *estimator, double bound, double needed)
{
	int nlines = estimator->lines->count;
	double sum = 0;

	for (int done = 0; done < nlines && bound > 0 && bound >= needed;)
	{
		int count = Min(Max(done, BATCH), nlines - done);
		double share;

		sum += estimator->shape.is_ball
				   ? sample_ball(estimator, done, count)
				   : sample_gaussian(estimator, done, count);
		done += count;
		share = sum / done;
		if (done < nlines)
			share += estimator->allowance *
					 sqrt((Min(share, 0.25) + 4.0 / done) / done);
		share = round_to_step(share);
		bound = Min(bound, share);
	}
	return bound;
}

/*
 * The gain if that is at least "needed"; otherwise some upper bound on it that
 * is less.  A need above 0 suggests that the point will be asked about again.
 */
double
estimate_gain(Estimator *estimator, PointSet *covered, EstimateCache *cache,
			  PointId point, double needed)
{
	const Shape *shape = &estimator->shape;
	const double *center = point_at(covered->points, point);
	bool is_rotated = estimator->lines->table == NULL;
	Sketch *sketch = NULL;
	double bound = 1;

	if (covered->count == 0)
		return 1;
	if (cache->last.point == point && cache->last.version == covered->version)
		return cache->last.gain;

	/* In few dimensions, the tree finds one neighbor much sooner than all. */
	if (!is_rotated)
		bound = gain_over_nearest(shape, covered, center);
	else if (needed > 0)
		sketch = find_sketch(covered, cache, point);
	if (bound < needed || bound == 0)
		return bound;

	neighbors_find(&estimator->neighbors, shape, covered, center,
				   sketch ? &sketch->neighbors : NULL);
	if (estimator->neighbors.count == 0)
		return 1;
	if (is_rotated)
		bound = round_to_step(
			shape_pair_gain(shape, neighbors_nearest(&estimator->neighbors)));

	estimator->covered = covered;
	estimator->cache = cache;
	estimator->center = center;
	estimator->sketch = sketch;
	estimator->is_mixed = false;
	estimator->subtracts =
		is_rotated && ((sketch != NULL && sketch->is_projected) ||
					   squared_gap(covered->points, estimator->origin, center) <
						   MAX_REACHES * MAX_REACHES * shape->squared_reach);
	bound = sample_in_stages(estimator, bound, needed);
	if (bound >= needed)
		cache->last = (KnownGain){point, covered->version, bound};
	return bound;
}

/* Call this before the number of a point is used again. */
void
estimate_cache_forget(EstimateCache *cache, PointId point)
{
	point_cache_forget(&cache->sketches, point);
	cache->last.point = NO_ID;
}
