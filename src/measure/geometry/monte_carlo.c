/*
 * monte_carlo.c
 *		The estimated volume of very many shapes in a few dimensions.
 *
 * Adding up gains takes time for every pair that overlaps.  Sampling does not,
 * given a cover that fits the union closely and whose volume is known.  This is
 * the estimator of Karp and Luby, with strata taken from the k-d tree.
 *
 * The shapes of the points in a box all lie under its envelope: the shape
 * dragged through the whole box.  A branch is one stratum if its envelope is
 * smaller than the strata below it together; at the bottom, each point is its
 * own.  Ten thousand balls in a cube of side 1 are one stratum of 3.9 balls,
 * and ten far apart are ten strata.
 *
 * A sample is drawn under a stratum's envelope, and counts if the point nearest
 * to it belongs to that stratum, by how much of the envelope's height that
 * point's shape has there.  Each spot has one nearest point, so the mean count
 * times the cover's volume is the union's.  The samples are the same on every
 * run, and are drawn until their standard error is small enough.
 */
#include "postgres.h"

#include "common/pg_prng.h"
#include "miscadmin.h"

#include "measure/geometry/monte_carlo.h"

#define SAMPLES_PER_ROUND 16384

/* Of the volume, at the default number of samples. */
#define STANDARD_ERROR 0.002

/* With node 0, the branch is one point. */
typedef struct Stratum
{
	Branch branch;
	double size;
} Stratum;

typedef struct Cover
{
	const Shape *shape;
	PointSet *set;
	double sizes[MAX_AXES + 1]; /* of the shape in m dimensions */
	Stratum *strata;
	uint32 count;
	uint32 capacity;
	pg_prng_state random;

	/*
	 * Steiner's formula for the stratum last measured.  On each axis a spot of
	 * the envelope is inside the box or outside.  parts[a][m] is the volume
	 * left to choose from at axis a, when m earlier ones were outside.
	 */
	const double *low;
	const double *high;
	double parts[MAX_AXES + 1][MAX_AXES + 1];
} Cover;

static double
measure_envelope(Cover *cover, Branch branch)
{
	const PointSet *set = cover->set;
	int axes = set->axes;

	if (branch.node == 0)
		cover->low = cover->high =
			point_at(set->points, set->slots[branch.begin]);
	else
	{
		cover->low = branch_box(set, branch);
		cover->high = cover->low + axes;
	}

	memcpy(cover->parts[axes], cover->sizes, sizeof(cover->sizes));
	for (int axis = axes - 1; axis >= 0; axis--)
	{
		double side =
			(cover->high[axis] - cover->low[axis]) * set->points->per_scale;

		for (int m = 0; m <= axis; m++)
			cover->parts[axis][m] = side * cover->parts[axis + 1][m] +
									cover->parts[axis + 1][m + 1];
	}
	return cover->parts[0][0] / cover->sizes[axes];
}

static void
add_stratum(Cover *cover, Branch branch, double size)
{
	arena_reserve(cover->set->arena, cover->strata, cover->capacity,
				  (uint64) cover->count + 1);
	cover->strata[cover->count++] = (Stratum){branch, size};
}

/* Returns the size of the strata added. */
static double
choose_strata(Cover *cover, Branch branch)
{
	uint32 first = cover->count;
	double whole = measure_envelope(cover, branch);
	double apart = branch.end - branch.begin;

	CHECK_FOR_INTERRUPTS();
	if (branch_is_leaf(branch))
	{
		for (uint32 slot = branch.begin; slot < branch.end; slot++)
			add_stratum(cover, (Branch){0, slot, slot + 1}, 1);
	}
	else
	{
		apart = choose_strata(cover, branch_child(branch, 0));
		apart += choose_strata(cover, branch_child(branch, 1));
	}

	/* An envelope that overflowed may be NaN. */
	if (!(whole < apart))
		return apart;
	cover->count = first;
	add_stratum(cover, branch, whole);
	return whole;
}

static inline double
uniform(Cover *cover)
{
	return pg_prng_double(&cover->random);
}

/* Draw from the shape in "count" dimensions; returns the squared length. */
static double
draw_offset(Cover *cover, int count, double *offset)
{
	double square = 0;
	double stretch;

	/* Marsaglia's polar method, for a variance of 1/2. */
	for (int i = 0; i < count;)
	{
		double x = 2 * uniform(cover) - 1;
		double y = 2 * uniform(cover) - 1;
		double s = x * x + y * y;

		if (s >= 1 || s == 0)
			continue;
		stretch = sqrt(-log(s) / s);
		offset[i++] = x * stretch;
		offset[i++] = y * stretch;
	}
	for (int i = 0; i < count; i++)
		square += offset[i] * offset[i];
	if (!cover->shape->is_ball || square == 0)
		return square;

	stretch = pow(uniform(cover), 1.0 / count) / sqrt(square);
	for (int i = 0; i < count; i++)
		offset[i] *= stretch;
	return square * stretch * stretch;
}

/*
 * Draw a sample in the stratum last measured, and return what the sample
 * counts.
 */
static double
draw_sample(Cover *cover, Branch branch)
{
	const PointSet *set = cover->set;
	bool is_ball = cover->shape->is_ball;
	double sample[MAX_AXES];
	double offset[MAX_AXES] = {0};
	int outside[MAX_AXES];
	int m = 0;
	double from_box;
	double nearest;

	for (int axis = 0; axis < set->axes; axis++)
	{
		double beyond = cover->parts[axis + 1][m + 1];
		double within = cover->parts[axis][m] - beyond;
		double drawn = uniform(cover) * cover->parts[axis][m];

		if (drawn < within)
			sample[axis] =
				cover->low[axis] +
				(cover->high[axis] - cover->low[axis]) * drawn / within;
		else
			outside[m++] = axis;
	}
	from_box = draw_offset(cover, m, offset);
	for (int i = 0; i < m; i++)
		sample[outside[i]] =
			(offset[i] > 0 ? cover->high : cover->low)[outside[i]] +
			offset[i] / set->points->per_scale;

	nearest =
		branch_nearest(set, branch, sample, is_ball ? 1 : INFINITY, false);
	if ((is_ball && nearest >= 1) ||
		branch_nearest(set, branch_root(set), sample, nearest, true) < nearest)
		return 0;
	return is_ball ? 1 : exp(Min(from_box - nearest, 0));
}

/* Samples are dealt to the strata at even steps through the cover. */
static void
draw_round(Cover *cover, double size, double *sum, double *squares)
{
	double step = size / SAMPLES_PER_ROUND;
	double next = step * uniform(cover);

	for (uint32 i = 0; i < cover->count; i++)
	{
		const Stratum *stratum = &cover->strata[i];

		if (next < stratum->size)
			measure_envelope(cover, stratum->branch);
		while (next < stratum->size)
		{
			double score = draw_sample(cover, stratum->branch);

			*sum += score;
			*squares += score * score;
			next += step;
		}
		next -= stratum->size;
	}
}

/*
 * The set holds what points_shuffle() returned, in that order.  An effort of 4
 * halves the error.  Gives up as soon as that seems to take too many samples.
 */
bool
monte_carlo_volume(const Shape *shape, PointSet *distinct, double effort,
				   double max_samples, double *volume)
{
	Cover cover = {.shape = shape, .set = distinct};
	double size;
	double sum = 0;
	double squares = 0;
	double thrown = 0;
	double needed = SAMPLES_PER_ROUND;

	if (shape->dimensions > MAX_AXES || needed > max_samples)
		return false;
	for (int m = 0; m <= shape->dimensions; m++)
		cover.sizes[m] = shape_size(shape->is_ball, m, 1);
	pg_prng_seed(&cover.random, 0);
	point_set_index(distinct);
	size = choose_strata(&cover, branch_root(distinct));

	while (thrown < needed)
	{
		double relative_variance;

		draw_round(&cover, size, &sum, &squares);
		thrown += SAMPLES_PER_ROUND;
		relative_variance =
			sum > 0 ? thrown * squares / (sum * sum) - 1 : thrown;
		needed = effort * relative_variance / (STANDARD_ERROR * STANDARD_ERROR);
		if (needed > max_samples)
			return false;
	}
	*volume = size * sum / thrown;
	return true;
}
