/*
 * count.c
 *		How many answers a join has.
 *
 * In a free-connex tree each answer is one choice of tuples, so the pass in the
 * counting semiring counts answers and not derivations.
 */
#include "postgres.h"

#include "common/int.h"
#include "common/pg_prng.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/numeric.h"

#include "core/lazy_queue.h"
#include "join/count.h"

/* A count is odd for a small number, shifted left; else it is a Numeric. */
#define SMALL_LIMIT (UINT64CONST(1) << 62)
#define IS_SMALL(annotation) ((annotation).count & 1)

#define SAMPLES 4000

typedef struct Counting
{
	Semiring semiring;
	Arena *arena;
	MemoryContext scratch;
} Counting;

static Annotation
small(uint64 number)
{
	return (Annotation){.count = number << 1 | 1};
}

static Datum
as_numeric(Annotation count)
{
	return IS_SMALL(count)
			   ? NumericGetDatum(int64_to_numeric((int64) (count.count >> 1)))
			   : (Datum) count.count;
}

static Annotation
large(Semiring *semiring, PGFunction operation, Annotation a, Annotation b)
{
	Counting *counting = (Counting *) semiring;
	MemoryContext caller = MemoryContextSwitchTo(counting->scratch);
	Datum result = arena_copy_datum(
		counting->arena,
		DirectFunctionCall2(operation, as_numeric(a), as_numeric(b)), false,
		-1);

	MemoryContextSwitchTo(caller);
	MemoryContextReset(counting->scratch);
	return (Annotation){.count = result};
}

static Annotation
add(Semiring *semiring, Annotation a, Annotation b)
{
	uint64 sum = (a.count >> 1) + (b.count >> 1);

	if (IS_SMALL(a) && IS_SMALL(b) && sum < SMALL_LIMIT)
		return small(sum);
	return large(semiring, numeric_add, a, b);
}

static Annotation
multiply(Semiring *semiring, Annotation a, Annotation b)
{
	uint64 product;

	if (IS_SMALL(a) && IS_SMALL(b) &&
		!pg_mul_u64_overflow(a.count >> 1, b.count >> 1, &product) &&
		product < SMALL_LIMIT)
		return small(product);
	return large(semiring, numeric_mul, a, b);
}

static Annotation
one(Semiring *semiring, int node, uint32 tuple)
{
	return small(1);
}

/* In decimal; NULL where counting is as hard as computing the join. */
char *
join_count_answers(const JoinTree *join)
{
	Counting counting = {.semiring = {small(0), add, multiply, one, NULL}};
	const TreeRelation *root = &join->parts[0].relation;
	char *count;

	if (root->count > 0 &&
		(!join->plan->free_connex || join->plan->shape->conditions != NIL))
		return NULL;

	counting.arena = arena_create_child(join->arena);
	counting.scratch = scratch_context_create(counting.arena->context);
	count = DatumGetCString(DirectFunctionCall1(
		numeric_out,
		as_numeric(semiring_pass(&counting.semiring, root, counting.arena))));
	arena_destroy(counting.arena);
	return count;
}

/* Does a random choice of tuples that join pass the conditions? */
static bool
sample_passes(Prefix *prefix, pg_prng_state *random)
{
	const JoinTree *join = prefix->gains->join;

	CHECK_FOR_INTERRUPTS();
	for (int node = 0; node < join->plan->nkept; node++)
	{
		const uint32 *starts =
			join->parts[node].starts + prefix_group(prefix, node);
		uint64 tuple = pg_prng_uint64_range(random, starts[0], starts[1] - 1);

		if (prefix_extend(prefix, node, (uint32) tuple) == GONE)
			return false;
	}
	return true;
}

/* Roughly how many rows the plain query would have, and the same each time. */
double
join_estimate_rows(Prefix *prefix)
{
	const JoinTree *join = prefix->gains->join;
	Semiring reals = {
		{.number = 0}, number_sum, number_product, number_one, NULL};
	pg_prng_state random;
	int npassed = 0;

	if (join->parts[0].relation.count == 0)
		return 0;
	pg_prng_seed(&random, 0);
	for (int i = 0; i < SAMPLES; i++)
		npassed += sample_passes(prefix, &random);
	return npassed == 0
			   ? 0
			   : semiring_pass(&reals, &join->tables[0].relation, join->arena)
						 .number *
					 npassed / SAMPLES;
}
