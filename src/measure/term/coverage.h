/*
 * coverage.h
 *		Terms whose balls are finite sets of weighted things.
 *
 * The discrete kinds differ only in how a row becomes a list of things.  Each
 * embeds a Coverage and supplies an "add" that lists them.
 */
#ifndef VOLDIV_COVERAGE_H
#define VOLDIV_COVERAGE_H

#include "measure/term/term.h"

typedef struct Thing
{
	double weight;
	uint32 times;  /* how many covered balls hold it */
	bool listed;   /* in Coverage.touched */
	bool in_ball;  /* in the ball that is being added */
	int16 lexicon; /* for a thing that is a value: see lexicon.h */
	Datum value;
} Thing;

typedef struct Coverage
{
	Term term;
	bool repeats_gain; /* as the function of that name says */
	bool whole_gains;  /* every gain is a small integer, so sums are exact */
	bool is_weighted;  /* some thing's weight is not 1 */

	/* gains[t] is things[t].weight, discounted things[t].times times. */
	Thing *things;
	double *gains;
	uint32 nthings;
	uint32 things_capacity;
	uint32 gains_capacity;

	/* Ball b is members[starts[b] .. starts[b + 1]), without repeats. */
	ThingId *members;
	uint32 nmembers;
	uint32 members_capacity;
	uint32 *starts;
	uint32 nballs;
	uint32 starts_capacity;

	/* Includes every thing that is covered. */
	ThingId *touched;
	uint32 ntouched;
	uint32 touched_capacity;
} Coverage;

/* The TermOps of a discrete kind, but for "add". */
#define COVERAGE_OPS                                                           \
	.truncate = coverage_truncate, .gain = coverage_gain,                      \
	.cover = coverage_cover, .uncover = coverage_uncover,                      \
	.uncover_all = coverage_uncover_all, .volume = coverage_volume,            \
	.total = coverage_total, .hash = coverage_hash,                            \
	.are_twins = coverage_are_twins

extern void coverage_init(Coverage *coverage, const TermOps *ops,
						  const BoundTerm *bound, Arena *arena);
extern ThingId coverage_new_thing(Coverage *coverage, double weight);
extern void coverage_end_ball_with_repeats(Coverage *coverage);
extern double coverage_worth(const Coverage *coverage, ThingId thing,
							 double times);

extern void coverage_truncate(Term *term, BallId count);
extern double coverage_gain(Term *term, BallId ball);
extern void coverage_cover(Term *term, BallId ball);
extern void coverage_uncover(Term *term, BallId ball);
extern void coverage_uncover_all(Term *term);
extern double coverage_volume(Term *term);
extern double coverage_total(Term *term, BallId nballs, const double *uses,
							 Arena *arena);
extern uint32 coverage_hash(Term *term, BallId ball);
extern bool coverage_are_twins(Term *term, BallId a, BallId b);

/* NULL if the term is not discrete. */
static inline Coverage *
as_coverage(Term *term)
{
	return kind_of(term)->form == FORM_DISCRETE ? (Coverage *) term : NULL;
}

/* Put a thing in the ball that is being added. */
static inline void
coverage_append(Coverage *coverage, ThingId thing)
{
	arena_reserve(coverage->term.arena, coverage->members,
				  coverage->members_capacity, (uint64) coverage->nmembers + 1);
	coverage->members[coverage->nmembers++] = thing;
}

static inline void
coverage_end_ball(Coverage *coverage)
{
	arena_reserve(coverage->term.arena, coverage->starts,
				  coverage->starts_capacity, (uint64) coverage->nballs + 2);
	coverage->starts[++coverage->nballs] = coverage->nmembers;
}

static inline const ThingId *
coverage_ball(const Coverage *coverage, BallId ball, uint32 *size)
{
	*size = coverage->starts[ball + 1] - coverage->starts[ball];
	return coverage->members + coverage->starts[ball];
}

#endif
