/*
 * ruler.h
 *		Coordinates in which vast empty stretches are shortened.
 */
#ifndef VOLDIV_RULER_H
#define VOLDIV_RULER_H

#include "measure/points/points.h"

/* On a ruler the data span about this many units. */
#define RULER_LENGTH 0x1p20

typedef struct Ruler Ruler;

extern Ruler *ruler_create(const Points *sample, uint32 nparts,
						   const double *least, const double *greatest,
						   Arena *arena);
extern double ruler_read(const Ruler *ruler, int dimension, double coordinate);

#endif
