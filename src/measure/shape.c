/*
 * shape.c
 *		What is known in closed form of balls and Gaussians.
 */
#include "postgres.h"

#include "measure/shape.h"

/* Overlaps of less than exp(-this) are ignored. */
#define EXACT_CUTOFF 30.25
#define ESTIMATE_CUTOFF 12.25

/* The longest stretch that one Gauss-Legendre rule integrates to 1e-14. */
#define MAX_PANEL 2.0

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

/* The integral of (1 - exp(-q)) / q, where q = height^2 + t^2, over t. */
static double
integrate_gaussian(double height, double from, double to)
{
	static const struct
	{
		double node;
		double weight;
	} rule[] = {
		{0.9815606342467192, 0.04717533638651183},
		{0.9041172563704748, 0.10693932599531843},
		{0.7699026741943047, 0.16007832854334622},
		{0.5873179542866175, 0.20316742672306592},
		{0.3678314989981802, 0.23349253653835481},
		{0.1252334085114689, 0.24914704581340277},
	};
	int npanels = (int) ((to - from) / MAX_PANEL) + 1;
	double half = (to - from) / (2 * npanels);
	double sum = 0;

	for (int panel = 0; panel < npanels; panel++)
	{
		double middle = from + (2 * panel + 1) * half;

		for (Size i = 0; i < 2 * lengthof(rule); i++)
		{
			double t = middle + (i % 2 ? half : -half) * rule[i / 2].node;
			double q = height * height + t * t;

			sum += rule[i / 2].weight * (q > 0 ? -expm1(-q) / q : 1);
		}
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
