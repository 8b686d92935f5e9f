/*
 * discount.c
 *		What a thing is worth to the balls that cover it, one after another.
 *
 * The first gains the thing's weight, and no later one more than the one
 * before.  All that depends on how the gains fall is in this file.
 */
#include "postgres.h"

#include <math.h>

#include "core/sum.h"
#include "measure/term/discount.h"

/* From this many terms on, the series below is right to the last digit. */
#define MIN_TERMS_FOR_SERIES 64

/* ln 2 + half of Euler's constant. */
#define ODD_HARMONIC_OFFSET 0.98175501301071173972

/* By squaring, which unlike pow() gives the same bits on every platform. */
static double
power(double base, uint64 exponent)
{
	double result = 1;

	for (; exponent > 0 && result > 0; exponent >>= 1)
	{
		if (exponent & 1)
			result *= base;
		base *= base;
	}
	return result;
}

/* 1 + 1/3 + ... + 1/(2n - 1) = (digamma(n + 1/2) - digamma(1/2)) / 2. */
static double
odd_harmonic(double n)
{
	double x = 1 / (n * n);
	Sum sum = {0};

	if (n >= MIN_TERMS_FOR_SERIES)
		return log(n) / 2 + ODD_HARMONIC_OFFSET +
			   x * (1.0 / 48 - x * (7.0 / 1920 - x * (31.0 / 16128)));
	for (int j = 1; j <= n; j++)
		sum_add(&sum, 1.0 / (2 * j - 1));
	return sum_value(&sum);
}

/* What a thing gains the next ball, when that many cover it already. */
double
discounted(const TermSpec *spec, double weight, uint64 times)
{
	if (spec->kind->discount == DISCOUNT_ODD_DIVISORS)
		return weight / (2 * (double) times + 1);
	return weight * power(spec->decay, times);
}

/* What it has gained that many balls together.  "times" may be infinite. */
double
discounted_sum(const TermSpec *spec, double weight, double times)
{
	double decay = spec->decay;

	if (times == 0 || weight == 0)
		return 0;
	if (spec->kind->discount == DISCOUNT_ODD_DIVISORS)
		return weight * odd_harmonic(times);
	if (decay == 0)
		return weight;
	return weight *
		   ((1 - power(decay, (uint64) Min(times, 0x1p62))) / (1 - decay));
}

/*
 * Of the balls that hold a thing, the measure of what "inside" of them all
 * cover, and the other "outside" do not.  "inside" is at least 1.
 *
 * With decay d, a thing of weight w is worth w / (1 - d) * (1 - d^j) to j
 * balls.  That is a mass of w / (1 - d), each bit of which each ball covers
 * independently with probability 1 - d.  So the answer is
 * w * (1 - d)^(inside - 1) * d^outside.
 *
 * Odd divisors are the mean of the decays d = x^2 over x from 0 to 1, since
 * x^2j integrates to 1 / (2j + 1).  The loop integrates the above by parts.
 */
double
discounted_subset(const TermSpec *spec, double weight, int inside, int outside)
{
	if (spec->kind->discount == DISCOUNT_GEOMETRIC)
		return discounted(spec, weight, outside) *
			   power(1 - spec->decay, inside - 1);

	for (; inside > 1; inside--, outside++)
		weight = discounted(spec, weight, outside) * (2 * (inside - 1));
	return discounted(spec, weight, outside);
}
