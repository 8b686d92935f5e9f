/*
 * greedy.h
 *		The greedy loop.
 */
#ifndef VOLDIV_GREEDY_H
#define VOLDIV_GREEDY_H

#include "select/request/selection.h"

/* One who follows the loop.  Any of these may leak into the current context. */
typedef struct Observer
{
	/*
	 * What the loop does next hangs on this being the best eligible answer, or
	 * on there being none if it is NULL.  Return false to give the loop up.
	 */
	bool (*contest)(void *arg, const Answer *winner);

	void (*cover)(void *arg, const Answer *answer); /* is about to be covered */
	void (*forget)(void *arg);						/* a fresh round starts */
	void *arg;
} Observer;

extern Selection *greedy_select_observed(Source *source, const Request *request,
										 const Observer *observer,
										 Arena *arena);
extern Selection *greedy_select(Source *source, const Request *request,
								Arena *arena);
extern void greedy_rewind(const Selection *selection, Measure *measure);

#endif
