/*
 * repeatable.c
 *		Whether two runs of a query on one snapshot give the same rows.
 *
 * Rows can come in another order each time: from parallel workers, from a scan
 * that joins another in mid-table, or from another plan.
 */
#include "postgres.h"

#include "access/transam.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"

#include "query/inspect/repeatable.h"

/* Built-in aggregates that do not depend on the order of their input ... */
static const char *const commutative[] = {"bit_and",
										  "bit_or",
										  "bit_xor",
										  "bool_and",
										  "bool_or",
										  "count",
										  "cume_dist",
										  "dense_rank",
										  "every",
										  "max",
										  "min",
										  "mode",
										  "percent_rank",
										  "percentile_cont",
										  "percentile_disc",
										  "range_agg",
										  "range_intersect_agg",
										  "rank",
										  "regr_count",
										  NULL};

/* ... and those that do only if they round. */
static const char *const arithmetic[] = {
	"avg",	   "stddev",   "stddev_pop", "stddev_samp", "sum",
	"var_pop", "var_samp", "variance",	 NULL};

static bool
is_listed(const char *name, const char *const *names)
{
	for (; *names != NULL; names++)
	{
		if (strcmp(name, *names) == 0)
			return true;
	}
	return false;
}

/* Might the plan decide its value?  An ORDER BY is taken to settle that. */
static bool
is_unordered(const Aggref *aggregate)
{
	const char *name = get_func_name(aggregate->aggfnoid);

	if (aggregate->aggorder != NIL || aggregate->aggdistinct != NIL)
		return false;
	if (aggregate->aggfnoid >= FirstNormalObjectId)
		return true;
	if (is_listed(name, arithmetic))
		return aggregate->aggtype == FLOAT4OID ||
			   aggregate->aggtype == FLOAT8OID;
	return !is_listed(name, commutative);
}

static bool
search_aggregates(Node *node, Oid *found)
{
	if (node == NULL)
		return false;
	if (IsA(node, Aggref) && is_unordered((Aggref *) node))
	{
		*found = ((Aggref *) node)->aggfnoid;
		return true;
	}
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, search_aggregates, found, 0);
	return expression_tree_walker(node, search_aggregates, found);
}

/* An aggregate whose value depends on the order of its rows, or InvalidOid. */
Oid
find_unordered_aggregate(Query *query)
{
	Oid found = InvalidOid;

	search_aggregates((Node *) query, &found);
	return found;
}

/* Does it order by all that it collects, so that ties cannot show? */
static bool
orders_every_argument(const Aggref *aggregate)
{
	ListCell *cell;

	foreach(cell, aggregate->args)
	{
		const TargetEntry *argument = lfirst(cell);

		if (argument->ressortgroupref == 0 && !IsA(argument->expr, Const))
			return false;
	}
	return true;
}

static bool
depends_on_row_order(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	if (IsA(node, TableSampleClause))
		return true;
	if (IsA(node, Aggref) && (is_unordered((Aggref *) node) ||
							  (((Aggref *) node)->aggorder != NIL &&
							   !orders_every_argument((Aggref *) node))))
		return true;
	if (IsA(node, SubLink) &&
		((SubLink *) node)->subLinkType == ARRAY_SUBLINK &&
		((Query *) ((SubLink *) node)->subselect)->sortClause == NIL)
		return true;
	if (IsA(node, Query))
	{
		Query *query = (Query *) node;

		return query->limitCount != NULL || query->limitOffset != NULL ||
			   query->hasDistinctOn || query->hasWindowFuncs ||
			   query_tree_walker(query, depends_on_row_order, NULL, 0);
	}
	return expression_tree_walker(node, depends_on_row_order, NULL);
}

/* CTEs of outer queries that it reads are taken to be. */
bool
query_is_repeatable(Query *query)
{
	return !contain_volatile_functions((Node *) query) &&
		   !depends_on_row_order((Node *) query, NULL);
}
