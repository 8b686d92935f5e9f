/*
 * column_bound.h
 *		A bound on what some answers can gain, taken a column at a time.
 */
#ifndef VOLDIV_COLUMN_BOUND_H
#define VOLDIV_COLUMN_BOUND_H

#include "select/source/source.h"

extern double column_bound(Source *source, uint32 nanswers, uint32 patience,
						   Arena *arena);

#endif
