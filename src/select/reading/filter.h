/*
 * filter.h
 *		The sieve as a condition of the query, for workers and shards to test.
 */
#ifndef VOLDIV_FILTER_H
#define VOLDIV_FILTER_H

#include "query/execute.h"
#include "select/reading/course.h"

typedef struct Filter Filter;

extern Filter *filter_create(const UserQuery *query, const Binding *binding,
							 const PlannedStmt *plain);
extern bool filter_is_remote(const Filter *filter);
extern bool filter_run(Filter *filter, const Course *course, uint64 place,
					   RowSink sink, const bool *stop);

#endif
