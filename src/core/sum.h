/*
 * sum.h
 *		Sums of doubles that carry their rounding errors along.
 *
 * The result is as if added in twice the precision, so it hardly ever depends
 * on the order of the terms: 0.1 + 0.2 + 0.3 ties with 0.3 + 0.2 + 0.1.
 */
#ifndef VOLDIV_SUM_H
#define VOLDIV_SUM_H

typedef struct Sum
{
	double rounded;
	double error;
} Sum;

/* Knuth's two-sum. */
static inline void
sum_add(Sum *sum, double term)
{
	double rounded = sum->rounded + term;
	double added = rounded - sum->rounded;

	sum->error += (sum->rounded - (rounded - added)) + (term - added);
	sum->rounded = rounded;
}

/* NaN after an overflow. */
static inline double
sum_value(const Sum *sum)
{
	return sum->rounded + sum->error;
}

#endif
