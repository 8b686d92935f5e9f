/*
 * witnesses.c
 *		Upper bounds on exact gains, from those of points nearby.
 *
 * A point gains at most what another does, plus what it would add to that one,
 * and this is at most a constant times their distance.  If a disc gains 0.3,
 * no disc within a tenth of a radius gains more than 0.37.  So among a million
 * points, a few thousand gains are enough to rule out the rest.
 *
 * The latest gain found in each square of several grids, from coarse to fine,
 * is kept in one hash table.  A bound uses the true distance to its witness, so
 * it holds whatever the slot contains, and collisions need no handling.  It
 * goes on holding until something is uncovered.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "measure/witnesses.h"

/* The finest grid has this many squares to a unit of coordinates. */
#define FINEST_GRID 512
#define NGRIDS 4
#define GRID_BITS 2

#define POINTS_PER_SLOT 8
#define MAX_SLOT_BITS 16

typedef struct Witness
{
	double at[MAX_EXACT_DIMENSIONS];
	double gain;
	uint64 era; /* it counts only in this one */
} Witness;

struct Witnesses
{
	int last_axis;
	double slope; /* of gains, to a unit of coordinates */
	uint64 era;
	int slot_bits;
	Witness slots[FLEXIBLE_ARRAY_MEMBER];
};

Witnesses *
witnesses_create(const Shape *shape, const Points *points, Arena *arena)
{
	int bits = Min(pg_ceil_log2_32(points->count / POINTS_PER_SLOT + 2),
				   MAX_SLOT_BITS);
	Witnesses *witnesses = arena_alloc0(arena, offsetof(Witnesses, slots) +
												   (sizeof(Witness) << bits));

	/* A shape that moves gains at the rate of its cross section. */
	witnesses->slope = points->per_scale *
					   shape_size(shape->is_ball, shape->dimensions - 1, 1) /
					   shape_size(shape->is_ball, shape->dimensions, 1);
	witnesses->last_axis = shape->dimensions - 1;
	witnesses->era = 1;
	witnesses->slot_bits = bits;
	return witnesses;
}

static inline uint64
finest_square(double coordinate)
{
	double square = coordinate * FINEST_GRID;

	return fabs(square) < 0x1p62 ? (uint64) (int64) square : 0;
}

/* Grid 0 is the finest. */
static inline Size
slot_of(const Witnesses *witnesses, const double *point, int grid)
{
	uint64 x = finest_square(point[0]) >> (grid * GRID_BITS);
	uint64 y = finest_square(point[witnesses->last_axis]) >> (grid * GRID_BITS);

	return (x * UINT64CONST(0xC13FA9A902A6328F) +
			y * UINT64CONST(0x91E10DA5C79E7B1D) +
			grid * UINT64CONST(0x9E3779B97F4A7C15)) >>
		   (64 - witnesses->slot_bits);
}

/* The gain may itself be an upper bound. */
void
witnesses_record(Witnesses *witnesses, const double *point, double gain)
{
	for (int grid = 0; grid < NGRIDS; grid++)
		witnesses->slots[slot_of(witnesses, point, grid)] = (Witness){
			{point[0], point[witnesses->last_axis]}, gain, witnesses->era};
}

/* Looks no further once the bound is less than "needed". */
double
witnesses_bound(const Witnesses *witnesses, const double *point, double needed)
{
	double least = 1;

	for (int grid = NGRIDS - 1; grid >= 0 && least >= needed; grid--)
	{
		const Witness *witness =
			&witnesses->slots[slot_of(witnesses, point, grid)];
		double distance = sqrt(short_squared_distance(
			point, witness->at, witnesses->last_axis + 1));

		/* Both gains are rounded. */
		double bound =
			witness->gain + witnesses->slope * distance + 4 * GAIN_STEP;

		if (witness->era == witnesses->era)
			least = Min(least, bound);
	}
	return least;
}

void
witnesses_dismiss(Witnesses *witnesses)
{
	witnesses->era++;
}
