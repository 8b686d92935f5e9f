/*
 * vector_loops.c
 *		The inner loops of geometry, for the instructions that the CPU has.
 */
#include "postgres.h"

#include <math.h>

#include "measure/points/vector_loops.h"

#define LANES 16

/* Shares are added as integers; a batch of them fits an int32. */
#define SHARE_STEPS (1 << 21)

int voldiv_max_vector_bits = 512;

static inline double
sum_lanes(const double *sums)
{
	double total = 0;

	UNROLLED
	for (int i = 0; i < LANES / 4; i++)
		total += (sums[i] + sums[i + 4]) + (sums[i + 8] + sums[i + 12]);
	return total;
}

static inline float
sum_float_lanes(const float *sums)
{
	float total = 0;

	UNROLLED
	for (int i = 0; i < LANES / 4; i++)
		total += (sums[i] + sums[i + 4]) + (sums[i + 8] + sums[i + 12]);
	return total;
}

static inline float
lesser(float a, float b)
{
	return a < b ? a : b;
}

/* The Hadamard transform of four values. */
static inline void
butterfly(const float *values, float *a, float *b, float *c, float *d)
{
	float sums[] = {values[0] + values[1], values[2] + values[3]};
	float differences[] = {values[0] - values[1], values[2] - values[3]};

	*a = sums[0] + sums[1];
	*b = differences[0] + differences[1];
	*c = sums[0] - sums[1];
	*d = differences[0] - differences[1];
}

/*
 * 1 - exp(-margin) within 1e-4, or 0 for a negative margin.  Each operation
 * is monotone even after rounding, so a lower margin never has a larger share.
 */
static inline int32
uncovered_share(float margin)
{
	float x = (margin + fabsf(margin)) / 8;
	float power = 1 + x * (1 + x * (1 / 2.0F + x * (1 / 6.0F + x / 21)));

	power *= power;
	return SHARE_STEPS - (int32) (SHARE_STEPS / (power * power) + 0.5F);
}

#define LOOP(name) portable_##name
#define LOOP_TARGET
#include "measure/points/vector_loops_template.h"

/* Elsewhere, as on arm64, the portable loops use the baseline's vectors. */
#if defined(__x86_64__) && defined(__GNUC__) && defined(__ELF__)
#define HAVE_X86_LOOPS
#define LOOP(name) avx2_##name
#define LOOP_TARGET __attribute__((target("avx2")))
#include "measure/points/vector_loops_template.h"

#define LOOP(name) avx512_##name
#define LOOP_TARGET __attribute__((target("avx512f")))
#include "measure/points/vector_loops_template.h"
#endif

const VectorLoops *
vector_loops(void)
{
#ifdef HAVE_X86_LOOPS
	if (voldiv_max_vector_bits >= 512 && __builtin_cpu_supports("avx512f"))
		return &avx512_loops;
	if (voldiv_max_vector_bits >= 256 && __builtin_cpu_supports("avx2"))
		return &avx2_loops;
#endif
	return &portable_loops;
}
