/*
 * diverse.c
 *		diverse_topk, diverse_rows and diverse_records.
 */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "api/arguments.h"
#include "api/functions/diverse.h"
#include "api/result.h"
#include "core/rows/row_json.h"
#include "select/bound/negligible.h"
#include "select/greedy.h"
#include "select/paging.h"

/* The common arguments, counted from the first of them. */
enum
{
	ARG_QUERY,
	ARG_K,
	ARG_ASSIGNMENT,
	ARG_PARAMS,
	ARG_GIVEN,
	ARG_OPTIONS
};

PGDLLEXPORT PG_FUNCTION_INFO_V1(diverse_topk);
PGDLLEXPORT PG_FUNCTION_INFO_V1(diverse_rows);
PGDLLEXPORT PG_FUNCTION_INFO_V1(diverse_records);

/* Check all that can be checked without running the query. */
Call *
diverse_begin(FunctionCallInfo fcinfo, int first, Options *options)
{
	int k = k_argument(fcinfo, first + ARG_K);
	Call *call = call_begin(fcinfo, first + ARG_QUERY, first + ARG_PARAMS);

	call_bind(call, assignment_argument(fcinfo, first + ARG_ASSIGNMENT));
	*options = options_read(optional_json_argument(fcinfo, first + ARG_OPTIONS),
							call->query->columns, call->arena);
	options->request.k = k;
	call->query->progress = options->request.progress;
	return call;
}

/* The call must have a source. */
Selection *
diverse_select_from_source(FunctionCallInfo fcinfo, int first, Call *call,
						   Options *options)
{
	Request *request = &options->request;

	request->given =
		paging_read_given(optional_json_argument(fcinfo, first + ARG_GIVEN),
						  request, call->source, call->arena);
	if (options->budget.amount != NULL)
		request->budget = budget_create(&options->budget, call->scan,
										request->given, call->arena);

	if (options_purpose(options) == PURPOSE_GREEDY)
		return greedy_select(call->source, request, call->arena);
	return search_select(call->scan, request, &options->search, call->arena);
}

/* This need not leave the call with a source. */
Selection *
diverse_select(FunctionCallInfo fcinfo, int first, Call *call, Options *options)
{
	Selection *selection;

	if (options_purpose(options) == PURPOSE_GREEDY)
		call_open_or_select(call, options->strategy, &options->request,
							optional_json_argument(fcinfo, first + ARG_GIVEN));
	else
		call_open_source(call, options->strategy, options_purpose(options));

	selection = call->selection != NULL
					? call->selection
					: diverse_select_from_source(fcinfo, first, call, options);
	warn_of_negligible_terms(call->source != NULL ? call->source->measure
												  : call->scan->source.measure,
							 selection);
	return selection;
}

/* As typed rows if there is a mapping, else as those of diverse_topk. */
static void
return_picks(FunctionCallInfo fcinfo, int first, Call *call, Options *options,
			 const RowMapping *mapping)
{
	const Selection *selection = diverse_select(fcinfo, first, call, options);
	uint32 first_rank = selection->ngiven + selection->ngone + 1;
	MemoryContext scratch = scratch_context_create(CurrentMemoryContext);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	for (uint32 i = 0; i < selection->count; i++)
	{
		const Pick *pick = &selection->picks[i];

		if (mapping != NULL)
			result_add_mapped(fcinfo, mapping, &pick->row);
		else
		{
			Datum values[] = {Int32GetDatum(first_rank + i),
							  Float8GetDatum(pick->gain),
							  Float8GetDatum(pick->volume),
							  JsonbPGetDatum(row_to_json_object(
								  call->query->columns, &pick->row))};

			result_add(fcinfo, values, NULL);
		}
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
}

Datum
diverse_topk(PG_FUNCTION_ARGS)
{
	Options options;
	Call *call;

	result_begin(fcinfo);
	call = diverse_begin(fcinfo, 0, &options);
	return_picks(fcinfo, 0, call, &options, NULL);
	call_end(call);
	return (Datum) 0;
}

/* "type" is as for row_mapping_create(). */
static Datum
return_typed_picks(FunctionCallInfo fcinfo, int first, Oid type)
{
	Options options;
	RowMapping *mapping;
	Call *call;

	result_begin_typed(fcinfo, OidIsValid(type) ? type : RECORDOID);
	call = diverse_begin(fcinfo, first, &options);
	mapping = row_mapping_create(fcinfo, call->query->columns, type);
	return_picks(fcinfo, first, call, &options, mapping);
	call_end(call);
	return (Datum) 0;
}

Datum
diverse_rows(PG_FUNCTION_ARGS)
{
	return return_typed_picks(fcinfo, 1,
							  get_fn_expr_argtype(fcinfo->flinfo, 0));
}

Datum
diverse_records(PG_FUNCTION_ARGS)
{
	return return_typed_picks(fcinfo, 0, InvalidOid);
}
