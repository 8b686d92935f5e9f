/*
 * greedy.h
 *		The greedy loop.
 */
#ifndef VOLDIV_GREEDY_H
#define VOLDIV_GREEDY_H

#include "select/request/selection.h"

extern Selection *greedy_select(Source *source, const Request *request,
								Arena *arena);
extern void greedy_rewind(const Selection *selection, Measure *measure);

#endif
