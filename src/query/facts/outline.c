/*
 * outline.c
 *		A query's columns, order and conditions, in terms that can be compared.
 *
 * In
 *
 *		SELECT 1 - d AS score
 *		FROM (SELECT p <-> $1 AS d FROM places ORDER BY p <-> $1) nearest
 *
 * the score and the sort key stand at different levels of the query.  Here each
 * is expanded through subqueries, views and WITH queries until only "leaves"
 * remain: columns of tables, and whatever we do not look into.  A leaf becomes
 * a Var whose varno is its number, and constants are folded.  That gives
 * 1 - (leaf1 <-> '(0,0)') and leaf1 <-> '(0,0)', and expressions that are
 * equal() have the same value in each row of the result.
 *
 * To make a leaf of something is always safe: it only leaves less to be known.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"
#include "utils/lsyscache.h"

#include "query/edit/ctes.h"
#include "query/facts/constraints.h"
#include "query/facts/outline.h"
#include "query/inspect/views.h"

/* Nested subqueries can double an expression at each level. */
#define MAX_STEPS 1000

/* One use of a query: two references to a WITH query are two levels. */
typedef struct QueryLevel
{
	Outline *outline;
	Query *query;
	struct QueryLevel *parent;	  /* the level that it is written in */
	struct QueryLevel **children; /* by range table index, once opened */
	Bitmapset *nullable;		  /* entries that an outer join can blank */
} QueryLevel;

typedef struct Leaf
{
	QueryLevel *level;
	Node *node;
} Leaf;

static Node *expand(Node *node, QueryLevel *level);

static void
find_nullable(Node *item, bool is_nullable, Bitmapset **nullable)
{
	check_stack_depth();
	if (IsA(item, JoinExpr))
	{
		JoinExpr *join = (JoinExpr *) item;
		bool is_full = join->jointype == JOIN_FULL;

		find_nullable(join->larg,
					  is_nullable || is_full || join->jointype == JOIN_RIGHT,
					  nullable);
		find_nullable(join->rarg,
					  is_nullable || is_full || join->jointype == JOIN_LEFT,
					  nullable);
	}
	else if (is_nullable)
		*nullable =
			bms_add_member(*nullable, castNode(RangeTblRef, item)->rtindex);
}

static QueryLevel *
level_create(Outline *outline, Query *query, QueryLevel *parent)
{
	QueryLevel *level = palloc(sizeof(QueryLevel));
	ListCell *cell;

	*level = (QueryLevel){.outline = outline,
						  .query = query,
						  .parent = parent,
						  .children = palloc0((list_length(query->rtable) + 1) *
											  sizeof(QueryLevel *))};
	foreach(cell, query->jointree->fromlist)
		find_nullable(lfirst(cell), false, &level->nullable);
	return level;
}

/* The level of a subquery or WITH query in FROM, or NULL if it stays shut. */
static QueryLevel *
open_entry(QueryLevel *level, int rtindex)
{
	const RangeTblEntry *rte = rt_fetch(rtindex, level->query->rtable);
	QueryLevel **child = &level->children[rtindex];

	if (bms_is_member(rtindex, level->nullable) ||
		level->outline->steps_left <= 0)
		return NULL;

	if (*child == NULL && rte->rtekind == RTE_SUBQUERY &&
		!subquery_is_private(rte))
		*child = level_create(level->outline, rte->subquery, level);
	else if (*child == NULL && rte->rtekind == RTE_CTE)
	{
		QueryLevel *owner = level;

		for (Index up = 0; up < rte->ctelevelsup; up++)
			owner = owner->parent;
		*child = level_create(
			level->outline,
			(Query *) cte_find(owner->query->cteList, rte->ctename)->ctequery,
			owner);
	}
	if (*child != NULL)
		level->outline->steps_left--;
	return *child;
}

/* Do its targets say what its rows hold?  Grouping sets blank some of them. */
static bool
is_transparent(const QueryLevel *level)
{
	return level->query->setOperations == NULL &&
		   level->query->groupingSets == NIL;
}

/* "node" identifies the leaf within its level, and "expr" gives its type. */
static Node *
make_leaf(QueryLevel *level, Node *node, Node *expr)
{
	List **leaves = &level->outline->leaves;
	int number = 0;

	for (; number < list_length(*leaves); number++)
	{
		const Leaf *known = list_nth(*leaves, number);

		if (known->level == level && equal(known->node, node))
			break;
	}
	if (number == list_length(*leaves))
	{
		Leaf *leaf = palloc(sizeof(Leaf));

		*leaf = (Leaf){level, node};
		*leaves = lappend(*leaves, leaf);
	}
	return (Node *) makeVar(number + 1, 1, exprType(expr), exprTypmod(expr),
							exprCollation(expr), 0);
}

/*
 * Fold an expression before it is expanded, and so no further than the planner
 * has: that raises no new error.
 */
static Node *
fold_and_expand(Node *expr, QueryLevel *level)
{
	PlannerGlobal global = {.type = T_PlannerGlobal,
							.boundParams = level->outline->query->params};
	PlannerInfo root = {.type = T_PlannerInfo, .glob = &global};

	return expand(eval_const_expressions(&root, expr), level);
}

static Node *
expand_target(QueryLevel *level, TargetEntry *target)
{
	Node *expr = (Node *) target->expr;

	if (!is_transparent(level) || contain_volatile_functions(expr) ||
		expression_returns_set(expr))
		return make_leaf(level, (Node *) target, expr);
	return fold_and_expand(expr, level);
}

static Node *
expand_var(Var *var, QueryLevel *level)
{
	QueryLevel *child = var->varlevelsup == 0 && var->varattno > 0
							? open_entry(level, var->varno)
							: NULL;
	Node *expanded;

	if (child == NULL || !is_transparent(child))
		return make_leaf(level, (Node *) var, (Node *) var);
	expanded = expand_target(
		child, get_tle_by_resno(child->query->targetList, var->varattno));

	/*
	 * With a constant, the planner can drop what follows in a CASE or an AND
	 * unfolded.  Folding that might raise an error, so open nothing more.
	 */
	if (!contain_var_clause(expanded))
		level->outline->steps_left = 0;
	return expanded;
}

static Node *
expand(Node *node, QueryLevel *level)
{
	if (node == NULL)
		return NULL;
	if (IsA(node, Var))
		return expand_var((Var *) node, level);
	if (IsA(node, Aggref) || IsA(node, GroupingFunc) || IsA(node, WindowFunc) ||
		IsA(node, SubLink))
		return make_leaf(level, node, node);
	return expression_tree_mutator(node, expand, level);
}

/* "plan" is the one that is run for the query, whose tables it has locked. */
Outline *
outline_create(const UserQuery *query, const PlannedStmt *plan)
{
	Outline *outline = palloc(sizeof(Outline));

	*outline = (Outline){.query = query, .plan = plan};
	outline->top = level_create(outline, query->tree, NULL);
	return outline;
}

Node *
outline_column(Outline *outline, int column)
{
	outline->steps_left = MAX_STEPS;
	return expand_target(outline->top,
						 list_nth(outline->query->tree->targetList, column));
}

/*
 * The one item in FROM whose rows the query passes on in their order, or 0.
 * The planner can turn a subquery in WHERE into a join, which need not.
 */
static int
entry_passed_on(const Query *query)
{
	const List *from = query->jointree->fromlist;

	if (list_length(from) != 1 || !IsA(linitial(from), RangeTblRef) ||
		query->hasAggs || query->groupClause != NIL ||
		query->groupingSets != NIL || query->havingQual != NULL ||
		query->hasWindowFuncs || query->distinctClause != NIL ||
		checkExprHasSubLink(query->jointree->quals))
		return 0;
	return linitial_node(RangeTblRef, from)->rtindex;
}

/* What the rows are sorted by first, and how; or NULL. */
Node *
outline_sort_key(Outline *outline, const SortGroupClause **order)
{
	QueryLevel *level = outline->top;
	SortGroupClause *first;
	TargetEntry *target;
	int rtindex = 0;
	QueryLevel *above = NULL;

	outline->steps_left = MAX_STEPS;
	while (level->query->sortClause == NIL)
	{
		above = level;
		rtindex = entry_passed_on(level->query);
		level = rtindex != 0 ? open_entry(level, rtindex) : NULL;
		if (level == NULL)
			return NULL;
	}
	*order = first = linitial(level->query->sortClause);
	target = get_sortgroupclause_tle(first, level->query->targetList);
	if (above != NULL && !is_transparent(level))
		return expand_var(makeVarFromTargetEntry(rtindex, target), above);
	return expand_target(level, target);
}

/* The table and those of its descendants that the plan may scan. */
static List *
planned_family(const PlannedStmt *plan, const RangeTblEntry *table)
{
	List *family = list_make1_oid(table->relid);
	ListCell *cell;

	/* A parent is listed before its children. */
	foreach(cell, table->inh ? plan->appendRelations : NIL)
	{
		const AppendRelInfo *link = lfirst(cell);

		if (list_member_oid(family, link->parent_reloid))
			family = list_append_unique_oid(
				family, rt_fetch(link->child_relid, plan->rtable)->relid);
	}
	return family;
}

/*
 * The tables behind an entry, or NIL if their indexes and constraints may not
 * be used: they describe rows that a policy hides, or nothing enforces them.
 */
static List *
tables_to_learn_from(const Outline *outline, const RangeTblEntry *rte)
{
	List *family;
	ListCell *cell;

	if (rte->rtekind != RTE_RELATION || rte->securityQuals != NIL)
		return NIL;
	family = planned_family(outline->plan, rte);
	foreach(cell, family)
	{
		if (get_rel_relkind(lfirst_oid(cell)) == RELKIND_FOREIGN_TABLE)
			return NIL;
	}
	return family;
}

static void
add_conditions(QueryLevel *level, Node *condition)
{
	Outline *outline = level->outline;

	if (condition != NULL && !contain_volatile_functions(condition))
		outline->conditions = list_concat(
			outline->conditions,
			make_ands_implicit((Expr *) fold_and_expand(condition, level)));
}

/* An aggregate without GROUP BY returns a row even if none passes. */
static bool
obeys_its_conditions(const QueryLevel *level)
{
	const Query *query = level->query;

	return is_transparent(level) &&
		   (query->groupClause != NIL ||
			(!query->hasAggs && query->havingQual == NULL));
}

static void collect_conditions(QueryLevel *level, Node *item);

static void
collect_entry_conditions(QueryLevel *level, int rtindex)
{
	const RangeTblEntry *rte = rt_fetch(rtindex, level->query->rtable);
	List *tables = tables_to_learn_from(level->outline, rte);
	QueryLevel *child = open_entry(level, rtindex);
	ListCell *cell;

	if (child != NULL && obeys_its_conditions(child))
		collect_conditions(child, (Node *) child->query->jointree);
	if (tables == NIL)
		return;
	foreach(cell, trusted_checks(tables))
	{
		ChangeVarNodes(lfirst(cell), 1, rtindex, 0);
		add_conditions(level, lfirst(cell));
	}
}

/* From an item of the join tree, but not from what an outer join can blank. */
static void
collect_conditions(QueryLevel *level, Node *item)
{
	ListCell *cell;

	check_stack_depth();
	if (IsA(item, FromExpr))
	{
		add_conditions(level, ((FromExpr *) item)->quals);
		foreach(cell, ((FromExpr *) item)->fromlist)
			collect_conditions(level, lfirst(cell));
	}
	else if (IsA(item, JoinExpr))
	{
		const JoinExpr *join = (JoinExpr *) item;

		if (join->jointype == JOIN_INNER)
			add_conditions(level, join->quals);
		if (join->jointype == JOIN_INNER || join->jointype == JOIN_LEFT)
			collect_conditions(level, join->larg);
		if (join->jointype == JOIN_INNER || join->jointype == JOIN_RIGHT)
			collect_conditions(level, join->rarg);
	}
	else
		collect_entry_conditions(level, castNode(RangeTblRef, item)->rtindex);
}

/*
 * Expressions that are false for no row of the result: the query's filters, and
 * its tables' CHECK constraints.  As with those, they may be NULL.
 */
List *
outline_conditions(Outline *outline)
{
	if (!outline->has_conditions && obeys_its_conditions(outline->top))
	{
		outline->steps_left = MAX_STEPS;
		collect_conditions(outline->top,
						   (Node *) outline->query->tree->jointree);
	}
	outline->has_conditions = true;
	return outline->conditions;
}

/* Is each value of an expanded expression NULL or one in a table's column? */
bool
outline_table_column(Outline *outline, Node *expr, TableColumn *column)
{
	const Leaf *leaf;
	const Var *var;
	const RangeTblEntry *rte;

	if (!IsA(expr, Var))
		return false;
	leaf = list_nth(outline->leaves, ((Var *) expr)->varno - 1);
	var = (Var *) leaf->node;
	if (!IsA(var, Var) || var->varlevelsup > 0 || var->varattno <= 0)
		return false;

	rte = rt_fetch(var->varno, leaf->level->query->rtable);
	column->tables = tables_to_learn_from(outline, rte);
	if (column->tables == NIL)
		return false;
	column->name = get_attname(rte->relid, var->varattno, false);
	return true;
}

/* Without the casts that leave a value's bytes as they are. */
Node *
strip_relabeling(Node *expr)
{
	while (IsA(expr, RelabelType))
		expr = (Node *) ((RelabelType *) expr)->arg;
	return expr;
}
