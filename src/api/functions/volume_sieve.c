/*
 * volume_sieve.c
 *		The condition that select/reading/filter.c adds to a query.
 */
#include "postgres.h"

#include "fmgr.h"
#include "nodes/supportnodes.h"

#include "select/reading/sieve_call.h"

/* Few rows pass, or it would not pay to have workers send them. */
#define SIEVE_SELECTIVITY 0.005

static SieveCall *
prepare_call(FunctionCallInfo fcinfo)
{
	const FuncExpr *expr = (FuncExpr *) fcinfo->flinfo->fn_expr;
	MemoryContext caller;
	Arena *arena;
	SieveCall *call;

	if (expr == NULL || !IsA(expr, FuncExpr) || expr->funcvariadic ||
		!IsA(linitial(expr->args), Const) || PG_ARGISNULL(0))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("volume_sieve() takes a constant, and then columns"),
				errhint("Only voldiv's own queries call volume_sieve()."));

	caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
	arena = arena_create();
	MemoryContextSwitchTo(arena->context);
	call = sieve_call_read(PG_GETARG_ARRAYTYPE_P(0),
						   list_copy_tail(expr->args, 1), arena);
	MemoryContextSwitchTo(caller);
	return call;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_sieve);

Datum
volume_sieve(PG_FUNCTION_ARGS)
{
	SieveCall *call = fcinfo->flinfo->fn_extra;

	if (unlikely(call == NULL))
		call = fcinfo->flinfo->fn_extra = prepare_call(fcinfo);
	if (call->sieve == NULL)
		PG_RETURN_BOOL(true);

	for (int i = 1; i < PG_NARGS(); i++)
	{
		call->row.values[call->columns[i - 1]] = PG_GETARG_DATUM(i);
		call->row.nulls[call->columns[i - 1]] = PG_ARGISNULL(i);
	}
	PG_RETURN_BOOL(sieve_passes(call->sieve, &call->row, call->place));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_sieve_support);

Datum
volume_sieve_support(PG_FUNCTION_ARGS)
{
	Node *request = (Node *) PG_GETARG_POINTER(0);

	if (!IsA(request, SupportRequestSelectivity))
		PG_RETURN_POINTER(NULL);
	((SupportRequestSelectivity *) request)->selectivity = SIEVE_SELECTIVITY;
	PG_RETURN_POINTER(request);
}
