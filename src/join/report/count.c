/*
 * count.c
 *		How many answers a join has.
 *
 * In a free-connex tree each answer is one choice of tuples, so the pass in the
 * counting semiring counts answers and not derivations.
 */
#include "postgres.h"

#include "common/int.h"
#include "utils/builtins.h"
#include "utils/numeric.h"

#include "join/report/count.h"

/* A count is odd for a small number, shifted left; else it is a Numeric. */
#define SMALL_LIMIT (UINT64CONST(1) << 62)
#define IS_SMALL(annotation) ((annotation).count & 1)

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

/* Is each answer one choice of tuples, in one arm? */
static bool
choices_are_answers(const JoinSource *source, Arena *arena)
{
	const CommonAnswers *common = source->common;

	for (int i = 0; i < source->narms; i++)
	{
		const JoinTree *join = source->arms[i].tree;

		if (join->parts[0].relation.count > 0 &&
			(!join->plan->free_connex || join->plan->cq->conditions != NIL))
			return false;
	}
	if (common == NULL && source->narms > 1)
		common = common_create(source->arms, source->narms, arena);
	for (int i = 0; common != NULL && i < source->narms; i++)
	{
		if (common_are_possible(common, i))
			return false;
	}
	return true;
}

/* In decimal; NULL where counting is as hard as computing the join. */
char *
join_count_answers(const JoinSource *source)
{
	Arena *arena = arena_create_child(source->arena);
	Counting counting = {{small(0), add, multiply, one, NULL},
						 arena,
						 scratch_context_create(arena->context)};
	Annotation sum = small(0);
	char *count = NULL;

	if (choices_are_answers(source, arena))
	{
		for (int i = 0; i < source->narms; i++)
			sum = add(&counting.semiring, sum,
					  semiring_pass(&counting.semiring,
									&source->arms[i].tree->parts[0].relation,
									arena));
		count =
			DatumGetCString(DirectFunctionCall1(numeric_out, as_numeric(sum)));
	}
	arena_destroy(arena);
	return count;
}

/* The rows of all atoms and bags that are held in memory. */
double
join_count_table_rows(const JoinSource *source)
{
	double nrows = 0;

	for (int arm = 0; arm < source->narms; arm++)
	{
		const Relations *relations = source->arms[arm].tree->relations;

		for (int i = 0; i < relations->plan->nnodes; i++)
			nrows += relations->tables[i].relation.count;
	}
	return nrows;
}
