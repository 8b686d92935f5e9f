/*
 * weitzman.c
 *		Weitzman's diversity of a few items, from their distances.
 *
 * W of one item is 0, and W(S) is the greatest W(S - a) + d(a, S - a), where
 * the distance to a set is that to its nearest member.  For items at 0, 1 and 5
 * on a line, W{0,5} = 5 and W{0,1,5} = 5 + 1.  The problem is NP-hard, so the
 * definition is followed to the letter, with one table entry for each subset.
 *
 * A table of d(a, S) would be n times as large again.  There is one for the
 * subsets of each half of the items instead, and d(a, S) is the lesser of two
 * entries.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "measure/distance/weitzman.h"

void
weitzman_check_count(uint32 count)
{
	if (count > WEITZMAN_MAX_ITEMS)
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg(
				"Weitzman's diversity can be computed for at most %d items, not %u",
				WEITZMAN_MAX_ITEMS, count),
			errdetail("The time that it takes doubles with each one."),
			errhint(
				"diversity_weitzman() has no limit under the metric prefix, nor has volume()."));
}

/* Entry [S * count + a] is d(a, S), for S among "size" items from "first". */
static double *
tabulate_nearest(const double *distances, int count, int first, int size,
				 Arena *arena)
{
	double *nearest = arena_array(arena, double, (Size) count << size);

	for (int a = 0; a < count; a++)
		nearest[a] = INFINITY;
	for (uint32 set = 1; set < 1U << size; set++)
	{
		const double *rest = nearest + (set & (set - 1)) * count;
		const double *member =
			distances + (first + pg_rightmost_one_pos32(set)) * count;

		for (int a = 0; a < count; a++)
			nearest[set * count + a] = Min(rest[a], member[a]);
	}
	return nearest;
}

/* "distances" is a symmetric matrix.  The tables stay in the arena. */
double
weitzman_of_matrix(const double *distances, int count, Arena *arena)
{
	int nlow = count / 2;
	const double *low;
	const double *high;
	double *diversity;

	weitzman_check_count(count);
	low = tabulate_nearest(distances, count, 0, nlow, arena);
	high = tabulate_nearest(distances, count, nlow, count - nlow, arena);
	diversity = arena_array0(arena, double, (Size) 1 << count);

	for (uint32 set = 1; set < 1U << count; set++)
	{
		double best = 0;

		CHECK_FOR_INTERRUPTS();
		if ((set & (set - 1)) == 0)
			continue;
		for (uint32 left = set; left != 0; left &= left - 1)
		{
			int a = pg_rightmost_one_pos32(left);
			uint32 rest = set ^ 1U << a;
			double to_low = low[(rest & ((1U << nlow) - 1)) * count + a];
			double to_high = high[(rest >> nlow) * count + a];
			double total = diversity[rest] + Min(to_low, to_high);

			best = Max(best, total);
		}
		diversity[set] = best;
	}
	return diversity[((Size) 1 << count) - 1];
}
