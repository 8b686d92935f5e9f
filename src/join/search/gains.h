/*
 * gains.h
 *		What a tuple gains, on a grid where sums are exact.
 */
#ifndef VOLDIV_GAINS_H
#define VOLDIV_GAINS_H

#include "join/project/tree.h"
#include "measure/term/coverage.h"

/* How a term's gain for an answer follows from its gains for the tuples. */
typedef enum Role
{
	ROLE_ADDITIVE,	  /* it is their sum */
	ROLE_OVERLAPPING, /* their sum, but a thing counts once: see overlap.c */
	ROLE_CHAINED,	  /* tuples have none: see chain.c */
	ROLE_TRACED		  /* at most their sum: see trace.c */
} Role;

#define ROLE_BIT(role) (1 << (role))
#define EVERY_ROLE (~0)

typedef struct GainTerm
{
	Term *term;
	const Coverage *coverage; /* the same, if it is discrete; else NULL */
	Role role;
	Bitmapset *nodes; /* where its balls can hold anything */

	/* Its things are rounded to the grid one by one, and not ball by ball. */
	bool rounds_things;

	/* If overlapping: by thing, the last node that has it. */
	uint8 *last_node;
	uint32 nthings;

	/* Provenance has large balls.  By ball; NULL for other kinds. */
	struct CachedGain *cache;
} GainTerm;

typedef struct Gains
{
	const JoinTree *join;
	GainTerm *terms;
	List **terms_at; /* by node, those that it has; costly ones last */
	int roles;		 /* bits of those that some term has */
	double chained;	 /* the most that chained terms can gain */

	double coarsest;
	double quantum; /* a power of two, of which all gains are multiples */
	double per_quantum;

	uint64 epoch;	/* changes whenever a gain may have */
	uint64 version; /* of the measure, when that was last checked */
} Gains;

extern Gains *gains_create(const JoinTree *join);
extern double gain_of_tuple(Gains *gains, int node, uint32 tuple, int roles,
							double needed);
extern double level_ceiling(const JoinTree *join, Term *term, int level);
extern void gains_notice_coverage(Gains *gains);
extern bool gains_refine(Gains *gains, double best);
extern void gains_coarsen(Gains *gains);

/* Up to the grid.  Only 0 becomes 0. */
static inline double
round_gain(const Gains *gains, double gain)
{
	double quanta = gain * gains->per_quantum;
	int64 whole;

	if (quanta >= 0x1p52)
		return gain;
	whole = (int64) quanta;
	return (double) (whole + ((double) whole * gains->quantum < gain)) *
		   gains->quantum;
}

static inline double
gain_of_thing(const Gains *gains, const GainTerm *term, ThingId thing)
{
	return round_gain(gains, term->term->factor * term->coverage->gains[thing]);
}

#endif
