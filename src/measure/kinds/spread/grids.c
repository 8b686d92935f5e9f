/*
 * grids.c
 *		The nested grids whose cells spread covers.
 *
 * One grid is a poor judge of distance, since close points can lie on either
 * side of a border.  So there are 64: four families, each turned differently
 * and a quarter octave coarser than the last, in 16 evenly spaced shifts.
 *
 * Small cells weigh more than large ones.  Then it is the nearest pick that
 * decides a gain, as in farthest-point traversal, and the rim of the data,
 * where picks are near on one side only, is not favored.  That cannot go on
 * down to the finest level, or every gain would be nearly 1.  The weights peak
 * at the scale where the data fall into about a hundred parts, and fall off
 * below it.
 */
#include "postgres.h"

#include <math.h>

#include "common/pg_prng.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "core/sum.h"
#include "measure/kinds/spread/grids.h"

/* The diagonal of the data's bounding box is 2^30 long. */
#define DIAGONAL 0x1p30

#define PARTS_AT_PEAK 128
#define PEAK_WEIGHT (INT64CONST(1) << 40)

/* Doubling permutes the multiples of 1/17, so they suit every level. */
#define SHIFT_STEPS 17

/* Multipliers that spread the shifts of the first few axes evenly. */
static const int shift_strides[MAX_AXES] = {1, 5,  7,  3,  2,  8,  4,  6,
											9, 11, 13, 15, 10, 14, 12, 16};

/* 2^(-n/4) */
static const double family_scales[FAMILIES] = {
	1, 0.8408964152537145, 0.7071067811865476, 0.5946035575013605};

/* In the plane the families are turned by 0, 45, 22.6 and 67.4 degrees. */
static const double plane_directions[FAMILIES][2] = {
	{1, 0}, {1, 1}, {12, 5}, {5, 12}};

/* A point in one grid, for sorting. */
typedef struct Resident
{
	const uint32 *position; /* in the grid's family */
} Resident;

typedef struct GridChoice
{
	const Grids *grids;
	int shift;
} GridChoice;

/* Orthonormal rows, by Gram and Schmidt from fixed pseudo-random ones. */
static void
choose_axes(const Grids *grids, int family, double *axes)
{
	int dimensions = grids->dimensions;
	pg_prng_state random;

	pg_prng_seed(&random, family);
	for (int row = 0; row < grids->naxes; row++)
	{
		double *axis = axes + (Size) row * dimensions;
		double length;

		for (int i = 0; i < dimensions; i++)
			axis[i] = dimensions == 2 && row == 0
						  ? plane_directions[family][i]
						  : pg_prng_double(&random) - 0.5;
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

/* Sets the center and the scale.  Returns the scaled diagonal of the box. */
static double
choose_frame(Grids *grids, const double *least, const double *greatest)
{
	double extent = 0; /* halved, so that it cannot overflow */
	double sum = 0;

	for (int i = 0; i < grids->dimensions; i++)
	{
		grids->center[i] = least[i] / 2 + greatest[i] / 2;
		extent = Max(extent, greatest[i] / 2 - least[i] / 2);
	}
	grids->scale = extent > 0 ? ldexp(1, -Max(ilogb(extent), -1000)) : 1;
	for (int i = 0; i < grids->dimensions; i++)
	{
		double side = (greatest[i] / 2 - least[i] / 2) * grids->scale;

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
		to[i] = (coordinates[i] / 2 - grids->center[i] / 2) * grids->scale;
		if (unlikely(fabs(to[i]) > 4))
			to[i] = copysign(4, to[i]);
	}
}

/*
 * The distance at which farthest-point traversal has cut the sample into
 * PARTS_AT_PEAK parts, or into half as many as it has points.
 */
static double
find_peak_distance(const Grids *grids, const Points *sample, Arena *arena)
{
	Size dimensions = grids->dimensions;
	double *points = arena_array(arena, double, sample->count *dimensions);
	double *nearest = arena_array(arena, double, sample->count);
	uint32 nparts = Min(PARTS_AT_PEAK, (sample->count + 1) / 2);
	PointId farthest = 0;
	double squared;

	for (PointId i = 0; i < sample->count; i++)
	{
		recenter(grids, point_at(sample, i), points + i * dimensions);
		nearest[i] = INFINITY;
	}
	do
	{
		const double *pick = points + farthest * dimensions;

		CHECK_FOR_INTERRUPTS();
		farthest = 0;
		for (PointId i = 0; i < sample->count; i++)
		{
			double gap = squared_gap(sample, pick, points + i * dimensions);

			nearest[i] = Min(nearest[i], gap);
			if (nearest[i] > nearest[farthest])
				farthest = i;
		}
		squared = nearest[farthest];
	} while (--nparts > 0);
	pfree(points);
	pfree(nearest);
	return sqrt(squared);
}

/* Above the peak a level weighs 3/4 of the one before; below it, half. */
static void
weigh_levels(Grids *grids, double peak_side)
{
	int64 weight = 0;

	grids->peak_level = peak_side >= 1 ? Min(ilogb(peak_side), LEVELS - 1) : 0;
	for (int level = 0; level < LEVELS; level++)
	{
		weight = level <= grids->peak_level
					 ? PEAK_WEIGHT >> (grids->peak_level - level)
					 : weight - weight / 4;
		grids->worth[level + 1] = grids->worth[level] + weight;
	}
}

/* For data in this bounding box.  The sample has at least one point. */
Grids *
grids_create(const Points *sample, const double *least, const double *greatest,
			 Arena *arena)
{
	Grids *grids = arena_new(arena, Grids);
	int naxes = Min(sample->dimensions, MAX_AXES);
	Size family_size = (Size) naxes * sample->dimensions;
	double stretch;

	grids->dimensions = sample->dimensions;
	grids->naxes = naxes;
	grids->loops = sample->loops;
	grids->center = arena_array(arena, double, grids->dimensions);
	stretch = DIAGONAL / choose_frame(grids, least, greatest);

	/* Points part in most grids once their L1 distance nears a cell's side. */
	stretch /= sqrt(naxes);
	weigh_levels(grids, find_peak_distance(grids, sample, arena) * stretch *
							sqrt(naxes));

	/* A projection shortens distances; this restores them on average. */
	stretch *= sqrt((double) grids->dimensions / naxes);
	grids->axes = arena_array(arena, double, FAMILIES *family_size);
	for (int family = 0; family < FAMILIES; family++)
	{
		double *axes = grids->axes + family * family_size;

		choose_axes(grids, family, axes);
		for (Size i = 0; i < family_size; i++)
			axes[i] *= stretch * family_scales[family];
	}

	for (int axis = 0; axis < naxes; axis++)
	{
		for (int shift = 0; shift < SHIFTS; shift++)
			grids->shifts[axis][shift] =
				PG_UINT32_MAX / SHIFT_STEPS *
				((shift + 1) * shift_strides[axis] % SHIFT_STEPS);
	}
	return grids;
}

/* The workspace has room for the coordinates.  Space wraps round at 2^32. */
void
grids_locate(const Grids *grids, const double *coordinates, double *workspace,
			 uint32 *position)
{
	int dimensions = grids->dimensions;
	const double *axis = grids->axes;

	recenter(grids, coordinates, workspace);
	for (Size n = 0; n < position_length(grids); n++, axis += dimensions)
	{
		double along = 0x1p31;

		if (dimensions > MAX_AXES)
			along += grids->loops->dot(axis, workspace, dimensions);
		else
		{
			for (int i = 0; i < dimensions; i++)
				along += axis[i] * workspace[i];
		}
		position[n] = (uint32) (int64) along;
	}
}

void
grids_shift(const Grids *grids, const uint32 *position, uint32 *restrict lanes)
{
	for (int family = 0; family < FAMILIES; family++)
	{
		for (int axis = 0; axis < grids->naxes; axis++, lanes += SHIFTS)
		{
			uint32 along = *position++;

			for (int shift = 0; shift < SHIFTS; shift++)
				lanes[shift] = along + grids->shifts[axis][shift];
		}
	}
}

/* Of the cells in which a point is apart from another. */
static inline int64
worth_of_split(const Grids *grids, uint32 split)
{
	return grids->worth[pg_leftmost_one_pos64(2 * (uint64) split + 1)];
}

static inline double
as_volume(const Grids *grids, int64 worth)
{
	return (double) worth / (double) (GRIDS * grids->worth[LEVELS]);
}

/* Takes a point's least split from the picks, of which there are some. */
double
grids_gain(const Grids *grids, const uint32 *splits)
{
	int64 worth = 0;

	for (int grid = 0; grid < GRIDS; grid++)
		worth += worth_of_split(grids, splits[grid]);
	return as_volume(grids, worth);
}

static inline uint32
lane_of(const GridChoice *choice, const Resident *resident, int axis)
{
	return resident->position[axis] +
		   choice->grids->shifts[axis][choice->shift];
}

/* Along the Z curve, which keeps the points of every cell together. */
static inline int
compare_residents(const Resident *a, const Resident *b,
				  const GridChoice *choice)
{
	uint32 widest = 0;
	int order = 0;

	for (int axis = 0; axis < choice->grids->naxes; axis++)
	{
		uint32 first = lane_of(choice, a, axis);
		uint32 split = first ^ lane_of(choice, b, axis);

		/* Is its highest bit above any so far? */
		if (widest < split && widest < (widest ^ split))
		{
			widest = split;
			order = first < (first ^ split) ? -1 : 1;
		}
	}
	return order;
}

#define ST_SORT sort_residents
#define ST_ELEMENT_TYPE Resident
#define ST_COMPARE(a, b, choice) compare_residents(a, b, choice)
#define ST_COMPARE_ARG_TYPE const GridChoice
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* The worth of the cells that the residents occupy in one grid. */
static double
volume_in_grid(const GridChoice *choice, Resident *residents, uint32 count)
{
	const Grids *grids = choice->grids;
	Sum volume = {0};

	sort_residents(residents, count, choice);
	sum_add(&volume, as_volume(grids, grids->worth[LEVELS]));
	for (uint32 i = 1; i < count; i++)
	{
		uint32 split = 0;

		CHECK_FOR_INTERRUPTS();
		for (int axis = 0; axis < grids->naxes; axis++)
			split |= lane_of(choice, &residents[i - 1], axis) ^
					 lane_of(choice, &residents[i], axis);
		sum_add(&volume, as_volume(grids, worth_of_split(grids, split)));
	}
	return sum_value(&volume);
}

/* The volume of the chosen positions, in n log n steps. */
double
grids_volume(const Grids *grids, const uint32 *positions, const uint32 *chosen,
			 uint32 count, Arena *arena)
{
	Resident *residents;
	Sum volume = {0};

	if (count == 0)
		return 0;
	residents = arena_array(arena, Resident, count);
	for (int family = 0; family < FAMILIES; family++)
	{
		for (uint32 i = 0; i < count; i++)
			residents[i].position = positions +
									chosen[i] * position_length(grids) +
									(Size) family * grids->naxes;
		for (int shift = 0; shift < SHIFTS; shift++)
			sum_add(&volume, volume_in_grid(&(GridChoice){grids, shift},
											residents, count));
	}
	pfree(residents);
	return sum_value(&volume);
}
