/*
 * ctes.c
 *		Editing WITH queries and the references to them.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "rewrite/rewriteManip.h"

#include "query/edit/ctes.h"

typedef struct ReferenceSearch
{
	const char *name;
	int depth; /* of the query being walked, below the one with the CTE */
	ReferenceVisitor visit;
	void *arg;
} ReferenceSearch;

static bool
visit_references(Node *node, ReferenceSearch *search)
{
	if (node == NULL)
		return false;
	if (IsA(node, Query))
	{
		/* Entries come last, so that we do not walk into a replacement. */
		search->depth++;
		query_tree_walker((Query *) node, visit_references, search,
						  QTW_EXAMINE_RTES_AFTER);
		search->depth--;
		return false;
	}
	if (IsA(node, RangeTblEntry))
	{
		RangeTblEntry *rte = (RangeTblEntry *) node;

		CHECK_FOR_INTERRUPTS();
		if (rte->rtekind == RTE_CTE &&
			rte->ctelevelsup == (Index) search->depth &&
			strcmp(rte->ctename, search->name) == 0)
			search->visit(rte, search->depth, search->arg);
		return false;
	}
	return expression_tree_walker(node, visit_references, search);
}

/*
 * Visit the references to a CTE.  "node" is the query that has the CTE, or one
 * of its expressions or range table entries.
 */
void
cte_visit_references(Node *node, const char *name, ReferenceVisitor visit,
					 void *arg)
{
	ReferenceSearch search = {name, IsA(node, Query) ? -1 : 0, visit, arg};

	if (IsA(node, RangeTblEntry))
		range_table_entry_walker((RangeTblEntry *) node, visit_references,
								 &search, QTW_EXAMINE_RTES_AFTER);
	else
		visit_references(node, &search);
}

static void
note_use(RangeTblEntry *reference, int depth, void *used)
{
	*(bool *) used = true;
}

/* Directly, and not by way of another CTE.  "node" is as above. */
bool
cte_is_used_in(const CommonTableExpr *cte, Node *node)
{
	bool used = false;

	cte_visit_references(node, cte->ctename, note_use, &used);
	return used;
}

/* NULL if there is none of that name. */
CommonTableExpr *
cte_find(const List *ctes, const char *name)
{
	ListCell *cell;

	foreach(cell, ctes)
	{
		if (strcmp(lfirst_node(CommonTableExpr, cell)->ctename, name) == 0)
			return lfirst(cell);
	}
	return NULL;
}

/*
 * The rule of SS_process_ctes(), for a CTE that is not inside a recursive one.
 * Any other CTE is evaluated once, and no condition is pushed into it.
 */
bool
cte_is_inlined_by_server(const CommonTableExpr *cte)
{
	return (cte->ctematerialized == CTEMaterializeNever ||
			(cte->ctematerialized == CTEMaterializeDefault &&
			 cte->cterefcount == 1)) &&
		   !cte->cterecursive && !contain_volatile_functions(cte->ctequery);
}

void
reference_to_subquery(RangeTblEntry *reference, Query *subquery)
{
	*reference = (RangeTblEntry){.type = T_RangeTblEntry,
								 .rtekind = RTE_SUBQUERY,
								 .subquery = subquery,
								 .alias = reference->alias,
								 .eref = reference->eref,
								 .inFromCl = reference->inFromCl};
}

static void
inline_reference(RangeTblEntry *reference, int depth, void *body)
{
	Query *copy = copyObject((Query *) body);

	IncrementVarSublevelsUp((Node *) copy, depth, 1);
	reference_to_subquery(reference, copy);
}

/* Replace one of the query's CTEs by a subquery at each use. */
void
cte_inline(Query *query, CommonTableExpr *cte)
{
	query->cteList = list_delete_ptr(query->cteList, cte);
	cte_visit_references((Node *) query, cte->ctename, inline_reference,
						 cte->ctequery);
}

static void
rename_reference(RangeTblEntry *reference, int depth, void *name)
{
	reference->ctename = name;
}

void
cte_rename(Query *query, CommonTableExpr *cte, char *name)
{
	cte_visit_references((Node *) query, cte->ctename, rename_reference, name);
	cte->ctename = name;
}
