/*
 * search.h
 *		Selections that need every answer at hand: search, and budgets.
 */
#ifndef VOLDIV_SEARCH_H
#define VOLDIV_SEARCH_H

#include "select/request/selection.h"
#include "select/source/scan.h"

typedef enum SearchMethod
{
	SEARCH_GREEDY,
	SEARCH_IMPROVE,
	SEARCH_EXACT
} SearchMethod;

typedef struct SearchSpec
{
	SearchMethod method;
	double effort;
} SearchSpec;

extern Selection *search_select(ScanSource *scan, const Request *request,
								const SearchSpec *spec, Arena *arena);

#endif
