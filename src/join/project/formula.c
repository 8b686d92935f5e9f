/*
 * formula.c
 *		Evaluating an expression on the values that ids stand for.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "miscadmin.h"
#include "optimizer/optimizer.h"

#include "join/project/formula.h"

Evaluator *
evaluator_create(const Relations *relations, const Formula *formula)
{
	Evaluator *evaluator = palloc0(sizeof(Evaluator));
	TupleDesc inputs;
	ListCell *cell;

	evaluator->relations = relations;
	evaluator->formula = formula;
	if (formula->expr == NULL)
	{
		evaluator->key = palloc(list_length(formula->inputs) * sizeof(uint32));
		return evaluator;
	}

	inputs = CreateTemplateTupleDesc(list_length(formula->types));
	foreach(cell, formula->types)
		TupleDescInitEntry(inputs, foreach_current_index(cell) + 1, NULL,
						   lfirst_oid(cell), -1, 0);

	evaluator->state = ExecInitExpr(expression_planner(formula->expr), NULL);
	evaluator->context = CreateStandaloneExprContext();
	evaluator->context->ecxt_scantuple =
		ExecStoreVirtualTuple(MakeSingleTupleTableSlot(inputs, &TTSOpsVirtual));
	return evaluator;
}

/* An aligned copy of the datum that load.c has wrapped. */
static Datum
unwrap_as_stored(Datum value, MemoryContext context)
{
	const bytea *wrapper = (bytea *) DatumGetPointer(value);
	Size size = VARSIZE_ANY_EXHDR(wrapper);

	return PointerGetDatum(
		memcpy(MemoryContextAlloc(context, size), VARDATA_ANY(wrapper), size));
}

/* "ids" is by variable.  The result is valid until the next call. */
Datum
evaluate(Evaluator *evaluator, const uint32 *ids, bool *isnull)
{
	TupleTableSlot *slot = evaluator->context->ecxt_scantuple;
	ListCell *cell;

	ResetExprContext(evaluator->context);
	foreach(cell, evaluator->formula->inputs)
	{
		int variable = lfirst_int(cell);
		Datum *value = &slot->tts_values[foreach_current_index(cell)];
		bool *null = &slot->tts_isnull[foreach_current_index(cell)];

		*value = relations_value(evaluator->relations, variable, ids[variable],
								 null);
		if (cq_variable(evaluator->relations->plan->cq, variable)
				->is_as_stored &&
			!*null)
			*value = unwrap_as_stored(
				*value, evaluator->context->ecxt_per_tuple_memory);
	}
	return ExecEvalExprSwitchContext(evaluator->state, evaluator->context,
									 isnull);
}

/* A negated atom has no NULL, so as in SQL a NULL matches nothing. */
static bool
is_absent(const Evaluator *evaluator, const uint32 *ids)
{
	const Relations *relations = evaluator->relations;
	int number = evaluator->formula->negated_atom - relations->plan->cq->natoms;
	ListCell *cell;

	foreach(cell, evaluator->formula->inputs)
		evaluator->key[foreach_current_index(cell)] = ids[lfirst_int(cell)];
	return key_table_find(&relations->negated[number], evaluator->key) == NO_ID;
}

bool
conditions_hold(List *evaluators, const uint32 *ids)
{
	ListCell *cell;

	foreach(cell, evaluators)
	{
		Evaluator *evaluator = lfirst(cell);
		bool isnull;

		if (evaluator->state == NULL
				? !is_absent(evaluator, ids)
				: !DatumGetBool(evaluate(evaluator, ids, &isnull)) || isnull)
			return false;
	}
	return true;
}

/* Add the variables of a computed column that the atom does not have yet. */
static void
compute_output(Relations *relations, Table *table, const Output *output,
			   uint32 *ids)
{
	Evaluator *evaluator = evaluator_create(relations, output->formula);
	int wanted[] = {output->variable, output->spelling};
	int missing[lengthof(wanted)];
	int nmissing = 0;

	for (Size i = 0; i < lengthof(wanted); i++)
	{
		if (wanted[i] == NONE || table->ids[wanted[i]] != NULL)
			continue;
		missing[nmissing++] = wanted[i];
		table->ids[wanted[i]] =
			arena_array0(relations->arena, uint32, table->relation.count);
	}

	for (uint32 row = 0; nmissing > 0 && row < table->relation.count; row++)
	{
		MemoryContext caller;
		ListCell *input;
		Datum value;
		bool isnull;

		if (!table->alive[row])
			continue;
		CHECK_FOR_INTERRUPTS();
		foreach(input, output->formula->inputs)
			ids[lfirst_int(input)] = table->ids[lfirst_int(input)][row];
		value = evaluate(evaluator, ids, &isnull);

		caller =
			MemoryContextSwitchTo(evaluator->context->ecxt_per_tuple_memory);
		for (int i = 0; i < nmissing; i++)
			table->ids[missing[i]][row] =
				isnull ? NO_ID
					   : dictionary_intern(&relations->dictionaries[missing[i]],
										   value);
		MemoryContextSwitchTo(caller);
	}
	FreeExprContext(evaluator->context, true);
}

/* Only on rows that are alive, as the plain query sees no others. */
void
compute_outputs(Relations *relations)
{
	const JoinPlan *plan = relations->plan;
	uint32 *ids = palloc(list_length(plan->cq->variables) * sizeof(uint32));
	ListCell *cell;

	for (int i = 0; i < plan->binding->columns->count; i++)
	{
		const Output *output = &plan->cq->outputs[i];

		if (output->formula != NULL && output->atom != SEVERAL)
			compute_output(relations, &relations->tables[plan->owners[i]],
						   output, ids);
	}
	foreach(cell, plan->cq->order)
	{
		const Output *value = &((SortKey *) lfirst(cell))->value;
		int node = plan->sorted_at[foreach_current_index(cell)];

		if (value->formula != NULL)
			compute_output(relations, &relations->tables[node], value, ids);
	}
}
