/*
 * laterals.c
 *		Making one item of a lateral item and the one that it refers to.
 *
 * A look-up such as LATERAL (SELECT ... WHERE x.k = a.k LIMIT 1), or
 * unnest(a.tags), cannot be read by itself.  If it refers to one item only, the
 * server can read the two together, and the rest of the join is taken apart.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "parser/parsetree.h"

#include "core/compat.h"
#include "join/flatten/from_items.h"
#include "join/flatten/laterals.h"
#include "query/edit/subqueries.h"

static FromExpr *
nth_side(const Query *tree, int side)
{
	return list_nth_node(FromExpr, tree->jointree->fromlist, side);
}

/*
 * The place of the side's item that has all that "lateral" refers to, or -1.
 * Provenance has to count both of them or neither.
 */
static int
find_referent(const Query *tree, const FromExpr *side, Node *lateral,
			  const Bitmapset *silent)
{
	Bitmapset *references = item_references(tree, lateral);
	ListCell *cell;

	foreach(cell, side->fromlist)
	{
		Bitmapset *entries = item_entries(lfirst(cell));

		if (bms_is_subset(references, entries) &&
			bms_overlap(entries, silent) ==
				bms_overlap(item_entries(lateral), silent))
			return foreach_current_index(cell);
	}
	return -1;
}

/* An entry that comes from inside a lateral subquery does not say so yet. */
static void
mark_lateral(const Query *tree, Node *item)
{
	Bitmapset *entries = item_entries(item);

	for (int i = -1; (i = bms_next_member(entries, i)) >= 0;)
	{
		if (!bms_is_empty(item_references(tree, (Node *) make_reference(i))))
			rt_fetch(i, tree->rtable)->lateral = true;
	}
}

/* Make a nullable side part of this item of the first. */
static void
attach_side(Query *tree, int number, int referent)
{
	FromExpr *side = nth_side(tree, number);
	JoinExpr *join = makeNode(JoinExpr);
	List *nullable = NIL;
	ListCell *cell;

	tree->rtable = lappend(tree->rtable, join_entry(JOIN_LEFT));
	join->jointype = JOIN_LEFT;
	join->rtindex = list_length(tree->rtable);
	join->rarg = linitial(side->fromlist);
	join->quals = (Node *) copyObject(make_ands_explicit((List *) side->quals));
	mark_lateral(tree, join->rarg);

	/* Below the join, and in its own condition, columns are not yet NULL. */
	tree->jointree->fromlist =
		list_delete_nth_cell(tree->jointree->fromlist, number);
	foreach(cell, columns_read_by(tree))
	{
		if (lfirst_node(Var, cell)->varno ==
			castNode(RangeTblRef, join->rarg)->rtindex)
			nullable = lappend(nullable, lfirst(cell));
	}
	compat_mark_nullable(nullable, join);

	cell = list_nth_cell(nth_side(tree, 0)->fromlist, referent);
	join->larg = lfirst(cell);
	lfirst(cell) = join;
}

/* Returns a lateral item of the side that is left over, or NULL. */
static Node *
attach_within(const Query *tree, FromExpr *side, const Bitmapset *silent)
{
	for (int place = 0; place < list_length(side->fromlist);)
	{
		Node *item = list_nth(side->fromlist, place);
		ListCell *cell;
		int referent;

		CHECK_FOR_INTERRUPTS();
		if (bms_is_empty(item_references(tree, item)))
		{
			place++;
			continue;
		}
		referent = find_referent(tree, side, item, silent);
		if (referent < 0 || referent > place || IsA(item, JoinExpr))
			return item;
		mark_lateral(tree, item);
		cell = list_nth_cell(side->fromlist, referent);
		lfirst(cell) = makeFromExpr(list_make2(lfirst(cell), item), NULL);
		side->fromlist = list_delete_nth_cell(side->fromlist, place);
	}
	return NULL;
}

/*
 * The tree's fromlist is its sides.  Returns why some item must still refer to
 * another, or NULL.
 */
const char *
attach_laterals(Query *tree, const Bitmapset *silent)
{
	for (int number = 0; number < list_length(tree->jointree->fromlist);)
	{
		FromExpr *side = nth_side(tree, number);
		Node *item = attach_within(tree, side, silent);
		int referent = -1;

		if (item == NULL)
		{
			number++;
			continue;
		}
		if (number > 0 && list_length(side->fromlist) == 1 &&
			IsA(item, RangeTblRef))
			referent =
				find_referent(tree, nth_side(tree, 0), (Node *) side, silent);
		if (referent < 0)
			return psprintf(
				"\"%s\" refers to several tables of the query, or to the nullable side of an outer join; join it on equalities instead",
				item_name(tree, item));
		attach_side(tree, number, referent);
	}
	return NULL;
}
