/*
 * measure.h
 *		The volume of sets of rows under an assignment.
 *
 * A measure is the weighted sum of its terms, and does to all of them what
 * TermOps says of one.  It knows nothing of where rows come from.
 *
 * Some kinds must see all the answers first: see SurveyOps.  A Survey turns a
 * binding that "needs_survey" into one that does not.  A measure of the former
 * runs a survey of its own.  It only takes rows until measure_settle().
 */
#ifndef VOLDIV_MEASURE_H
#define VOLDIV_MEASURE_H

#include <float.h>

#include "core/compat.h"
#include "measure/assignment.h"

/* An assignment bound to columns.  Any number of measures can share one. */
typedef struct Binding
{
	const Columns *columns;
	int nterms;
	BoundTerm **terms;
	bool needs_provenance; /* rows must come with their origins */
	bool needs_places;	   /* ... or with their places */
	bool counts_answers;   /* a row that repeats a ball can still gain */
	bool needs_survey;	   /* some term has yet to see all the answers */
	bool *matters;		   /* by column: can it change a volume? */
	Columns images;		   /* the columns, but 1.0 differs from 1.00 */
} Binding;

typedef struct Survey Survey;

typedef struct Measure
{
	const Binding *binding;
	Arena *arena;
	int nterms;
	Term **terms;
	BallId nballs;
	uint64 version; /* changes whenever coverage does */
	Survey *survey; /* NULL once it is settled, or if there is no need */
} Measure;

/* The row that a ball was made from.  It may leak, and needs no origins. */
typedef const Row *(*RowFetcher)(void *arg, BallId ball);

extern bool assignment_needs_provenance(const Assignment *assignment);
extern Binding *binding_create(const Assignment *assignment,
							   const Columns *columns, List *tables,
							   Arena *arena);
extern const Binding *binding_split(const Binding *binding, const int *groups);

extern Survey *survey_begin(const Binding *binding, Arena *arena);
extern void survey_add(Survey *survey, const Row *row);
extern void survey_add_to_term(Survey *survey, int term, const Row *row);
extern const Binding *survey_finish(Survey *survey);

extern Measure *measure_create(const Binding *binding, Arena *arena);
extern void measure_settle(Measure *measure, RowFetcher fetch, void *arg);

extern BallId measure_add(Measure *measure, const Row *row);
extern void measure_truncate(Measure *measure, BallId count);
extern void measure_cover(Measure *measure, BallId ball);
extern void measure_uncover(Measure *measure, BallId ball);
extern void measure_uncover_all(Measure *measure);
extern double measure_volume(Measure *measure);
extern double measure_total(Measure *measure, BallId nballs,
							const double *uses);
extern bool measure_has_form(const Measure *measure, Form form);
extern uint32 measure_hash(Measure *measure, BallId ball);
extern bool measure_are_twins(Measure *measure, BallId a, BallId b);

pg_noreturn extern void report_volume_overflow(void);

static inline double
checked_volume(double volume)
{
	if (unlikely(!(volume <= DBL_MAX)))
		report_volume_overflow();
	return volume;
}

static inline double
measure_gain(Measure *measure, BallId ball)
{
	double gain = 0;

	for (int i = 0; i < measure->nterms; i++)
	{
		Term *term = measure->terms[i];

		gain += term->factor * term->ops->gain(term, ball);
	}
	return checked_volume(gain);
}

#endif
