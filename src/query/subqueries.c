/*
 * subqueries.c
 *		What we must know of views and CTEs before looking inside them.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "rewrite/rewriteManip.h"
#include "utils/rls.h"

#include "core/compat.h"
#include "query/subqueries.h"

typedef struct Inlining
{
	CommonTableExpr *cte;
	int depth; /* of the query being walked, below the one with the CTE */
} Inlining;

/* Might two runs on one snapshot give different rows? */
static bool
depends_on_row_order(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	if (IsA(node, TableSampleClause))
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

static bool
can_inline(const CommonTableExpr *cte)
{
	return !cte->cterecursive && !contain_volatile_functions(cte->ctequery) &&
		   (cte->cterefcount <= 1 ||
			!depends_on_row_order(cte->ctequery, NULL));
}

static void
replace_reference(RangeTblEntry *rte, const Inlining *inlining)
{
	Query *body = copyObject((Query *) inlining->cte->ctequery);

	IncrementVarSublevelsUp((Node *) body, inlining->depth, 1);

	/* OFFSET 0 is the same fence as MATERIALIZED. */
	if (inlining->cte->ctematerialized == CTEMaterializeAlways &&
		body->limitOffset == NULL)
		body->limitOffset =
			(Node *) makeConst(INT8OID, -1, InvalidOid, sizeof(int64),
							   Int64GetDatum(0), false, FLOAT8PASSBYVAL);

	*rte = (RangeTblEntry){.type = T_RangeTblEntry,
						   .rtekind = RTE_SUBQUERY,
						   .subquery = body,
						   .alias = rte->alias,
						   .eref = rte->eref,
						   .inFromCl = rte->inFromCl};
}

static bool
replace_references(Node *node, Inlining *inlining)
{
	if (node == NULL)
		return false;
	if (IsA(node, Query))
	{
		inlining->depth++;
		query_tree_walker((Query *) node, replace_references, inlining,
						  QTW_EXAMINE_RTES_AFTER);
		inlining->depth--;
		return false;
	}
	if (IsA(node, RangeTblEntry))
	{
		RangeTblEntry *rte = (RangeTblEntry *) node;

		CHECK_FOR_INTERRUPTS();
		if (rte->rtekind == RTE_CTE &&
			rte->ctelevelsup == (Index) inlining->depth &&
			strcmp(rte->ctename, inlining->cte->ctename) == 0)
			replace_reference(rte, inlining);
		return false;
	}
	return expression_tree_walker(node, replace_references, inlining);
}

static bool
inline_everywhere(Node *node, int64 *copies)
{
	Query *query;

	if (node == NULL)
		return false;
	if (!IsA(node, Query))
		return expression_tree_walker(node, inline_everywhere, copies);

	query = (Query *) node;
	query_tree_walker(query, inline_everywhere, copies, 0);

	/* A CTE refers only to those before it. */
	for (int i = 0; i < list_length(query->cteList);)
	{
		Inlining inlining = {list_nth(query->cteList, i), -1};
		int64 multiplied = *copies * Max(inlining.cte->cterefcount, 1);

		if (!can_inline(inlining.cte) || multiplied > MAX_CTE_COPIES)
		{
			i++;
			continue;
		}
		*copies = multiplied;
		query->cteList = list_delete_nth_cell(query->cteList, i);
		replace_references(node, &inlining);
	}
	return false;
}

/*
 * Turn references to CTEs into subqueries, at any depth.  Those that are
 * recursive, or must not be run twice, stay as they are.
 */
void
inline_ctes(Query *query)
{
	int64 copies = 1;

	inline_everywhere((Node *) query, &copies);
}

static bool
reads_hidden_rows(Node *node, Query *query)
{
	if (node == NULL)
		return false;
	if (IsA(node, RangeTblEntry))
	{
		RangeTblEntry *rte = (RangeTblEntry *) node;

		return rte->rtekind == RTE_RELATION &&
			   compat_is_read_as_owner(query, rte) &&
			   (!compat_may_read_table(rte->relid) ||
				check_enable_rls(rte->relid, InvalidOid, true) == RLS_ENABLED);
	}
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, reads_hidden_rows, node,
								 QTW_EXAMINE_RTES_BEFORE);
	return expression_tree_walker(node, reads_hidden_rows, query);
}

/*
 * Would looking inside tell the caller more than they could find out?  Row
 * counts, join keys and row ids are all things that a view may be hiding.
 */
bool
subquery_is_private(const RangeTblEntry *rte)
{
	return rte->security_barrier ||
		   (compat_is_view(rte) &&
			reads_hidden_rows((Node *) rte->subquery, NULL));
}

/* A range table entry for a subquery in FROM. */
RangeTblEntry *
subquery_entry(Query *subquery, const char *name)
{
	RangeTblEntry *rte = makeNode(RangeTblEntry);
	List *names = NIL;
	ListCell *cell;

	foreach(cell, subquery->targetList)
	{
		const TargetEntry *target = lfirst(cell);

		if (!target->resjunk)
			names = lappend(names, makeString(pstrdup(target->resname != NULL
														  ? target->resname
														  : "?column?")));
	}
	rte->rtekind = RTE_SUBQUERY;
	rte->subquery = subquery;
	rte->eref = makeAlias(name, names);
	rte->inFromCl = true;
	return rte;
}
