/*
 * vector_loops.h
 *		The inner loops of geometry, for the instructions that the CPU has.
 */
#ifndef VOLDIV_VECTOR_LOOPS_H
#define VOLDIV_VECTOR_LOOPS_H

/* Arrays of floats come in whole batches. */
#define BATCH 256

/* A ball is probed at this many radii, on each half of a line. */
#define RADII 8

/* Where the lines of a batch probe a ball of radius 1. */
typedef struct Probes
{
	float radius[RADII][BATCH];
	float depth[RADII][BATCH]; /* 1 - radius^2 */
} Probes;

/* Arrays that are written overlap no others.  See estimate.c for their use. */
typedef struct VectorLoops
{
	double (*squared_distance)(const double *a, const double *b, int count);

	/* Stores factor * from, with 0 for -0; returns the sum of its squares. */
	double (*widen)(double *to, const float *from, double factor, int count);

	/* Stores factor * (b - a). */
	void (*narrow)(float *to, const double *a, const double *b, double factor,
				   int count);

	void (*fill)(float *to, float value, int count);
	void (*subtract)(float *to, const float *a, const float *b, int count);
	void (*multiply)(float *to, const float *a, const float *b, int count);
	void (*add_scaled)(float *to, const float *from, float factor, int count);

	/* One of the log2(count) equal steps of a Hadamard transform. */
	void (*butterflies)(float *to, const float *from, int count);

	/* Clears the probes that a ball covers; returns whether any are left. */
	bool (*cover_probes)(uint32 *open, const Probes *probes, const float *along,
						 float squared_gap, int count);

	/* Lowers the margins on both halves of each line to a Gaussian's. */
	void (*lower_margins)(float *ahead, float *behind, const float *along,
						  float squared_gap, int count);

	/* The sum of 1 - exp(-margin) over the margins that are positive. */
	double (*sum_uncovered)(const float *margins, int count);
} VectorLoops;

extern bool voldiv_enable_simd;

extern const VectorLoops *vector_loops(void);

/* For a few coordinates, where a call would cost more than the loop. */
static inline double
short_squared_distance(const double *a, const double *b, int count)
{
	double sum = 0;

	for (int i = 0; i < count; i++)
		sum += (a[i] - b[i]) * (a[i] - b[i]);
	return sum;
}

#endif
