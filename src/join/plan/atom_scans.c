/*
 * atom_scans.c
 *		The server's plans for reading each atom.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "utils/lsyscache.h"

#include "join/plan/atom_scans.h"
#include "query/execute.h"
#include "query/inspect/fallible.h"

/* Nothing is read yet.  The result lasts as long as the plan. */
AtomScans *
atom_scans_plan(const JoinPlan *plan)
{
	const ConjunctiveQuery *cq = plan->cq;
	MemoryContext caller = MemoryContextSwitchTo(
		GetMemoryChunkContext(unconstify(JoinPlan *, plan)));
	AtomScans *scans = palloc(sizeof(AtomScans));
	int count = cq->natoms + cq->nnegated;
	List *queries = NIL;

	*scans = (AtomScans){.plan = plan,
						 .count = count,
						 .statements = palloc(count * sizeof(PlannedStmt *)),
						 .witnesses = palloc0(count * sizeof(Witness))};
	for (int i = 0; i < count; i++)
	{
		Query *query = cq_atom_query(cq, i);

		/* Reading a table is not a run of the query: see execute.c. */
		query->queryId = 0;
		if (plan->binding->needs_provenance && !cq->atoms[i].is_silent)
			scans->witnesses[i] = witness_add(query);
		queries = lappend(queries, query);
	}
	scans->shared = shared_results_plan(cq, queries);
	for (int i = 0; i < count; i++)
	{
		shared_results_substitute(scans->shared, list_nth(queries, i));
		scans->statements[i] = plan_tree(cq->query, list_nth(queries, i), true);
	}
	MemoryContextSwitchTo(caller);
	return scans;
}

static bool
binding_can_reject_values(const Binding *binding)
{
	for (int i = 0; i < binding->nterms; i++)
	{
		if (!binding->terms[i]->spec->kind->takes_any_value)
			return true;
	}
	return false;
}

/*
 * Comparing two arrays or rows can find that their elements have no equality.
 */
static bool
key_can_fail(const Field *field)
{
	Oid type = getBaseType(exprType((Node *) field->expr));

	return field->role != FIELD_COLUMN &&
		   (type_is_array(type) || type_is_rowtype(type));
}

/*
 * Might the set-up fail on a row that the plain query never reaches?  Filters
 * and keys are evaluated on rows that join nothing, and the select list on rows
 * that a condition excludes.  A sum may turn out to have a NULL in it.
 */
bool
atom_scans_can_fail_needlessly(const AtomScans *scans)
{
	const JoinPlan *plan = scans->plan;
	const ConjunctiveQuery *cq = plan->cq;
	ListCell *cell;

	for (int i = 0; i < scans->count; i++)
	{
		if (plan_can_fail(scans->statements[i]->planTree))
			return true;
		foreach(cell, cq->atoms[i].fields)
		{
			if (key_can_fail(lfirst(cell)))
				return true;
		}
	}
	if (plan->cq->sums != NULL)
		return true;
	if (cq->conditions == NIL)
		return false;

	for (int i = 0; i < cq->query->columns->count; i++)
	{
		const Formula *formula = cq->outputs[i].formula;

		if (formula != NULL && !bms_is_member(i, cq->combined) &&
			expression_can_fail((Node *) formula->expr))
			return true;
	}
	foreach(cell, cq->order)
	{
		const Formula *formula = ((SortKey *) lfirst(cell))->value.formula;

		if (formula != NULL && expression_can_fail((Node *) formula->expr))
			return true;
	}
	return binding_can_reject_values(plan->binding);
}
