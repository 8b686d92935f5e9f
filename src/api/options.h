/*
 * options.h
 *		The argument "options".
 */
#ifndef VOLDIV_OPTIONS_H
#define VOLDIV_OPTIONS_H

#include "select/selection.h"

typedef enum Strategy
{
	STRATEGY_AUTO,
	STRATEGY_SCAN,
	STRATEGY_JOIN
} Strategy;

typedef struct Options
{
	Strategy strategy;
	const char
		*scan_reason; /* why these options rule out the join path, if so */
	Request request;  /* but for k and the given answers */
} Options;

extern Options options_read(Jsonb *json, const Columns *columns);

#endif
