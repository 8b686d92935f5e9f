/*
 * monotone.h
 *		The range of a numeric expression, and how it follows one of its parts.
 */
#ifndef VOLDIV_MONOTONE_H
#define VOLDIV_MONOTONE_H

#include "query/facts/outline.h"

/* The values that an expression can have.  No number, if low > high. */
typedef struct NumberRange
{
	double low;
	double high;
	bool has_null;
	bool has_nan;
} NumberRange;

/* How an expression changes while a part of it, a number, rises. */
typedef struct Trend
{
	int sign;		  /* 1: never falls; -1: never rises; 0: unknown */
	double steepness; /* at most this many times as fast; may be infinite */
} Trend;

extern NumberRange formula_range(Outline *outline, Node *expr);
extern NumberRange formula_range_given(Outline *outline, Node *expr, Node *part,
									   NumberRange range);
extern Trend formula_trend(Outline *outline, Node *expr, Node *part);

#endif
