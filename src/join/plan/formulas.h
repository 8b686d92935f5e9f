/*
 * formulas.h
 *		Expressions of the query, as formulas over variables.
 */
#ifndef VOLDIV_FORMULAS_H
#define VOLDIV_FORMULAS_H

#include "join/plan/conjunctive.h"

extern int column_variable(ConjunctiveQuery *cq, Var *column);
extern Formula *make_formula(ConjunctiveQuery *cq, Expr *expr);
extern Bitmapset *formula_add_inputs(Bitmapset *variables,
									 const Formula *formula);
extern int atom_with_inputs(const ConjunctiveQuery *cq, const Formula *formula);

#endif
