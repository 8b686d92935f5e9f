/*
 * options.h
 *		The argument "options".
 */
#ifndef VOLDIV_OPTIONS_H
#define VOLDIV_OPTIONS_H

#include "api/call/strategy.h"
#include "select/request/budget.h"
#include "select/search/search.h"

typedef struct Options
{
	Strategy strategy;
	SearchSpec search;
	BudgetSpec budget; /* its amount is NULL for none */
	Request request;   /* but for k, the given answers and the budget */
} Options;

extern Options options_read(Jsonb *json, const Columns *columns, Arena *arena);
extern Purpose options_purpose(const Options *options);

#endif
