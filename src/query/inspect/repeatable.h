/*
 * repeatable.h
 *		Whether two runs of a query on one snapshot give the same rows.
 */
#ifndef VOLDIV_REPEATABLE_H
#define VOLDIV_REPEATABLE_H

#include "nodes/parsenodes.h"

extern bool query_is_repeatable(Query *query);
extern Oid find_unordered_aggregate(Query *query);

#endif
