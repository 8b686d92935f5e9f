/*
 * flatten.c
 *		A query as one list of FROM items and one list of conditions.
 *
 * Inner joins dissolve into their sides and their conditions.  A subquery that
 * is itself a conjunctive query is merged into its parent.  Answers are a set,
 * so EXISTS and IN are merged like joins, and DISTINCT does not get in the way.
 * A CTE becomes a subquery only where the server would make it one.  Any other
 * stays a CTE of the flat query, and each use of it is one item.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"

#include "core/compat.h"
#include "core/types/value_type.h"
#include "join/plan/flatten.h"
#include "join/plan/shared_ctes.h"
#include "query/edit/ctes.h"
#include "query/edit/subqueries.h"
#include "query/inspect/tree_size.h"
#include "query/inspect/views.h"

#define MAX_MERGED_ENTRIES 1000

/* Opening up may double a query, and add this many nodes. */
#define MAX_ADDED_NODES 20000

typedef struct Substitution
{
	int rtindex;
	const Query *subquery;
} Substitution;

static bool
has_outer_join(const Node *from)
{
	const JoinExpr *join = (const JoinExpr *) from;
	ListCell *cell;

	check_stack_depth();
	if (IsA(from, RangeTblRef))
		return false;
	if (IsA(from, JoinExpr))
		return join->jointype != JOIN_INNER || has_outer_join(join->larg) ||
			   has_outer_join(join->rarg);

	foreach(cell, ((const FromExpr *) from)->fromlist)
	{
		if (has_outer_join(lfirst(cell)))
			return true;
	}
	return false;
}

/* What this level of the query has that a conjunctive one has not, or NULL. */
const char *
beyond_conjunctive(const Query *query)
{
	if (query->hasAggs || query->groupClause != NIL ||
		query->groupingSets != NIL || query->havingQual != NULL)
		return "GROUP BY or an aggregate";
	if (query->hasWindowFuncs)
		return "a window function";
	if (query->hasTargetSRFs)
		return "a set-returning function in its select list";
	if (query->hasDistinctOn)
		return "DISTINCT ON";
	if (query->limitCount != NULL || query->limitOffset != NULL)
		return "LIMIT or OFFSET";
	if (query->setOperations != NULL)
		return "UNION, INTERSECT or EXCEPT";
	if (has_outer_join((Node *) query->jointree))
		return "an outer join";
	return NULL;
}

static bool
has_join(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, has_join, NULL, 0);
	return IsA(node, JoinExpr) ||
		   (IsA(node, FromExpr) &&
			list_length(((FromExpr *) node)->fromlist) > 1) ||
		   expression_tree_walker(node, has_join, NULL);
}

/*
 * Why an item that was not opened has a join that reading it computes, or NULL.
 */
const char *
join_is_shut_in_by(const RangeTblEntry *rte)
{
	if (rte->rtekind != RTE_SUBQUERY || subquery_is_private(rte) ||
		!has_join((Node *) rte->subquery, NULL))
		return NULL;
	if (beyond_conjunctive(rte->subquery) == NULL &&
		rte->subquery->sortClause != NIL)
		return "ORDER BY, and cannot be opened up; move that to the outer query";
	return beyond_conjunctive(rte->subquery);
}

/* Of 1.0 and 1.00, DISTINCT keeps one, and the parent could tell which. */
static bool
distinct_loses_something(const Query *query)
{
	ListCell *cell;

	foreach(cell, query->distinctClause)
	{
		Node *column =
			get_sortgroupclause_expr(lfirst(cell), query->targetList);
		ValueType type;

		value_type_init(&type, exprType(column), exprCollation(column));
		if (!value_type_is_exact(&type))
			return true;
	}
	return false;
}

static bool
can_merge(const Query *subquery)
{
	return beyond_conjunctive(subquery) == NULL &&
		   !contain_vars_of_level((Node *) subquery->cteList, 1) &&
		   !distinct_loses_something(subquery);
}

/* Account for the size that the tree is about to have, or give up. */
static bool
may_grow_to(FlatQuery *flat, int64 size)
{
	if (size > flat->size_limit)
	{
		flat->refusal = "the query would grow too large if it were opened up";
		flat->opened_any = true;
		return false;
	}
	arena_charge(flat->arena, size * BYTES_PER_NODE);
	return true;
}

/* Of the tree, or of a subquery in it.  A CTE reads only those before it. */
static void
inline_ctes(FlatQuery *flat, Query *query)
{
	ListCell *cell;

	foreach(cell, list_copy(query->cteList))
	{
		CommonTableExpr *cte = lfirst(cell);
		int64 copies = Max(cte->cterefcount - 1, 0);

		if (!cte_is_inlined_by_server(cte))
			continue;
		if (copies > 0 &&
			!may_grow_to(flat, tree_size(flat->tree, flat->size_limit) +
								   copies * tree_size((Query *) cte->ctequery,
													  flat->size_limit)))
			return;
		cte_inline(query, cte);
		flat->opened_any = true;
	}
}

/* Give a subquery's CTEs names under which they can join the tree's. */
static void
rename_ctes(const Query *tree, Query *subquery)
{
	ListCell *cell;

	foreach(cell, subquery->cteList)
	{
		CommonTableExpr *cte = lfirst(cell);
		char *name = cte->ctename;
		int suffix = 1;

		if (cte_find(tree->cteList, name) == NULL)
			continue;
		while (cte_find(tree->cteList, name) != NULL ||
			   cte_find(subquery->cteList, name) != NULL)
			name = psprintf("%s_%d", cte->ctename, ++suffix);
		cte_rename(subquery, cte, name);
	}
}

/* While we work, the tree's quals are a List, so that edits reach them. */
static void
add_conjuncts(Query *tree, Node *qual)
{
	ListCell *cell;

	check_stack_depth();
	if (is_andclause(qual))
	{
		foreach(cell, ((BoolExpr *) qual)->args)
			add_conjuncts(tree, lfirst(cell));
	}
	else if (qual != NULL)
		tree->jointree->quals =
			(Node *) lappend((List *) tree->jointree->quals, qual);
}

/* Append the items and conditions of a tree of inner joins. */
static void
add_from(FlatQuery *flat, Node *from, bool silent)
{
	FromExpr *jointree = flat->tree->jointree;
	ListCell *cell;

	check_stack_depth();
	if (IsA(from, RangeTblRef))
	{
		jointree->fromlist = lappend(jointree->fromlist, from);
		if (silent)
			flat->silent =
				bms_add_member(flat->silent, ((RangeTblRef *) from)->rtindex);
	}
	else if (IsA(from, JoinExpr))
	{
		add_from(flat, ((JoinExpr *) from)->larg, silent);
		add_from(flat, ((JoinExpr *) from)->rarg, silent);
		add_conjuncts(flat->tree, ((JoinExpr *) from)->quals);
	}
	else
	{
		foreach(cell, ((FromExpr *) from)->fromlist)
			add_from(flat, lfirst(cell), silent);
		add_conjuncts(flat->tree, ((FromExpr *) from)->quals);
	}
}

/*
 * The order of a subquery's rows breaks ties only if it stands alone, and its
 * parent has no order.  Its Vars must be the parent's by now.
 */
static void
inherit_order(Query *tree, const Query *subquery)
{
	Index reference = 0;
	ListCell *cell;

	if (tree->sortClause != NIL || list_length(tree->jointree->fromlist) > 1)
		return;
	foreach(cell, tree->targetList)
		reference =
			Max(reference, lfirst_node(TargetEntry, cell)->ressortgroupref);
	foreach(cell, subquery->sortClause)
	{
		SortGroupClause *clause =
			copyObject(lfirst_node(SortGroupClause, cell));
		TargetEntry *target = makeTargetEntry(
			copyObject(
				get_sortgroupclause_tle(clause, subquery->targetList)->expr),
			(AttrNumber) (list_length(tree->targetList) + 1), NULL, true);

		clause->tleSortGroupRef = target->ressortgroupref = ++reference;
		tree->targetList = lappend(tree->targetList, target);
		tree->sortClause = lappend(tree->sortClause, clause);
	}
}

/* Replace the item at this place by its own items, if it can be opened. */
static bool
merge_item(FlatQuery *flat, int place)
{
	Query *tree = flat->tree;
	int rtindex =
		list_nth_node(RangeTblRef, tree->jointree->fromlist, place)->rtindex;
	RangeTblEntry *rte = list_nth(tree->rtable, rtindex - 1);
	Query *subquery = rte->subquery;
	List *later;
	List *outer_conjuncts = (List *) tree->jointree->quals;

	if (rte->rtekind != RTE_SUBQUERY || !can_merge(subquery) ||
		subquery_is_private(rte) || view_holds_rows(rte))
		return false;

	inline_ctes(flat, subquery);
	rename_ctes(tree, subquery);
	compat_merge_range_tables(tree, subquery);
	inherit_order(tree, subquery);
	tree->cteList = list_concat(tree->cteList, subquery->cteList);
	tree->hasRecursive |= subquery->hasRecursive;
	tree->hasSubLinks |= subquery->hasSubLinks;
	later = list_copy_tail(tree->jointree->fromlist, place + 1);
	tree->jointree->fromlist = list_truncate(tree->jointree->fromlist, place);
	tree->jointree->quals = NULL;
	add_from(flat, (Node *) subquery->jointree,
			 bms_is_member(rtindex, flat->silent));

	/*
	 * As in the plain query, a view's conditions guard those that are put on
	 * it.
	 */
	tree->jointree->quals =
		(Node *) list_concat((List *) tree->jointree->quals, outer_conjuncts);
	tree->jointree->fromlist = list_concat(tree->jointree->fromlist, later);

	/* The entry stays, empty, so that no index moves. */
	lfirst(list_nth_cell(tree->rtable, rtindex - 1)) =
		compat_emptied_entry(rte);
	if (may_grow_to(flat,
					tree_size_after_merge(tree, rtindex, subquery->targetList,
										  flat->size_limit)))
		flat->tree =
			compat_replace_columns(tree, rtindex, rte, subquery->targetList);
	flat->opened_any = true;
	return true;
}

/* The test of an IN names the subquery's columns as parameters. */
static Node *
columns_for_parameters(Node *node, Substitution *substitution)
{
	if (node == NULL)
		return NULL;
	if (IsA(node, Param) && ((Param *) node)->paramkind == PARAM_SUBLINK)
		return (Node *) makeVarFromTargetEntry(
			substitution->rtindex, list_nth(substitution->subquery->targetList,
											((Param *) node)->paramid - 1));

	/* Those in another test are that one's. */
	if (IsA(node, SubLink))
		return node;
	return expression_tree_mutator(node, columns_for_parameters, substitution);
}

/* Turn the conjunct at this place into a FROM item, if it is EXISTS or IN. */
static bool
merge_conjunct(FlatQuery *flat, int place)
{
	Query *tree = flat->tree;
	SubLink *link = list_nth((List *) tree->jointree->quals, place);
	RangeTblRef *reference;
	RangeTblEntry *rte;
	Query *subquery;

	if (!IsA(link, SubLink) || (link->subLinkType != EXISTS_SUBLINK &&
								link->subLinkType != ANY_SUBLINK))
		return false;

	/* One that refers to us cannot be read by itself. */
	subquery = (Query *) link->subselect;
	if (!can_merge(subquery) && (link->subLinkType == EXISTS_SUBLINK ||
								 contain_vars_of_level((Node *) subquery, 1)))
		return false;

	rte = subquery_entry(subquery, "subquery");
	tree->rtable = lappend(tree->rtable, rte);
	reference = makeNode(RangeTblRef);
	reference->rtindex = list_length(tree->rtable);
	tree->jointree->quals =
		(Node *) list_delete_nth_cell((List *) tree->jointree->quals, place);
	add_from(flat, (Node *) reference, true);
	add_conjuncts(tree, columns_for_parameters(
							link->testexpr,
							&(Substitution){reference->rtindex, subquery}));
	flat->opened_any = true;
	return true;
}

/* Move the query to a new current context, and delete the old one. */
static void
move_to_context(FlatQuery *flat, MemoryContext context)
{
	MemoryContext old = MemoryContextSwitchTo(context);

	flat->tree = copyObject(flat->tree);
	flat->silent = bms_copy(flat->silent);
	MemoryContextDelete(old);
}

/* Each merge copies the tree, so the earlier copies are freed as we go. */
static void
merge_subqueries(FlatQuery *flat)
{
	MemoryContext caller = CurrentMemoryContext;
	Arena arena;
	int item = 0;
	int conjunct = 0;

	/* The caller's context is the call's, and so is under its limit. */
	arena_init(&arena, caller);
	flat->arena = &arena;
	flat->size_limit =
		2 * tree_size(flat->tree, PG_INT32_MAX) + MAX_ADDED_NODES;

	MemoryContextSwitchTo(scratch_context_create(caller));
	inline_ctes(flat, flat->tree);
	while (flat->refusal == NULL &&
		   list_length(flat->tree->rtable) < MAX_MERGED_ENTRIES)
	{
		const FromExpr *jointree = flat->tree->jointree;

		CHECK_FOR_INTERRUPTS();
		if (item < list_length(jointree->fromlist))
		{
			if (merge_item(flat, item))
			{
				conjunct = 0;
				move_to_context(flat, scratch_context_create(caller));
			}
			else
				item++;
		}
		else if (conjunct < list_length((List *) jointree->quals))
			conjunct += !merge_conjunct(flat, conjunct);
		else
			break;
	}
	move_to_context(flat, caller);
	flat->arena = NULL;
}

/*
 * As a column, a virtual one would be computed for every row of its table.  As
 * an expression, it waits until the row has joined.  The columns of a condition
 * show in annotations, so those must be readable.
 */
static void
expand_virtual_columns(FlatQuery *flat)
{
	Query *tree = flat->tree;
	ListCell *cell;

	foreach(cell, tree->jointree->fromlist)
	{
		int rtindex = lfirst_node(RangeTblRef, cell)->rtindex;
		const RangeTblEntry *rte = rt_fetch(rtindex, tree->rtable);

		if (rte->rtekind != RTE_RELATION)
			continue;
		tree->targetList = (List *) compat_expand_virtual_columns(
			(Node *) tree->targetList, rte->relid, rtindex);
		if (compat_may_read_table(rte->relid))
			flat->conjuncts = (List *) compat_expand_virtual_columns(
				(Node *) flat->conjuncts, rte->relid, rtindex);
	}
}

/*
 * The query must not be beyond_conjunctive(), and is left unchanged.  A result
 * with a refusal is good for nothing else.
 */
FlatQuery
flatten(const Query *query, bool open_subqueries)
{
	FlatQuery flat = {.tree = copyObject(unconstify(Query *, query))};
	FromExpr *jointree = flat.tree->jointree;

	flat.tree->distinctClause = NIL;
	flat.tree->jointree = makeFromExpr(NIL, NULL);
	add_from(&flat, (Node *) jointree, false);
	if (open_subqueries)
		merge_subqueries(&flat);
	if (flat.refusal != NULL)
		return flat;

	flat.tree->targetList = (List *) compat_flatten_join_aliases(
		flat.tree, (Node *) flat.tree->targetList);
	flat.conjuncts = (List *) compat_flatten_join_aliases(
		flat.tree, flat.tree->jointree->quals);
	flat.tree->jointree->quals = NULL;
	expand_virtual_columns(&flat);
	flat.refusal = check_shared_ctes(flat.tree, flat.conjuncts);
	return flat;
}
