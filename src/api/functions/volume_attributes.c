/*
 * volume_attributes.c
 *		volume_attributes: the multi-attribute form of a query's volume.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "api/arguments.h"
#include "api/call/call.h"
#include "api/result.h"
#include "core/rows/row_json.h"
#include "core/rows/row_set.h"
#include "measure/attributes.h"

/* The distinct answers, in the query's order. */
typedef struct Answers
{
	uint32 count;
	BallId *balls;
	Datum *objects; /* by ball */
} Answers;

PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_attributes);

static Answers
list_answers(Call *call, MemoryContext scratch)
{
	const Columns *columns = call->query->columns;
	uint32 nrows = call->scan->nrows;
	Answers answers = {0, arena_array(call->arena, BallId, nrows),
					   arena_array(call->arena, Datum, nrows)};
	RowSet *seen = row_set_create(columns, call->arena);

	for (uint32 i = 0; i < nrows; i++)
	{
		const Row *row = scan_fetch(call->scan, i);

		CHECK_FOR_INTERRUPTS();
		if (row_set_add(seen, row))
		{
			answers.balls[answers.count++] = i;
			answers.objects[i] = arena_copy_datum(
				call->arena, JsonbPGetDatum(row_to_json_object(columns, row)),
				false, -1);
		}
		MemoryContextReset(scratch);
	}
	return answers;
}

static Jsonb *
members_to_json(const Attribute *attribute, const Answers *answers,
				Arena *arena)
{
	JsonbParseState *state = NULL;

	pushJsonbValue(&state, WJB_BEGIN_ARRAY, NULL);
	for (uint32 i = 0; i < attribute->nmembers; i++)
	{
		Jsonb *object = DatumGetJsonbP(answers->objects[attribute->members[i]]);
		JsonbValue member = json_root(object);

		CHECK_FOR_INTERRUPTS();
		arena_charge(arena, VARSIZE(object));
		pushJsonbValue(&state, WJB_ELEM, &member);
	}
	return JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_ARRAY, NULL));
}

Datum
volume_attributes(PG_FUNCTION_ARGS)
{
	const Assignment *assignment;
	const Attribute *attributes;
	MemoryContext scratch;
	Answers answers;
	uint32 count;
	Call *call;

	result_begin(fcinfo);
	call = call_begin(fcinfo, 0, 2);
	assignment = assignment_argument(fcinfo, 1);
	attributes_check(assignment);
	call_bind(call, assignment);
	call_open_source(call, STRATEGY_SCAN, PURPOSE_MEASURE);

	scratch = scratch_context_create(CurrentMemoryContext);
	MemoryContextSwitchTo(scratch);
	answers = list_answers(call, scratch);
	attributes = attributes_find(call->source->measure, answers.balls,
								 answers.count, &count, call->arena);
	for (uint32 i = 0; i < count; i++)
	{
		Datum values[] = {JsonbPGetDatum(members_to_json(
							  &attributes[i], &answers, call->arena)),
						  Float8GetDatum(attributes[i].weight)};

		result_add(fcinfo, values, NULL);
		MemoryContextReset(scratch);
	}
	call_end(call);
	return (Datum) 0;
}
