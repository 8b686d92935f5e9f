/*
 * exact_sum.c
 *		Sums of doubles without rounding, from which terms can be taken back.
 *
 * This is Shewchuk's expansion: what rounding drops from an addition is itself
 * a double, and is kept as a smaller part.  1e300 + 1 is held as the parts 1
 * and 1e300, so adding -1e300 leaves 1.  Sums of terms of like size have one
 * or two parts.  The value is rounded once, so it does not depend on the order
 * of the terms.
 */
#include "postgres.h"

#include <math.h>

#include "core/exact_sum.h"
#include "core/sum.h"

void
exact_sum_add(ExactSum *sum, double term, Arena *arena)
{
	uint32 kept = 0;

	for (uint32 i = 0; i < sum->count; i++)
	{
		Sum pair = {term, 0};

		sum_add(&pair, sum->parts[i]);
		if (pair.error != 0)
			sum->parts[kept++] = pair.error;
		term = pair.rounded;
	}
	if (!isfinite(term))
		kept = 0;
	arena_reserve(arena, sum->parts, sum->capacity, kept + 1);
	sum->parts[kept] = term;
	sum->count = kept + 1;
}

/* The nearest double.  It is not finite once the sum has overflowed. */
double
exact_sum_value(const ExactSum *sum)
{
	uint32 left = sum->count;
	Sum top = {0};

	while (left > 0 && top.error == 0)
		sum_add(&top, sum->parts[--left]);

	/* What looked like a tie is none if the smaller parts lean the same way. */
	if (left > 0 && (top.error < 0) == (sum->parts[left - 1] < 0))
	{
		double away = top.rounded + 2 * top.error;

		if (away - top.rounded == 2 * top.error)
			return away;
	}
	return top.rounded;
}
