/*
 * lines.h
 *		The fixed lines through a shape's center along which it is sampled.
 */
#ifndef VOLDIV_LINES_H
#define VOLDIV_LINES_H

#include "core/arena.h"
#include "measure/points/shape.h"
#include "measure/points/vector_loops.h"

/* From here on, estimates aim at an error of 2% instead of 1%. */
#define MANY_DIMENSIONS 200

/*
 * Each line has a vector x.  For a ball it has length 1; for a Gaussian it is
 * a sample of the Gaussian itself.
 */
typedef struct Lines
{
	int dimensions;
	int count;		/* whole batches */
	int mixed_size; /* floats that lines_mix() writes */
	const VectorLoops *loops;

	/* In few dimensions: 2x, one coordinate of all lines after another. */
	float *table;

	/* In more, the vectors are the rows of rotations of the mixed size. */
	float *signs;	/* for the shared rotations, then for each other */
	float *lengths; /* what makes a row 2x */
	float *work[2];
} Lines;

extern int lines_default_count(const Shape *shape);
extern void lines_init(Lines *lines, const Shape *shape, int count,
					   Arena *arena);
extern void lines_mix(const Lines *lines, const double *from, const double *to,
					  double per_scale, float *mixed);
extern void lines_project(const Lines *lines, const float *mixed, int first,
						  int count, float *along);
extern double radical_inverse(uint32 index, uint32 base);

#endif
