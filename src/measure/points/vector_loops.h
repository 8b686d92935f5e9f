/*
 * vector_loops.h
 *		The inner loops of geometry, for the instructions that the CPU has.
 */
#ifndef VOLDIV_VECTOR_LOOPS_H
#define VOLDIV_VECTOR_LOOPS_H

#include "core/arena.h"

/* Arrays of floats come in whole batches, and are best aligned to this. */
#define BATCH 256
#define VECTOR_ALIGNMENT 64

#if defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 8)
#define UNROLLED _Pragma("GCC unroll 16")
#else
#define UNROLLED
#endif

/* A ball is probed at this many radii, on each half of a line. */
#define RADII 8

/* Gaussians are applied this many at a time. */
#define SQUAD 4

/* Facility location goes through its points in blocks of this many. */
#define BLOCK 64

/* The grids of spread come in families of this many. */
#define SHIFTS 16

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
	double (*dot)(const double *a, const double *b, int count);
	float (*squared_distance_floats)(const float *a, const float *b, int count);
	float (*dot_floats)(const float *a, const float *b, int count);

	/* Stores factor * from, with 0 for -0; returns the sum of its squares. */
	double (*widen)(double *to, const float *from, double factor, int count);

	/* Stores factor * (b - a). */
	void (*narrow)(float *to, const double *a, const double *b, double factor,
				   int count);

	void (*fill)(float *to, float value, int count);
	void (*multiply)(float *to, const float *a, const float *b, int count);
	void (*add_scaled)(float *to, const float *from, float factor, int count);

	/* The transform of "from", which is lost and may be "to"; not scaled. */
	void (*hadamard)(float *to, float *from, float *spare, int count);

	/* Clears the probes that a ball covers; returns whether any are left. */
	bool (*cover_probes)(uint32 *open, const Probes *probes, const float *own,
						 const float *along, float squared_gap, int count);

	/*
	 * Each batch of lines has a batch of margins ahead and one behind.  They
	 * leave out "own", which is the same for every neighbor.
	 */
	void (*lower_margins)(float *margins, const float *const *along,
						  const float *squared_gaps, int count);

	/* The sum of 1 - exp(-margin) over the margins that are positive. */
	double (*sum_uncovered)(const float *margins, const float *own, int count);

	/* Squared, to each point of a block, which is by dimension, then point. */
	void (*block_distances)(float *to, const float *block, const float *point,
							int dimensions);

	/* The weighted sum of how far stretch * distances are below "nearest". */
	double (*block_saving)(const float *nearest, const float *distances,
						   float stretch, const float *weights);

	/* Lowers "nearest" by as much.  Returns the greatest that is left. */
	float (*block_lower)(float *nearest, const float *distances, float stretch);

	/* For each grid, the least split between "lanes" and any of the picks. */
	void (*least_splits)(uint32 *splits, const uint32 *lanes,
						 const uint32 *picks, uint32 npicks, int nfamilies,
						 int naxes);
} VectorLoops;

extern int voldiv_max_vector_bits;

extern const VectorLoops *vector_loops(void);

static inline float *
align_floats(void *room)
{
	return (float *) TYPEALIGN(VECTOR_ALIGNMENT, room);
}

static inline float *
allocate_floats(Size count, Arena *arena)
{
	return align_floats(
		arena_alloc(arena, VECTOR_ALIGNMENT + count * sizeof(float)));
}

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
