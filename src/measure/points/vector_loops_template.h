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
LOOP(dot)(const double *a, const double *b, int count)
{
	double sums[LANES] = {0};
	double rest = 0;

	for (; count >= LANES; count -= LANES, a += LANES, b += LANES)
	{
		UNROLLED
		for (int i = 0; i < LANES; i++)
			sums[i] += a[i] * b[i];
	}
	for (int i = 0; i < count; i++)
		rest += a[i] * b[i];
	return sum_lanes(sums) + rest;
}

static LOOP_TARGET float
LOOP(squared_distance_floats)(const float *a, const float *b, int count)
{
	float sums[LANES] = {0};
	float rest = 0;

	for (; count >= LANES; count -= LANES, a += LANES, b += LANES)
	{
		UNROLLED
		for (int i = 0; i < LANES; i++)
			sums[i] += (a[i] - b[i]) * (a[i] - b[i]);
	}
	for (int i = 0; i < count; i++)
		rest += (a[i] - b[i]) * (a[i] - b[i]);
	return sum_float_lanes(sums) + rest;
}

static LOOP_TARGET float
LOOP(dot_floats)(const float *a, const float *b, int count)
{
	float sums[LANES] = {0};
	float rest = 0;

	for (; count >= LANES; count -= LANES, a += LANES, b += LANES)
	{
		UNROLLED
		for (int i = 0; i < LANES; i++)
			sums[i] += a[i] * b[i];
	}
	for (int i = 0; i < count; i++)
		rest += a[i] * b[i];
	return sum_float_lanes(sums) + rest;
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
	for (; count >= LANES; count -= LANES, to += LANES, a += LANES, b += LANES)
	{
		for (int i = 0; i < LANES; i++)
			to[i] = (float) (factor * (b[i] - a[i]));
	}
	for (int i = 0; i < count; i++)
		to[i] = (float) (factor * (b[i] - a[i]));
}

static LOOP_TARGET void
LOOP(fill)(float *to, float value, int count)
{
	for (; count > 0; count -= BATCH, to += BATCH)
	{
		for (int i = 0; i < BATCH; i++)
			to[i] = value;
	}
}

static LOOP_TARGET void
LOOP(multiply)(float *restrict to, const float *a, const float *b, int count)
{
	for (; count > 0; count -= BATCH, to += BATCH, a += BATCH, b += BATCH)
	{
		for (int i = 0; i < BATCH; i++)
			to[i] = a[i] * b[i];
	}
}

static LOOP_TARGET void
LOOP(add_scaled)(float *restrict to, const float *from, float factor, int count)
{
	for (; count > 0; count -= BATCH, to += BATCH, from += BATCH)
	{
		for (int i = 0; i < BATCH; i++)
			to[i] += factor * from[i];
	}
}

static inline LOOP_TARGET void
LOOP(deal_batch)(float *restrict a, float *restrict b, float *restrict c,
				 float *restrict d, const float *restrict from)
{
	for (Size i = 0; i < BATCH; i++)
		butterfly(from + 4 * i, &a[i], &b[i], &c[i], &d[i]);
}

/* Transform by the two lowest bits of the index, and make them the highest. */
static inline LOOP_TARGET void
LOOP(deal)(float *to, const float *from, Size quarter)
{
	for (Size i = 0; i < quarter; i += BATCH)
		LOOP(deal_batch)
	(to + i, to + quarter + i, to + 2 * quarter + i, to + 3 * quarter + i,
	 from + 4 * i);
}

/* Transform in place, by two bits of the index. */
static inline LOOP_TARGET void
LOOP(mix)(float *restrict a, float *restrict b, float *restrict c,
		  float *restrict d)
{
	for (int i = 0; i < LANES; i++)
	{
		float values[] = {a[i], b[i], c[i], d[i]};

		butterfly(values, &a[i], &b[i], &c[i], &d[i]);
	}
}

static LOOP_TARGET void
LOOP(hadamard)(float *to, float *from, float *spare, int count)
{
	for (int step = LANES; step < count; step *= 4)
	{
		for (float *block = from; block < from + count; block += 4 * step)
		{
			for (float *at = block; at < block + step; at += LANES)
				LOOP(mix)(at, at + step, at + 2 * step, at + 3 * step);
		}
	}
	LOOP(deal)(spare, from, count / 4);
	LOOP(deal)(to, spare, count / 4);
}

static LOOP_TARGET bool
LOOP(cover_probes)(uint32 *restrict open, const Probes *probes,
				   const float *own, const float *along, float squared_gap,
				   int count)
{
	uint32 left = 0;

	for (; count > 0;
		 count -= BATCH, open += BATCH, own += BATCH, along += BATCH)
	{
		for (int i = 0; i < BATCH; i++)
		{
			uint32 missed = 0;

			UNROLLED
			for (int k = 0; k < RADII; k++)
			{
				float toward = probes->radius[k][i] * (along[i] - own[i]);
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
LOOP(lower_margins)(float *restrict margins, const float *const *along,
					const float *squared_gaps, int count)
{
	for (Size first = 0; first < (Size) count;
		 first += BATCH, margins += 2 * BATCH)
	{
		for (Size i = 0; i < BATCH; i++)
		{
			float ahead = margins[i];
			float behind = margins[BATCH + i];

			UNROLLED
			for (int k = 0; k < SQUAD; k++)
			{
				ahead = lesser(ahead, squared_gaps[k] - along[k][first + i]);
				behind = lesser(behind, squared_gaps[k] + along[k][first + i]);
			}
			margins[i] = ahead;
			margins[BATCH + i] = behind;
		}
	}
}

static LOOP_TARGET double
LOOP(sum_uncovered)(const float *margins, const float *own, int count)
{
	int64 total = 0;

	for (; count > 0; count -= BATCH, margins += 2 * BATCH, own += BATCH)
	{
		int32 sum = 0;

		for (int i = 0; i < BATCH; i++)
			sum += uncovered_share(margins[i] + own[i]) +
				   uncovered_share(margins[BATCH + i] - own[i]);
		total += sum;
	}
	return (double) total / SHARE_STEPS;
}

static LOOP_TARGET void
LOOP(block_distances)(float *restrict to, const float *block,
					  const float *point, int dimensions)
{
	float sums[BLOCK / LANES][LANES] = {{0}};

	for (int axis = 0; axis < dimensions; axis++, block += BLOCK)
	{
		UNROLLED
		for (int k = 0; k < BLOCK / LANES; k++)
		{
			UNROLLED
			for (int i = 0; i < LANES; i++)
			{
				float gap = block[k * LANES + i] - point[axis];

				sums[k][i] += gap * gap;
			}
		}
	}
	memcpy(to, sums, sizeof(sums));
}

/* In doubles, so that gains add up to the volume. */
static LOOP_TARGET double
LOOP(block_saving)(const float *nearest, const float *distances, float stretch,
				   const float *weights)
{
	float lowered[BLOCK];
	double savings[BLOCK];
	double sums[LANES];

	/* As one loop, this would keep a branch and not become vector code. */
	for (int i = 0; i < BLOCK; i++)
		lowered[i] = lesser(stretch * distances[i], nearest[i]);
	for (int i = 0; i < BLOCK; i++)
		savings[i] = weights[i] * ((double) nearest[i] - lowered[i]);
	for (int i = 0; i < LANES; i++)
		sums[i] = (savings[i] + savings[LANES + i]) +
				  (savings[2 * LANES + i] + savings[3 * LANES + i]);
	return sum_lanes(sums);
}

static LOOP_TARGET float
LOOP(block_lower)(float *restrict nearest, const float *distances,
				  float stretch)
{
	float worst = 0;

	for (int i = 0; i < BLOCK; i++)
		nearest[i] = lesser(stretch * distances[i], nearest[i]);
	for (int i = 0; i < BLOCK; i++)
		worst = Max(worst, nearest[i]);
	return worst;
}

static pg_attribute_always_inline LOOP_TARGET void
LOOP(family_splits)(uint32 *restrict splits, const uint32 *restrict lanes,
					const uint32 *restrict picks, Size stride, uint32 npicks,
					Size naxes)
{
	for (int i = 0; i < SHIFTS; i++)
		splits[i] = PG_UINT32_MAX;
	for (; npicks > 0; npicks--, picks += stride)
	{
		uint32 split[SHIFTS];

		for (int i = 0; i < SHIFTS; i++)
			split[i] = lanes[i] ^ picks[i];
		for (Size at = SHIFTS; at < SHIFTS * naxes; at += SHIFTS)
		{
			for (int i = 0; i < SHIFTS; i++)
				split[i] |= lanes[at + i] ^ picks[at + i];
		}
		for (int i = 0; i < SHIFTS; i++)
			splits[i] = Min(splits[i], split[i]);
	}
}

/* With a constant number of axes, the loop stays in registers. */
static LOOP_TARGET void
LOOP(least_splits)(uint32 *splits, const uint32 *lanes, const uint32 *picks,
				   uint32 npicks, int nfamilies, int naxes)
{
	Size width = (Size) SHIFTS * naxes;
	Size stride = width * nfamilies;

	for (; nfamilies > 0;
		 nfamilies--, splits += SHIFTS, lanes += width, picks += width)
	{
		if (naxes == 1)
			LOOP(family_splits)(splits, lanes, picks, stride, npicks, 1);
		else if (naxes == 2)
			LOOP(family_splits)(splits, lanes, picks, stride, npicks, 2);
		else
			LOOP(family_splits)(splits, lanes, picks, stride, npicks, naxes);
	}
}

static const VectorLoops LOOP(loops) = {
	.squared_distance = LOOP(squared_distance),
	.dot = LOOP(dot),
	.squared_distance_floats = LOOP(squared_distance_floats),
	.dot_floats = LOOP(dot_floats),
	.widen = LOOP(widen),
	.narrow = LOOP(narrow),
	.fill = LOOP(fill),
	.multiply = LOOP(multiply),
	.add_scaled = LOOP(add_scaled),
	.hadamard = LOOP(hadamard),
	.cover_probes = LOOP(cover_probes),
	.lower_margins = LOOP(lower_margins),
	.sum_uncovered = LOOP(sum_uncovered),
	.block_distances = LOOP(block_distances),
	.block_saving = LOOP(block_saving),
	.block_lower = LOOP(block_lower),
	.least_splits = LOOP(least_splits),
};

#undef LOOP
#undef LOOP_TARGET
