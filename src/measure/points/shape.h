/*
 * shape.h
 *		What is known in closed form of balls and Gaussians.
 *
 * Lengths are in radii or widths, and volumes in units of one shape.
 */
#ifndef VOLDIV_SHAPE_H
#define VOLDIV_SHAPE_H

#include <math.h>

/* Volumes are exact in up to this many dimensions. */
#define MAX_EXACT_DIMENSIONS 2

/* Gains are multiples of this, which keeps rounding errors out of ties. */
#define GAIN_STEP 0x1p-40

typedef struct Shape
{
	bool is_ball; /* else a Gaussian */
	int dimensions;
	double squared_reach; /* shapes this far apart, or more, do not overlap */
} Shape;

extern Shape shape_create(bool is_ball, int dimensions);
extern double shape_size(bool is_ball, int dimensions, double scale);
extern double shape_pair_gain(const Shape *shape, double gap);
extern double shape_triangle(const Shape *shape, const double *a,
							 const double *b);

static inline double
round_to_step(double gain)
{
	return gain > 0 ? (double) (int64) (gain / GAIN_STEP + 0.5) * GAIN_STEP : 0;
}

#endif
