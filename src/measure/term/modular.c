/*
 * modular.c
 *		Terms under which each answer gains a score of its own.
 */
#include "postgres.h"

#include <math.h>

#include "core/sum.h"
#include "measure/term/modular.h"

void
modular_truncate(Term *term, BallId count)
{
	((Modular *) term)->count = count;
}

double
modular_gain(Term *term, BallId ball)
{
	return Max(((Modular *) term)->scores[ball], 0);
}

void
modular_cover(Term *term, BallId ball)
{
	Modular *modular = (Modular *) term;

	if (modular->scores[ball] > 0)
	{
		modular->scores[ball] = -modular->scores[ball];
		modular->ncovered++;
	}
}

void
modular_uncover(Term *term, BallId ball)
{
	Modular *modular = (Modular *) term;

	if (modular->scores[ball] < 0)
	{
		modular->scores[ball] = -modular->scores[ball];
		modular->ncovered--;
	}
}

void
modular_uncover_all(Term *term)
{
	const Modular *modular = (Modular *) term;

	for (BallId ball = 0; modular->ncovered > 0; ball++)
		modular_uncover(term, ball);
}

double
modular_volume(Term *term)
{
	const Modular *modular = (Modular *) term;
	Sum volume = {0};

	for (BallId ball = 0; ball < modular->count; ball++)
	{
		if (modular->scores[ball] < 0)
			sum_add(&volume, -modular->scores[ball]);
	}
	return sum_value(&volume);
}

double
modular_worth(Term *term, BallId ball)
{
	return fabs(((Modular *) term)->scores[ball]);
}

double
modular_total(Term *term, BallId nballs, const double *uses, Arena *arena)
{
	Sum volume = {0};

	/* "uses" can overflow to infinity, and 0 times that is NaN. */
	for (BallId ball = 0; ball < nballs; ball++)
	{
		if (modular_worth(term, ball) > 0)
			sum_add(&volume, modular_worth(term, ball) *
								 (uses != NULL ? uses[ball] : 1));
	}
	return sum_value(&volume);
}
