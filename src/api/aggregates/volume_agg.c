/*
 * volume_agg.c
 *		The aggregate volume.
 *
 * The state is a tally.  A partial aggregate also packs the tally's kernel, the
 * rows that brought something new, and combining is adding those to another
 * tally.  Of the rows (a,x) (a,y) (b,x) (b,y) under pos, what travels is
 * (a,x) (NULL,y) (b,NULL).  The kernel has no more rows than there are things,
 * and no kind of assignment needs a serial form of its own.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "nodes/primnodes.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "api/aggregates/group.h"
#include "core/compat.h"
#include "core/rows/serial.h"
#include "measure/tally.h"

/*
 * A tally does not forget the things of rows that have left a moving frame.
 * Once they are nearly all that it holds, the frame is read afresh.  That adds
 * at most one row's work in this many.
 */
#define STALE_KERNEL_PER_ROW 8
#define MIN_STALE_KERNEL 1024

typedef struct VolumeState
{
	GroupBase group;
	Tally *tally;
	uint64 nrows;
	uint64 kernel_size;

	/* The row type, the assignment and the kernel; empty unless partial. */
	SerialBuffer buffer;
} VolumeState;

PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_step);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_unstep);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_final);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_combine);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_serialize);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_deserialize);

/* Call this once the group has bound its assignment. */
static void
start(VolumeState *state, FunctionCallInfo fcinfo)
{
	GroupBase *group = &state->group;
	const Aggref *call = AggGetAggref(fcinfo);

	require_no_places(group->bound->binding);
	state->tally = tally_create(group->bound->binding, &group->arena);
	if (AggCheckCallContext(fcinfo, NULL) == AGG_CONTEXT_WINDOW)
		tally_allow_removal(state->tally);

	/* The result of a partial aggregate is its serialized state. */
	if (call != NULL && call->aggtype == BYTEAOID)
	{
		serial_put(&state->buffer, &group->reader->type, sizeof(RowType),
				   &group->arena);
		serial_put_varlena(&state->buffer,
						   PointerGetDatum(bound_assignment_text(group->bound)),
						   &group->arena);
	}
}

static void
add(VolumeState *state, const Row *row)
{
	const Binding *binding = state->group.bound->binding;

	state->nrows++;
	if (!tally_add(state->tally, row))
		return;
	state->kernel_size++;
	if (state->buffer.size > 0)
	{
		Row news = tally_kernel_row(state->tally, row);

		serial_put_row(&state->buffer, binding->columns, binding->matters,
					   &news, &state->group.arena);
	}
}

Datum
volume_step(PG_FUNCTION_ARGS)
{
	VolumeState *state = group_state(fcinfo, sizeof(VolumeState));

	if (group_has_row(&state->group, fcinfo))
	{
		group_bind(&state->group, fcinfo, 2);
		if (state->tally == NULL)
			start(state, fcinfo);
		add(state, group_row(&state->group, fcinfo));
	}
	PG_RETURN_POINTER(state);
}

/* NULL makes the server start the frame again. */
Datum
volume_unstep(PG_FUNCTION_ARGS)
{
	VolumeState *state = group_state(fcinfo, sizeof(VolumeState));

	if (!group_has_row(&state->group, fcinfo))
		PG_RETURN_POINTER(state);

	/* With its last row a frame also lets go of its assignment. */
	if (state->nrows <= 1 ||
		state->kernel_size >
			STALE_KERNEL_PER_ROW * state->nrows + MIN_STALE_KERNEL)
		PG_RETURN_NULL();
	tally_remove(state->tally, group_row(&state->group, fcinfo));
	state->nrows--;
	PG_RETURN_POINTER(state);
}

Datum
volume_final(PG_FUNCTION_ARGS)
{
	const VolumeState *state = group_result(fcinfo);

	PG_RETURN_FLOAT8(state != NULL ? tally_volume(state->tally) : 0);
}

Datum
volume_serialize(PG_FUNCTION_ARGS)
{
	const VolumeState *state = (VolumeState *) PG_GETARG_POINTER(0);

	if (state->tally != NULL && state->buffer.size == 0)
		elog(ERROR, "cannot serialize the state of a non-partial aggregate");
	PG_RETURN_BYTEA_P(serial_seal(&state->buffer));
}

/* The result is only ever combined into another state, so it needs no tally. */
Datum
volume_deserialize(PG_FUNCTION_ARGS)
{
	VolumeState *state = palloc0(sizeof(VolumeState));

	state->buffer = serial_open(PG_GETARG_BYTEA_PP(0));
	PG_RETURN_POINTER(state);
}

/* Workers share their leader's numbering of anonymous record types. */
static RowReader *
take_reader(SerialBuffer *buffer, CallCache *cache)
{
	RowType type;

	serial_take(buffer, &type, sizeof(type));
	if (!get_typisdefined(type.oid) ||
		(OidIsValid(type.collation) &&
		 !SearchSysCacheExists1(COLLOID, ObjectIdGetDatum(type.collation))))
		serial_reject("its type or collation does not exist");
	return call_cache_reader(cache, type);
}

static void
take_header(VolumeState *state, SerialBuffer *buffer, FunctionCallInfo fcinfo)
{
	GroupBase *group = &state->group;
	RowReader *reader = take_reader(buffer, call_cache_of(fcinfo));
	text *assignment = serial_take_varlena(buffer);
	BoundAssignment *bound;

	if (!pg_verifymbstr(VARDATA(assignment),
						(int) VARSIZE_ANY_EXHDR(assignment), true))
		serial_reject("its assignment is not text");
	if (group->reader == NULL)
		group->reader = reader;
	else if (group->reader != reader)
		require_same_columns(group->reader->columns, reader->columns);
	if (group->bound != NULL &&
		bound_assignment_is(group->bound, PointerGetDatum(assignment)))
		return;

	bound = call_cache_bind(call_cache_of(fcinfo), group->reader,
							PointerGetDatum(assignment), ASSIGNMENT_TEXT,
							&group->arena);
	if (group->bound != NULL)
		report_assignment_change(group->bound, bound);
	group->bound = bound;
	start(state, fcinfo);
}

Datum
volume_combine(PG_FUNCTION_ARGS)
{
	VolumeState *state = group_state(fcinfo, sizeof(VolumeState));
	SerialBuffer buffer = {0};
	const Binding *binding;
	MemoryContext scratch;
	MemoryContext caller;
	Row row;

	if (!PG_ARGISNULL(1))
		buffer = ((VolumeState *) PG_GETARG_POINTER(1))->buffer;
	if (buffer.size == 0)
		PG_RETURN_POINTER(state);

	take_header(state, &buffer, fcinfo);
	binding = state->group.bound->binding;
	row = row_create(binding->columns->count);
	scratch = scratch_context_create(CurrentMemoryContext);
	caller = MemoryContextSwitchTo(scratch);
	while (buffer.size > 0)
	{
		CHECK_FOR_INTERRUPTS();
		serial_take_row(&buffer, binding->columns, binding->matters, &row);
		add(state, &row);
		if (!scratch->isReset)
			MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	PG_RETURN_POINTER(state);
}
