/*
 * exact_sum.h
 *		Sums of doubles without rounding, from which terms can be taken back.
 */
#ifndef VOLDIV_EXACT_SUM_H
#define VOLDIV_EXACT_SUM_H

#include "core/arena.h"

/* All zeros is the empty sum. */
typedef struct ExactSum
{
	double *parts; /* ascending in magnitude, and no two share a bit */
	uint32 count;
	uint32 capacity;
} ExactSum;

extern void exact_sum_add(ExactSum *sum, double term, Arena *arena);
extern double exact_sum_value(const ExactSum *sum);

#endif
