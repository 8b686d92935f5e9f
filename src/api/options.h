/*
 * options.h
 *		The argument "options".
 */
#ifndef VOLDIV_OPTIONS_H
#define VOLDIV_OPTIONS_H

#include "select/budget.h"
#include "select/search.h"

typedef enum Strategy
{
	STRATEGY_AUTO,
	STRATEGY_SCAN,
	STRATEGY_JOIN
} Strategy;

typedef struct Options
{
	Strategy strategy;
	const char *scan_reason; /* why they rule out the join path, if so */
	bool names_every_origin; /* not an option, but what answer_provenance needs
							  */
	SearchSpec search;
	BudgetSpec budget; /* its amount is NULL for none */
	Request request;   /* but for k, the given answers and the budget */
} Options;

extern Options options_read(Jsonb *json, const Columns *columns);

#endif
