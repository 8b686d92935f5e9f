/*
 * appraise.h
 *		Ruling a ball out without working out its gain.
 */
#ifndef VOLDIV_APPRAISE_H
#define VOLDIV_APPRAISE_H

#include "measure/measure.h"

/* For callers that scale or add ceilings otherwise than they do gains. */
#define CEILING_MARGIN (1 + MAX_TERMS * DBL_EPSILON)

/*
 * The ball's gain if that is at least "needed"; otherwise any upper bound on
 * it that is less than "needed".  This is what a lazy queue asks for.
 */
static inline double
measure_appraise(Measure *measure, BallId ball, double needed)
{
	double parts[MAX_TERMS];
	double bound = 0;
	bool is_gain = true;

	for (int i = 0; i < measure->nterms; i++)
	{
		Term *term = measure->terms[i];

		is_gain &= term->ceiling == NULL;
		parts[i] =
			term->ceiling ? 0 : term->factor * term->ops->gain(term, ball);
		bound += parts[i];
	}
	if (is_gain)
		return checked_volume(bound);

	for (int i = 0; i < measure->nterms; i++)
	{
		Term *term = measure->terms[i];

		if (term->ceiling == NULL || term->factor == 0)
			continue;
		parts[i] = term->factor *
				   term->ceiling(term, ball, (needed - bound) / term->factor);
		bound += parts[i];
	}

	/* In the order of measure_gain(), so that rounding keeps it a bound. */
	bound = 0;
	for (int i = 0; i < measure->nterms; i++)
		bound += parts[i];
	return bound < needed ? bound : measure_gain(measure, ball);
}

#endif
