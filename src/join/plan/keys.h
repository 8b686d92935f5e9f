/*
 * keys.h
 *		Equalities between atoms, and the variables that they make.
 */
#ifndef VOLDIV_KEYS_H
#define VOLDIV_KEYS_H

#include "join/plan/conjunctive.h"

/* One side of an equality. */
typedef struct Operand
{
	int atom;
	FieldRole role;
} Operand;

extern bool keys_equate(List **keys, const OpExpr *clause, Operand left,
						Operand right);
extern void keys_require(List **keys, Expr *test, int atom, int looked_up);
extern void keys_make_variables(List *keys, ConjunctiveQuery *cq);
extern void keys_spread_filters(ConjunctiveQuery *cq);
extern int keys_find_variable(const ConjunctiveQuery *cq, int atom, Expr *expr,
							  const ValueType *type);
extern Expr *without_relabeling(Expr *expr);

#endif
