/*
 * twins.h
 *		Classes of balls that always gain the same.
 */
#ifndef VOLDIV_TWINS_H
#define VOLDIV_TWINS_H

#include "measure/measure.h"

/* The most that twins_find() needs while it runs. */
#define TWINS_BYTES_PER_BALL 96

/* Each class is a list in ascending order, and so are the lists' heads. */
typedef struct Twins
{
	uint32 nclasses;
	BallId *first; /* by class */
	BallId *next;  /* by ball; NO_ID at the end of a class */
} Twins;

extern Twins *twins_find(Measure *measure, BallId nballs, Arena *arena);
extern void twins_free(Twins *twins);

#endif
