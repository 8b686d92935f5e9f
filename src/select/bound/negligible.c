/*
 * negligible.c
 *		Warning of a term that is lost beside the others.
 *
 * In 384 dimensions a Gaussian of width 0.5 has a volume of 7e-21.  Added to a
 * score of 0.8 it changes no bit, and the picks are plausible but not diverse.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "select/bound/negligible.h"

/* So small a share of a gain is rounded away. */
#define ROUNDED_AWAY (DBL_EPSILON / 4)

/* So small a share only decides between answers that all but tie. */
#define BREAKS_TIES 1e-6

/* Is its size that of a shape in space, which the user did not choose? */
static bool
lacks_unit(const Term *term)
{
	const TermSpec *spec = term->bound->spec;

	return (spec->kind->takes & (TAKES_RADIUS | TAKES_WIDTH)) && !spec->unit;
}

/* The most that a ball gains under the term, or enough of that to matter. */
static double
greatest_gain(Term *term, BallId nballs, double enough)
{
	double greatest = 0;

	for (BallId ball = 0; ball < nballs && greatest < enough; ball++)
	{
		CHECK_FOR_INTERRUPTS();
		greatest = fmax(greatest, term->factor * term->ops->gain(term, ball));
	}
	return greatest;
}

static void
warn(const Measure *measure, int number, double greatest, double least)
{
	const Term *unitless = NULL;

	for (int i = 0; i < measure->nterms; i++)
	{
		if (lacks_unit(measure->terms[i]) && (unitless == NULL || i == number))
			unitless = measure->terms[i];
	}
	ereport(
		WARNING,
		errmsg(
			"term %d of the assignment (%s) is too small to affect the picks",
			number + 1, kind_of(measure->terms[number])->name),
		errdetail("It gains at most %.2g, and every pick gains at least %.2g.",
				  greatest, least),
		unitless != NULL
			? errhint(
				  "Pass unit => true to vol_%s(), so that an answer gains between 0 and 1.",
				  kind_of(unitless)->name)
			: errhint(
				  "Give it a larger factor, or the other terms a smaller one."));
}

/* Returns whether it warned.  What is covered afterwards is undefined. */
bool
warn_of_negligible_terms(Measure *measure, const Selection *selection)
{
	/* A discrete term leaves many ties, which a small term may be there for. */
	bool ties_are_rare = !measure_has_form(measure, FORM_DISCRETE);
	double least = INFINITY;
	bool has_warned = false;

	if (measure->nterms < 2 || selection->count == 0)
		return false;
	for (uint32 i = 0; i < selection->count; i++)
		least = fmin(least, selection->picks[i].gain);

	measure_uncover_all(measure);
	for (int i = 0; i < measure->nterms; i++)
	{
		Term *term = measure->terms[i];
		double enough =
			least *
			(ties_are_rare && lacks_unit(term) ? BREAKS_TIES : ROUNDED_AWAY);
		double greatest =
			term->factor > 0 ? greatest_gain(term, measure->nballs, enough) : 0;

		/* A factor of 0, or a column of NULLs, is taken to be meant. */
		if (greatest > 0 && greatest < enough)
		{
			warn(measure, i, greatest, least);
			has_warned = true;
		}
	}
	return has_warned;
}
