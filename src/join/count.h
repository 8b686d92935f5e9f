/*
 * count.h
 *		How many answers a join has.
 */
#ifndef VOLDIV_COUNT_H
#define VOLDIV_COUNT_H

#include "join/prefix.h"

extern char *join_count_answers(const JoinTree *join);
extern double join_estimate_rows(Prefix *prefix);

#endif
