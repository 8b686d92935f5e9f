/*
 * shared_results.c
 *		Running a CTE once for all the atoms that use it.
 *
 * Its rows go to a tuplestore, which the executor knows by the CTE's name, as
 * it knows a trigger's transition table.  In each query that has the CTE, its
 * body is then a scan of that store.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "utils/tuplestore.h"

#include "join/plan/shared_results.h"
#include "query/edit/ctes.h"
#include "query/edit/subqueries.h"
#include "query/edit/witness.h"
#include "query/execute.h"
#include "query/trial.h"

/* SELECT all of a CTE's columns FROM an entry that has them. */
static Query *
select_columns(const CommonTableExpr *cte, RangeTblEntry *rte)
{
	Query *query = make_select();

	rte->eref = makeAlias(cte->ctename, copyObject(cte->ctecolnames));
	rte->coltypes = list_copy(cte->ctecoltypes);
	rte->coltypmods = list_copy(cte->ctecoltypmods);
	rte->colcollations = list_copy(cte->ctecolcollations);
	rte->inFromCl = true;
	query->rtable = list_make1(rte);
	query->jointree->fromlist = list_make1(make_reference(1));
	for (int i = 0; i < list_length(rte->coltypes); i++)
	{
		Var *column =
			makeVar(1, (AttrNumber) (i + 1), list_nth_oid(rte->coltypes, i),
					list_nth_int(rte->coltypmods, i),
					list_nth_oid(rte->colcollations, i), 0);

		query->targetList = lappend(
			query->targetList,
			makeTargetEntry((Expr *) column, column->varattno,
							strVal(list_nth(rte->eref->colnames, i)), false));
	}
	return query;
}

/* Provenance gives a CTE one more column, in each query that traces it. */
static bool
is_traced(const CommonTableExpr *cte, List *readers)
{
	ListCell *cell;

	foreach(cell, readers)
	{
		const CommonTableExpr *copy =
			cte_find(lfirst_node(Query, cell)->cteList, cte->ctename);

		if (list_length(copy->ctecoltypes) > list_length(cte->ctecoltypes))
			return true;
	}
	return false;
}

static Query *
filling_query(const ConjunctiveQuery *cq, const CommonTableExpr *cte,
			  List *readers)
{
	RangeTblEntry *rte = makeNode(RangeTblEntry);
	Query *query;

	rte->rtekind = RTE_CTE;
	rte->ctename = cte->ctename;
	query = select_columns(cte, rte);
	query->cteList = copyObject(cq->tree->cteList);
	query->hasRecursive = cq->tree->hasRecursive;
	if (is_traced(cte, readers))
		witness_add(query);
	return query;
}

/* Have a query that is derived from the flat one read these results. */
void
shared_results_substitute(List *results, Query *reader)
{
	ListCell *cell;

	foreach(cell, results)
	{
		const SharedResult *result = lfirst(cell);
		CommonTableExpr *cte = cte_find(reader->cteList, result->cte->ctename);
		RangeTblEntry *rte = makeNode(RangeTblEntry);

		rte->rtekind = RTE_NAMEDTUPLESTORE;
		rte->enrname = cte->ctename;
		rte->enrtuples = result->statement->planTree->plan_rows;
		cte->ctequery = (Node *) select_columns(cte, rte);
		cte->cterecursive = false;
		cte->ctematerialized = CTEMaterializeNever;
		cte->search_clause = NULL;
		cte->cycle_clause = NULL;
	}
}

/*
 * The SharedResults for these queries of atoms, which must have their witnesses
 * already.  Each comes after those that it reads.
 */
List *
shared_results_plan(const ConjunctiveQuery *cq, List *readers)
{
	List *unplanned = NIL;
	List *results = NIL;
	ListCell *cell;

	/* They are listed from last to first, and one can trace an earlier. */
	foreach(cell, cq->shared_ctes)
	{
		SharedResult *result = palloc(sizeof(SharedResult));

		result->cte = lfirst(cell);
		result->query = filling_query(cq, result->cte, readers);
		readers = lappend(list_copy(readers), result->query);
		unplanned = lcons(result, unplanned);
	}
	foreach(cell, unplanned)
	{
		SharedResult *result = lfirst(cell);

		shared_results_substitute(results, result->query);
		result->statement = plan_tree(cq->query, result->query, true);
		results = lappend(results, result);
	}
	return results;
}

/* As trial.h counts it. */
double
shared_results_work(List *results)
{
	double work = 0;
	ListCell *cell;

	foreach(cell, results)
		work += plan_work(((SharedResult *) lfirst(cell))->statement);
	return work;
}

static void
store_row(void *arg, const Row *row)
{
	EphemeralNamedRelation relation = arg;

	tuplestore_putvalues(relation->reldata, relation->md.tupdesc, row->values,
						 row->nulls);
}

/* Run them.  Returns the query, with the environment in which to read them. */
UserQuery *
shared_results_fill(List *results, const UserQuery *query)
{
	UserQuery *filled = palloc(sizeof(UserQuery));
	ListCell *cell;

	*filled = *query;
	filled->environment = create_queryEnv();
	foreach(cell, results)
	{
		const SharedResult *result = lfirst(cell);
		EphemeralNamedRelation relation =
			palloc0(sizeof(EphemeralNamedRelationData));

		relation->md.name = result->cte->ctename;
		relation->md.tupdesc = ExecTypeFromTL(result->query->targetList);
		relation->md.enrtype = ENR_NAMED_TUPLESTORE;
		relation->reldata = tuplestore_begin_heap(false, false, work_mem);
		execute_plan(filled, result->statement, (RowSink){store_row, relation},
					 NULL);
		register_ENR(filled->environment, relation);
	}
	return filled;
}

void
shared_results_end(List *results, const UserQuery *filled)
{
	ListCell *cell;

	foreach(cell, results)
		tuplestore_end(get_ENR(filled->environment,
							   ((SharedResult *) lfirst(cell))->cte->ctename)
						   ->reldata);
}
