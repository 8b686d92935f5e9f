/*
 * budget.h
 *		The options cost and budget.
 */
#ifndef VOLDIV_BUDGET_H
#define VOLDIV_BUDGET_H

#include "utils/numeric.h"

#include "select/request/given.h"
#include "select/source/scan.h"

typedef struct BudgetSpec
{
	int column;
	Numeric amount; /* finite and not negative */
} BudgetSpec;

/* Amounts are whole numbers of a small unit, so that they add up exactly. */
typedef struct Budget
{
	int64 left; /* after the given answers; negative if they overspent */
	uint32 nrows;
	int64 *costs; /* by ball */
} Budget;

/* An answer on offer. */
typedef struct Bargain
{
	double gain;
	int64 cost;
} Bargain;

extern Budget *budget_create(const BudgetSpec *spec, ScanSource *scan,
							 const Given *given, Arena *arena);
extern uint32 budget_most_answers(const Budget *budget, Arena *arena);
extern double budget_most_gain(Bargain *bargains, uint32 count, int64 left);

/* Is there enough for this ball, after "spent"?  "budget" may be NULL. */
static inline bool
budget_affords(const Budget *budget, BallId ball, int64 spent)
{
	return budget == NULL || budget->costs[ball] <= budget->left - spent;
}

/* What is free comes before all else, in the order of its gain. */
static inline double
gain_per_cost(double gain, int64 cost)
{
	return Min(gain / ((double) cost + 0x1p-256), DBL_MAX);
}

#endif
