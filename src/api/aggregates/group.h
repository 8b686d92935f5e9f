/*
 * group.h
 *		What the states of all our aggregates start with.
 *
 * Argument 0 of a transition function is the state, and argument 1 the row.
 */
#ifndef VOLDIV_GROUP_H
#define VOLDIV_GROUP_H

#include "api/aggregates/call_cache.h"
#include "core/compat.h"

typedef struct GroupBase
{
	Arena arena;	   /* the aggregate's context, with all its open groups */
	RowReader *reader; /* NULL until there is a row */
	BoundAssignment *bound;	  /* the same, where there is an assignment */
	bool assignment_is_fixed; /* so that it need not be checked again */
} GroupBase;

extern void *group_state(FunctionCallInfo fcinfo, Size size);
extern void *group_result(FunctionCallInfo fcinfo);
extern bool group_has_row_in(GroupBase *group, FunctionCallInfo fcinfo,
							 int argument);
extern void group_bind(GroupBase *group, FunctionCallInfo fcinfo, int argument);
extern int group_choice(FunctionCallInfo fcinfo, int argument, const char *name,
						const char *const *choices, int earlier);
pg_noreturn extern void report_change(const char *name, const char *from,
									  const char *to);
pg_noreturn extern void report_assignment_change(BoundAssignment *from,
												 BoundAssignment *to);

static inline bool
group_has_row(GroupBase *group, FunctionCallInfo fcinfo)
{
	return group_has_row_in(group, fcinfo, 1);
}

static inline const Row *
group_row(const GroupBase *group, FunctionCallInfo fcinfo)
{
	return row_reader_read(group->reader, PG_GETARG_DATUM(1), PG_ARGISNULL(1));
}

#endif
