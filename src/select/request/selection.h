/*
 * selection.h
 *		What a caller asks to have picked, and what was picked.
 */
#ifndef VOLDIV_SELECTION_H
#define VOLDIV_SELECTION_H

#include "core/progress.h"
#include "select/request/given.h"

typedef struct Request
{
	int k;
	Given *given; /* or NULL */
	bool until_covered;
	const AnswerKey *key; /* or NULL */
	List *caps;			  /* of CapSpec; one is for the key, if there is one */
	const struct Budget *budget; /* or NULL; needs a scan as the source */
	Progress *progress;			 /* or NULL */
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
	uint32 ngiven;		/* the first pick has rank ngiven + ngone + 1 */
	uint32 ngone;		/* given keys that have no row, and so no ball */
	BallId given_balls; /* the first of theirs; the others follow it */
	double given_volume;
	Pick *picks;
	uint32 count;
	uint32 capacity;
	double volume;
	struct Bound *bound; /* if the search had to find one; else NULL */
} Selection;

#endif
