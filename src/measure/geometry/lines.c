/*
 * lines.c
 *		The fixed lines through a shape's center along which it is sampled.
 *
 * In few dimensions, Halton's sequence spreads them more evenly than chance
 * would.  In many it does not, and a table of vectors would cost dimensions x
 * lines to apply.  There the vectors are the rows of H D3 H D2 H D1, where H
 * is the Hadamard matrix and each D flips signs at random.  That is a rotation,
 * and behaves much like a random one, but takes n log n steps to apply.  More
 * lines come from further choices of D3.
 *
 * Either way the mean square of x.v over the lines is right for every v, which
 * removes most of the error that independent samples would have.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "measure/geometry/lines.h"

#define MAX_TABLE_DIMENSIONS 8

/* A few coordinates of a row this long are as good as normally distributed. */
#define MIN_ROTATION_SIZE 1024

/* With one, the axes would all get the same samples in another order. */
#define SHARED_ROTATIONS 2

/* Past this, cutting rows short leaves them all of nearly one length. */
#define MAX_MEASURED_DIMENSIONS 512

int
lines_default_count(const Shape *shape)
{
	if (shape->dimensions == 3)
		return 4096;
	if (shape->dimensions <= MAX_TABLE_DIMENSIONS)
		return 8192;
	if (shape->dimensions < MANY_DIMENSIONS)
		return 16384;
	return shape->is_ball ? 4096 : 2048;
}

/* The digits of the index, mirrored about the radix point. */
double
radical_inverse(uint32 index, uint32 base)
{
	double value = 0;
	double place = 1;

	for (; index > 0; index /= base)
	{
		place /= base;
		value += place * (index % base);
	}
	return value;
}

static double
dot(const float *a, const float *b, int count)
{
	double sum = 0;

	for (int i = 0; i < count; i++)
		sum += (double) a[i] * b[i];
	return sum;
}

/* Box and Muller's transform; base 2 is left for the radii of probes. */
static void
fill_normal(float *values, int count, int axis)
{
	static const uint32 bases[MAX_TABLE_DIMENSIONS / 2][2] = {
		{3, 5}, {7, 11}, {13, 17}, {19, 23}};

	for (int i = 0; i < count; i++)
	{
		double angle = 2 * M_PI * radical_inverse(i + 1, bases[axis / 2][1]);
		double size = sqrt(-log(radical_inverse(i + 1, bases[axis / 2][0])));

		CHECK_FOR_INTERRUPTS();
		values[i] = (float) (size * (axis % 2 ? sin(angle) : cos(angle)));
	}
}

static void
make_table(Lines *lines, bool is_ball, Arena *arena)
{
	Size count = lines->count;

	/* Gram-Schmidt, to the mean square of 2x under the Gaussian, which is 2. */
	lines->table = allocate_floats(count * lines->dimensions, arena);
	for (int axis = 0; axis < lines->dimensions; axis++)
	{
		float *row = lines->table + axis * count;
		double stretch;

		fill_normal(row, count, axis);
		for (const float *done = lines->table; done < row; done += count)
			lines->loops->add_scaled(
				row, done, (float) (-dot(row, done, count) / (2.0 * count)),
				count);
		stretch = sqrt(2.0 * count / dot(row, row, count));
		for (Size i = 0; i < count; i++)
			row[i] *= (float) stretch;
	}

	for (Size i = 0; is_ball && i < count; i++)
	{
		float *x = lines->table + i;
		double square = 0;

		for (int axis = 0; axis < lines->dimensions; axis++)
			square += (double) x[axis * count] * x[axis * count];
		for (int axis = 0; axis < lines->dimensions; axis++)
			x[axis * count] *= (float) (2 / sqrt(square));
	}
}

/* Flip signs and apply H, with its rows in some order.  "to" may be "from". */
static void
rotate(const Lines *lines, float *to, const float *from, const float *signs)
{
	lines->loops->multiply(lines->work[0], from, signs, lines->mixed_size);
	lines->loops->hadamard(to, lines->work[0], lines->work[1],
						   lines->mixed_size);
}

/* Give every vector of a ball the length 1. */
static void
measure_rows(Lines *lines, Arena *arena)
{
	double *origin = arena_array0(arena, double, 2 * lines->dimensions);
	double *axis = origin + lines->dimensions;
	float *mixed = arena_array(arena, float, lines->mixed_size);
	float *along = arena_array(arena, float, lines->count);
	float *squares = arena_array0(arena, float, lines->count);

	for (int i = 0; i < lines->dimensions; i++)
	{
		axis[i] = 1;
		lines_mix(lines, origin, axis, 1, mixed);
		lines_project(lines, mixed, 0, lines->count, along);
		for (int line = 0; line < lines->count; line++)
			squares[line] += along[line] * along[line];
		axis[i] = 0;
	}
	for (int line = 0; line < lines->count; line++)
	{
		if (squares[line] > 0)
			lines->lengths[line] *= 2 / sqrtf(squares[line]);
	}
	pfree(origin);
	pfree(mixed);
	pfree(along);
	pfree(squares);
}

static void
make_rotations(Lines *lines, bool is_ball, Arena *arena)
{
	int size = Max(1 << TYPEALIGN(2, pg_ceil_log2_32(lines->dimensions)),
				   MIN_ROTATION_SIZE);
	int nsigns = SHARED_ROTATIONS * size + TYPEALIGN(size, lines->count);
	double mean_square = is_ball ? 4.0 / lines->dimensions : 2;
	float length = (float) sqrt(mean_square / pow(size, SHARED_ROTATIONS));

	lines->mixed_size = size;
	for (Size i = 0; i < lengthof(lines->work); i++)
		lines->work[i] = allocate_floats(size, arena);
	lines->signs = allocate_floats(nsigns, arena);
	for (int i = 0; i < nsigns; i++)
		lines->signs[i] = hash_bytes_uint32(i) & 1 ? 1 : -1;
	lines->lengths = allocate_floats(lines->count, arena);
	for (int line = 0; line < lines->count; line++)
		lines->lengths[line] = length;

	if (is_ball && lines->dimensions <= MAX_MEASURED_DIMENSIONS)
		measure_rows(lines, arena);
}

void
lines_init(Lines *lines, const Shape *shape, int count, Arena *arena)
{
	*lines = (Lines){.dimensions = shape->dimensions,
					 .count = TYPEALIGN(BATCH, count),
					 .mixed_size = shape->dimensions,
					 .loops = vector_loops()};
	if (shape->dimensions <= MAX_TABLE_DIMENSIONS)
		make_table(lines, shape->is_ball, arena);
	else
		make_rotations(lines, shape->is_ball, arena);
}

/* The part of projecting the way between two points that all lines share. */
void
lines_mix(const Lines *lines, const double *from, const double *to,
		  double per_scale, float *mixed)
{
	lines->loops->narrow(mixed, from, to, per_scale, lines->dimensions);
	if (lines->table != NULL)
		return;
	memset(mixed + lines->dimensions, 0,
		   (lines->mixed_size - lines->dimensions) * sizeof(float));
	for (int i = 0; i < SHARED_ROTATIONS; i++)
		rotate(lines, mixed, mixed, lines->signs + i * lines->mixed_size);
}

/* Set "along" to 2 x.v for some whole batches of lines, given v mixed. */
void
lines_project(const Lines *lines, const float *mixed, int first, int count,
			  float *along)
{
	int size = lines->mixed_size;

	if (lines->table != NULL)
	{
		memset(along, 0, count * sizeof(float));
		for (int axis = 0; axis < lines->dimensions; axis++)
			lines->loops->add_scaled(along,
									 lines->table + axis * lines->count + first,
									 mixed[axis], count);
		return;
	}

	while (count > 0)
	{
		int row = first % size;
		int rows = Min(count, size - row);

		CHECK_FOR_INTERRUPTS();
		rotate(lines, lines->work[0], mixed,
			   lines->signs + SHARED_ROTATIONS * size + first - row);
		lines->loops->multiply(along, lines->work[0] + row,
							   lines->lengths + first, rows);
		along += rows;
		first += rows;
		count -= rows;
	}
}
