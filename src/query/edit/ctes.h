/*
 * ctes.h
 *		Editing WITH queries and the references to them.
 */
#ifndef VOLDIV_CTES_H
#define VOLDIV_CTES_H

#include "nodes/parsenodes.h"

/* "depth" is the reference's ctelevelsup.  The visitor may overwrite it. */
typedef void (*ReferenceVisitor)(RangeTblEntry *reference, int depth,
								 void *arg);

extern void cte_visit_references(Node *node, const char *name,
								 ReferenceVisitor visit, void *arg);
extern bool cte_is_used_in(const CommonTableExpr *cte, Node *node);
extern CommonTableExpr *cte_find(const List *ctes, const char *name);
extern bool cte_is_inlined_by_server(const CommonTableExpr *cte);
extern void cte_inline(Query *query, CommonTableExpr *cte);
extern void cte_rename(Query *query, CommonTableExpr *cte, char *name);
extern void reference_to_subquery(RangeTblEntry *reference, Query *subquery);

#endif
