/*
 * vector_loops_template.h
 *		One set of VectorLoops, named by LOOP() and compiled as LOOP_TARGET.
 *
 * The inner loops have fixed lengths and independent lanes, so a compiler
 * turns them into vector code of any width without reordering a sum.  Every
 * set therefore returns the same bits.
 */

static LOOP_TARGET double
LOOP(squared_distance)(const double *a, const double *b, int count)
{
	double sums[LANES] = {0};

	for (; count >= LANES; count -= LANES, a += LANES, b += LANES)
	{
		UNROLLED
		for (int i = 0; i < LANES; i++)
			sums[i] += (a[i] - b[i]) * (a[i] - b[i]);
	}
	return sum_lanes(sums) + short_squared_distance(a, b, count);
}

static LOOP_TARGET double
LOOP(widen)(double *restrict to, const float *restrict from, double factor,
			int count)
{
	double sums[LANES] = {0};
	double rest = 0;

	for (; count >= LANES; count -= LANES, to += LANES, from += LANES)
	{
		for (int i = 0; i < LANES; i++)
		{
			to[i] = factor * from[i] + 0.0;
			sums[i] += to[i] * to[i];
		}
	}
	for (int i = 0; i < count; i++)
	{
		to[i] = factor * from[i] + 0.0;
		rest += to[i] * to[i];
	}
	return sum_lanes(sums) + rest;
}

static LOOP_TARGET void
LOOP(narrow)(float *restrict to, const double *a, const double *b,
			 double factor, int count)
{
	Size whole = (Size) count / LANES * LANES;

	for (Size i = 0; i < whole; i++)
		to[i] = (float) (factor * (b[i] - a[i]));
	for (Size i = whole; i < (Size) count; i++)
		to[i] = (float) (factor * (b[i] - a[i]));
}

static LOOP_TARGET void
LOOP(fill)(float *to, float value, int count)
{
	for (Size i = 0; i < whole_batches(count); i++)
		to[i] = value;
}

static LOOP_TARGET void
LOOP(subtract)(float *restrict to, const float *a, const float *b, int count)
{
	for (Size i = 0; i < whole_batches(count); i++)
		to[i] = a[i] - b[i];
}

static LOOP_TARGET void
LOOP(multiply)(float *restrict to, const float *a, const float *b, int count)
{
	for (Size i = 0; i < whole_batches(count); i++)
		to[i] = a[i] * b[i];
}

static LOOP_TARGET void
LOOP(add_scaled)(float *restrict to, const float *from, float factor, int count)
{
	for (Size i = 0; i < whole_batches(count); i++)
		to[i] += factor * from[i];
}

static inline LOOP_TARGET void
LOOP(pair_up)(float *restrict sums, float *restrict differences,
			  const float *restrict from, int count)
{
	for (Size i = 0; i < whole_batches(count); i++)
	{
		sums[i] = from[2 * i] + from[2 * i + 1];
		differences[i] = from[2 * i] - from[2 * i + 1];
	}
}

static LOOP_TARGET void
LOOP(butterflies)(float *to, const float *from, int count)
{
	LOOP(pair_up)(to, to + count / 2, from, count / 2);
}

static LOOP_TARGET bool
LOOP(cover_probes)(uint32 *restrict open, const Probes *probes,
				   const float *along, float squared_gap, int count)
{
	uint32 left = 0;

	for (; count > 0; count -= BATCH, open += BATCH, along += BATCH)
	{
		for (int i = 0; i < BATCH; i++)
		{
			uint32 missed = 0;

			UNROLLED
			for (int k = 0; k < RADII; k++)
			{
				float toward = probes->radius[k][i] * along[i];
				float excess = squared_gap - probes->depth[k][i];

				missed =
					4 * missed + 2 * (excess > toward) + (excess > -toward);
			}
			open[i] &= missed;
			left |= open[i];
		}
	}
	return left != 0;
}

static LOOP_TARGET void
LOOP(lower_margins)(float *restrict ahead, float *restrict behind,
					const float *along, float squared_gap, int count)
{
	for (Size i = 0; i < whole_batches(count); i++)
	{
		float front = squared_gap - along[i];
		float back = squared_gap + along[i];

		ahead[i] = Min(ahead[i], front);
		behind[i] = Min(behind[i], back);
	}
}

static LOOP_TARGET double
LOOP(sum_uncovered)(const float *margins, int count)
{
	int64 total = 0;

	for (; count > 0; count -= BATCH, margins += BATCH)
	{
		int32 sum = 0;

		for (int i = 0; i < BATCH; i++)
			sum += (int32) (uncovered_share(margins[i]) * SHARE_STEPS + 0.5F);
		total += sum;
	}
	return (double) total / SHARE_STEPS;
}

static const VectorLoops LOOP(loops) = {
	.squared_distance = LOOP(squared_distance),
	.widen = LOOP(widen),
	.narrow = LOOP(narrow),
	.fill = LOOP(fill),
	.subtract = LOOP(subtract),
	.multiply = LOOP(multiply),
	.add_scaled = LOOP(add_scaled),
	.butterflies = LOOP(butterflies),
	.cover_probes = LOOP(cover_probes),
	.lower_margins = LOOP(lower_margins),
	.sum_uncovered = LOOP(sum_uncovered),
};

#undef LOOP
#undef LOOP_TARGET
