/*
 * summands.h
 *		A score of several atoms, as a sum of terms of one atom each.
 */
#ifndef VOLDIV_SUMMANDS_H
#define VOLDIV_SUMMANDS_H

#include "join/plan/conjunctive.h"
#include "measure/measure.h"

typedef struct Summand
{
	int atom;		  /* NONE for a constant */
	Formula *formula; /* of type float8 */
} Summand;

extern const char *plan_combined_columns(ConjunctiveQuery *cq,
										 const Binding *binding);

#endif
