/*
 * formula.h
 *		Evaluating an expression on the values that ids stand for.
 */
#ifndef VOLDIV_FORMULA_H
#define VOLDIV_FORMULA_H

#include "nodes/execnodes.h"

#include "join/read/relations.h"

typedef struct Evaluator
{
	const Relations *relations;
	const Formula *formula;
	ExprState *state; /* NULL for NOT EXISTS */
	ExprContext *context;
	uint32 *key; /* workspace for that */
} Evaluator;

extern Evaluator *evaluator_create(const Relations *relations,
								   const Formula *formula);
extern Datum evaluate(Evaluator *evaluator, const uint32 *ids, bool *isnull);
extern bool conditions_hold(List *evaluators, const uint32 *ids);
extern void compute_outputs(Relations *relations);

#endif
