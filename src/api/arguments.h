/*
 * arguments.h
 *		Reading the arguments that several functions have in common.
 */
#ifndef VOLDIV_ARGUMENTS_H
#define VOLDIV_ARGUMENTS_H

#include "fmgr.h"

#include "measure/assignment.h"
#include "query/user_query.h"

#define ASSIGNMENT_HINT                                                        \
	"Pass a kind such as 'pos', or the result of a vol_ function."

extern void require_argument(FunctionCallInfo fcinfo, int argument,
							 const char *name, const char *hint);
extern Assignment *assignment_argument(FunctionCallInfo fcinfo, int argument);
extern int k_argument(FunctionCallInfo fcinfo, int argument);
extern UserQuery *query_argument(FunctionCallInfo fcinfo, int query,
								 int params);
extern Jsonb *optional_json_argument(FunctionCallInfo fcinfo, int argument);

#endif
