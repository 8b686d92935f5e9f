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

#include "api/group.h"
#include "core/compat.h"
#include "core/parcel.h"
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
	Parcel parcel;
} VolumeState;

PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_step);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_unstep);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_final);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_combine);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_serialize);
PGDLLEXPORT PG_FUNCTION_INFO_V1(volume_deserialize);

/* Call this once the group has its gauge. */
static void
start(VolumeState *state, FunctionCallInfo fcinfo)
{
	GroupBase *group = &state->group;
	const Aggref *call = AggGetAggref(fcinfo);

	state->tally = tally_create(group->gauge->binding, &group->arena);
	if (AggCheckCallContext(fcinfo, NULL) == AGG_CONTEXT_WINDOW)
		tally_allow_removal(state->tally);

	/* The result of a partial aggregate is its serialized state. */
	if (call != NULL && call->aggtype == BYTEAOID)
	{
		parcel_put(&state->parcel, &group->reader->type, sizeof(RowType),
				   &group->arena);
		parcel_put_varlena(&state->parcel,
						   PointerGetDatum(gauge_text(group->gauge)),
						   &group->arena);
	}
}

static void
add(VolumeState *state, const Row *row)
{
	const Binding *binding = state->group.gauge->binding;

	state->nrows++;
	if (!tally_add(state->tally, row))
		return;
	state->kernel_size++;
	if (state->parcel.size > 0)
	{
		Row news = tally_kernel_row(state->tally, row);

		parcel_put_row(&state->parcel, binding->columns, binding->matters,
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

	if (state->tally != NULL && state->parcel.size == 0)
		elog(ERROR, "cannot serialize the state of a non-partial aggregate");
	PG_RETURN_BYTEA_P(parcel_seal(&state->parcel));
}

/* The result is only ever combined into another state, so it needs no tally. */
Datum
volume_deserialize(PG_FUNCTION_ARGS)
{
	VolumeState *state = palloc0(sizeof(VolumeState));

	state->parcel = parcel_open(PG_GETARG_BYTEA_PP(0));
	PG_RETURN_POINTER(state);
}

/* Workers share their leader's numbering of anonymous record types. */
static RowReader *
take_reader(Parcel *parcel, Site *site)
{
	RowType type;

	parcel_take(parcel, &type, sizeof(type));
	if (!get_typisdefined(type.oid) ||
		(OidIsValid(type.collation) &&
		 !SearchSysCacheExists1(COLLOID, ObjectIdGetDatum(type.collation))))
		parcel_reject("its type or collation does not exist");
	return site_reader(site, type);
}

static void
take_header(VolumeState *state, Parcel *parcel, FunctionCallInfo fcinfo)
{
	GroupBase *group = &state->group;
	RowReader *reader = take_reader(parcel, site_of(fcinfo));
	text *assignment = parcel_take_varlena(parcel);
	Gauge *gauge;

	if (!pg_verifymbstr(VARDATA(assignment),
						(int) VARSIZE_ANY_EXHDR(assignment), true))
		parcel_reject("its assignment is not text");
	if (group->reader == NULL)
		group->reader = reader;
	else if (group->reader != reader)
		require_same_columns(group->reader->columns, reader->columns);
	if (group->gauge != NULL &&
		gauge_has_assignment(group->gauge, PointerGetDatum(assignment)))
		return;

	gauge =
		site_gauge(site_of(fcinfo), group->reader, PointerGetDatum(assignment),
				   ASSIGNMENT_TEXT, &group->arena);
	if (group->gauge != NULL)
		report_assignment_change(group->gauge, gauge);
	group->gauge = gauge;
	start(state, fcinfo);
}

Datum
volume_combine(PG_FUNCTION_ARGS)
{
	VolumeState *state = group_state(fcinfo, sizeof(VolumeState));
	Parcel parcel = {0};
	const Binding *binding;
	MemoryContext scratch;
	MemoryContext caller;
	Row row;

	if (!PG_ARGISNULL(1))
		parcel = ((VolumeState *) PG_GETARG_POINTER(1))->parcel;
	if (parcel.size == 0)
		PG_RETURN_POINTER(state);

	take_header(state, &parcel, fcinfo);
	binding = state->group.gauge->binding;
	row = row_create(binding->columns->count);
	scratch = scratch_context_create(CurrentMemoryContext);
	caller = MemoryContextSwitchTo(scratch);
	while (parcel.size > 0)
	{
		CHECK_FOR_INTERRUPTS();
		parcel_take_row(&parcel, binding->columns, binding->matters, &row);
		add(state, &row);
		if (!scratch->isReset)
			MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	PG_RETURN_POINTER(state);
}
