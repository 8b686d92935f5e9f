/*
 * pool.h
 *		The scanned answers that a search can choose from, and its subset.
 *
 * Candidates are numbered from 0, in the query's order.  The searches work on
 * those numbers alone, and never fetch a row.
 */
#ifndef VOLDIV_POOL_H
#define VOLDIV_POOL_H

#include "common/pg_prng.h"

#include "core/lookup/lazy_queue.h"
#include "select/bound/bound.h"
#include "select/search/candidates.h"

typedef enum FillOrder
{
	FILL_BY_GAIN,
	FILL_BY_GAIN_PER_COST
} FillOrder;

typedef struct Subset
{
	uint32 *members;
	uint32 size;
} Subset;

typedef struct Pool
{
	Candidates candidates;
	Measure *measure;
	const Selection *greedy; /* for its given answers */
	Arena *arena;
	MemoryContext scratch;
	Progress *progress; /* or NULL */

	/* The set being worked on, which is always within the limits. */
	Subset current;
	uint32 *places; /* by candidate: where in "current", or NO_ID */
	uint32 k;
	int64 budget_left;

	/*
	 * The best set so far.  While it has more than k members, the search is for
	 * the same volume from fewer.
	 */
	Subset best;
	double best_volume;
	bool prefers_fewer;
	Precision precision;
	double ceiling; /* a volume that no set exceeds */

	/* Work is counted, not timed, so that a search always ends the same way. */
	int64 work_left;
	pg_prng_state random;

	LazyQueue queue; /* for pool_fill() */
	FillOrder order;
} Pool;

extern Pool *pool_create(ScanSource *scan, const Request *request,
						 const Selection *greedy, const Precision *precision,
						 Arena *arena);

/* These leave the measure alone. */
extern bool pool_admits(const Pool *pool, uint32 candidate);
extern bool pool_blocks(const Pool *pool, uint32 member, uint32 candidate);
extern void pool_enter(Pool *pool, uint32 candidate);
extern void pool_leave(Pool *pool, uint32 member);
extern void pool_load(Pool *pool, const Subset *subset);
extern void pool_save(const Pool *pool, Subset *subset);

/* This makes the measure cover the current set, and the others rely on that. */
extern double pool_submit(Pool *pool);
extern double pool_gain(Pool *pool, uint32 candidate);
extern void pool_add(Pool *pool, uint32 candidate);
extern void pool_remove(Pool *pool, uint32 member);
extern void pool_fill(Pool *pool, FillOrder order);
extern void pool_polish_best(Pool *pool);

extern bool pool_could_win(const Pool *pool, double bound);
extern bool pool_shrink(Pool *pool);

static inline bool
pool_is_done(const Pool *pool)
{
	return !pool_could_win(pool, pool->ceiling);
}

static inline bool
pool_holds(const Pool *pool, uint32 candidate)
{
	return pool->places[candidate] != NO_ID;
}

/* From 0 to count - 1. */
static inline uint32
pool_random(Pool *pool, uint32 count)
{
	return (uint64) pg_prng_uint32(&pool->random) * count >> 32;
}

#endif
