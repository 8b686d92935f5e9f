/*
 * monte_carlo.c
 *		The estimated volume of very many shapes in a few dimensions.
 *
 * Adding up gains takes time for every pair that overlaps.  Throwing samples does
 * not, given a board that fits the union closely and whose volume is known.
 *
 * The board is made of the boxes of the k-d tree.  The shapes of the points in
 * a box all lie under its envelope: the shape dragged through the whole box.  A
 * branch is one target if its envelope is smaller than the targets below it
 * together; at the bottom, each point is its own.  Ten thousand balls in a cube
 * of side 1 are one target of 3.9 balls, and ten far apart are ten targets.
 *
 * A sample lands under a target's envelope, and counts if the point nearest to it
 * belongs to that target, by how much of the envelope's height that point's
 * shape has there.  Each spot has one nearest point, so the mean count times
 * the board's volume is the union's.  The samples are the same on every run, and
 * are thrown until their standard error is small enough.
 */
#include "postgres.h"

#include "common/pg_prng.h"
#include "miscadmin.h"

#include "measure/geometry/monte_carlo.h"

#define SAMPLES_PER_ROUND 16384

/* Of the volume, at the default number of samples. */
#define STANDARD_ERROR 0.002

/* With node 0, the branch is one point. */
typedef struct Target
{
	Branch branch;
	double size;
} Target;

typedef struct Board
{
	const Shape *shape;
	PointSet *set;
	double sizes[MAX_AXES + 1]; /* of the shape in m dimensions */
	Target *targets;
	uint32 count;
	uint32 capacity;
	pg_prng_state random;

	/*
	 * Steiner's formula for the target last measured.  On each axis a spot of
	 * the envelope is inside the box or outside.  parts[a][m] is the volume
	 * left to choose from at axis a, when m earlier ones were outside.
	 */
	const double *low;
	const double *high;
	double parts[MAX_AXES + 1][MAX_AXES + 1];
} Board;

static double
measure_envelope(Board *board, Branch branch)
{
	const PointSet *set = board->set;
	int axes = set->axes;

	if (branch.node == 0)
		board->low = board->high =
			point_at(set->points, set->slots[branch.begin]);
	else
	{
		board->low = branch_box(set, branch);
		board->high = board->low + axes;
	}

	memcpy(board->parts[axes], board->sizes, sizeof(board->sizes));
	for (int axis = axes - 1; axis >= 0; axis--)
	{
		double side =
			(board->high[axis] - board->low[axis]) * set->points->per_scale;

		for (int m = 0; m <= axis; m++)
			board->parts[axis][m] = side * board->parts[axis + 1][m] +
									board->parts[axis + 1][m + 1];
	}
	return board->parts[0][0] / board->sizes[axes];
}

static void
add_target(Board *board, Branch branch, double size)
{
	arena_reserve(board->set->arena, board->targets, board->capacity,
				  (uint64) board->count + 1);
	board->targets[board->count++] = (Target){branch, size};
}

/* Returns the size of the targets added. */
static double
choose_targets(Board *board, Branch branch)
{
	uint32 first = board->count;
	double whole = measure_envelope(board, branch);
	double apart = branch.end - branch.begin;

	CHECK_FOR_INTERRUPTS();
	if (branch_is_leaf(branch))
	{
		for (uint32 slot = branch.begin; slot < branch.end; slot++)
			add_target(board, (Branch){0, slot, slot + 1}, 1);
	}
	else
	{
		apart = choose_targets(board, branch_child(branch, 0));
		apart += choose_targets(board, branch_child(branch, 1));
	}

	/* An envelope that overflowed may be NaN. */
	if (!(whole < apart))
		return apart;
	board->count = first;
	add_target(board, branch, whole);
	return whole;
}

static inline double
uniform(Board *board)
{
	return pg_prng_double(&board->random);
}

/* Draw from the shape in "count" dimensions; returns the squared length. */
static double
draw_offset(Board *board, int count, double *offset)
{
	double square = 0;
	double stretch;

	/* Marsaglia's polar method, for a variance of 1/2. */
	for (int i = 0; i < count;)
	{
		double x = 2 * uniform(board) - 1;
		double y = 2 * uniform(board) - 1;
		double s = x * x + y * y;

		if (s >= 1 || s == 0)
			continue;
		stretch = sqrt(-log(s) / s);
		offset[i++] = x * stretch;
		offset[i++] = y * stretch;
	}
	for (int i = 0; i < count; i++)
		square += offset[i] * offset[i];
	if (!board->shape->is_ball || square == 0)
		return square;

	stretch = pow(uniform(board), 1.0 / count) / sqrt(square);
	for (int i = 0; i < count; i++)
		offset[i] *= stretch;
	return square * stretch * stretch;
}

/* Throw at the target last measured, and return what the sample counts. */
static double
throw_sample(Board *board, Branch branch)
{
	const PointSet *set = board->set;
	bool is_ball = board->shape->is_ball;
	double sample[MAX_AXES];
	double offset[MAX_AXES] = {0};
	int outside[MAX_AXES];
	int m = 0;
	double from_box;
	double nearest;

	for (int axis = 0; axis < set->axes; axis++)
	{
		double beyond = board->parts[axis + 1][m + 1];
		double within = board->parts[axis][m] - beyond;
		double drawn = uniform(board) * board->parts[axis][m];

		if (drawn < within)
			sample[axis] =
				board->low[axis] +
				(board->high[axis] - board->low[axis]) * drawn / within;
		else
			outside[m++] = axis;
	}
	from_box = draw_offset(board, m, offset);
	for (int i = 0; i < m; i++)
		sample[outside[i]] =
			(offset[i] > 0 ? board->high : board->low)[outside[i]] +
			offset[i] / set->points->per_scale;

	nearest =
		branch_nearest(set, branch, sample, is_ball ? 1 : INFINITY, false);
	if ((is_ball && nearest >= 1) ||
		branch_nearest(set, branch_root(set), sample, nearest, true) < nearest)
		return 0;
	return is_ball ? 1 : exp(Min(from_box - nearest, 0));
}

/* Darts are dealt to the targets at even steps through the board. */
static void
throw_round(Board *board, double size, double *sum, double *squares)
{
	double step = size / SAMPLES_PER_ROUND;
	double next = step * uniform(board);

	for (uint32 i = 0; i < board->count; i++)
	{
		const Target *target = &board->targets[i];

		if (next < target->size)
			measure_envelope(board, target->branch);
		while (next < target->size)
		{
			double score = throw_sample(board, target->branch);

			*sum += score;
			*squares += score * score;
			next += step;
		}
		next -= target->size;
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
	Board board = {.shape = shape, .set = distinct};
	double size;
	double sum = 0;
	double squares = 0;
	double thrown = 0;
	double needed = SAMPLES_PER_ROUND;

	if (shape->dimensions > MAX_AXES || needed > max_samples)
		return false;
	for (int m = 0; m <= shape->dimensions; m++)
		board.sizes[m] = shape_size(shape->is_ball, m, 1);
	pg_prng_seed(&board.random, 0);
	point_set_index(distinct);
	size = choose_targets(&board, branch_root(distinct));

	while (thrown < needed)
	{
		double relative_variance;

		throw_round(&board, size, &sum, &squares);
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
