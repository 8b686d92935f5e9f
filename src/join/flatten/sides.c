/*
 * sides.c
 *		A join tree as lists of items and conjuncts, one for each side.
 *
 * A "side" is the whole of FROM, or the nullable side of an outer join.  It is
 * a FromExpr whose quals are a List.  Its items are joined first.  Any FromExpr
 * among them is another side, which is then left-joined to all before it.  So
 *
 *		a LEFT JOIN (b JOIN c ON p) ON q JOIN d ON r WHERE s
 *
 * is (a, (b, c: p, q), d: r, s).  Which rows match is all that p and q decide,
 * so they need not be told apart.  A FULL join stays a JoinExpr, and one item.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"

#include "join/flatten/from_items.h"
#include "join/flatten/sides.h"

void
side_add_conjuncts(FromExpr *side, Node *qual)
{
	ListCell *cell;

	check_stack_depth();
	if (qual == NULL)
		return;
	if (!IsA(qual, List) && !is_andclause(qual))
	{
		side->quals = (Node *) lappend(side_conjuncts(side), qual);
		return;
	}
	foreach(cell, IsA(qual, List) ? (List *) qual : ((BoolExpr *) qual)->args)
		side_add_conjuncts(side, lfirst(cell));
}

/* Append a join tree as the parser makes it. */
static void
add_from(FromExpr *side, Node *from)
{
	const JoinExpr *join = (JoinExpr *) from;
	ListCell *cell;

	check_stack_depth();
	if (IsA(from, FromExpr))
	{
		foreach(cell, ((FromExpr *) from)->fromlist)
			add_from(side, lfirst(cell));
		side_add_conjuncts(side, ((FromExpr *) from)->quals);
	}
	else if (IsA(from, RangeTblRef) || join->jointype == JOIN_FULL)
		side->fromlist = lappend(side->fromlist, from);
	else if (join->jointype == JOIN_INNER)
	{
		add_from(side, join->larg);
		add_from(side, join->rarg);
		side_add_conjuncts(side, join->quals);
	}
	else
	{
		bool is_left = join->jointype == JOIN_LEFT;
		FromExpr *nullable = side_create(is_left ? join->rarg : join->larg);

		add_from(side, is_left ? join->larg : join->rarg);
		side_add_conjuncts(nullable, join->quals);
		side->fromlist = lappend(side->fromlist, nullable);
	}
}

FromExpr *
side_create(Node *from)
{
	FromExpr *side = makeFromExpr(NIL, NULL);

	add_from(side, from);
	return side;
}

/* As in the plain query, the inner conditions guard those of the side. */
static void
splice_side(FromExpr *side, int place, const FromExpr *inner)
{
	List *later = list_copy_tail(side->fromlist, place + 1);

	side->fromlist = list_concat(
		list_concat(list_truncate(side->fromlist, place), inner->fromlist),
		later);
	side->quals =
		(Node *) list_concat_copy(side_conjuncts(inner), side_conjuncts(side));
}

/* Put a join tree as the parser makes it in the place of an item. */
void
side_replace_item(FromExpr *side, int place, Node *from)
{
	splice_side(side, place, side_create(from));
}

/* Do the side's conjuncts fail if all the columns of one of these are NULL? */
static bool
rejects_nulls_of(const FromExpr *side, const Bitmapset *entries)
{
	return bms_overlap(find_nonnullable_rels(side->quals), entries);
}

static bool
tighten_item(FromExpr *side, int place)
{
	Node *item = list_nth(side->fromlist, place);
	JoinExpr *full = (JoinExpr *) item;

	if (IsA(item, RangeTblRef) || !rejects_nulls_of(side, item_entries(item)))
		return false;
	if (IsA(item, FromExpr))
		splice_side(side, place, (FromExpr *) item);
	else
	{
		full->jointype = rejects_nulls_of(side, item_entries(full->larg))
							 ? JOIN_LEFT
							 : JOIN_RIGHT;
		side_replace_item(side, place, item);
	}
	return true;
}

/*
 * Find an outer join whose unmatched rows a conjunct above it rejects, and have
 * it make none.  Returns whether there was one.
 */
bool
sides_tighten(FromExpr *side)
{
	check_stack_depth();
	for (int place = 0; place < list_length(side->fromlist); place++)
	{
		Node *item = list_nth(side->fromlist, place);

		CHECK_FOR_INTERRUPTS();
		if (tighten_item(side, place) ||
			(IsA(item, FromExpr) && sides_tighten((FromExpr *) item)))
			return true;
	}
	return false;
}

/*
 * A left join that nothing reads only repeats rows, and answers are a set.
 * Drop those whose entries are all droppable, and return whether there was one.
 */
bool
sides_drop_unused(Query *tree, FromExpr *side, const Bitmapset *droppable)
{
	bool dropped = false;

	check_stack_depth();
	for (int place = list_length(side->fromlist) - 1; place >= 0; place--)
	{
		Node *item = list_nth(side->fromlist, place);
		Bitmapset *used;

		if (!IsA(item, FromExpr))
			continue;
		CHECK_FOR_INTERRUPTS();

		/* With the item out of the tree, any use of it is a reference. */
		side->fromlist = list_delete_nth_cell(side->fromlist, place);
		used = bms_join(entries_read_by(tree, (Node *) tree->targetList),
						item_references(tree, (Node *) tree->jointree));
		if (bms_is_subset(item_entries(item), bms_difference(droppable, used)))
		{
			dropped = true;
			continue;
		}
		side->fromlist = list_insert_nth(side->fromlist, place, item);
		dropped |= sides_drop_unused(tree, (FromExpr *) item, droppable);
	}
	return dropped;
}

/*
 * Append the side to the list, and after it those that are taken out of it.
 * Returns why that would change the result, or NULL.
 *
 * "a LEFT JOIN (b LEFT JOIN c ON q) ON p" is "a LEFT JOIN b ON p LEFT JOIN c ON
 * q" if p does not read c, and q fails when b is NULL.
 */
const char *
sides_unnest(const Query *tree, FromExpr *side, List **sides)
{
	Bitmapset *entries = item_entries((Node *) side);
	List *items = side->fromlist;
	ListCell *cell;

	check_stack_depth();
	*sides = lappend(*sides, side);
	side->fromlist = NIL;
	foreach(cell, items)
	{
		Node *item = lfirst(cell);
		Bitmapset *inner = item_entries(item);
		const char *refusal;

		if (!IsA(item, FromExpr))
		{
			side->fromlist = lappend(side->fromlist, item);
			continue;
		}
		if (side != tree->jointree &&
			(bms_overlap(entries_read_by(tree, side->quals), inner) ||
			 !rejects_nulls_of((FromExpr *) item,
							   bms_difference(entries, inner))))
			return psprintf(
				"the outer join to \"%s\" is inside another, and a condition there accepts NULL; write them as a chain of LEFT JOINs",
				item_name(tree, item));
		refusal = sides_unnest(tree, (FromExpr *) item, sides);
		if (refusal != NULL)
			return refusal;
	}
	return NULL;
}
