/*
 * precision.h
 *		How far computed volumes can be trusted.
 */
#ifndef VOLDIV_PRECISION_H
#define VOLDIV_PRECISION_H

#include "measure/measure.h"

typedef struct Precision
{
	double slack;	/* the most relative error in a volume, or a sum of gains */
	double grain;	/* a power of two that divides every volume; or 0 */
	bool estimated; /* some volume is sampled, so nothing can be proven */
} Precision;

extern Precision precision_find(const Measure *measure);
extern double precision_round_bound(const Precision *precision, double bound);
extern double precision_tolerance(const Precision *precision, double volume);

/* Is volume "a" greater than "b" by more than rounding can explain? */
static inline bool
precision_exceeds(const Precision *precision, double a, double b)
{
	return a > b + precision_tolerance(precision, b);
}

#endif
