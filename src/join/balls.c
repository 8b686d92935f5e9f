/*
 * balls.c
 *		What each tuple adds to the ball of an answer.
 *
 * A tuple's ball is that of a row with only the columns that its node supplies.
 * Tuples that differ only in variables outside the answer share one ball.  Its
 * provenance is that of them all, which is all that the node can contribute to
 * an answer with those values.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/key_table.h"
#include "join/circuit.h"
#include "join/row_keys.h"

/* A tuple that stands for all those with its ball, and their provenance. */
typedef struct Representative
{
	uint32 tuple;
	uint32 gate;
} Representative;

typedef struct BallMaker
{
	JoinTree *join;
	Row row;
	Row blank;
	bool *withheld; /* by term */
	MemoryContext scratch;
} BallMaker;

static BallId
add_ball(BallMaker *maker, int node, uint32 tuple, uint32 gate)
{
	JoinTree *join = maker->join;
	MemoryContext caller = MemoryContextSwitchTo(maker->scratch);
	BallId ball;

	CHECK_FOR_INTERRUPTS();
	part_fill_row(&join->parts[node], tuple, &maker->row);
	if (join->circuit != NULL)
	{
		circuit_begin(join->circuit);
		circuit_collect(join->circuit, gate);
		circuit_end(join->circuit, &maker->row);
	}
	ball = measure_add_part(join->measure, &maker->row, &maker->blank,
							maker->withheld);
	MemoryContextSwitchTo(caller);
	if (!maker->scratch->isReset)
		MemoryContextReset(maker->scratch);
	return ball;
}

static uint32
gate_of(const Part *part, uint32 tuple)
{
	return part->gates != NULL ? part->gates[tuple] : NO_DERIVATION;
}

static void
add_shared_balls(BallMaker *maker, int node, const Bitmapset *variables)
{
	JoinTree *join = maker->join;
	Part *part = &join->parts[node];
	RowKeys keys = row_keys(part->table, variables);
	Representative *representatives =
		arena_array(join->arena, Representative, part->relation.count);
	KeyTable classes;

	key_table_init(&classes, keys.width, join->arena);
	for (uint32 i = 0; i < part->relation.count; i++)
	{
		uint32 known = classes.count;
		uint32 class =
			key_table_intern(&classes, row_key(&keys, part->rows[i]));

		CHECK_FOR_INTERRUPTS();
		if (class == known)
			representatives[class] = (Representative){i, gate_of(part, i)};
		else if (join->circuit != NULL)
			representatives[class].gate = circuit_union(
				join->circuit, representatives[class].gate, part->gates[i]);
		part->balls[i] = join->measure->nballs + class;
	}
	for (uint32 i = 0; i < classes.count; i++)
		add_ball(maker, node, representatives[i].tuple,
				 representatives[i].gate);
	key_table_free(&classes);
	pfree(representatives);
}

void
make_balls(JoinTree *join)
{
	const JoinPlan *plan = join->plan;
	const Binding *binding = plan->binding;
	BallMaker maker = {.join = join,
					   .blank = row_create(binding->columns->count),
					   .withheld = palloc(binding->nterms * sizeof(bool)),
					   .scratch = scratch_context_create(CurrentMemoryContext)};

	join->measure = measure_create(binding, join->arena);
	for (int i = 0; i < binding->nterms; i++)
		maker.withheld[i] = join_term_is_chained(plan, binding->terms[i]);

	for (int node = 0; node < plan->nkept; node++)
	{
		const Bitmapset *variables = plan->nodes[node].variables;
		Part *part = &join->parts[node];

		maker.row = row_create(binding->columns->count);
		part->first_ball = join->measure->nballs;
		part->balls = arena_array(join->arena, BallId, part->relation.count);
		if (!bms_is_subset(variables, plan->free))
			add_shared_balls(&maker, node,
							 bms_intersect(variables, plan->free));
		else
		{
			for (uint32 i = 0; i < part->relation.count; i++)
				part->balls[i] = add_ball(&maker, node, i, gate_of(part, i));
		}
		part->end_ball = join->measure->nballs;
	}
	MemoryContextDelete(maker.scratch);
}
