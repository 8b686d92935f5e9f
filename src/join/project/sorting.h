/*
 * sorting.h
 *		The distinct rows of a table, in the order that the query asks for.
 */
#ifndef VOLDIV_SORTING_H
#define VOLDIV_SORTING_H

#include "utils/sortsupport.h"

#include "join/read/relations.h"

extern void sort_key_prepare(const SortKey *key, SortSupport support);
extern uint32 *distinct_rows_sorted(Relations *relations, int node,
									uint32 *first_like, uint32 *count,
									uint32 **ranks);

#endif
