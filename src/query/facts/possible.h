/*
 * possible.h
 *		The values that a column of the query can have at all.
 */
#ifndef VOLDIV_POSSIBLE_H
#define VOLDIV_POSSIBLE_H

#include "query/facts/outline.h"

/* Distinct under the column's ValueType, detoasted, and none of them NULL. */
typedef struct PossibleValues
{
	int count;
	Datum *values;
} PossibleValues;

extern PossibleValues *possible_values(Outline *outline, int column, int limit);
extern double possible_members(Outline *outline, int column);

#endif
