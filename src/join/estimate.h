/*
 * estimate.h
 *		The size of a join and the work of searching it, from samples.
 */
#ifndef VOLDIV_JOIN_ESTIMATE_H
#define VOLDIV_JOIN_ESTIMATE_H

#include "join/enumerate.h"

extern double join_estimate_rows(Prefix *prefix);
extern double join_estimate_tracing(Enumerator *search, bool every_answer);

#endif
