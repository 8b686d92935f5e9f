/*
 * shared_ctes.c
 *		CTEs that several items of a flat query use.
 *
 * Each item is read by a query of its own, which evaluates the CTEs that it
 * uses, behind their fence.  Where the server would have shared one result
 * among several items, we must be sure that all of them get the same rows.
 */
#include "postgres.h"

#include "optimizer/optimizer.h"
#include "parser/parsetree.h"

#include "join/plan/shared_ctes.h"
#include "query/edit/ctes.h"
#include "query/inspect/repeatable.h"

/* The items whose own entry or conditions name a CTE. */
static Bitmapset *
items_that_name(const Query *tree, List *conjuncts, const CommonTableExpr *cte)
{
	Bitmapset *all = NULL;
	Bitmapset *items = NULL;
	ListCell *cell;

	foreach(cell, tree->jointree->fromlist)
	{
		int rtindex = lfirst_node(RangeTblRef, cell)->rtindex;

		all = bms_add_member(all, rtindex);
		if (cte_is_used_in(cte, (Node *) rt_fetch(rtindex, tree->rtable)))
			items = bms_add_member(items, rtindex);
	}

	/* A condition on no item is put on all. */
	foreach(cell, conjuncts)
	{
		Bitmapset *filtered;

		if (!cte_is_used_in(cte, lfirst(cell)))
			continue;
		filtered = pull_varnos(NULL, lfirst(cell));
		items = bms_add_members(items, bms_is_empty(filtered) ? all : filtered);
	}
	return items;
}

/* Why the items cannot be read one by one, or NULL. */
const char *
check_shared_ctes(const Query *tree, List *conjuncts)
{
	List *ctes = tree->cteList;
	Bitmapset **items = palloc0(list_length(ctes) * sizeof(Bitmapset *));

	for (int i = list_length(ctes) - 1; i >= 0; i--)
	{
		const CommonTableExpr *cte = list_nth(ctes, i);

		items[i] = items_that_name(tree, conjuncts, cte);
		for (int later = i + 1; later < list_length(ctes); later++)
		{
			if (cte_is_used_in(cte, list_nth(ctes, later)))
				items[i] = bms_add_members(items[i], items[later]);
		}
		if (bms_membership(items[i]) == BMS_MULTIPLE &&
			!query_is_repeatable((Query *) cte->ctequery))
			return psprintf("WITH query \"%s\" must be run only once",
							cte->ctename);
	}
	return NULL;
}
