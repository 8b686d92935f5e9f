/*
 * descent.c
 *		How large a numeric column can be in the rows that are still to come.
 *
 * A column falls if it is a monotone formula of the query's first sort key, in
 * the right direction.  Each row then bounds those after it, with two provisos.
 *
 * Rows whose key is NULL or NaN stand at one end, and a formula can give them
 * any value.  Under ORDER BY x DESC, greatest(0, x) begins with the zeros of
 * the NULLs, which bound nothing.  Under ORDER BY d, least(1, 1 - d) ends with
 * their ones, which nothing bounds.
 *
 * And the server takes an index's word for the order of its rows, though some
 * indexes for nearest neighbours keep it only roughly.
 */
#include "postgres.h"

#include <math.h>

#include "access/transam.h"
#include "catalog/pg_am.h"
#include "catalog/pg_class.h"
#include "commands/defrem.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "core/catalog.h"
#include "core/types/number_type.h"
#include "query/facts/descent.h"
#include "query/facts/monotone.h"

/*
 * pgvector sorts by the cosine distance of vectors that it has normalized.  At
 * half precision, that can be 0.001 off for each of two rows.
 */
#define NORMALIZATION_ERROR 0.0025

struct Descent
{
	double ceiling;
	bool falls;
	bool nulls_last;
	double slack;		 /* by how much a row can exceed an earlier one */
	NumberRange leading; /* values of rows that precede all numeric keys */
	double trailing;	 /* the greatest of those that follow them */
};

/* The plan, and whether the key has an operator that an extension defines. */
typedef struct SortedPlan
{
	const PlannedStmt *statement;
	bool has_extension_operator;
} SortedPlan;

/* "distances" are the operators that the scan is ordered by, if any. */
static double
index_disorder(Oid index, const List *distances)
{
	Oid method;
	const char *name;
	const char *iteration;

	if (distances == NIL)
		return 0;
	method = catalog_oid(RELOID, index, Anum_pg_class_relam);
	if (method == GIST_AM_OID || method == SPGIST_AM_OID)
		return 0;

	name = get_am_name(method);
	if (strcmp(name, "hnsw") != 0 && strcmp(name, "ivfflat") != 0)
		return INFINITY;
	iteration =
		GetConfigOption(psprintf("%s.iterative_scan", name), true, false);
	if (iteration != NULL && strcmp(iteration, "off") != 0 &&
		strcmp(iteration, "strict_order") != 0)
		return INFINITY;

	name = get_opname(linitial_node(OpExpr, distances)->opno);
	return strcmp(name, "<->") == 0 || strcmp(name, "<#>") == 0
			   ? 0
			   : NORMALIZATION_ERROR;
}

static double disorder(const SortedPlan *sorted, const Plan *plan);

static double
greatest_disorder(const SortedPlan *sorted, const List *plans)
{
	double greatest = 0;
	ListCell *cell;

	foreach(cell, plans)
		greatest = fmax(greatest, disorder(sorted, lfirst(cell)));
	return greatest;
}

/* By how much the keys of a plan's rows can be out of order. */
static double
disorder(const SortedPlan *sorted, const Plan *plan)
{
	check_stack_depth();
	if (plan == NULL)
		return 0;
	switch (nodeTag(plan))
	{
		case T_Sort:
			return 0;
		case T_IndexScan:
			return index_disorder(((const IndexScan *) plan)->indexid,
								  ((const IndexScan *) plan)->indexorderby);
		case T_IndexOnlyScan:
			return index_disorder(((const IndexOnlyScan *) plan)->indexid,
								  ((const IndexOnlyScan *) plan)->indexorderby);
		case T_ForeignScan:
		case T_CustomScan:
			/* We cannot see which index serves it. */
			return sorted->has_extension_operator ? INFINITY : 0;
		case T_Append:
			return greatest_disorder(sorted,
									 ((const Append *) plan)->appendplans);
		case T_MergeAppend:
			return greatest_disorder(sorted,
									 ((const MergeAppend *) plan)->mergeplans);
		case T_SubqueryScan:
			return disorder(sorted, ((const SubqueryScan *) plan)->subplan);
		case T_CteScan:
			return disorder(sorted,
							list_nth(sorted->statement->subplans,
									 ((const CteScan *) plan)->ctePlanId - 1));
		default:
			/* The inner side of a join has no say in its order. */
			return disorder(sorted, outerPlan(plan));
	}
}

/* 1 if the rows are in the ascending order of numbers, -1 if descending. */
static int
sort_direction(const Node *key, const SortGroupClause *order)
{
	Oid type = getBaseType(exprType(key));
	const TypeCacheEntry *cache;

	if (!sorts_as_double(type))
		return 0;
	cache = lookup_type_cache(type, TYPECACHE_LT_OPR | TYPECACHE_GT_OPR);
	return (order->sortop == cache->lt_opr) - (order->sortop == cache->gt_opr);
}

/* Take note of the column's values in rows whose key is no number. */
static void
place_end(Descent *descent, NumberRange values, bool comes_first)
{
	if (values.low > values.high)
		return;
	if (comes_first)
	{
		descent->leading.low = Min(descent->leading.low, values.low);
		descent->leading.high = Max(descent->leading.high, values.high);
	}
	else
		descent->trailing = Max(descent->trailing, values.high);
}

static void
follow_order(Descent *descent, Outline *outline, Node *expr)
{
	static const NumberRange null = {
		.low = INFINITY, .high = -INFINITY, .has_null = true};
	static const NumberRange nan = {
		.low = INFINITY, .high = -INFINITY, .has_nan = true};
	const SortGroupClause *order;
	Node *key = outline_sort_key(outline, &order);
	int direction = key != NULL ? sort_direction(key, order) : 0;
	SortedPlan sorted = {.statement = outline->plan};
	Trend trend;

	if (direction == 0)
		return;
	trend = formula_trend(outline, expr, key);
	if (trend.sign != -direction)
		return;

	sorted.has_extension_operator =
		IsA(key, OpExpr) && ((OpExpr *) key)->opno >= FirstGenbkiObjectId;
	descent->slack = disorder(&sorted, outline->plan->planTree);
	if (descent->slack > 0)
		descent->slack *= trend.steepness;
	descent->falls = isfinite(descent->slack);

	descent->nulls_last = !order->nulls_first;
	descent->leading = null;
	descent->trailing = -INFINITY;
	place_end(descent, formula_range_given(outline, expr, key, null),
			  order->nulls_first);
	if (formula_range(outline, key).has_nan)
		place_end(descent, formula_range_given(outline, expr, key, nan),
				  direction < 0);
}

/* The column must hold numbers or times. */
Descent *
descent_find(Outline *outline, int column)
{
	Descent *descent = palloc0(sizeof(Descent));
	Node *expr = outline_column(outline, column);

	descent->ceiling = formula_range(outline, expr).high;
	follow_order(descent, outline, expr);
	return descent;
}

/* Does the order of the rows bound the column? */
bool
descent_falls(const Descent *descent)
{
	return descent->falls;
}

/* The most that any row has, NaN aside.  It may be infinite. */
double
descent_ceiling(const Descent *descent)
{
	return descent->ceiling;
}

/*
 * The most that any row has after one with this value, NaN aside.  It is minus
 * infinity if only NULLs can follow.
 */
double
descent_after(const Descent *descent, double value, bool isnull)
{
	if (!descent->falls)
		return descent->ceiling;
	if (isnull)
		return descent->nulls_last ? -INFINITY : descent->ceiling;
	if (isnan(value) ||
		(value >= descent->leading.low && value <= descent->leading.high))
		return descent->ceiling;
	return Min(Max(value + descent->slack, descent->trailing),
			   descent->ceiling);
}
