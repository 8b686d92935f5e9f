/*
 * witnesses.h
 *		Upper bounds on exact gains, from those of points nearby.
 */
#ifndef VOLDIV_WITNESSES_H
#define VOLDIV_WITNESSES_H

#include "measure/points.h"
#include "measure/shape.h"

typedef struct Witnesses Witnesses;

extern Witnesses *witnesses_create(const Shape *shape, const Points *points,
								   Arena *arena);
extern void witnesses_record(Witnesses *witnesses, const double *point,
							 double gain);
extern double witnesses_bound(const Witnesses *witnesses, const double *point,
							  double needed);
extern void witnesses_dismiss(Witnesses *witnesses);

#endif
