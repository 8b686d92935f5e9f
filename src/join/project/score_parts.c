/*
 * score_parts.c
 *		Dividing a score that is a sum among the tuples of an answer.
 *
 * The summands of 10 - a.price - b.price can be negative, and gains cannot.  So
 * each group hands its least sum up to the tuples that join it:
 *
 *		a: 10 - price	b: -price		a's part	b's part
 *		7				-1				7 - 4 = 3	-1 + 4 = 3
 *						-4							-4 + 4 = 0
 *
 * The total of every answer stays the same.  A root tuple is left with the
 * least score of its answers, and any other with its lead in its group.
 */
#include "postgres.h"

#include <math.h>

#include "executor/executor.h"
#include "miscadmin.h"

#include "join/plan/summands.h"
#include "join/project/formula.h"
#include "join/project/score_parts.h"

/* Of the sums below the tuples of one group. */
typedef struct SumRange
{
	double least;
	double greatest;
	uint32 least_tuple;
} SumRange;

/* A NULL would make the whole score NULL, which no sum of parts can do. */
static void
add_summand(const Projection *projection, int node, const Summand *summand,
			int column, double *sums)
{
	const Part *part = &projection->parts[node];
	const JoinPlan *plan = projection->relations->plan;
	Evaluator *evaluator =
		evaluator_create(projection->relations, summand->formula);
	uint32 *ids = palloc(list_length(plan->cq->variables) * sizeof(uint32));

	for (uint32 tuple = 0; tuple < part->relation.count; tuple++)
	{
		ListCell *input;
		Datum value;
		bool isnull;

		CHECK_FOR_INTERRUPTS();
		foreach(input, summand->formula->inputs)
			ids[lfirst_int(input)] = part_id(part, tuple, lfirst_int(input));
		value = evaluate(evaluator, ids, &isnull);
		if (!isnull)
			sums[tuple] += DatumGetFloat8(value);
		if (isnull || !(fabs(sums[tuple]) < DBL_MAX / (2 * MAX_ATOMS)))
			ereport(
				ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg(
					"a term of score \"%s\" is NULL or out of range; use coalesce on each term, or filter such rows out",
					column_name(plan->binding->columns, column)));
	}
	FreeExprContext(evaluator->context, true);
}

static double *
own_sums(const Projection *projection, int node, int column)
{
	const JoinPlan *plan = projection->relations->plan;
	double *sums = arena_array0(projection->relations->arena, double,
								projection->parts[node].relation.count);
	ListCell *cell;

	foreach(cell, plan->cq->outputs[column].summands)
	{
		const Summand *summand = lfirst(cell);

		if (summand->atom != NONE ? summand->atom == plan->nodes[node].atom
								  : node == 0)
			add_summand(projection, node, summand, column, sums);
	}
	return sums;
}

/* Add the children's least sums to the tuples'.  Returns the node's ranges. */
static SumRange *
hand_up(const Part *part, double *sums, SumRange *const *ranges, Arena *arena)
{
	const TreeRelation *relation = &part->relation;
	SumRange *own = arena_array(arena, SumRange, relation->ngroups);

	for (uint32 group = 0; group < relation->ngroups; group++)
		own[group] = (SumRange){INFINITY, -INFINITY, NO_ID};
	for (uint32 tuple = 0; tuple < relation->count; tuple++)
	{
		SumRange *range = &own[relation->groups[tuple]];
		double greatest = sums[tuple];
		ListCell *cell;

		CHECK_FOR_INTERRUPTS();
		foreach(cell, relation->children)
		{
			const TreeRelation *child = lfirst(cell);

			sums[tuple] += ranges[child->node][child->joins[tuple]].least;
			greatest += ranges[child->node][child->joins[tuple]].greatest;
		}
		range->greatest = Max(range->greatest, greatest);
		if (sums[tuple] < range->least)
		{
			range->least = sums[tuple];
			range->least_tuple = tuple;
		}
	}
	return own;
}

static uint32 *
least_answer(const Projection *projection, SumRange *const *ranges)
{
	const JoinPlan *plan = projection->relations->plan;
	uint32 *ids = palloc0(list_length(plan->cq->variables) * sizeof(uint32));
	uint32 *tuples = palloc(plan->nkept * sizeof(uint32));

	for (int node = 0; node < plan->nkept; node++)
	{
		const Part *part = &projection->parts[node];
		uint32 group =
			node == 0 ? 0
					  : part->relation.joins[tuples[plan->nodes[node].parent]];

		tuples[node] = ranges[node][group].least_tuple;
		foreach_member(variable, plan->nodes[node].variables)
			ids[variable] = part_id(part, tuples[node], variable);
	}
	return ids;
}

static ScoreParts *
divide_score(const Projection *projection, int column)
{
	const JoinPlan *plan = projection->relations->plan;
	Arena *arena = projection->relations->arena;
	Arena *workspace = arena_create_child(arena);
	ScoreParts *score = arena_new(arena, ScoreParts);
	SumRange **ranges = arena_array(workspace, SumRange *, plan->nkept);

	score->of_tuple = arena_array(arena, double *, plan->nkept);
	for (int node = plan->nkept - 1; node >= 0; node--)
	{
		const TreeRelation *relation = &projection->parts[node].relation;
		double *sums = own_sums(projection, node, column);

		ranges[node] =
			hand_up(&projection->parts[node], sums, ranges, workspace);
		for (uint32 i = 0; i < relation->count; i++)
			sums[i] = node == 0
						  ? Max(sums[i], 0)
						  : sums[i] - ranges[node][relation->groups[i]].least;
		score->of_tuple[node] = sums;
	}
	score->greatest = Max(ranges[0]->greatest, 0);
	if (ranges[0]->least < 0)
		score->least_ids = least_answer(projection, ranges);
	arena_destroy(workspace);
	return score;
}

/* Set projection->sums.  An error here need not be one of the plain query. */
void
score_parts_divide(Projection *projection)
{
	const JoinPlan *plan = projection->relations->plan;

	projection->sums = arena_array0(projection->relations->arena, ScoreParts *,
									plan->binding->columns->count);
	foreach_member(column, plan->cq->sums)
		projection->sums[column] = divide_score(projection, column);
}

/*
 * Have the term refuse a negative score, as it does in a scan.  If the true
 * score is not one, our sum was below 0 only by rounding.
 */
void
score_parts_check(const ScoreParts *score, const Projection *projection,
				  Term *term, BallId nballs)
{
	const ConjunctiveQuery *cq = projection->relations->plan->cq;
	int column = term->bound->columns[0];
	Row row = row_create(cq->query->columns->count);
	Evaluator *evaluator;

	if (score->least_ids == NULL)
		return;
	evaluator =
		evaluator_create(projection->relations, cq->outputs[column].formula);
	row.values[column] =
		evaluate(evaluator, score->least_ids, &row.nulls[column]);
	term->ops->add(term, &row);
	term->ops->truncate(term, nballs);
	FreeExprContext(evaluator->context, true);
}
