/*
 * from_items.c
 *		What an item of FROM is made of, and what it refers to.
 *
 * An item is any node of a join tree.  Its "entries" are the indexes of its
 * leaves in the range table.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"

#include "core/compat.h"
#include "join/flatten/from_items.h"

typedef struct ColumnFinder
{
	int depth;
	List *columns;
} ColumnFinder;

static List *
children_of(const Node *item)
{
	check_stack_depth();
	if (IsA(item, JoinExpr))
		return list_make2(((const JoinExpr *) item)->larg,
						  ((const JoinExpr *) item)->rarg);
	return IsA(item, FromExpr) ? ((const FromExpr *) item)->fromlist : NIL;
}

Bitmapset *
item_entries(Node *item)
{
	Bitmapset *entries = NULL;
	ListCell *cell;

	if (IsA(item, RangeTblRef))
		return bms_make_singleton(((RangeTblRef *) item)->rtindex);
	foreach(cell, children_of(item))
		entries = bms_join(entries, item_entries(lfirst(cell)));
	return entries;
}

/* The range table indexes of the joins in it. */
Bitmapset *
item_joins(Node *item)
{
	Bitmapset *joins = NULL;
	ListCell *cell;

	if (IsA(item, JoinExpr))
		joins = bms_make_singleton(((JoinExpr *) item)->rtindex);
	foreach(cell, children_of(item))
		joins = bms_join(joins, item_joins(lfirst(cell)));
	return joins;
}

bool
item_has_outer_join(const Node *item)
{
	ListCell *cell;

	if (IsA(item, JoinExpr) &&
		((const JoinExpr *) item)->jointype != JOIN_INNER)
		return true;
	foreach(cell, children_of(item))
	{
		if (item_has_outer_join(lfirst(cell)))
			return true;
	}
	return false;
}

/* From version 16, the server counts the joins that make a column NULL too. */
static Bitmapset *
without_joins(const Query *query, const Bitmapset *rtindexes)
{
	Bitmapset *entries = NULL;

	for (int i = -1; (i = bms_next_member(rtindexes, i)) >= 0;)
	{
		if (rt_fetch(i, query->rtable)->rtekind != RTE_JOIN)
			entries = bms_add_member(entries, i);
	}
	return entries;
}

/* The query's join aliases must have been expanded. */
Bitmapset *
entries_read_by(const Query *query, Node *expr)
{
	return without_joins(query, pull_varnos(NULL, expr));
}

/* The entries outside it that its conditions or its lateral parts read. */
Bitmapset *
item_references(const Query *query, Node *item)
{
	Bitmapset *own = item_entries(item);
	Bitmapset *read = pull_varnos(NULL, item);

	for (int i = -1; (i = bms_next_member(own, i)) >= 0;)
	{
		const RangeTblEntry *rte = rt_fetch(i, query->rtable);

		read = bms_join(
			read,
			rte->rtekind == RTE_SUBQUERY
				? pull_varnos_of_level(NULL, (Node *) rte->subquery, 1)
				: pull_varnos(NULL, (Node *) list_make4(
										rte->functions, rte->tablefunc,
										rte->values_lists, rte->tablesample)));
	}
	return bms_del_members(without_joins(query, read), own);
}

/* For messages, it goes by its first entry. */
const char *
item_name(const Query *query, Node *item)
{
	return rt_fetch(bms_next_member(item_entries(item), -1), query->rtable)
		->eref->aliasname;
}

static bool
find_columns(Node *node, ColumnFinder *finder)
{
	if (node == NULL)
		return false;
	if (IsA(node, Var))
	{
		if (((Var *) node)->varlevelsup == (Index) finder->depth)
			finder->columns = lappend(finder->columns, node);
		return false;
	}
	if (!IsA(node, Query))
		return expression_tree_walker(node, find_columns, finder);

	finder->depth++;
	query_tree_walker((Query *) node, find_columns, finder,
					  QTW_IGNORE_JOINALIASES);
	finder->depth--;
	return false;
}

/* The very Vars, at any depth, that refer to the query's own range table. */
List *
columns_read_by(Query *query)
{
	ColumnFinder finder = {-1, NIL};

	find_columns((Node *) query, &finder);
	return finder.columns;
}

/* Those to which the query has a whole-row reference, joins included. */
Bitmapset *
entries_read_whole(Query *query)
{
	Bitmapset *entries = NULL;
	ListCell *cell;

	foreach(cell, columns_read_by(query))
	{
		const Var *column = lfirst(cell);

		if (column->varattno == InvalidAttrNumber)
			entries = bms_add_member(entries, column->varno);
	}
	return entries;
}

/* The entry of a join that has no columns of its own. */
RangeTblEntry *
join_entry(JoinType type)
{
	RangeTblEntry *rte = makeNode(RangeTblEntry);

	rte->rtekind = RTE_JOIN;
	rte->jointype = type;
	rte->eref = makeAlias("unnamed_join", NIL);
	return rte;
}

/* Have the query name the columns of tables, and none of joins. */
void
expand_join_aliases(Query *query)
{
	ListCell *cell;

#define EXPAND(field)                                                          \
	((field) = (void *) compat_flatten_join_aliases(query, (Node *) (field)))
	EXPAND(query->targetList);
	EXPAND(query->jointree);
	foreach(cell, query->rtable)
	{
		RangeTblEntry *rte = lfirst(cell);

		if (!rte->lateral)
			continue;
		EXPAND(rte->subquery);
		EXPAND(rte->functions);
		EXPAND(rte->tablefunc);
		EXPAND(rte->values_lists);
		EXPAND(rte->tablesample);
	}
#undef EXPAND

	/* Each lists all columns below it, and would be copied for every atom. */
	foreach(cell, query->rtable)
	{
		const RangeTblEntry *rte = lfirst(cell);

		if (rte->rtekind == RTE_JOIN)
			lfirst(cell) = join_entry(rte->jointype);
	}
}
