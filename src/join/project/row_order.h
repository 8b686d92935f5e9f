/*
 * row_order.h
 *		The distinct rows of a table, in an order that depends only on values.
 */
#ifndef VOLDIV_ROW_ORDER_H
#define VOLDIV_ROW_ORDER_H

#include "join/read/relations.h"

extern uint32 *distinct_rows_in_order(Relations *relations, int node,
									  uint32 *first_like, uint32 *count);

#endif
