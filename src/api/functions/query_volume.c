/*
 * query_volume.c
 *		query_volume: the volume of all of a query's answers, or of some.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "api/arguments.h"
#include "api/call/call.h"
#include "measure/tally.h"
#include "select/greedy.h"

typedef struct Total
{
	const Binding *binding;
	Tally *tally;
} Total;

PGDLLEXPORT PG_FUNCTION_INFO_V1(query_volume);

static void
add_to_tally(void *tally, const Row *row)
{
	tally_add(tally, row);
}

static RowSink
open_tally(void *arg, Arena *arena)
{
	Total *total = arg;

	total->tally = tally_create(total->binding, arena);
	return (RowSink){add_to_tally, total->tally};
}

static double
volume_of_all(Call *call)
{
	Total total = {.binding = call->binding};
	Intake intake = {open_tally, NULL, &total};
	Request cover = {.k = PG_INT32_MAX, .until_covered = true};
	JoinSource *join =
		call_run(call, STRATEGY_AUTO, PURPOSE_MEASURE, intake).join;
	double volume;

	if (join != NULL)
	{
		if (join_source_volume(join, &volume))
			return volume;
		if (join_source_is_soon_covered(join))
			return greedy_select(&join->source, &cover, call->arena)->volume;
		arena_destroy(join->arena);
		call_run(call, STRATEGY_SCAN, PURPOSE_MEASURE, intake);
	}
	return tally_volume(total.tally);
}

/* The query is run only if the answers do not speak for themselves. */
static double
volume_of_listed(Call *call, Jsonb *answers)
{
	const UserQuery *query = call->query;
	Tally *tally = tally_create(call->binding, call->arena);
	MemoryContext scratch = scratch_context_create(CurrentMemoryContext);
	Given *listed;

	if (call->binding->needs_provenance || given_needs_source(query->columns))
		call_open_source(call, STRATEGY_AUTO, PURPOSE_MEASURE);
	else
		check_privileges(query, plan_tree(query, query->tree, false));
	listed = given_read(answers, "answers", query->columns, call->source,
						call->arena);

	MemoryContextSwitchTo(scratch);
	for (uint32 i = 0; i < listed->count; i++)
	{
		Row row = listed->rows[i];

		CHECK_FOR_INTERRUPTS();
		if (call->binding->needs_provenance)
			call_trace(call, &row);
		tally_add(tally, &row);
		MemoryContextReset(scratch);
	}
	return tally_volume(tally);
}

Datum
query_volume(PG_FUNCTION_ARGS)
{
	Call *call = call_begin(fcinfo, 0, 2);
	Jsonb *answers = optional_json_argument(fcinfo, 3);
	double volume;

	call_bind(call, assignment_argument(fcinfo, 1));
	volume =
		answers != NULL ? volume_of_listed(call, answers) : volume_of_all(call);
	call_end(call);
	PG_RETURN_FLOAT8(volume);
}
