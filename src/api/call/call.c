/*
 * call.c
 *		One call of a function that takes a query, and its source of answers.
 */
#include "postgres.h"

#include "utils/lsyscache.h"

#include "api/arguments.h"
#include "api/call/call.h"
#include "join/report/count.h"
#include "query/inspect/repeatable.h"
#include "query/inspect/views.h"

/* "query" and "params" are argument numbers. */
Call *
call_begin(FunctionCallInfo fcinfo, int query, int params)
{
	Arena *arena = arena_create();
	Call *call = arena_new(arena, Call);

	call->arena = arena;
	call->caller = MemoryContextSwitchTo(arena->context);
	call->query = query_argument(fcinfo, query, params);
	return call;
}

void
call_bind(Call *call, const Assignment *assignment)
{
	call->binding =
		binding_create(assignment, call->query->columns,
					   visible_tables(call->query->tree), call->arena);
}

static void
add_to_scan(void *scan, const Row *row)
{
	scan_add(scan, row);
}

static RowSink
open_scan(void *arg, Arena *arena)
{
	Call *call = arg;
	MemoryContext caller = MemoryContextSwitchTo(arena->context);

	call->scan = scan_create(call->binding, arena);
	MemoryContextSwitchTo(caller);
	return (RowSink){add_to_scan, call->scan};
}

static void
abandon_scan(void *arg)
{
	Call *call = arg;

	scan_close(call->scan);
	call->scan = NULL;
}

/*
 * As strategy_follow(), for a caller who needs no source unless it is a join.
 */
Route
call_run(const Call *call, Strategy strategy, Purpose purpose, Intake intake)
{
	Task task = {call->query, call->binding, call->arena, strategy, purpose};

	return strategy_follow(&task, intake);
}

void
call_open_source(Call *call, Strategy strategy, Purpose purpose)
{
	call->route = call_run(call, strategy, purpose,
						   (Intake){open_scan, abandon_scan, call});
	if (call->route.join != NULL)
	{
		call->source = &call->route.join->source;
		return;
	}
	scan_finish(call->scan);
	call->source = &call->scan->source;
	call->scan->trace = lineage_trace;
	call->scan->trace_arg = call->route.lineage;
}

/*
 * Set the origins of an answer that the caller listed.  If it has none, the
 * plain query must not have it either, though that is run by another plan.
 */
void
call_trace(Call *call, Row *row)
{
	Oid aggregate;

	call->source->ops->trace(call->source, row);
	if (row->norigins > 0)
		return;
	aggregate = find_unordered_aggregate(call->query->tree);
	if (OidIsValid(aggregate))
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg(
				"cannot trace an answer of a query whose aggregate %s() depends on the order of rows",
				get_func_name(aggregate)),
			errdetail(
				"No rows were found for the answer, and tracing can change that order."),
			errhint("Add ORDER BY to the aggregate's arguments."));
}

/* In decimal; NULL if finding out would not be cheap. */
char *
call_count_answers(Call *call)
{
	uint32 count;

	if (call->route.join != NULL)
		return join_count_answers(call->route.join);
	return scan_count_answers(call->scan, &count) ? psprintf("%u", count)
												  : NULL;
}

void
call_end(Call *call)
{
	if (call->scan != NULL)
		scan_close(call->scan);
	user_query_finish(call->query);
	MemoryContextSwitchTo(call->caller);
	arena_destroy(call->arena);
}
