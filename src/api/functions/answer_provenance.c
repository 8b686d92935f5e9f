/*
 * answer_provenance.c
 *		answer_provenance: the table rows that derive each answer.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "api/arguments.h"
#include "api/call/call.h"
#include "api/result.h"
#include "core/rows/row_json.h"
#include "select/request/given.h"

typedef struct Listing
{
	FunctionCallInfo fcinfo;
	Call *call;
} Listing;

PGDLLEXPORT PG_FUNCTION_INFO_V1(answer_provenance);

static int
compare_origins(const Origin *a, const Origin *b)
{
	if (a->table != b->table)
		return a->table < b->table ? -1 : 1;
	return ItemPointerCompare(unconstify(ItemPointerData *, &a->tid),
							  unconstify(ItemPointerData *, &b->tid));
}

#define ST_SORT sort_origins
#define ST_ELEMENT_TYPE Origin
#define ST_COMPARE(a, b) compare_origins(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static void
list_origins(void *arg, const Row *row)
{
	const Listing *listing = arg;
	Jsonb *answer = row_to_json_object(listing->call->query->columns, row);
	Origin *origins = arena_array(listing->call->arena, Origin, row->norigins);

	for (uint32 i = 0; i < row->norigins; i++)
		origins[i] = row->origins[i];
	sort_origins(origins, row->norigins);
	for (uint32 i = 0; i < row->norigins; i++)
	{
		Datum values[] = {JsonbPGetDatum(answer),
						  ObjectIdGetDatum(origins[i].table),
						  PointerGetDatum(&origins[i].tid)};

		CHECK_FOR_INTERRUPTS();
		if (i == 0 || compare_origins(&origins[i - 1], &origins[i]) != 0)
			result_add(listing->fcinfo, values, NULL);
	}
	pfree(origins);
}

static RowSink
open_listing(void *listing, Arena *arena)
{
	return (RowSink){list_origins, listing};
}

static void
list_chosen(Listing *listing, Jsonb *answers)
{
	Call *call = listing->call;
	MemoryContext scratch = scratch_context_create(CurrentMemoryContext);
	Given *chosen;

	call_open_source(call, STRATEGY_AUTO, PURPOSE_TRACE_SOME);
	chosen = given_read(answers, "answers", call->query->columns, call->source,
						call->arena);

	MemoryContextSwitchTo(scratch);
	for (uint32 i = 0; i < chosen->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		call_trace(call, &chosen->rows[i]);
		list_origins(listing, &chosen->rows[i]);
		MemoryContextReset(scratch);
	}
}

/* Few answers can have billions of derivations, so try the join path. */
static void
list_all(Listing *listing)
{
	Route route = call_run(listing->call, STRATEGY_AUTO, PURPOSE_TRACE_ALL,
						   (Intake){.open = open_listing, .arg = listing});
	Source *source;
	Answer answer;

	if (route.join == NULL)
		return;
	source = &route.join->source;
	MemoryContextSwitchTo(scratch_context_create(CurrentMemoryContext));
	while (source->ops->best(source, &answer))
	{
		list_origins(listing, &answer.row);
		source->ops->drop(source, &answer);
		measure_truncate(source->measure, answer.ball);
		MemoryContextReset(CurrentMemoryContext);
	}
}

Datum
answer_provenance(PG_FUNCTION_ARGS)
{
	Jsonb *answers = optional_json_argument(fcinfo, 2);
	Listing listing = {.fcinfo = fcinfo};

	result_begin(fcinfo);
	listing.call = call_begin(fcinfo, 0, 1);

	/* Where nothing gains, answers come without a search for the best. */
	call_bind(listing.call, assignment_from_text(
								"{\"kind\": \"provenance\", \"factor\": 0}"));
	if (answers != NULL)
		list_chosen(&listing, answers);
	else
		list_all(&listing);
	call_end(listing.call);
	return (Datum) 0;
}
