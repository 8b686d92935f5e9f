/*
 * strategy.h
 *		Choosing between running the query and the join path.
 */
#ifndef VOLDIV_STRATEGY_H
#define VOLDIV_STRATEGY_H

#include "api/call.h"

/*
 * What takes the answers if the query is run.  A run can be given up: then
 * "abandon" is called, if it is not NULL, and the arena is destroyed.
 */
typedef struct Intake
{
	RowSink (*open)(void *arg, Arena *arena);
	void (*abandon)(void *arg);
	void *arg;
} Intake;

extern void strategy_follow(Call *call, const Options *options, Intake intake);
extern void strategy_scan(Call *call, Intake intake);
extern void strategy_leave_join(Call *call);

#endif
