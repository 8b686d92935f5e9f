/*
 * selection.h
 *		What a caller asks to have picked, and what was picked.
 */
#ifndef VOLDIV_SELECTION_H
#define VOLDIV_SELECTION_H

#include "select/given.h"

typedef struct Request
{
	int k;
	Given *given; /* or NULL */
	bool until_covered;
	List *caps; /* of CapSpec */
} Request;

typedef struct Pick
{
	Row row;
	BallId ball;
	double gain;
	double volume; /* of the given answers and the picks up to this one */
} Pick;

typedef struct Selection
{
	uint32 ngiven; /* the first pick has rank ngiven + 1 */
	Pick *picks;
	uint32 count;
	uint32 capacity;
	double volume;
} Selection;

#endif
