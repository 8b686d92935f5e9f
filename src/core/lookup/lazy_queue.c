/*
 * lazy_queue.c
 *		Finds the item of greatest value, where values only ever fall.
 *
 * A value that was true once is an upper bound ever after.  The queue keeps
 * these stale values in item order under a tree of maxima, and searches the
 * tree by branch and bound: the most promising branch first, and a branch
 * only if it could beat the best true value seen.  A tie goes to the lowest
 * item.
 *
 * With stale values 8 8 8 7 7 and true values 7 6 7 7 7, a search appraises
 * the first three items and returns item 0.  Once that is gone, the next one
 * appraises item 2 alone: the 7s after it could only tie, and would lose.
 *
 * Unlike in a heap, a million items that fall together are appraised in memory
 * order and none moves; unlike in a bucket queue, values need not be integers.
 * A search can also be confined to a range of items, so one queue serves all
 * the join keys of a relation.
 */
#include "postgres.h"

#include <float.h>

#include "miscadmin.h"

#include "core/lookup/lazy_queue.h"

#define FANOUT_BITS 4
#define FANOUT (1 << FANOUT_BITS)

/*
 * After this many appraisals a search has a good value to prune with, and it
 * is cache misses that matter: the other branches are taken in memory order.
 */
#define APPRAISALS_BEFORE_SWEEP 1024

/* A block of this level is swept in one go: FANOUT^2 leaves of FANOUT items. */
#define SWEEP_LEVEL 2

typedef struct Search
{
	LazyQueue *queue;
	Appraiser appraise;
	void *arg;
	uint64 first; /* the range searched, inclusive */
	uint64 last;
	uint32 best_item;
	double best;
	double above_best; /* the next double up */
	uint32 nappraisals;
} Search;

/* Levels are padded with GONE to whole blocks. */
static Size
blocks_in(Size entries)
{
	return Max((entries + FANOUT - 1) / FANOUT, 1);
}

/* All items start out GONE. */
void
lazy_queue_init(LazyQueue *queue, uint32 count, Arena *arena)
{
	Size entries = count;

	queue->count = count;
	queue->nlevels = 0;
	do
	{
		Size padded = blocks_in(entries) * FANOUT;
		double *level = arena_array(arena, double, padded);

		for (Size i = 0; i < padded; i++)
			level[i] = GONE;
		queue->levels[queue->nlevels++] = level;
		entries = blocks_in(entries);
	} while (entries > 1);
}

static inline double
block_max(const double *block)
{
	double a = GONE;
	double b = GONE;

	for (int i = 0; i < FANOUT; i += 2)
	{
		a = Max(a, block[i]);
		b = Max(b, block[i + 1]);
	}
	return Max(a, b);
}

void
lazy_queue_rebuild(LazyQueue *queue)
{
	Size entries = queue->count;

	for (int level = 1; level < queue->nlevels; level++)
	{
		entries = blocks_in(entries);
		for (Size i = 0; i < entries; i++)
			queue->levels[level][i] =
				block_max(queue->levels[level - 1] + i * FANOUT);
	}
}

/* Give an item a new bound, higher or lower. */
void
lazy_queue_set(LazyQueue *queue, uint32 item, double bound)
{
	queue->levels[0][item] = bound;
	for (int level = 1; level < queue->nlevels; level++)
	{
		item /= FANOUT;
		queue->levels[level][item] = Max(queue->levels[level][item], bound);
	}
}

/* What this item, or any later one, would need to become the best. */
static inline double
needed_by(const Search *search, uint64 item)
{
	return item < search->best_item ? search->best : search->above_best;
}

static inline void
consider(Search *search, double *bounds, uint64 item)
{
	double needed = needed_by(search, item);
	double value;

	if (bounds[item] < needed)
		return;
	value = search->appraise(search->arg, (uint32) item, needed);
	bounds[item] = value;
	search->nappraisals++;
	if (value >= needed)
	{
		search->best_item = (uint32) item;
		search->best = value;
		search->above_best = nextafter(value, INFINITY);
	}
}

/* The first of the highest entries, ignoring those whose bit is in "skip". */
static inline uint64
highest(const double *entries, uint64 first, uint64 last, uint32 skip)
{
	uint64 top = NO_ID;
	double top_bound = GONE;

	for (uint64 i = first; i <= last; i++)
	{
		if (entries[i] > top_bound && !(skip >> (i % FANOUT) & 1))
		{
			top = i;
			top_bound = entries[i];
		}
	}
	return top;
}

static void
search_items(Search *search, uint64 first, uint64 last)
{
	double *bounds = search->queue->levels[0];
	uint64 opener = NO_ID;

	CHECK_FOR_INTERRUPTS();

	/* A good first value spares the appraisal of poor ones. */
	if (search->best_item == NO_ID)
	{
		opener = highest(bounds, first, last, 0);
		if (opener == NO_ID)
			return;
		consider(search, bounds, opener);
	}
	for (uint64 item = first; item <= last; item++)
	{
		if (item != opener)
			consider(search, bounds, item);
	}
}

/*
 * Search below entries "first" to "last" of SWEEP_LEVEL.  The items are listed
 * first and appraised afterwards, with no branch that is hard to predict, so
 * that the processor can wait for several of them at once.
 */
static pg_noinline void
sweep(Search *search, uint64 first, uint64 last)
{
	double **levels = search->queue->levels;
	uint64 first_leaf = Max(first * FANOUT, search->first / FANOUT);
	uint64 last_leaf = Min(last * FANOUT + FANOUT - 1, search->last / FANOUT);
	double needed = needed_by(search, first_leaf * FANOUT);
	uint32 leaves[FANOUT * FANOUT];
	uint32 items[FANOUT * FANOUT * FANOUT];
	int nleaves = 0;
	int nitems = 0;

	for (uint64 leaf = first_leaf; leaf <= last_leaf; leaf++)
	{
		leaves[nleaves] = (uint32) leaf;
		nleaves += levels[1][leaf] >= needed ? 1 : 0;
	}
	for (int i = 0; i < nleaves; i++)
	{
		uint64 start = (uint64) leaves[i] * FANOUT;
		uint64 end = Min(start + FANOUT - 1, search->last);

		for (uint64 item = Max(start, search->first); item <= end; item++)
		{
			items[nitems] = (uint32) item;
			nitems += levels[0][item] >= needed ? 1 : 0;
		}
	}

	for (int i = 0; i < nitems; i++)
	{
		CHECK_FOR_INTERRUPTS();
		consider(search, levels[0], items[i]);
	}
	for (int i = 0; i < nleaves; i++)
		levels[1][leaves[i]] = block_max(levels[0] + (Size) leaves[i] * FANOUT);
	for (uint64 i = first; i <= last; i++)
		levels[SWEEP_LEVEL][i] = block_max(levels[1] + i * FANOUT);
}

/* Recursion is no deeper than LAZY_QUEUE_MAX_LEVELS. */
static void
search_block(Search *search, int level, uint64 block)
{
	LazyQueue *queue = search->queue;
	double *entries = queue->levels[level];
	int shift = level * FANOUT_BITS;
	uint64 first = Max(block * FANOUT, search->first >> shift);
	uint64 last = Min(block * FANOUT + FANOUT - 1, search->last >> shift);
	uint32 searched = 0;

	if (level == 0)
	{
		search_items(search, first, last);
		return;
	}

	while (search->nappraisals < APPRAISALS_BEFORE_SWEEP || level < SWEEP_LEVEL)
	{
		uint64 top = highest(entries, first, last, searched);

		if (top == NO_ID || entries[top] < needed_by(search, top << shift))
			return;
		search_block(search, level - 1, top);
		entries[top] = block_max(queue->levels[level - 1] + top * FANOUT);
		searched |= 1U << (top % FANOUT);
	}

	if (level == SWEEP_LEVEL)
	{
		sweep(search, first, last);
		return;
	}
	for (uint64 i = first; i <= last; i++)
	{
		if (searched >> (i % FANOUT) & 1 ||
			entries[i] < needed_by(search, i << shift))
			continue;
		search_block(search, level - 1, i);
		entries[i] = block_max(queue->levels[level - 1] + i * FANOUT);
	}
}

/*
 * The first item of greatest value in [begin, end), or NO_ID if all are GONE.
 * Its bound is then its true value.
 */
uint32
lazy_queue_best(LazyQueue *queue, uint32 begin, uint32 end, Appraiser appraise,
				void *arg)
{
	Search search = {queue, appraise, arg,		begin, (uint64) end - 1,
					 NO_ID, -DBL_MAX, -DBL_MAX, 0};
	int shift = FANOUT_BITS;

	if (begin == end)
		return NO_ID;
	while (search.first >> shift != search.last >> shift)
		shift += FANOUT_BITS;
	search_block(&search, shift / FANOUT_BITS - 1, search.first >> shift);
	return search.best_item;
}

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
