/*
 * bound.h
 *		An upper bound on the volume of any selection that a request allows.
 */
#ifndef VOLDIV_BOUND_H
#define VOLDIV_BOUND_H

#include "select/bound/precision.h"
#include "select/request/selection.h"

typedef struct Bound
{
	double volume;
	const char *basis; /* the argument that gave it, in a few words */
	Precision precision;
	bool searched_all; /* an exact search found nothing better */
} Bound;

extern Bound *bound_find(Source *source, const Request *request,
						 const Selection *greedy, Arena *arena);
extern void bound_lower(Bound *bound, double volume, const char *basis);
extern bool bound_is_met(const Bound *bound, double volume);

#endif
