#include "postgres.h"

#include "core/lazy_queue_next.h"

#define FANOUT_BITS 4
#define FANOUT (1 << FANOUT_BITS)

/*
 * The first item in [begin, end) whose bound is at least "needed", or "end".
 * Raises "*passed" to a bound on the items before it.
 */
uint32
lazy_queue_next(const LazyQueue *queue, uint32 begin, uint32 end, double needed,
				double *passed)
{
	uint64 item = begin;

	while (item < end)
	{
		int level = 0;
		double bound = queue->levels[0][item];

		if (bound >= needed && bound != GONE)
			return (uint32) item;

		/* Pass the largest block that starts here and has nothing to offer. */
		while (level + 1 < queue->nlevels)
		{
			int shift = (level + 1) * FANOUT_BITS;
			uint64 size = UINT64CONST(1) << shift;

			if (item % size != 0 || item + size > end ||
				queue->levels[level + 1][item >> shift] >= needed)
				break;
			bound = queue->levels[++level][item >> shift];
		}
		*passed = Max(*passed, bound);
		item += UINT64CONST(1) << (level * FANOUT_BITS);
	}
	return end;
}
