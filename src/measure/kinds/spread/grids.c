/*
 * grids.c
 *		The nested grids whose cells spread covers.
 *
 * One grid is a poor judge of distance, since close points can lie on either
 * side of a border.  So there are several families of grids, each turned
 * differently and a little coarser than the last, in 16 evenly spaced shifts.
 *
 * Small cells weigh more than large ones.  Then it is the nearest pick that
 * decides a gain, as in farthest-point traversal, and the rim of the data,
 * where picks are near on one side only, is not favored.  That cannot go on
 * down to the finest level, or every gain would be nearly 1.  The weights peak
 * at the scale where the data fall into about a hundred parts, and fall off
 * below it.
 *
 * For many points in few dimensions, space is first cut into patches that are
 * small beside that scale.  At the levels above a patch, a point counts as
 * being at the center of its own.  All the points of a patch then gain the
 * same until a pick is near.
 */
#include "postgres.h"

#include <math.h>

#include "common/pg_prng.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "core/sum.h"
#include "measure/kinds/spread/grids.h"

/* The most that the diagonal of the data's bounding box comes to. */
#define DIAGONAL 0x1p30

#define PARTS_AT_PEAK 128
#define PEAK_WEIGHT (INT64CONST(1) << 43)

/* Above the peak, a level weighs as little as an eighth of the one below. */
#define FALL_STEPS 32
#define STEEPEST_FALL 4

/* A patch is at most an eighth of a peak cell wide, and about this full. */
#define MIN_PATCH_DEPTH 3
#define POINTS_PER_PATCH 128
#define MIN_POINTS_FOR_PATCHES 16384

/* Doubling permutes the multiples of 1/17, so they suit every level. */
#define SHIFT_STEPS 17

/* Multipliers that spread the shifts of the first few axes evenly. */
static const int shift_strides[MAX_AXES] = {1, 5,  7,  3,  2,  8,  4,  6,
											9, 11, 13, 15, 10, 14, 12, 16};

/* A point in one grid: its lane on each axis. */
typedef const uint32 *Resident;

/*
 * Orthonormal rows, by Gram and Schmidt from fixed pseudo-random ones.  In the
 * plane the families have angles that are spread over a quarter turn.
 */
static void
choose_axes(const Grids *grids, int family, pg_prng_state *random, double *axes)
{
	int dimensions = grids->dimensions;

	for (int row = 0; row < grids->naxes; row++)
	{
		double *axis = axes + (Size) row * dimensions;
		double length;

		for (int i = 0; i < dimensions; i++)
			axis[i] = pg_prng_double(random) - 0.5;
		if (dimensions == 2 && row == 0)
		{
			axis[0] = family * 3 % grids->nfamilies;
			axis[1] = grids->nfamilies - axis[0];
		}
		for (const double *done = axes; done < axis; done += dimensions)
		{
			double along = grids->loops->dot(axis, done, dimensions);

			for (int i = 0; i < dimensions; i++)
				axis[i] -= along * done[i];
		}
		length = sqrt(grids->loops->dot(axis, axis, dimensions));
		for (int i = 0; i < dimensions; i++)
			axis[i] /= length;
	}
}

static inline double
measured(const Grids *grids, const double *coordinates, int dimension)
{
	return unlikely(grids->ruler != NULL)
			   ? ruler_read(grids->ruler, dimension, coordinates[dimension])
			   : coordinates[dimension];
}

/* Sets the center and the scale.  Returns the scaled diagonal of the box. */
static double
choose_frame(Grids *grids, const double *least, const double *greatest)
{
	double extent = 0; /* halved, so that it cannot overflow */
	double sum = 0;

	for (int i = 0; i < grids->dimensions; i++)
	{
		double from = measured(grids, least, i) / 2;
		double to = measured(grids, greatest, i) / 2;

		grids->center[i] = from + to;
		extent = Max(extent, to - from);
	}
	grids->scale = extent > 0 ? ldexp(1, -Max(ilogb(extent), -1000)) : 1;
	for (int i = 0; i < grids->dimensions; i++)
	{
		double side =
			(measured(grids, greatest, i) / 2 - measured(grids, least, i) / 2) *
			grids->scale;

		sum += side * side;
	}
	return sum > 0 ? sqrt(sum) : 1;
}

/* The point relative to the center.  One far outside the box is drawn in. */
static inline void
recenter(const Grids *grids, const double *coordinates, double *to)
{
	for (int i = 0; i < grids->dimensions; i++)
	{
		to[i] = (measured(grids, coordinates, i) / 2 - grids->center[i] / 2) *
				grids->scale;
		if (unlikely(fabs(to[i]) > 4))
			to[i] = copysign(4, to[i]);
	}
}

static uint32
parts_at_peak(const Points *sample)
{
	return Min(PARTS_AT_PEAK, (sample->count + 1) / 2);
}

/* The distance at which farthest-point traversal has made that many parts. */
static double
find_peak_distance(const Grids *grids, const Points *sample, Arena *arena)
{
	Size dimensions = grids->dimensions;
	Points framed = *sample;
	double squared;

	framed.coordinates = arena_array(arena, double, dimensions * sample->count);
	for (PointId i = 0; i < sample->count; i++)
		recenter(grids, point_at(sample, i),
				 framed.coordinates + i * dimensions);
	squared =
		points_farthest_gap(&framed, parts_at_peak(sample), squared_gap, arena);
	pfree(framed.coordinates);
	return sqrt(squared);
}

/* Fit the frame to the box.  Returns the peak distance, in whole numbers. */
static double
fit_frame(Grids *grids, const Points *sample, const double *least,
		  const double *greatest, Arena *arena)
{
	grids->stretch = DIAGONAL / choose_frame(grids, least, greatest);
	return find_peak_distance(grids, sample, arena) * grids->stretch;
}

/* Returns the weight of the last level.  "fall" is in FALL_STEPS. */
static int64
weigh_levels_by(Grids *grids, int peak_level, int fall)
{
	int64 weight = 0;

	for (int level = 0; level < LEVELS; level++)
	{
		weight = level <= peak_level ? PEAK_WEIGHT >> (peak_level - level)
									 : weight * fall / FALL_STEPS;
		grids->worth[level + 1] = grids->worth[level] + weight;
	}
	return weight;
}

/*
 * Weights halve from level to level below the peak.  The more steeply they fall
 * above it, the less any pick but the nearest matters.  But a gain has only the
 * digits of a double, and must still show the last level.
 */
static void
weigh_levels(Grids *grids, int peak_level)
{
	int fall = STEEPEST_FALL;

	while (weigh_levels_by(grids, peak_level, fall) == 0)
		fall++;
}

/* The families' scales divide an octave evenly. */
static void
make_families(Grids *grids, Arena *arena)
{
	Size family_size = (Size) grids->naxes * grids->dimensions;
	uint32 *lane = grids->shifts =
		arena_array(arena, uint32, grids->lanes_length);
	double step = 0.5;
	pg_prng_state random;

	/* A projection shortens distances; this restores them on average. */
	double scale = sqrt((double) grids->dimensions / grids->naxes);

	pg_prng_seed(&random, 0);
	for (int n = grids->nfamilies; n > 1; n /= 2)
		step = sqrt(step);
	grids->axes = arena_array(arena, double, family_size * grids->nfamilies);
	for (int family = 0; family < grids->nfamilies; family++)
	{
		double *axes = grids->axes + family * family_size;

		CHECK_FOR_INTERRUPTS();
		choose_axes(grids, family, &random, axes);
		for (Size i = 0; i < family_size; i++)
			axes[i] *= scale;
		scale *= step;

		for (int axis = 0; axis < grids->naxes; axis++)
		{
			uint32 offset = pg_prng_uint32(&random);

			for (int shift = 1; shift <= SHIFTS; shift++)
				*lane++ =
					offset + PG_UINT32_MAX / SHIFT_STEPS *
								 (shift * shift_strides[axis] % SHIFT_STEPS);
		}
	}
}

/* How many levels below the peak the patches are. */
static int
choose_patch_depth(int dimensions, double npoints)
{
	double npatches = 2 * PARTS_AT_PEAK;
	int depth = 0;

	for (; depth < MIN_PATCH_DEPTH || npatches * POINTS_PER_PATCH < npoints ||
		   npatches < MIN_POINTS_FOR_PATCHES;
		 depth++)
		npatches *= 1 << dimensions;
	return depth;
}

/* Space wraps round at 2^32, which is far from the data. */
static inline uint32
wrapped(double along)
{
	return (uint32) (int64) (along + 0x1p40);
}

/* The workspace has room for the coordinates. */
void
grids_locate(const Grids *grids, const double *coordinates, double *workspace,
			 uint32 *position)
{
	int dimensions = grids->dimensions;

	recenter(grids, coordinates, workspace);
	for (Size n = 0; n < grids->position_length; n++)
		position[n] = wrapped(
			grids->stretch *
			(grids->is_direct ? workspace[n]
							  : grids->loops->dot(grids->axes + n * dimensions,
												  workspace, dimensions)));
}

/* Where the position, or its patch, is along the n-th axis of all families. */
static inline uint32
project(const Grids *grids, const uint32 *position, Size n)
{
	const double *axis = grids->axes + n * grids->dimensions;
	uint32 mask = grids->patch_mask;
	double along = 0;

	if (!grids->is_direct)
		return position[n];
	for (int i = 0; i < grids->dimensions; i++)
		along += axis[i] * (int32) ((position[i] & ~mask) | mask / 2);
	return wrapped(along);
}

/* The high bits follow the patch, and the low ones the place within it. */
static inline uint32
lane_of(uint32 along, uint32 within, uint32 shift, uint32 mask)
{
	return ((along + shift) & ~mask) | ((within + shift) & mask);
}

void
grids_shift(const Grids *grids, const uint32 *position, uint32 *restrict lanes)
{
	const uint32 *shifts = grids->shifts;
	uint32 mask = grids->patch_mask;
	Size n = 0;

	for (int family = 0; family < grids->nfamilies; family++)
	{
		for (int axis = 0; axis < grids->naxes; axis++)
		{
			uint32 along = project(grids, position, n++);
			uint32 within = position[axis];

			for (int i = 0; i < SHIFTS; i++)
				lanes[i] = lane_of(along, within, shifts[i], mask);
			lanes += SHIFTS;
			shifts += SHIFTS;
		}
	}
}

/*
 * Points near the end of a line would tie, and the first would win.  So two
 * grids are shifted to have a border just inside an end, at every level.
 */
static void
mark_ends(Grids *grids, const double *least, const double *greatest)
{
	bool is_reversed = grids->axes[0] < 0;
	double workspace[MAX_DIRECT_DIMENSIONS] = {0};
	uint32 position[MAX_DIRECT_DIMENSIONS] = {0};

	grids_locate(grids, is_reversed ? greatest : least, workspace, position);
	grids->shifts[0] = PG_UINT32_MAX - project(grids, position, 0);
	grids_locate(grids, is_reversed ? least : greatest, workspace, position);
	grids->shifts[1] = 0 - project(grids, position, 0);
}

/* For data in this bounding box.  The sample has at least one point. */
Grids *
grids_create(const PointSample *survey, const double *least,
			 const double *greatest, Arena *arena)
{
	Grids *grids = arena_new(arena, Grids);
	const Points *sample = &survey->reader.points;
	double npoints = point_sample_estimate(survey);
	int dimensions = sample->dimensions;
	double peak_side;
	int peak_level = 0;

	/* On a line, an error in halving one gap is passed on to all its parts. */
	grids->nfamilies = dimensions == 1 ? MAX_FAMILIES : 8;
	grids->dimensions = dimensions;
	grids->naxes = Min(dimensions, MAX_AXES);
	grids->is_direct = dimensions <= MAX_DIRECT_DIMENSIONS;
	grids->position_length =
		grids->is_direct ? dimensions : grids->nfamilies * grids->naxes;
	grids->lanes_length = (Size) grids->nfamilies * grids->naxes * SHIFTS;
	Assert(grids->lanes_length <= MAX_LANES);
	grids->loops = sample->loops;
	grids->center = arena_array(arena, double, dimensions);

	peak_side = fit_frame(grids, sample, least, greatest, arena);
	if (peak_side < DIAGONAL / RULER_LENGTH)
		grids->ruler =
			ruler_create(sample, parts_at_peak(sample), least, greatest, arena);
	if (grids->ruler != NULL)
		peak_side = fit_frame(grids, sample, least, greatest, arena);

	/* Points part in most grids once their L1 distance nears a cell's side. */
	grids->stretch /= sqrt(grids->naxes);

	if (peak_side >= 1)
	{
		peak_level = ilogb(peak_side);
		grids->stretch *= ldexp(1, peak_level) / peak_side;
	}
	if (grids->is_direct && npoints >= MIN_POINTS_FOR_PATCHES)
	{
		int level = peak_level - choose_patch_depth(dimensions, npoints);

		grids->patch_mask = (1U << Max(level, 0)) - 1;
	}
	weigh_levels(grids, peak_level);
	make_families(grids, arena);
	if (dimensions == 1)
		mark_ends(grids, least, greatest);
	return grids;
}

/* Of the cells in which a point is apart from another. */
static inline int64
worth_of_split(const Grids *grids, uint32 split)
{
	return grids->worth[pg_leftmost_one_pos64(2 * (uint64) split + 1)];
}

static inline double
as_volume(const Grids *grids, double worth)
{
	return worth / (double) (grids->worth[LEVELS] * grids->nfamilies * SHIFTS);
}

/*
 * What a point adds to one or more picks; all are given as lanes.  With
 * "of_patch", the most that any point of its patch does.
 */
double
grids_gain(const Grids *grids, const uint32 *lanes, const uint32 *picks,
		   uint32 npicks, bool of_patch)
{
	uint32 splits[MAX_GRIDS];
	uint32 unknown = of_patch ? grids->patch_mask : 0;
	int64 worth = 0;

	grids->loops->least_splits(splits, lanes, picks, npicks, grids->nfamilies,
							   grids->naxes);
	for (int grid = 0; grid < grids->nfamilies * SHIFTS; grid++)
		worth += worth_of_split(grids, splits[grid] | unknown);
	return as_volume(grids, (double) worth);
}

/* Along the Z curve, which keeps the points of every cell together. */
static inline int
compare_residents(Resident a, Resident b, int naxes)
{
	uint32 widest = 0;
	int order = 0;

	for (int axis = 0; axis < naxes; axis++)
	{
		uint32 split = a[axis] ^ b[axis];

		/* Is its highest bit above any so far? */
		if (widest < split && widest < (widest ^ split))
		{
			widest = split;
			order = a[axis] < b[axis] ? -1 : 1;
		}
	}
	return order;
}

#define ST_SORT sort_residents
#define ST_ELEMENT_TYPE Resident
#define ST_COMPARE(a, b, grids) compare_residents(*(a), *(b), (grids)->naxes)
#define ST_COMPARE_ARG_TYPE const Grids
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Add the worth of the cells that the residents occupy in their grid. */
static void
add_occupied(Sum *volume, const Grids *grids, Resident *residents, uint32 count)
{
	sort_residents(residents, count, grids);
	sum_add(volume, (double) grids->worth[LEVELS]);
	for (uint32 i = 1; i < count; i++)
	{
		uint32 split = 0;

		CHECK_FOR_INTERRUPTS();
		for (int axis = 0; axis < grids->naxes; axis++)
			split |= residents[i - 1][axis] ^ residents[i][axis];
		sum_add(volume, (double) worth_of_split(grids, split));
	}
}

/* The volume of the chosen positions, by sorting them in each grid. */
double
grids_volume(const Grids *grids, const uint32 *positions, const uint32 *chosen,
			 uint32 count, Arena *arena)
{
	Resident *residents;
	uint32 *lanes;
	Sum volume = {0};

	if (count == 0)
		return 0;
	residents = arena_array(arena, Resident, count);
	lanes = arena_array(arena, uint32, (Size) count * grids->naxes);
	for (Size grid = 0; grid < (Size) grids->nfamilies * SHIFTS; grid++)
	{
		Size first = grid / SHIFTS * grids->naxes;
		uint32 *lane = lanes;

		for (uint32 i = 0; i < count; i++)
		{
			const uint32 *position =
				positions + chosen[i] * grids->position_length;

			CHECK_FOR_INTERRUPTS();
			residents[i] = lane;
			for (Size n = first; n < first + grids->naxes; n++)
				*lane++ =
					lane_of(project(grids, position, n), position[n - first],
							grids->shifts[n * SHIFTS + grid % SHIFTS],
							grids->patch_mask);
		}
		add_occupied(&volume, grids, residents, count);
	}
	pfree(residents);
	pfree(lanes);
	return as_volume(grids, sum_value(&volume));
}
