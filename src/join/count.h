/*
 * count.h
 *		How many answers a join has.
 */
#ifndef VOLDIV_COUNT_H
#define VOLDIV_COUNT_H

#include "join/join.h"

extern char *join_count_answers(const JoinTree *join);

#endif
