/*
 * lines.h
 *		The fixed lines through a shape's center along which it is sampled.
 */
#ifndef VOLDIV_LINES_H
#define VOLDIV_LINES_H

#include "core/arena.h"
#include "measure/shape.h"
#include "measure/vector_loops.h"

/*
 * Each line has a vector x.  For a ball it has length 1; for a Gaussian it is
 * a sample of the Gaussian itself.
 */
typedef struct Lines
{
	int dimensions;
	int count; /* whole batches */
	const VectorLoops *loops;

	/* In few dimensions: 2x, one coordinate of all lines after another. */
	float *table;

	/* In more, the vectors are the rows of rotations. */
	int rotation_size; /* a power of two */
	float *signs;	   /* for the shared rotations, then for each other */
	float *lengths;	   /* what makes a row 2x */
	float *work[3];
} Lines;

extern int lines_default_count(const Shape *shape);
extern void lines_init(Lines *lines, const Shape *shape, int count,
					   Arena *arena);
extern void lines_project(const Lines *lines, const float *vector,
						  float *along);
extern double radical_inverse(uint32 index, uint32 base);

#endif
