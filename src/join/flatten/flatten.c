/*
 * flatten.c
 *		A query as lists of FROM items and of conditions.
 *
 * Joins dissolve into items and conjuncts: see sides.c.  A subquery that
 * is itself a conjunctive query is merged into its parent.  Answers are a set,
 * so EXISTS and IN are merged like joins, and DISTINCT does not get in the way.
 * A CTE becomes a subquery where the server would make it one, or where nobody
 * could tell.  Any other stays a CTE, and each use of it is one item.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"
#include "utils/lsyscache.h"

#include "core/compat.h"
#include "core/types/value_type.h"
#include "join/flatten/flatten.h"
#include "join/flatten/from_items.h"
#include "join/flatten/laterals.h"
#include "join/flatten/shared_ctes.h"
#include "join/flatten/sides.h"
#include "query/edit/ctes.h"
#include "query/edit/subqueries.h"
#include "query/inspect/fallible.h"
#include "query/inspect/repeatable.h"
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

/* Its NULL would become a row of NULLs if the join were dissolved. */
static bool
has_nullable_join_row(const Query *query)
{
	return item_has_outer_join((Node *) query->jointree) &&
		   bms_overlap(entries_read_whole(unconstify(Query *, query)),
					   item_joins((Node *) query->jointree));
}

/* From version 16, only the planner can expand such a column of USING. */
static bool
has_nullable_row_cast(const Query *query)
{
	ListCell *cell;

	foreach(cell, query->rtable)
	{
		ListCell *column;

		foreach(column, lfirst_node(RangeTblEntry, cell)->joinaliasvars)
		{
			Node *alias = lfirst(column);

			if (alias != NULL && !IsA(alias, Var) &&
				type_is_rowtype(exprType(alias)))
				return item_has_outer_join((Node *) query->jointree);
		}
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
	if (has_nullable_join_row(query))
		return "an outer join and a whole-row reference to a join";
	if (has_nullable_row_cast(query))
		return "an outer join and USING on a column of a row type";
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
	if (beyond_conjunctive(rte->subquery) != NULL)
		return beyond_conjunctive(rte->subquery);
	if (rte->subquery->sortClause == NIL &&
		!item_has_outer_join((Node *) rte->subquery->jointree))
		return NULL;
	if (distinct_loses_something(rte->subquery))
		return "DISTINCT on values that can be equal but not the same; leave that out";
	return rte->subquery->sortClause != NIL
			   ? "ORDER BY, and cannot be opened up; move that to the outer query"
			   : "an outer join that cannot be opened up; move that to the outer query";
}

/* Does it do more with its FROM than select columns? */
bool
computes_anything(const Query *query)
{
	ListCell *cell;

	foreach(cell, query->targetList)
	{
		const Var *column = (Var *) lfirst_node(TargetEntry, cell)->expr;

		if (!IsA(column, Var) || column->varattno == InvalidAttrNumber)
			return true;
	}
	return query->jointree->quals != NULL;
}

/* Of 1.0 and 1.00, DISTINCT keeps one, and the parent could tell which. */
bool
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

/* Its table would be lateral, which the planner does not expect of a query. */
static bool
has_correlated_sample(const Query *subquery)
{
	ListCell *cell;

	foreach(cell, subquery->rtable)
	{
		if (contain_vars_of_level(
				(Node *) lfirst_node(RangeTblEntry, cell)->tablesample, 1))
			return true;
	}
	return false;
}

static bool
can_merge_but_for_distinct(const Query *subquery)
{
	return beyond_conjunctive(subquery) == NULL &&
		   !contain_vars_of_level((Node *) subquery->cteList, 1) &&
		   !has_correlated_sample(subquery);
}

static bool
can_merge(const Query *subquery)
{
	return can_merge_but_for_distinct(subquery) &&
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

/*
 * The server runs a CTE with several uses once, behind a fence.  Nobody can
 * tell if it has the same rows each time, and no condition can fail.
 */
static bool
is_join_with_idle_fence(const FlatQuery *flat, const CommonTableExpr *cte)
{
	Query *body = (Query *) cte->ctequery;

	return cte->ctematerialized == CTEMaterializeDefault &&
		   !cte->cterecursive && has_join((Node *) body, NULL) &&
		   can_merge(body) && query_is_repeatable(body) &&
		   !query_can_fail_early(flat->tree);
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

		if (!cte_is_inlined_by_server(cte) &&
			!(is_join_with_idle_fence(flat, cte) &&
			  !query_can_fail_early(query)))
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

/*
 * What contain_nonstrict_functions() overlooks on some servers or on all: ANY
 * of an empty array is false, a domain can refuse NULL, and JSON can hold it.
 */
static bool
has_nonstrict_syntax(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	return IsA(node, ScalarArrayOpExpr) || IsA(node, CoerceToDomain) ||
		   compat_is_json_syntax(node) ||
		   expression_tree_walker(node, has_nonstrict_syntax, NULL);
}

/*
 * On a nullable side, an unmatched row has NULL in each of the subquery's
 * columns.  Would their expressions give that too, from tables that are NULL?
 */
static bool
columns_keep_nulls(Query *tree, int rtindex)
{
	Query *subquery = rt_fetch(rtindex, tree->rtable)->subquery;
	ListCell *cell;

	foreach(cell, subquery->targetList)
	{
		Node *expr = compat_flatten_join_aliases(
			subquery, (Node *) lfirst_node(TargetEntry, cell)->expr);

		if (!contain_vars_of_level(expr, 0) || contain_vars_of_level(expr, 1) ||
			contain_nonstrict_functions(expr) ||
			has_nonstrict_syntax(expr, NULL))
			return false;
	}
	return subquery->jointree->fromlist != NIL &&
		   !bms_is_member(rtindex, entries_read_whole(tree));
}

/* As can_merge(), but the tree's only item has rules of its own. */
static bool
can_merge_into(const Query *tree, const FromExpr *side, const Query *subquery)
{
	if (side != tree->jointree || list_length(side->fromlist) != 1)
		return can_merge(subquery);

	/* As in UNION ALL SELECT 'none', 0, which would leave no item. */
	if (subquery->jointree->fromlist == NIL &&
		subquery->jointree->quals == NULL)
		return false;

	/* Whichever row DISTINCT keeps, the answer is the same. */
	return computes_anything(tree) ? can_merge(subquery)
								   : can_merge_but_for_distinct(subquery);
}

static bool
can_open(FlatQuery *flat, const FromExpr *side, int rtindex)
{
	const RangeTblEntry *rte = rt_fetch(rtindex, flat->tree->rtable);
	bool is_nullable = side != flat->tree->jointree;

	if (rte->rtekind != RTE_SUBQUERY ||
		!can_merge_into(flat->tree, side, rte->subquery) ||
		subquery_is_private(rte) || view_holds_rows(rte))
		return false;
	if (!is_nullable && !item_has_outer_join((Node *) rte->subquery->jointree))
		return true;
	if (flat->opening != OPEN_EVERYTHING ||
		(is_nullable && !columns_keep_nulls(flat->tree, rtindex)))
		return false;
	flat->opened_outer_join = true;
	return true;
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

/* Replace the subquery at this place by its own items. */
static void
merge_item(FlatQuery *flat, FromExpr *side, int place)
{
	Query *tree = flat->tree;
	int rtindex = list_nth_node(RangeTblRef, side->fromlist, place)->rtindex;
	RangeTblEntry *rte = list_nth(tree->rtable, rtindex - 1);
	Query *subquery = rte->subquery;

	expand_join_aliases(subquery);
	inline_ctes(flat, subquery);
	rename_ctes(tree, subquery);
	compat_merge_range_tables(tree, subquery);
	inherit_order(tree, subquery);
	tree->cteList = list_concat(tree->cteList, subquery->cteList);
	tree->hasRecursive |= subquery->hasRecursive;
	tree->hasSubLinks |= subquery->hasSubLinks;
	if (bms_is_member(rtindex, flat->silent))
		flat->silent =
			bms_join(flat->silent, item_entries((Node *) subquery->jointree));
	side_replace_item(side, place, (Node *) subquery->jointree);

	/* The entry stays, empty, so that no index moves. */
	lfirst(list_nth_cell(tree->rtable, rtindex - 1)) =
		compat_emptied_entry(rte);
	if (may_grow_to(flat,
					tree_size_after_merge(tree, rtindex, subquery->targetList,
										  flat->size_limit)))
		flat->tree =
			compat_replace_columns(tree, rtindex, rte, subquery->targetList);
	flat->opened_any = true;
}

/* Merge the first subquery that can be, in this side or one inside it. */
static bool
merge_some_item(FlatQuery *flat, FromExpr *side)
{
	check_stack_depth();
	for (int place = 0; place < list_length(side->fromlist); place++)
	{
		Node *item = list_nth(side->fromlist, place);
		int rtindex;

		if (IsA(item, FromExpr) && merge_some_item(flat, (FromExpr *) item))
			return true;
		if (!IsA(item, RangeTblRef))
			continue;
		rtindex = ((RangeTblRef *) item)->rtindex;
		if (!bms_is_member(rtindex, flat->shut) &&
			can_open(flat, side, rtindex))
		{
			merge_item(flat, side, place);
			return true;
		}
		flat->shut = bms_add_member(flat->shut, rtindex);
	}
	return false;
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

static bool
may_read_recursion(Node *node, Query *tree)
{
	if (node == NULL)
		return false;
	if (IsA(node, RangeTblEntry))
		return ((RangeTblEntry *) node)->rtekind == RTE_CTE &&
			   tree->hasRecursive;
	if (IsA(node, Query))
		return ((Query *) node)->hasRecursive ||
			   query_tree_walker((Query *) node, may_read_recursion, tree,
								 QTW_EXAMINE_RTES_BEFORE);
	return expression_tree_walker(node, may_read_recursion, tree);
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

	subquery = link->subLinkType == EXISTS_SUBLINK ? subquery_of_exists(link)
												   : (Query *) link->subselect;

	/*
	 * An atom is read to its end.  The plain query may stop at the first row,
	 * and a recursion need not have a last.
	 */
	if ((link->subLinkType == EXISTS_SUBLINK &&
		 !contain_vars_of_level((Node *) subquery, 1) &&
		 !has_join((Node *) subquery, NULL)) ||
		may_read_recursion((Node *) subquery, tree))
		return false;

	/* One that refers to us cannot be read by itself. */
	if (!can_merge(subquery) && (link->subLinkType == EXISTS_SUBLINK ||
								 contain_vars_of_level((Node *) subquery, 1)))
		return false;

	rte = subquery_entry(subquery, "subquery");
	tree->rtable = lappend(tree->rtable, rte);
	reference = makeNode(RangeTblRef);
	reference->rtindex = list_length(tree->rtable);
	tree->jointree->quals =
		(Node *) list_delete_nth_cell((List *) tree->jointree->quals, place);
	tree->jointree->fromlist = lappend(tree->jointree->fromlist, reference);
	flat->silent = bms_add_member(flat->silent, reference->rtindex);
	side_add_conjuncts(
		tree->jointree,
		columns_for_parameters(link->testexpr,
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
	flat->shut = bms_copy(flat->shut);
	MemoryContextDelete(old);
}

/* Each merge copies the tree, so the earlier copies are freed as we go. */
static void
merge_subqueries(FlatQuery *flat)
{
	MemoryContext caller = CurrentMemoryContext;
	Arena arena;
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
		FromExpr *jointree = flat->tree->jointree;

		CHECK_FOR_INTERRUPTS();
		if (sides_tighten(jointree))
		{
			flat->shut = NULL;
			conjunct = 0;
		}
		else if (merge_some_item(flat, jointree))
		{
			conjunct = 0;
			move_to_context(flat, scratch_context_create(caller));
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
 * The inputs of a condition, or of a column of several tables, show in
 * annotations.  So the caller must be able to read those.
 */
static void
expand_virtual_columns_of(Query *tree, int rtindex)
{
	Oid table = rt_fetch(rtindex, tree->rtable)->relid;
	bool is_readable = compat_may_read_table(table);
	ListCell *cell;

	foreach(cell, tree->targetList)
	{
		Node *target = lfirst(cell);
		Bitmapset *read = entries_read_by(tree, target);

		CHECK_FOR_INTERRUPTS();
		if (bms_is_member(rtindex, read) &&
			(is_readable || bms_num_members(read) == 1))
			lfirst(cell) =
				compat_expand_virtual_columns(target, table, rtindex);
	}
	if (is_readable)
		tree->jointree->quals = compat_expand_virtual_columns(
			tree->jointree->quals, table, rtindex);
}

/*
 * As a column, a virtual one would be computed for every row of its table.  As
 * an expression, it waits until the row has joined.  On a nullable side the
 * expression might not be NULL where the column is.
 */
static void
expand_virtual_columns(Query *tree)
{
	ListCell *cell;

	foreach(cell, tree->jointree->fromlist)
	{
		const RangeTblRef *item = lfirst(cell);

		if (IsA(item, RangeTblRef) &&
			rt_fetch(item->rtindex, tree->rtable)->rtekind == RTE_RELATION)
			expand_virtual_columns_of(tree, item->rtindex);
	}
}

/* Leave no trace of the joins that have dissolved. */
static void
forget_joins(FlatQuery *flat)
{
	Bitmapset *dissolved = NULL;
	Bitmapset *left = item_joins((Node *) flat->tree->jointree);
	ListCell *cell;

	foreach(cell, flat->tree->rtable)
	{
		const RangeTblEntry *rte = lfirst(cell);
		int rtindex = foreach_current_index(cell) + 1;

		if (rte->rtekind == RTE_JOIN && rte->jointype != JOIN_INNER &&
			!bms_is_member(rtindex, left))
			dissolved = bms_add_member(dissolved, rtindex);
	}
	if (dissolved != NULL)
		flat->tree = compat_remove_nulling(flat->tree, dissolved);
}

/*
 * The query must not be beyond_conjunctive(), and is left unchanged.  A result
 * with a refusal is good for nothing else.
 */
FlatQuery
flatten(const Query *query, Opening opening, bool needs_provenance)
{
	FlatQuery flat = {.tree = copyObject(unconstify(Query *, query)),
					  .opening = opening};
	List *sides = NIL;

	flat.tree->distinctClause = NIL;
	expand_join_aliases(flat.tree);
	flat.tree->jointree = side_create((Node *) flat.tree->jointree);
	if (opening != OPEN_NOTHING)
		merge_subqueries(&flat);
	if (flat.refusal != NULL)
		return flat;

	while (sides_tighten(flat.tree->jointree))
		;
	flat.dropped_any = sides_drop_unused(
		flat.tree, flat.tree->jointree,
		needs_provenance ? flat.silent
						 : item_entries((Node *) flat.tree->jointree));
	forget_joins(&flat);
	expand_virtual_columns(flat.tree);
	flat.refusal = sides_unnest(flat.tree, flat.tree->jointree, &sides);
	if (flat.refusal != NULL)
		return flat;

	flat.tree->jointree = makeFromExpr(sides, NULL);
	flat.refusal = attach_laterals(flat.tree, flat.silent);
	if (flat.refusal == NULL)
		flat.refusal = find_shared_ctes(flat.tree, &flat.shared_ctes);
	return flat;
}
