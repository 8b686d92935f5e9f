/*
 * appraise.h
 *		Ruling a ball out without working out its gain.
 */
#ifndef VOLDIV_APPRAISE_H
#define VOLDIV_APPRAISE_H

#include "measure/measure.h"

/* Allows for adding the terms in another order than measure_gain() does. */
#define CEILING_MARGIN (1 + MAX_TERMS * DBL_EPSILON)

/*
 * The ball's gain if that is at least "needed"; otherwise any upper bound on
 * it that is less than "needed".  This is what a lazy queue asks for.
 */
static inline double
measure_appraise(Measure *measure, BallId ball, double needed)
{
	double bound = 0;
	bool is_gain = true;

	for (int i = 0; i < measure->nterms; i++)
	{
		Term *term = measure->terms[i];

		if (term->ceiling == NULL)
			bound += term->factor * term->ops->gain(term, ball);
		else
			is_gain = false;
	}
	if (is_gain)
		return checked_volume(bound);

	for (int i = 0; i < measure->nterms; i++)
	{
		Term *term = measure->terms[i];

		if (term->ceiling != NULL && term->factor > 0)
			bound += term->factor *
					 term->ceiling(term, ball, (needed - bound) / term->factor);
	}
	bound *= CEILING_MARGIN;
	return bound < needed ? bound : measure_gain(measure, ball);
}

#endif
