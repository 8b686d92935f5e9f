/*
 * shape.c
 *		What is known in closed form of balls and Gaussians.
 */
#include "postgres.h"

#include "measure/points/shape.h"
#include "measure/points/vector_loops.h"

/* Overlaps of less than exp(-this) are ignored. */
#define EXACT_CUTOFF 30.25
#define ESTIMATE_CUTOFF 12.25

/* So many nodes integrate a stretch of this length to about 1e-13. */
#define NODES 12
#define MAX_PANEL 3.0

Shape
shape_create(bool is_ball, int dimensions)
{
	double cutoff =
		dimensions <= MAX_EXACT_DIMENSIONS ? EXACT_CUTOFF : ESTIMATE_CUTOFF;
	double squared_radius = is_ball ? -expm1(-2 * cutoff / dimensions) : cutoff;

	return (Shape){is_ball, dimensions, 4 * squared_radius};
}

/* The volume of one shape of this radius or width; may be 0 or infinite. */
double
shape_size(bool is_ball, int dimensions, double scale)
{
	int scale_exponent;
	double fraction = frexp(scale, &scale_exponent);
	int exponent = scale_exponent * dimensions;
	double size = 1;

	if (dimensions % 2 == 1)
		size = fraction * (is_ball ? 2 : sqrt(M_PI));

	/* The exponent is kept apart, as only the result need be in range. */
	for (int d = dimensions % 2 + 2; d <= dimensions; d += 2)
	{
		int shift;

		size *= M_PI * fraction * fraction * (is_ball ? 2.0 / d : 1);
		size = frexp(size, &shift);
		exponent += shift;
	}
	return ldexp(size, exponent);
}

/*
 * What a shape adds to one other.  That is its share between the two planes
 * at gap / 2 from its center, which for a ball integrates by parts.
 */
double
shape_pair_gain(const Shape *shape, double gap)
{
	double half = gap / 2;
	double rest = (1 - half) * (1 + half);
	bool is_odd = shape->dimensions % 2 == 1;
	double gain;
	double step;

	if (gap * gap >= shape->squared_reach)
		return 1;
	if (!shape->is_ball)
		return erf(half);

	gain = is_odd ? half : M_2_PI * asin(half);
	step = half * (is_odd ? rest / 2 : M_2_PI * sqrt(rest));
	for (int d = is_odd ? 3 : 2; d <= shape->dimensions; d += 2)
	{
		gain += step;
		step *= rest * (d / (d + 1.0));
	}
	return Min(gain, 1);
}

/* The angle at the origin between (height, from) and (height, to). */
static double
subtended(double height, double from, double to)
{
	if (from >= to)
		return 0;
	return atan2(height * (to - from), height * height + from * to);
}

/*
 * f(q) = (1 - exp(-q)) / q, for q up to 32: by its series at q / 128, and then
 * by f(2q) = f(q) (1 - q f(q) / 2).  Unlike expm1(), this can be vectorized.
 */
static inline void
evaluate_nodes(double *restrict values, double *restrict q)
{
	for (int i = 0; i < NODES; i++)
	{
		q[i] /= 128;
		values[i] = 1;
	}
	for (int n = 12; n >= 2; n--)
	{
		double inverse = 1.0 / n;

		UNROLLED
		for (int i = 0; i < NODES; i++)
			values[i] = 1 - q[i] * inverse * values[i];
	}
	for (int doubling = 0; doubling < 7; doubling++)
	{
		double half = (1 << doubling) / 2.0;

		UNROLLED
		for (int i = 0; i < NODES; i++)
			values[i] *= 1 - q[i] * half * values[i];
	}
}

/* The integral of f(height^2 + t^2) over t, by Gauss and Legendre's rule. */
static double
integrate_gaussian(double height, double from, double to)
{
	static const double nodes[NODES / 2] = {
		0.9815606342467192, 0.9041172563704748, 0.7699026741943047,
		0.5873179542866175, 0.3678314989981802, 0.1252334085114689};
	static const double weights[NODES / 2] = {
		0.0471753363865118, 0.1069393259953184, 0.1600783285433462,
		0.2031674267230659, 0.2334925365383548, 0.2491470458134028};
	int npanels = (int) ((to - from) / MAX_PANEL) + 1;
	double half = (to - from) / (2 * npanels);
	double sum = 0;

	for (int panel = 0; panel < npanels; panel++)
	{
		double middle = from + (2 * panel + 1) * half;
		double values[NODES];
		double q[NODES];

		for (int i = 0; i < NODES / 2; i++)
		{
			double below = middle - half * nodes[i];
			double above = middle + half * nodes[i];

			q[2 * i] = height * height + below * below;
			q[2 * i + 1] = height * height + above * above;
		}
		evaluate_nodes(values, q);
		for (int i = 0; i < NODES / 2; i++)
			sum += weights[i] * (values[2 * i] + values[2 * i + 1]);
	}
	return sum * half;
}

/*
 * In the plane, the share of a shape at the origin that lies over the triangle
 * (origin, a, b); negative if that turns clockwise.  Where the side from a to
 * b runs outside the shape, the share is that of a sector.
 */
double
shape_triangle(const Shape *shape, const double *a, const double *b)
{
	double squared_radius = shape->is_ball ? 1 : EXACT_CUTOFF;
	double dx = b[0] - a[0];
	double dy = b[1] - a[1];
	double length = sqrt(dx * dx + dy * dy);
	double height, from, to, half_chord, enter, leave, inside;

	if (length == 0)
		return 0;
	height = (a[0] * dy - a[1] * dx) / length;
	from = (a[0] * dx + a[1] * dy) / length;
	to = from + length;

	half_chord = sqrt(Max(squared_radius - height * height, 0));
	enter = Max(from, -half_chord);
	leave = Min(to, half_chord);
	if (enter >= leave)
		return subtended(height, from, to) / (2 * M_PI);

	inside = shape->is_ball ? leave - enter
							: integrate_gaussian(height, enter, leave);
	return (subtended(height, from, enter) + height * inside +
			subtended(height, leave, to)) /
		   (2 * M_PI);
}
