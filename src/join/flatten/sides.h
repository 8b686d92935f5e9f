/*
 * sides.h
 *		A join tree as lists of items and conjuncts, one for each side.
 */
#ifndef VOLDIV_SIDES_H
#define VOLDIV_SIDES_H

#include "nodes/parsenodes.h"

extern FromExpr *side_create(Node *from);
extern void side_add_conjuncts(FromExpr *side, Node *qual);
extern void side_replace_item(FromExpr *side, int place, Node *from);
extern bool sides_tighten(FromExpr *side);
extern bool sides_drop_unused(Query *tree, FromExpr *side,
							  const Bitmapset *droppable);
extern const char *sides_unnest(const Query *tree, FromExpr *side,
								List **sides);

static inline List *
side_conjuncts(const FromExpr *side)
{
	return (List *) side->quals;
}

#endif
