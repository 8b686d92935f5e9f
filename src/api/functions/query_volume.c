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
	Intake intake = {.open = open_tally, .arg = &total};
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

typedef struct Recount
{
	Call *call;
	Tally *tally;
} Recount;

static void
add_traced(void *arg, const Row *answer)
{
	const Recount *recount = arg;
	Row row = *answer;

	if (recount->call->binding->needs_provenance)
		call_trace(recount->call, &row);
	tally_add(recount->tally, &row);
}

/* The rows are needed twice, and a scan can keep them on disk. */
static double
volume_of_surveyed(Call *call)
{
	Recount recount = {.call = call};

	call_open_source(call, STRATEGY_SCAN, PURPOSE_MEASURE);
	recount.tally = tally_create(call->source->measure->binding, call->arena);
	call->source->ops->visit_answers(call->source, add_traced, &recount);
	return tally_volume(recount.tally);
}

/* The query is run only if the answers do not speak for themselves. */
static double
volume_of_listed(Call *call, Jsonb *answers)
{
	const UserQuery *query = call->query;
	const Binding *binding = call->binding;
	MemoryContext scratch = scratch_context_create(CurrentMemoryContext);
	Recount recount = {.call = call};
	Given *listed;

	if (binding->needs_provenance || binding->needs_survey ||
		binding->needs_places || given_needs_source(query->columns))
	{
		call_open_source(call, STRATEGY_AUTO, PURPOSE_MEASURE);
		binding = call->source->measure->binding;
	}
	else
		check_privileges(query, plan_tree(query, query->tree, false));
	recount.tally = tally_create(binding, call->arena);
	listed = given_read(answers, "answers", query->columns, call->source,
						call->arena);

	MemoryContextSwitchTo(scratch);
	for (uint32 i = 0; i < listed->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		add_traced(&recount, &listed->rows[i]);
		MemoryContextReset(scratch);
	}
	return tally_volume(recount.tally);
}

Datum
query_volume(PG_FUNCTION_ARGS)
{
	Call *call = call_begin(fcinfo, 0, 2);
	Jsonb *answers = optional_json_argument(fcinfo, 3);
	double volume;

	call_bind(call, assignment_argument(fcinfo, 1));
	if (answers != NULL)
		volume = volume_of_listed(call, answers);
	else if (call->binding->needs_survey)
		volume = volume_of_surveyed(call);
	else
		volume = volume_of_all(call);
	call_end(call);
	PG_RETURN_FLOAT8(volume);
}
