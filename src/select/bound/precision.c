/*
 * precision.c
 *		How far computed volumes can be trusted.
 *
 * A bound is a sum of doubles, and may have been rounded below the volume that
 * it bounds.  So it is raised by a little more than rounding can take away.
 * Where all weights are multiples of some grain, such as 1 or 0.25, so is every
 * volume, and the bound can come down again to a multiple of that: 17.6 bounds
 * a count of things no better than 17 does.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "core/types/json.h"
#include "select/bound/precision.h"

/* Sums are compensated, so this is generous: 256 units in the last place. */
#define ROUNDING_SLACK 0x1p-44

/* The accuracy that a general term promises where it is no estimate. */
#define GENERAL_SLACK 1e-9

/* The greatest power of two that divides the number; infinity for 0. */
static double
grain_of(double number)
{
	int exponent;
	uint64 digits;

	if (number == 0 || !isfinite(number))
		return INFINITY;
	digits = (uint64) ldexp(frexp(fabs(number), &exponent), DBL_MANT_DIG);
	return ldexp((double) (digits & -digits), exponent - DBL_MANT_DIG);
}

/* Weights nest two deep at most. */
static double
grain_of_weights(const JsonbValue *weights)
{
	double grain = INFINITY;

	if (!json_is_object(weights))
		return grain_of(json_as_number(weights));
	for (JsonCursor weight = json_open(weights); json_next(&weight);)
		grain = fmin(grain, grain_of_weights(&weight.value));
	return grain;
}

static double
grain_of_things(const TermSpec *spec)
{
	JsonbValue weights;

	if (repeats_gain(spec))
		return 0;
	if (spec->weights == NULL)
		return 1;
	weights = json_root(spec->weights);
	return fmin(1, grain_of_weights(&weights));
}

static double
grain_of_balls(Term *term, BallId nballs)
{
	double grain = 1;

	for (BallId ball = 0; ball < nballs; ball++)
	{
		CHECK_FOR_INTERRUPTS();
		grain = fmin(grain, grain_of(term->ops->worth(term, ball)));

		/* Nothing is to be had from a grain that is lost in the slack. */
		if (grain < ROUNDING_SLACK)
			return 0;
	}
	return grain;
}

/* For sets of the balls that the measure has, given answers included. */
Precision
precision_find(const Measure *measure)
{
	Precision precision = {.slack = ROUNDING_SLACK, .grain = 1};

	for (int i = 0; i < measure->nterms; i++)
	{
		Term *term = measure->terms[i];
		const TermSpec *spec = term->bound->spec;
		double slack = ROUNDING_SLACK;
		double grain = 0;

		if (term->factor == 0)
			continue;
		if (spec->kind->form == FORM_DISCRETE)
		{
			/* The nearer that decay is to 1, the more powers of it matter. */
			slack /= 1 - spec->decay;
			grain = grain_of_things(spec);
		}
		else if (spec->kind->form == FORM_MODULAR)
			grain = grain_of_balls(term, measure->nballs);
		else
			slack = GENERAL_SLACK;

		precision.estimated |= term->is_estimate;
		precision.slack = Max(precision.slack, Min(slack, GENERAL_SLACK));
		precision.grain = fmin(precision.grain, grain * grain_of(term->factor));
	}
	return precision;
}

/* Make a computed upper bound on a volume safe, and as tight as may be. */
double
precision_round_bound(const Precision *precision, double bound)
{
	/* A compensated sum that overflows is NaN. */
	if (isnan(bound))
		return INFINITY;
	bound += bound * precision->slack;
	if (bound < precision->grain * 0x1p53)
		return floor(bound / precision->grain) * precision->grain;
	return bound;
}

/* How far a volume can be from this one, and count as the same. */
double
precision_tolerance(const Precision *precision, double volume)
{
	return volume * (2 * precision->slack);
}
