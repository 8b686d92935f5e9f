/*
 * explain.c
 *		diverse_explain: how a selection was made, and how good it is.
 */
#include "postgres.h"

#include "common/shortest_dec.h"

#include "api/functions/diverse.h"
#include "api/result.h"
#include "join/report/describe.h"
#include "select/bound/bound.h"

PGDLLEXPORT PG_FUNCTION_INFO_V1(diverse_explain);

static void
add_bound(FunctionCallInfo fcinfo, Call *call, const Request *request,
		  const Selection *selection)
{
	const Bound *bound =
		selection->bound != NULL
			? selection->bound
			: bound_find(call->source, request, selection, call->arena);
	bool estimated = bound->precision.estimated;
	bool optimal = !estimated && bound_is_met(bound, selection->volume);

	result_add_item(
		fcinfo, "upper_bound",
		double_to_shortest_decimal(Max(bound->volume, selection->volume)));
	result_add_item(fcinfo, "bound_from", bound->basis);
	result_add_item(fcinfo, "estimated", estimated ? "true" : "false");
	result_add_item(fcinfo, "optimal", optimal ? "true" : "false");
}

Datum
diverse_explain(PG_FUNCTION_ARGS)
{
	Options options;
	Selection *selection;
	Call *call;
	Size memory;

	result_begin(fcinfo);
	call = diverse_begin(fcinfo, 0, &options);
	selection = diverse_select(fcinfo, 0, call, &options);

	/* What diverse_topk would have needed, before the work of explaining. */
	memory = arena_peak(call->arena);

	/* The count of answers and the bound are those of all the rows. */
	if (call->source == NULL)
	{
		call_read_all(call);
		selection = diverse_select_from_source(fcinfo, 0, call, &options);
	}

	result_add_item(fcinfo, "strategy", call->scan != NULL ? "scan" : "join");
	result_add_item(fcinfo, "reason", call->route.reason);
	result_add_item(fcinfo, "answers", call_count_answers(call));
	result_add_item(fcinfo, "picked", psprintf("%u", selection->count));
	result_add_item(fcinfo, "volume",
					double_to_shortest_decimal(selection->volume));
	add_bound(fcinfo, call, &options.request, selection);
	result_add_item(fcinfo, "memory",
					psprintf("%zu kB", (memory + 1023) / 1024));
	result_add_item(fcinfo, "rows_read",
					psprintf(UINT64_FORMAT, call->rows_read));
	if (call->route.join != NULL)
	{
		result_add_item(
			fcinfo, "width",
			double_to_shortest_decimal(join_width(call->route.join)));
		result_add_item(fcinfo, "tree", describe_tree(call->route.join));
	}
	call_end(call);
	return (Datum) 0;
}
