/*
 * options.h
 *		The argument "options".
 */
#ifndef VOLDIV_OPTIONS_H
#define VOLDIV_OPTIONS_H

#include "api/strategy.h"
#include "select/budget.h"
#include "select/search.h"

typedef struct Options
{
	Strategy strategy;
	SearchSpec search;
	BudgetSpec budget; /* its amount is NULL for none */
	Request request;   /* but for k, the given answers and the budget */
} Options;

extern Options options_read(Jsonb *json, const Columns *columns);
extern Purpose options_purpose(const Options *options);

#endif
