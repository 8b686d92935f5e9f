/*
 * sorted_answers.h
 *		A list of answers from any arms, put in the order of the query.
 */
#ifndef VOLDIV_SORTED_ANSWERS_H
#define VOLDIV_SORTED_ANSWERS_H

#include "join/arm.h"

typedef struct PlacedAnswer
{
	Row row;
	SortPlace place;
	uint32 position; /* among those that sort alike */
} PlacedAnswer;

typedef struct SortedAnswers
{
	Arena *arena;
	PlacedAnswer *items;
	uint32 count;
	uint32 capacity;
} SortedAnswers;

extern void sorted_answers_add(SortedAnswers *list, const Arm *arm,
							   const Row *row);
extern void sorted_answers_finish(SortedAnswers *list);

#endif
