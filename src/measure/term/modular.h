/*
 * modular.h
 *		Terms under which each answer gains a score of its own.
 *
 * The modular kinds differ only in where a row's score comes from.
 */
#ifndef VOLDIV_MODULAR_H
#define VOLDIV_MODULAR_H

#include "measure/term/term.h"

typedef struct Modular
{
	Term term;
	double *scores; /* negated while the ball is covered */
	uint32 count;
	uint32 capacity;
	uint32 ncovered; /* among those with a score */
} Modular;

/* The TermOps of a modular kind, but for "add", "hash" and "are_twins". */
#define MODULAR_OPS                                                            \
	.truncate = modular_truncate, .gain = modular_gain,                        \
	.cover = modular_cover, .uncover = modular_uncover,                        \
	.uncover_all = modular_uncover_all, .volume = modular_volume,              \
	.total = modular_total, .worth = modular_worth

extern void modular_truncate(Term *term, BallId count);
extern double modular_gain(Term *term, BallId ball);
extern void modular_cover(Term *term, BallId ball);
extern void modular_uncover(Term *term, BallId ball);
extern void modular_uncover_all(Term *term);
extern double modular_volume(Term *term);
extern double modular_worth(Term *term, BallId ball);
extern double modular_total(Term *term, BallId nballs, const double *uses,
							Arena *arena);

/* Add a ball.  The score must be finite and not negative. */
static inline void
modular_append(Term *term, double score)
{
	Modular *modular = (Modular *) term;

	arena_reserve(term->arena, modular->scores, modular->capacity,
				  (uint64) modular->count + 1);
	modular->scores[modular->count++] = score;
}

#endif
