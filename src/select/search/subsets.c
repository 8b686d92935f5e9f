/*
 * subsets.c
 *		Exact search for coverage among a few dozen candidates.
 *
 * Where most sets are about equally good, bounds rule out little, and branch
 * and bound walks over every item again for each of millions of sets.  This
 * sweep spends a few additions on each subset instead, however many items there
 * are.
 *
 * Call the holders of an item its mask, and let table[m] be the weight of the
 * uncovered items whose mask is m.  Now decide on the candidate of the top bit.
 * If it is taken, the items in the upper half of the table are covered, and the
 * lower half is the table for the other candidates.  If not, those items have
 * one holder less, and their table is the sum of the two halves.  With masks
 * 00 01 10 11 weighing 0 2 3 4, taking the top one leaves 0 2, and passing it
 * over leaves 3 6.  Entry 0 is the weight that is lost for good.
 *
 * A table for all n candidates would not fit, so the first ones are decided on
 * a plain list of the items, until the table is about as small as that list.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "select/search/subsets.h"

/* A table has from 2^8 to 2^20 entries, unless there are too few candidates. */
#define MIN_TABLE_BITS 8
#define MAX_TABLE_BITS 20

/* The compiler turns loops of this fixed length into vector instructions. */
#define RUN 8

typedef struct Entry
{
	uint64 mask;
	int64 weight;
} Entry;

typedef struct Sweep
{
	Pool *pool;
	int64 loss_to_beat;
	bool fills_up; /* is only k a limit, so that a set should use all places? */
	int table_bits;
	int64 *table;
} Sweep;

static inline void
add_run(int64 *pg_restrict to, const int64 *pg_restrict from)
{
	for (int i = 0; i < RUN; i++)
		to[i] += from[i];
}

static inline void
add_to_upper_half(int64 *table, Size half)
{
	if (half < RUN)
	{
		for (Size i = 0; i < half; i++)
			table[half + i] += table[i];
		return;
	}
	for (Size i = 0; i < half; i += RUN)
		add_run(table + half + i, table + i);
}

/* Can the next candidate be passed over, with this many to come after it? */
static inline bool
may_pass(const Sweep *sweep, int later)
{
	const Pool *pool = sweep->pool;

	return !sweep->fills_up || pool->k - pool->current.size <= (uint32) later;
}

/*
 * The least that is lost if only "places" of the undecided candidates are
 * taken: each of the others loses at least what it alone holds.
 */
static inline int64
least_loss(const int64 *table, int undecided, uint32 places)
{
	int64 least = PG_INT64_MAX;

	if (places >= (uint32) undecided)
		return table[0];
	for (int bit = 0; bit < undecided; bit++)
		least = Min(least, table[(Size) 1 << bit]);
	return table[0] + least * (undecided - places);
}

/* Decide on candidates 0 to undecided - 1.  The table is used up. */
static void
sweep_table(Sweep *sweep, int64 *table, int undecided)
{
	Pool *pool = sweep->pool;
	int next = undecided - 1;
	Size half;
	bool passes;

	if (least_loss(table, undecided, pool->k - pool->current.size) >=
		sweep->loss_to_beat)
		return;
	if (undecided == 0)
	{
		sweep->loss_to_beat = table[0];
		pool_submit(pool);
		return;
	}

	CHECK_FOR_INTERRUPTS();
	if (undecided == MIN_TABLE_BITS)
		progress_tick(pool->progress);
	half = (Size) 1 << next;
	passes =
		may_pass(sweep, next) && table[0] + table[half] < sweep->loss_to_beat;
	if (passes)
		add_to_upper_half(table, half);
	if (pool_admits(pool, next))
	{
		pool_enter(pool, next);
		sweep_table(sweep, table, next);
		pool_leave(pool, next);
	}
	if (passes)
		sweep_table(sweep, table + half, next);
}

/* Move the entries that lack this bit to the front, and count them. */
static uint32
keep_uncovered(Entry *entries, uint32 count, int bit)
{
	uint32 kept = 0;

	for (uint32 i = 0; i < count; i++)
	{
		Entry entry = entries[i];

		entries[i] = entries[kept];
		entries[kept] = entry;
		kept += !(entry.mask >> bit & 1);
	}
	return kept;
}

/* The same, for a list of the uncovered items.  It is reordered. */
static void
sweep_list(Sweep *sweep, Entry *entries, uint32 count, int undecided)
{
	Pool *pool = sweep->pool;
	int next = undecided - 1;

	CHECK_FOR_INTERRUPTS();
	progress_tick(pool->progress);
	if (pool_is_done(pool))
		return;
	if (undecided == sweep->table_bits)
	{
		Size size = (Size) 1 << undecided;

		memset(sweep->table, 0, size * sizeof(int64));
		for (uint32 i = 0; i < count; i++)
			sweep->table[entries[i].mask & (size - 1)] += entries[i].weight;
		sweep_table(sweep, sweep->table, undecided);
		return;
	}

	if (pool_admits(pool, next))
	{
		pool_enter(pool, next);
		sweep_list(sweep, entries, keep_uncovered(entries, count, next), next);
		pool_leave(pool, next);
	}
	if (may_pass(sweep, next))
		sweep_list(sweep, entries, count, next);
}

/* Make the pool's best set optimal. */
void
subsets_search(Pool *pool, const Incidence *incidence)
{
	const Candidates *candidates = &pool->candidates;
	Arena *arena = arena_create_child(pool->arena);
	Entry *entries = arena_array0(arena, Entry, incidence->nitems);
	int bits = (int) pg_ceil_log2_32(incidence->nitems) + 1;
	Sweep sweep = {.pool = pool,
				   .loss_to_beat = incidence_loss_to_beat(incidence, pool),
				   .fills_up =
					   candidates->ncaps == 0 && !candidates->have_costs};

	Assert(candidates->count <= SUBSETS_MAX_CANDIDATES);
	bits = Min(Max(bits, MIN_TABLE_BITS), MAX_TABLE_BITS);
	sweep.table_bits = Min(bits, (int) candidates->count);
	sweep.table = arena_array(arena, int64, (Size) 1 << sweep.table_bits);

	for (uint32 item = 0; item < incidence->nitems; item++)
	{
		uint32 length;
		const uint32 *holders = id_list(&incidence->holders, item, &length);

		entries[item].weight = incidence->weights[item];
		for (uint32 i = 0; i < length; i++)
			entries[item].mask |= UINT64CONST(1) << holders[i];
	}

	pool_load(pool, NULL);
	sweep_list(&sweep, entries, incidence->nitems, (int) candidates->count);
	arena_destroy(arena);
}
