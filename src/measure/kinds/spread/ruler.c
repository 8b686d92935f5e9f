/*
 * ruler.c
 *		Coordinates in which vast empty stretches are shortened.
 *
 * A grid has 2^30 steps across the data.  One row at 1e15, which may stand for
 * "unknown", would put all those from 0 to 1,000 in the same step.
 *
 * So each axis is measured twice, and the two lengths are added.  One is the
 * whole extent, scaled down, which keeps the shape of what is far apart.  The
 * other is true to scale near each sampled point, which keeps the shape of what
 * is close together, and grows only as a logarithm away from them.
 *
 * Lengths in the data are halved throughout, so that none can overflow.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "measure/kinds/spread/ruler.h"

/* In units: how far it is true to scale, and what each doubling then adds. */
#define TRUE_LENGTH 1024
#define LENGTH_OF_DOUBLING 256

/* A coordinate of a sampled point, or of a corner of the bounding box. */
typedef struct Mark
{
	double half;
	double reading;
} Mark;

struct Ruler
{
	double unit;
	double extent; /* the longest side of the box */
	Size nmarks;   /* for each dimension */
	Mark *marks;   /* by dimension, then in order */
};

#define ST_SORT sort_marks
#define ST_ELEMENT_TYPE Mark
#define ST_COMPARE(a, b) (((a)->half > (b)->half) - ((a)->half < (b)->half))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Unlike the distance it needs no squares, which could vanish. */
static double
widest_difference(const Points *points, const double *a, const double *b)
{
	double widest = 0;

	for (int i = 0; i < points->dimensions; i++)
		widest = Max(widest, fabs(a[i] / 2 - b[i] / 2));
	return widest;
}

/* Near log2(x) + 2, and unlike that the same on every platform. */
static double
doublings(double x)
{
	int exponent;
	double fraction = frexp(x, &exponent);

	return exponent + 2 * fraction;
}

/* In units, for a distance from the nearest mark. */
static double
length_of(const Ruler *ruler, double distance)
{
	double length = distance / ruler->unit;

	if (length > TRUE_LENGTH)
		length = TRUE_LENGTH +
				 LENGTH_OF_DOUBLING * (doublings(distance) -
									   doublings(TRUE_LENGTH * ruler->unit));
	return length + distance / ruler->extent * RULER_LENGTH;
}

/*
 * A unit is the distance that cuts the sample into "nparts".  NULL if that is
 * large enough for the data to need no ruler.
 */
Ruler *
ruler_create(const Points *sample, uint32 nparts, const double *least,
			 const double *greatest, Arena *arena)
{
	double unit = points_farthest_gap(sample, nparts, widest_difference, arena);
	double extent = widest_difference(sample, least, greatest);
	Ruler *ruler;

	if (unit == 0 || unit >= extent / RULER_LENGTH)
		return NULL;

	ruler = arena_new(arena, Ruler);
	*ruler =
		(Ruler){.unit = unit, .extent = extent, .nmarks = sample->count + 2};
	ruler->marks = arena_array(arena, Mark, ruler->nmarks * sample->dimensions);
	for (int axis = 0; axis < sample->dimensions; axis++)
	{
		Mark *marks = ruler->marks + axis * ruler->nmarks;

		marks[0] = (Mark){.half = least[axis] / 2};
		marks[1] = (Mark){.half = greatest[axis] / 2};
		for (PointId i = 0; i < sample->count; i++)
			marks[i + 2] = (Mark){.half = point_at(sample, i)[axis] / 2};
		sort_marks(marks, ruler->nmarks);
		for (Size i = 1; i < ruler->nmarks; i++)
			marks[i].reading =
				marks[i - 1].reading +
				2 * length_of(ruler, (marks[i].half - marks[i - 1].half) / 2);
	}
	return ruler;
}

/* It rises with the coordinate, and can be infinite far outside the box. */
double
ruler_read(const Ruler *ruler, int dimension, double coordinate)
{
	const Mark *below = ruler->marks + dimension * ruler->nmarks;
	const Mark *above = below + ruler->nmarks - 1;
	double half = coordinate / 2;
	const Mark *nearest;

	while (above - below > 1)
	{
		const Mark *middle = below + (above - below) / 2;

		if (middle->half <= half)
			below = middle;
		else
			above = middle;
	}
	nearest = half - below->half <= above->half - half ? below : above;
	return nearest->reading +
		   copysign(length_of(ruler, fabs(half - nearest->half)),
					half - nearest->half);
}
