/*
 * arguments.c
 *		Reading the arguments that several functions have in common.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "api/arguments.h"
#include "core/compat.h"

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

/* An integer or a bigint.  No call could return more than the former holds. */
int
k_argument(FunctionCallInfo fcinfo, int argument)
{
	int64 k;

	require_argument(fcinfo, argument, "k", K_HINT);
	k = get_fn_expr_argtype(fcinfo->flinfo, argument) == INT8OID
			? PG_GETARG_INT64(argument)
			: PG_GETARG_INT32(argument);
	if (k < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("k must not be negative, but is %lld", (long long) k),
				errhint(K_HINT));
	return (int) Min(k, PG_INT32_MAX);
}

/*
 * A function that takes a query has a second form, for other argument types.
 * That must be no way round a REVOKE of the first, which may be older than it.
 */
static void
check_first_form(Oid function, int query)
{
	CatCList *forms = SearchSysCacheList1(
		PROCNAMEARGSNSP, CStringGetDatum(get_func_name(function)));

	for (int i = 0; i < forms->n_members; i++)
	{
		Form_pg_proc form = (Form_pg_proc) GETSTRUCT(&forms->members[i]->tuple);

		if (form->oid != function &&
			form->pronamespace == get_func_namespace(function) &&
			form->prolang == ClanguageId && form->pronargs > query &&
			form->proargtypes.values[query] == TEXTOID &&
			!compat_may_execute(form->oid))
			aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_FUNCTION,
						   NameStr(form->proname));
	}
	ReleaseSysCacheList(forms);
}

UserQuery *
query_argument(FunctionCallInfo fcinfo, int query, int params)
{
	check_first_form(fcinfo->flinfo->fn_oid, query);
	require_argument(fcinfo, query, "query",
					 "Pass the text of a SELECT statement.");
	return user_query_prepare(
		text_to_cstring(PG_GETARG_TEXT_PP(query)),
		PG_ARGISNULL(params) ? NULL : PG_GETARG_ARRAYTYPE_P(params));
}

/*
 * A jsonb, or its text as a voldiv_argument.  Drivers send an absent value as
 * JSON's null as readily as SQL's.
 */
Jsonb *
optional_json_argument(FunctionCallInfo fcinfo, int argument)
{
	Oid *declared;
	int nargs;
	Jsonb *json;

	if (PG_ARGISNULL(argument))
		return NULL;
	get_func_signature(fcinfo->flinfo->fn_oid, &declared, &nargs);
	json = declared[argument] == JSONBOID
			   ? PG_GETARG_JSONB_P(argument)
			   : json_parse(text_to_cstring(PG_GETARG_TEXT_PP(argument)));
	return json_root(json).type == jbvNull ? NULL : json;
}
