/*
 * shared_ctes.c
 *		CTEs that several items of a flat query use.
 *
 * Each item is read by a query of its own, which would evaluate the CTEs that
 * it uses.  One that several need is instead run once beforehand, as the server
 * would run it once: see plan/shared_results.c.
 */
#include "postgres.h"

#include "parser/parsetree.h"

#include "join/flatten/from_items.h"
#include "join/flatten/shared_ctes.h"
#include "join/flatten/sides.h"
#include "query/edit/ctes.h"
#include "query/inspect/repeatable.h"

/* The entries that name a CTE themselves, or whose conditions do. */
static Bitmapset *
items_that_name(const Query *tree, const CommonTableExpr *cte)
{
	Bitmapset *all = item_entries((Node *) tree->jointree);
	bool has_outer_join = list_length(tree->jointree->fromlist) > 1;
	Bitmapset *items = NULL;
	ListCell *side;
	ListCell *cell;

	for (int i = -1; (i = bms_next_member(all, i)) >= 0;)
	{
		if (cte_is_used_in(cte, (Node *) rt_fetch(i, tree->rtable)))
			items = bms_add_member(items, i);
	}

	foreach(side, tree->jointree->fromlist)
	{
		foreach(cell, lfirst_node(FromExpr, side)->fromlist)
		{
			if (cte_is_used_in(cte, lfirst(cell)))
				items = bms_join(items, item_entries(lfirst(cell)));
		}

		/*
		 * A condition on no item is put on all.  One on a nullable item is also
		 * run by itself, for unmatched rows.
		 */
		foreach(cell, side_conjuncts(lfirst(side)))
		{
			Bitmapset *filtered;

			if (!cte_is_used_in(cte, lfirst(cell)))
				continue;
			filtered = entries_read_by(tree, lfirst(cell));
			items = bms_add_members(
				items, filtered == NULL || has_outer_join ? all : filtered);
		}
	}
	return items;
}

/* Does an item read all of it? */
static bool
is_an_item(const Query *tree, const CommonTableExpr *cte)
{
	Bitmapset *all = item_entries((Node *) tree->jointree);

	for (int i = -1; (i = bms_next_member(all, i)) >= 0;)
	{
		const RangeTblEntry *rte = rt_fetch(i, tree->rtable);

		if (rte->rtekind == RTE_CTE && strcmp(rte->ctename, cte->ctename) == 0)
			return true;
	}
	return false;
}

/*
 * List those that are to be run once.  Returns why the items cannot be read one
 * by one, or NULL.  A recursion may be endless, so it is not run any further
 * than an item would.
 */
const char *
find_shared_ctes(const Query *tree, List **shared)
{
	List *ctes = tree->cteList;
	Bitmapset **items = palloc0(list_length(ctes) * sizeof(Bitmapset *));

	for (int i = list_length(ctes) - 1; i >= 0; i--)
	{
		const CommonTableExpr *cte = list_nth(ctes, i);

		items[i] = items_that_name(tree, cte);
		for (int later = i + 1; later < list_length(ctes); later++)
		{
			if (cte_is_used_in(cte, list_nth(ctes, later)))
				items[i] = bms_add_members(items[i], items[later]);
		}
		if (bms_membership(items[i]) != BMS_MULTIPLE)
			continue;
		if (!tree->hasRecursive || is_an_item(tree, cte))
			*shared = lappend(*shared, list_nth(ctes, i));
		else if (!query_is_repeatable((Query *) cte->ctequery))
			return psprintf(
				"WITH query \"%s\" must be run only once; store its rows in a table",
				cte->ctename);
	}
	return NULL;
}
