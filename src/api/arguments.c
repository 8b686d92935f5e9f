/*
 * arguments.c
 *		Reading the arguments that several functions have in common.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "api/arguments.h"

#define K_HINT "k is the number of answers to pick: 0 or more."

void
require_argument(FunctionCallInfo fcinfo, int argument, const char *name,
				 const char *hint)
{
	if (PG_ARGISNULL(argument))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("%s must not be null", name), errhint("%s", hint));
}

/* The result does not point into the argument. */
Assignment *
assignment_argument(FunctionCallInfo fcinfo, int argument)
{
	require_argument(fcinfo, argument, "assignment", ASSIGNMENT_HINT);
	return assignment_from_json(PG_GETARG_JSONB_P(argument));
}

int
k_argument(FunctionCallInfo fcinfo, int argument)
{
	require_argument(fcinfo, argument, "k", K_HINT);
	if (PG_GETARG_INT32(argument) < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("k must not be negative, but is %d",
					   PG_GETARG_INT32(argument)),
				errhint(K_HINT));
	return PG_GETARG_INT32(argument);
}

UserQuery *
query_argument(FunctionCallInfo fcinfo, int query, int params)
{
	require_argument(fcinfo, query, "query",
					 "Pass the text of a SELECT statement.");
	return user_query_prepare(
		text_to_cstring(PG_GETARG_TEXT_PP(query)),
		PG_ARGISNULL(params) ? NULL : PG_GETARG_ARRAYTYPE_P(params));
}

/* Drivers send an absent value as JSON's null as readily as SQL's. */
Jsonb *
optional_json_argument(FunctionCallInfo fcinfo, int argument)
{
	Jsonb *json;

	if (PG_ARGISNULL(argument))
		return NULL;
	json = PG_GETARG_JSONB_P(argument);
	return json_root(json).type == jbvNull ? NULL : json;
}
