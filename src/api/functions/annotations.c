/*
 * annotations.c
 *		diverse_annotations: the annotated relations of the join path.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "api/arguments.h"
#include "api/call/call.h"
#include "api/result.h"
#include "join/report/describe.h"
#include "select/greedy.h"

PGDLLEXPORT PG_FUNCTION_INFO_V1(diverse_annotations);

static void
add_tuple(void *fcinfo, const AnnotatedTuple *tuple)
{
	Datum values[] = {
		Int32GetDatum(tuple->node + 1),		Int32GetDatum(tuple->parent + 1),
		CStringGetTextDatum(tuple->source), JsonbPGetDatum(tuple->values),
		Float8GetDatum(tuple->gain),		Float8GetDatum(tuple->best)};
	bool nulls[lengthof(values)] = {false, tuple->parent == NONE};

	result_add(fcinfo, values, nulls);
}

Datum
diverse_annotations(PG_FUNCTION_ARGS)
{
	Request request = {.k = 0};
	Call *call;

	result_begin(fcinfo);
	call = call_begin(fcinfo, 0, 2);
	call_bind(call, assignment_argument(fcinfo, 1));
	call_open_source(call, STRATEGY_JOIN, PURPOSE_MEASURE);

	/* This leaves covered what the given answers would. */
	request.given = given_read(optional_json_argument(fcinfo, 3), "given",
							   call->query->columns, call->source, call->arena);
	greedy_select(call->source, &request, call->arena);

	describe_annotations(call->route.join, add_tuple, fcinfo);
	call_end(call);
	return (Datum) 0;
}
