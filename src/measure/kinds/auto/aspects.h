/*
 * aspects.h
 *		What there is to see in a column, and what each sight is worth.
 */
#ifndef VOLDIV_ASPECTS_H
#define VOLDIV_ASPECTS_H

#include "nodes/pg_list.h"

#include "measure/kinds/auto/profile.h"

/* Weights are whole numbers of this part of a column, so sums are exact. */
#define COLUMN_WEIGHT (INT64CONST(1) << 42)

#define MAX_ASPECTS 16 /* of a column */
#define NO_CELL PG_UINT8_MAX

/* A partition of one facet's classes into cells, which all weigh the same. */
typedef struct Aspect
{
	int facet;
	int ncells;
	double share;			  /* of the column, relative to the other aspects */
	int64 weight;			  /* of one cell */
	uint8 cells[NUM_CLASSES]; /* by class; NO_CELL if it is in none */
} Aspect;

typedef struct Aspects
{
	List *list;			  /* of Aspect */
	int nclasses;		  /* those of each facet are less than this */
	int64 content_weight; /* of one member or key */
} Aspects;

extern Aspects aspects_find(const Profile *profile, Arena *arena);

#endif
