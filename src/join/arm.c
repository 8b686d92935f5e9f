/*
 * arm.c
 *		The answers of one join tree, as rows of values.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "join/arm.h"
#include "join/project/circuit.h"
#include "join/project/combined.h"
#include "join/project/formula.h"
#include "join/project/sorting.h"

/* Of the answer that the search has found. */
static void
find_origins(Arm *arm)
{
	const JoinTree *tree = arm->tree;
	const PartialAnswer *partial = arm->search->partial;

	if (!tree->plan->free_connex)
	{
		trace_answer(arm->search->tracer, partial->ids, &arm->current);
		return;
	}
	circuit_begin(tree->circuit);
	for (int node = 0; node < tree->plan->nkept; node++)
		circuit_collect(tree->circuit,
						tree->parts[node].gates[partial->frames[node].tuple]);
	circuit_end(tree->circuit, &arm->current);
}

/* NULL if none remains.  The row has only the origins that this arm gives. */
const Row *
arm_best(Arm *arm)
{
	Enumerator *search = arm->search;

	if (!enumerator_best(search))
		return NULL;
	if (arm->ties != NULL)
		ties_break(arm->ties);
	for (int node = 0; node < arm->tree->plan->nkept; node++)
		part_fill_row(&arm->tree->parts[node],
					  search->partial->frames[node].tuple, &arm->current);
	combined_fill_row(arm->combined, search->partial->ids, &arm->current);
	if (search->tracer != NULL)
		find_origins(arm);
	return &arm->current;
}

/* Set arm->ids to a row's; false if that shows that it is not an answer. */
static bool
find_ids(Arm *arm, const Row *row)
{
	const ConjunctiveQuery *cq = arm->tree->plan->cq;
	int ncolumns = cq->query->columns->count;
	uint32 *ids = palloc(ncolumns * sizeof(uint32));

	for (int i = 0; i < ncolumns; i++)
	{
		/* Any value of a combined column might be an answer's. */
		if (bms_is_member(i, cq->combined) && !row->nulls[i])
			dictionary_intern(
				&arm->tree->relations->dictionaries[cq->outputs[i].variable],
				row->values[i]);
		ids[i] = row->nulls[i] ? NO_ID
							   : relations_find_value(arm->tree->relations, i,
													  row->values[i]);
		if (ids[i] == NO_ID && !row->nulls[i])
			return false;
		arm->ids[cq->outputs[i].variable] = ids[i];
	}

	/* Columns can share a variable. */
	for (int i = 0; i < ncolumns; i++)
	{
		if (arm->ids[cq->outputs[i].variable] != ids[i])
			return false;
	}
	return true;
}

void
arm_drop(Arm *arm, const Row *row)
{
	if (find_ids(arm, row))
		partial_drop(arm->search->partial, arm->ids);
}

void
arm_ban(Arm *arm, int column, Datum value)
{
	const JoinPlan *plan = arm->tree->plan;
	int variable = plan->cq->outputs[column].variable;
	uint32 id = relations_find_value(arm->tree->relations, column, value);

	if (id == NO_ID || plan->owners[column] == NONE)
		return;
	ranking_ban(arm->search->ranking, plan->owners[column], variable, id);
	if (arm->ties != NULL)
		ties_ban(arm->ties, plan->owners[column], variable, id);
}

void
arm_reset(Arm *arm, bool revive)
{
	enumerator_reset(arm->search, revive);
	if (arm->ties != NULL)
		ties_reset(arm->ties, revive);
}

void
arm_trace(Arm *arm, Row *row)
{
	const Frame *frames = arm->search->partial->frames;
	ListCell *cell;

	row->norigins = 0;
	if (find_ids(arm, row))
		trace_answer(arm->search->tracer, arm->ids, row);

	/* With provenance, formulas read only variables of the answer. */
	for (int node = 0; node < arm->tree->plan->nkept && row->norigins > 0;
		 node++)
	{
		if (!conditions_hold(frames[node].conditions, arm->ids))
			row->norigins = 0;
	}
	foreach(cell, arm->search->partial->combined)
	{
		const CombinedColumn *column = lfirst(cell);
		uint32 id;

		if (row->norigins > 0 && (!combined_find(column, arm->ids, &id) ||
								  id != arm->ids[column->variable]))
			row->norigins = 0;
	}
}

void
arm_visit_column(const Arm *arm, int column, ValueVisitor visit, void *arg)
{
	int node = arm->tree->plan->owners[column];
	Row row = row_create(arm->tree->measure->binding->columns->count);

	/* A combined column has too many values to show. */
	if (node == NONE)
		return;
	for (uint32 i = 0; i < arm->tree->parts[node].relation.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		part_fill_row(&arm->tree->parts[node], i, &row);
		visit(arg, row.values[column], row.nulls[column]);
	}
}

/* Of the complete answer in the search.  Its values last as long as the arm. */
SortPlace
arm_place(const Arm *arm)
{
	const JoinTree *tree = arm->tree;
	SortPlace place = {arm, row_create(arm->nkeys)};

	for (int i = 0; i < arm->nkeys; i++)
	{
		const SortKey *key = list_nth(tree->plan->cq->order, i);
		int node = tree->plan->sorted_at[i];
		uint32 id = part_id(&tree->parts[node],
							arm->search->partial->frames[node].tuple,
							key->value.variable);

		place.keys.values[i] = relations_value(
			tree->relations, key->value.variable, id, &place.keys.nulls[i]);
	}
	return place;
}

int
compare_sort_places(const SortPlace *a, const SortPlace *b)
{
	int order = a->arm->turn - b->arm->turn;

	for (int i = 0; order == 0 && i < a->arm->nkeys; i++)
		order = ApplySortComparator(a->keys.values[i], a->keys.nulls[i],
									b->keys.values[i], b->keys.nulls[i],
									&a->arm->sorts[i]);
	return order;
}

/* In the current memory context.  Nothing may be covered yet. */
void
arm_init(Arm *arm, const JoinTree *tree, int turn, int narms)
{
	const ConjunctiveQuery *cq = tree->plan->cq;

	*arm = (Arm){.tree = tree,
				 .search = enumerator_create(tree, narms),
				 .combined = combined_columns(tree->relations),
				 .current = row_create(cq->query->columns->count),
				 .ids = palloc0(list_length(cq->variables) * sizeof(uint32)),
				 .turn = turn,
				 .nkeys = list_length(cq->order),
				 .sorts =
					 palloc(list_length(cq->order) * sizeof(SortSupportData))};
	arm->ties = ties_create(arm->search);
	for (int i = 0; i < arm->nkeys; i++)
		sort_key_prepare(list_nth(cq->order, i), &arm->sorts[i]);
}
