/*
 * diverse_agg.c
 *		The aggregate diverse_agg.
 *
 * Any row may turn out to be a pick, so the state is the rows as they came.
 * The final function makes the selection in memory of its own.  An open group
 * thus costs no more than in array_agg, and a window can go on adding to it.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/array.h"
#include "utils/lsyscache.h"

#include "api/aggregates/group.h"
#include "api/arguments.h"
#include "select/bound/negligible.h"
#include "select/greedy.h"
#include "select/source/scan.h"

typedef struct DiverseState
{
	GroupBase group;
	int k;
	NullableDatum *rows;
	uint32 count;
	uint32 capacity;
} DiverseState;

PGDLLEXPORT PG_FUNCTION_INFO_V1(diverse_agg_step);
PGDLLEXPORT PG_FUNCTION_INFO_V1(diverse_agg_final);

static Datum
keep(GroupBase *group, Datum value)
{
	const RowReader *reader = group->reader;
	bool is_record = reader->layouts != NIL;
	int len = is_record ? -1 : reader->columns->types[0].len;

	if (len == -1)
		value = PointerGetDatum(PG_DETOAST_DATUM(value));
	return arena_copy_datum(&group->arena, value,
							!is_record && reader->columns->types[0].byval, len);
}

Datum
diverse_agg_step(PG_FUNCTION_ARGS)
{
	DiverseState *state = group_state(fcinfo, sizeof(DiverseState));
	GroupBase *group = &state->group;
	NullableDatum row = fcinfo->args[1];
	int k;

	if (!group_has_row(group, fcinfo))
		PG_RETURN_POINTER(state);

	k = k_argument(fcinfo, 2);
	if (state->count > 0 && k != state->k)
		report_change("k", psprintf("%d", state->k), psprintf("%d", k));
	state->k = k;
	group_bind(group, fcinfo, 3);

	if (!row.isnull)
		row.value = keep(group, row.value);
	arena_reserve(&group->arena, state->rows, state->capacity,
				  (uint64) state->count + 1);
	state->rows[state->count++] = row;
	PG_RETURN_POINTER(state);
}

static const Selection *
select_rows(const DiverseState *state, Arena *arena)
{
	ScanSource *scan = scan_create(state->group.bound->binding, arena);
	MemoryContext scratch = scratch_context_create(arena->context);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	const Selection *selection;

	for (uint32 i = 0; i < state->count; i++)
	{
		Row row = *row_reader_read(state->group.reader, state->rows[i].value,
								   state->rows[i].isnull);

		CHECK_FOR_INTERRUPTS();
		row.place = (uint64) i + 1;
		scan_add(scan, &row);
		if (!scratch->isReset)
			MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);

	scan_finish(scan);
	selection = greedy_select(&scan->source, &(Request){.k = state->k}, arena);
	if (!state->group.bound->has_warned)
		state->group.bound->has_warned =
			warn_of_negligible_terms(scan->source.measure, selection);
	scan_close(scan);
	return selection;
}

/* The type of the result's elements, looked up once for the query. */
static const TypeCacheEntry *
element_type(FmgrInfo *function)
{
	if (function->fn_extra == NULL)
		function->fn_extra =
			lookup_type_cache(get_fn_expr_argtype(function, 1), 0);
	return function->fn_extra;
}

Datum
diverse_agg_final(PG_FUNCTION_ARGS)
{
	DiverseState *state = group_result(fcinfo);
	const TypeCacheEntry *element = element_type(fcinfo->flinfo);
	const Selection *selection;
	ArrayType *picks;
	Arena *arena;
	Datum *values;
	bool *nulls;

	if (state == NULL)
		PG_RETURN_NULL();

	arena = arena_create_child(&state->group.arena);
	selection = select_rows(state, arena);
	values = arena_array(arena, Datum, selection->count);
	nulls = arena_array(arena, bool, selection->count);
	for (uint32 i = 0; i < selection->count; i++)
	{
		values[i] = state->rows[selection->picks[i].ball].value;
		nulls[i] = state->rows[selection->picks[i].ball].isnull;
	}
	picks = construct_md_array(values, nulls, 1, &(int){(int) selection->count},
							   &(int){1}, element->type_id, element->typlen,
							   element->typbyval, element->typalign);
	arena_destroy(arena);
	PG_RETURN_ARRAYTYPE_P(picks);
}
