/*
 * diverse_rank.c
 *		The window function diverse_rank.
 *
 * The picks of a partition are made at its first row, by looking ahead.  All
 * that is kept for the other rows is where the picks stand.
 *
 * Looking far ahead is dear, since the server must then store the rows, soon on
 * disk.  So, as in select/reading/reader.c, we propose picks now and then, and
 * stop once no later row could beat them.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "utils/datum.h"
#include "windowapi.h"

#include "api/aggregates/group.h"
#include "api/arguments.h"
#include "select/bound/negligible.h"
#include "select/greedy.h"
#include "select/reading/proposal.h"

/* The first proposal is made from at least this many rows. */
#define FIRST_CHECKPOINT 64
#define CHECKPOINT_GROWTH 4

/* Rows are released in batches, and only if so few were read ahead. */
#define RELEASE_INTERVAL 64
#define MAX_ROWS_TO_RELEASE 16384

enum
{
	ARG_ANSWER,
	ARG_K,
	ARG_ASSIGNMENT
};

typedef struct RankedRow
{
	int64 position; /* in the partition, from 0 */
	int rank;
} RankedRow;

/* Zeros at the start of each partition. */
typedef struct RankState
{
	GroupBase group;
	int k;
	bool arguments_are_fixed;
	bool releases_rows;
	RankedRow *picks; /* by position */
	uint32 count;
	uint32 next; /* the first that the current row has not passed */
} RankState;

/* One look through a partition. */
typedef struct Lookahead
{
	RankState *state;
	FunctionCallInfo call; /* has the arguments of the row in hand */
	Arena *arena;
	Kept kept;
	Outlook *outlook; /* NULL until the first checkpoint */
	uint64 next_checkpoint;

	/* For each null record, which is no row, how many rows came before it. */
	uint32 *gaps;
	uint32 ngaps;
	uint32 gaps_capacity;
} Lookahead;

PGDLLEXPORT PG_FUNCTION_INFO_V1(diverse_rank);

/*
 * The server leaves a window function's arguments to be fetched.  This puts one
 * where other functions have theirs.  Returns false past the partition's end.
 */
static bool
fetch_argument(FunctionCallInfo fcinfo, int argument, int64 offset)
{
	NullableDatum *fetched = &fcinfo->args[argument];
	bool is_out = false;

	if (offset == 0)
		fetched->value = WinGetFuncArgCurrent(PG_WINDOW_OBJECT(), argument,
											  &fetched->isnull);
	else if (offset <= PG_INT32_MAX)
		fetched->value = WinGetFuncArgInPartition(
			PG_WINDOW_OBJECT(), argument, (int) offset, WINDOW_SEEK_CURRENT,
			false, &fetched->isnull, &is_out);
	else
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("cannot rank a partition of more than %d rows",
					   PG_INT32_MAX),
				errhint("Use diverse_topk, or smaller partitions."));
	return !is_out;
}

/* Take k and the assignment from a row, or check that they have not changed. */
static void
read_settings(RankState *state, FunctionCallInfo fcinfo, int64 offset)
{
	int k;

	fetch_argument(fcinfo, ARG_K, offset);
	k = k_argument(fcinfo, ARG_K);
	if (state->group.bound != NULL && k != state->k)
		report_change("k", psprintf("%d", state->k), psprintf("%d", k));
	state->k = k;
	fetch_argument(fcinfo, ARG_ASSIGNMENT, offset);
	group_bind(&state->group, fcinfo, ARG_ASSIGNMENT);
}

/* The picks, if no row after "last" can change them; else NULL. */
static const Selection *
find_final_picks(Lookahead *ahead, const Row *last)
{
	const Binding *binding = ahead->state->group.bound->binding;
	Request request = {.k = ahead->state->k};
	Brief brief = {.request = &request, .nread = last->place};
	const Proposal *proposal;

	ahead->next_checkpoint *= CHECKPOINT_GROWTH;
	if (!outlook_suits(binding))
		return NULL;
	if (ahead->outlook == NULL)
		ahead->outlook = outlook_create_blind(binding, ahead->arena);
	outlook_advance(ahead->outlook, last, last->place);
	if (isinf(outlook_ceiling(ahead->outlook, ahead->kept.scan->source.measure,
							  NULL)))
		return NULL;

	brief.outlook = ahead->outlook;
	proposal = proposal_make(&ahead->kept, &brief, ahead->arena);
	return proposal != NULL ? proposal->selection : NULL;
}

/* Keep the fetched row.  Returns the picks if it makes them final. */
static const Selection *
take_row(Lookahead *ahead, int64 offset)
{
	FunctionCallInfo fcinfo = ahead->call;
	RankState *state = ahead->state;
	uint32 nrows = ahead->kept.nleading;
	Row row;

	if (!group_has_row_in(&state->group, fcinfo, ARG_ANSWER))
	{
		arena_reserve(ahead->arena, ahead->gaps, ahead->gaps_capacity,
					  (uint64) ahead->ngaps + 1);
		ahead->gaps[ahead->ngaps++] = nrows;
		return NULL;
	}
	if (nrows == 0)
	{
		/*
		 * Fetching from a row ahead frees what was fetched before, and a
		 * volatile answer cannot be fetched twice.  It is a record here, since
		 * null ones came first.
		 */
		if (offset > 0)
			fcinfo->args[ARG_ANSWER].value =
				datumCopy(PG_GETARG_DATUM(ARG_ANSWER), false, -1);
		read_settings(state, fcinfo, offset);
		kept_init(&ahead->kept, state->group.bound->binding, ahead->arena);
		ahead->next_checkpoint = Max(2 * (uint64) state->k, FIRST_CHECKPOINT);
	}

	row = *row_reader_read(state->group.reader, PG_GETARG_DATUM(ARG_ANSWER),
						   PG_ARGISNULL(ARG_ANSWER));
	row.place = (uint64) nrows + 1;
	kept_add_leading(&ahead->kept, &row);
	return row.place >= ahead->next_checkpoint ? find_final_picks(ahead, &row)
											   : NULL;
}

/* NULL if the partition has only null records. */
static const Selection *
select_rows(Lookahead *ahead)
{
	MemoryContext scratch = scratch_context_create(ahead->arena->context);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	const Selection *selection = NULL;
	int64 offset = 0;

	while (selection == NULL && fetch_argument(ahead->call, ARG_ANSWER, offset))
	{
		CHECK_FOR_INTERRUPTS();
		selection = take_row(ahead, offset++);
		if (!scratch->isReset)
			MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);

	ahead->state->releases_rows =
		selection != NULL && offset <= MAX_ROWS_TO_RELEASE;
	if (selection != NULL || ahead->kept.scan == NULL)
		return selection;
	scan_finish(ahead->kept.scan);
	return greedy_select(&ahead->kept.scan->source,
						 &(Request){.k = ahead->state->k}, ahead->arena);
}

#define ST_SORT sort_by_position
#define ST_ELEMENT_TYPE RankedRow
#define ST_COMPARE(a, b)                                                       \
	(((a)->position > (b)->position) - ((a)->position < (b)->position))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Row n of the scan has ball n, and stands after the gaps before it. */
static void
place_picks(const Lookahead *ahead, const Selection *selection)
{
	RankState *state = ahead->state;
	uint32 ngaps = 0;

	state->count = selection->count;
	state->picks = arena_array(&state->group.arena, RankedRow, state->count);
	for (uint32 i = 0; i < state->count; i++)
		state->picks[i] = (RankedRow){selection->picks[i].ball, (int) i + 1};
	sort_by_position(state->picks, state->count);

	for (uint32 i = 0; i < state->count; i++)
	{
		while (ngaps < ahead->ngaps &&
			   ahead->gaps[ngaps] <= state->picks[i].position)
			ngaps++;
		state->picks[i].position += ngaps;
	}
}

static void
rank_partition(RankState *state, FunctionCallInfo fcinfo)
{
	Lookahead ahead = {.state = state, .call = fcinfo};
	const Selection *selection;

	arena_init(&state->group.arena, GetMemoryChunkContext(state));
	state->arguments_are_fixed =
		get_fn_expr_arg_stable(fcinfo->flinfo, ARG_K) &&
		get_fn_expr_arg_stable(fcinfo->flinfo, ARG_ASSIGNMENT);

	ahead.arena = arena_create_child(&state->group.arena);
	selection = select_rows(&ahead);
	if (selection != NULL)
	{
		BoundAssignment *bound = state->group.bound;

		place_picks(&ahead, selection);
		if (!bound->has_warned)
			bound->has_warned = warn_of_negligible_terms(
				ahead.kept.scan->source.measure, selection);
		kept_destroy(&ahead.kept);
	}
	arena_destroy(ahead.arena);
}

Datum
diverse_rank(PG_FUNCTION_ARGS)
{
	WindowObject window = PG_WINDOW_OBJECT();
	RankState *state = WinGetPartitionLocalMemory(window, sizeof(RankState));
	int64 position = WinGetCurrentPosition(window);

	if (position == 0)
		rank_partition(state, fcinfo);
	else if (!state->arguments_are_fixed)
	{
		fetch_argument(fcinfo, ARG_ANSWER, 0);
		if (group_has_row_in(&state->group, fcinfo, ARG_ANSWER))
			read_settings(state, fcinfo, 0);
	}

	/* The server stores every row from the mark on. */
	if (state->releases_rows && position % RELEASE_INTERVAL == 0)
		WinSetMarkPosition(window, position);

	while (state->next < state->count &&
		   state->picks[state->next].position < position)
		state->next++;
	if (state->next == state->count ||
		state->picks[state->next].position != position)
		PG_RETURN_NULL();
	PG_RETURN_INT32(state->picks[state->next].rank);
}
