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
#include "select/reading/reader.h"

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
add_to_scan(void *arg, const Row *row)
{
	Call *call = arg;

	call->rows_read++;
	scan_add(call->scan, row);
}

static RowSink
open_scan(void *arg, Arena *arena)
{
	Call *call = arg;
	MemoryContext caller = MemoryContextSwitchTo(arena->context);

	call->scan = scan_create(call->binding, arena);
	MemoryContextSwitchTo(caller);
	return (RowSink){add_to_scan, call};
}

/* A survey needs every row twice, which is too much to copy if it need not. */
static void
watch_scan(void *arg, const QueryDesc *execution)
{
	Call *call = arg;

	if (call->binding->needs_survey)
		call->scan->table = table_rows_open(execution, call->scan->arena);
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

static void
open_source(Call *call, Strategy strategy, Purpose purpose,
			void (*read)(void *arg))
{
	call->route =
		call_run(call, strategy, purpose,
				 (Intake){open_scan, abandon_scan, call, read, watch_scan});
	if (call->selection != NULL)
		return;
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

void
call_open_source(Call *call, Strategy strategy, Purpose purpose)
{
	open_source(call, strategy, purpose, NULL);
}

static void
read_what_is_needed(void *arg)
{
	Call *call = arg;
	Reading reading = reader_read(call->query, call->binding, call->request,
								  call->given, call->arena);

	call->selection = reading.selection;
	call->scan = reading.scan;
	call->rows_read += reading.rows_read;
}

/*
 * As call_open_source(), for greedy picks.  If those can be found without all
 * the rows, this sets call->selection and leaves no source, only a scan of
 * the rows that were kept.
 */
void
call_open_or_select(Call *call, Strategy strategy, const Request *request,
					Jsonb *given)
{
	call->request = request;
	call->given = given;
	open_source(call, strategy, PURPOSE_GREEDY,
				reader_suits(call->query, call->binding) ? read_what_is_needed
														 : NULL);
}

/* Give a call that was left with picks a source after all. */
void
call_read_all(Call *call)
{
	scan_close(call->scan);
	arena_destroy(call->scan->arena);
	call->query->tree->queryId = 0; /* this is not another run */
	call->scan = reader_read_all(call->query, call->binding, call->arena).scan;
	call->source = &call->scan->source;
	call->selection = NULL;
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
