/*
 * combined.c
 *		Columns that are computed from several atoms, for one answer.
 *
 * Such a column has as many values as the join has rows, so it is computed only
 * for an answer that is offered, or that has the other columns of one that was
 * dropped.  Its dictionary holds just the values of dropped answers.
 */
#include "postgres.h"

#include "utils/expandeddatum.h"

#include "join/project/combined.h"

/* A CombinedColumn for each, with an evaluator that is the caller's alone. */
List *
combined_columns(const Relations *relations)
{
	const ConjunctiveQuery *cq = relations->plan->cq;
	List *columns = NIL;

	foreach_member(number, cq->combined)
	{
		CombinedColumn *column = palloc(sizeof(CombinedColumn));

		*column = (CombinedColumn){
			number, cq->outputs[number].variable,
			evaluator_create(relations, cq->outputs[number].formula)};
		columns = lappend(columns, column);
	}
	return columns;
}

/* "ids" is by variable.  The values last until these columns are next used. */
void
combined_fill_row(List *columns, const uint32 *ids, Row *row)
{
	ListCell *cell;

	foreach(cell, columns)
	{
		const CombinedColumn *column = lfirst(cell);
		const Columns *all =
			column->evaluator->relations->plan->binding->columns;
		bool *isnull = &row->nulls[column->column];
		Datum value = evaluate(column->evaluator, ids, isnull);

		row->values[column->column] = MakeExpandedObjectReadOnly(
			value, *isnull, all->types[column->column].len);
	}
}

/* Set the id of the column's value, NO_ID for NULL; false if it has none. */
bool
combined_find(const CombinedColumn *column, const uint32 *ids, uint32 *id)
{
	Evaluator *evaluator = column->evaluator;
	bool isnull;
	Datum value = evaluate(evaluator, ids, &isnull);
	MemoryContext caller =
		MemoryContextSwitchTo(evaluator->context->ecxt_per_tuple_memory);

	*id = isnull ? NO_ID
				 : dictionary_find(
					   &evaluator->relations->dictionaries[column->variable],
					   value);
	MemoryContextSwitchTo(caller);
	return isnull || *id != NO_ID;
}
