/*
 * decompose.h
 *		Tree decompositions of least fractional hypertree width.
 */
#ifndef VOLDIV_DECOMPOSE_H
#define VOLDIV_DECOMPOSE_H

#include "nodes/bitmapset.h"
#include "nodes/pg_list.h"

/*
 * With more variables than this in its cycles, a query's width may not be
 * least.
 */
#define MAX_EXACT_VARIABLES 14

typedef struct Decomposition
{
	List *bags; /* sets of variables, none within an edge or another bag */
	double width;
} Decomposition;

extern bool decompose(List *edges, const Bitmapset *on_top,
					  Decomposition *result);

#endif
