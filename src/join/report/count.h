/*
 * count.h
 *		How many answers a join has.
 */
#ifndef VOLDIV_COUNT_H
#define VOLDIV_COUNT_H

#include "join/source.h"

extern double join_count_table_rows(const JoinSource *source);
extern char *join_count_answers(const JoinSource *source);

#endif
