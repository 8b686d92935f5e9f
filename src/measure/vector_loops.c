/*
 * vector_loops.c
 *		The inner loops of geometry, for the instructions that the CPU has.
 */
#include "postgres.h"

#include <math.h>

#include "measure/vector_loops.h"

#define LANES 16
#define UNROLLED _Pragma("GCC unroll 16")

/* Shares are added as integers; a batch of them fits an int32. */
#define SHARE_STEPS (1 << 22)

bool voldiv_enable_simd = true;

/* Tells the compiler that a loop leaves no remainder. */
static inline Size
whole_batches(int count)
{
	Assert(count % BATCH == 0);
	return (Size) count / BATCH * BATCH;
}

static inline double
sum_lanes(const double *sums)
{
	double total = 0;

	UNROLLED
	for (int i = 0; i < LANES / 4; i++)
		total += (sums[i] + sums[i + 4]) + (sums[i + 8] + sums[i + 12]);
	return total;
}

/*
 * 1 - exp(-margin) within 1e-4, or 0 for a negative margin.  Each operation
 * is monotone even after rounding, so a lower margin never has a larger share.
 */
static inline float
uncovered_share(float margin)
{
	float x = (margin + fabsf(margin)) / 8;
	float power = 1 + x * (1 + x * (1 / 2.0F + x * (1 / 6.0F + x / 21)));

	power *= power;
	return 1 - 1 / (power * power);
}

#define LOOP(name) portable_##name
#define LOOP_TARGET
#include "measure/vector_loops_template.h"

#if defined(__x86_64__) && defined(__GNUC__)
#define HAVE_AVX2_LOOPS
#define LOOP(name) avx2_##name
#define LOOP_TARGET __attribute__((target("avx2")))
#include "measure/vector_loops_template.h"
#endif

const VectorLoops *
vector_loops(void)
{
#ifdef HAVE_AVX2_LOOPS
	if (voldiv_enable_simd && __builtin_cpu_supports("avx2"))
		return &avx2_loops;
#endif
	return &portable_loops;
}
