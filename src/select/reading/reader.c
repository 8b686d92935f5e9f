/*
 * reader.c
 *		Reading no more of a query than its picks need.
 *
 * The picks nearly always lie among a few rows.  The others are read only to
 * learn that they hold nothing better, and there are two cheaper ways to learn
 * that.  Both give exactly the picks of reading everything.
 *
 * Each time the rows have doubled, the greedy loop proposes picks among them.
 * If no unread row could beat any of those, they are final and the query is
 * stopped.  Take products by falling relevance, under brand and relevance.  A
 * pick with a new brand is final, for no later row can gain more:
 *
 *		row    1     2     3     4     unread
 *		brand  A     A     B     C     at best a new one
 *		score  0.9   0.8   0.7   0.6   at most 0.6
 *		pick   1st         2nd   3rd   gains at most 1.6, and loses a tie
 *
 * If the rows keep coming and would fill much memory, a sifter takes over and
 * drops most of them.  Should that fail, every row is read again and kept.
 *
 *		reader_read
 *			plan_for_reading         for a fast start
 *			check_rows_so_far        now and then, in the midst of the run
 *				proposal_make        the greedy loop, with a referee
 *					outlook_ceiling  the most that an unread row gains
 *			sifter_receive           for each later row
 *			sifter_finish            further passes
 */
#include "postgres.h"

#include <math.h>

#include "optimizer/optimizer.h"

#include "select/reading/reader.h"
#include "select/reading/reading_plan.h"
#include "select/reading/sifter.h"

/* A proposal costs about as much as reading this many rows. */
#define FIRST_CHECKPOINT 16

/* From here on proposals are dear, and the rows quadruple between two. */
#define MANY_ROWS 8192

/* A column with more values than this is not listed. */
#define MAX_LISTED_VALUES 1024

bool voldiv_read_all = false;

typedef struct FirstPass
{
	ReadingState *state;
	uint64 next_checkpoint;
	Sifter *sifter; /* or NULL */
	bool is_sifting;
} FirstPass;

/* A query with a volatile function must run once, and to its end. */
bool
reader_suits(const UserQuery *query, const Binding *binding)
{
	return outlook_suits(binding) &&
		   !contain_volatile_functions((Node *) query->tree);
}

static ReadingState
begin_reading(const UserQuery *query, const Binding *binding, uint64 nanswers,
			  Arena *arena)
{
	ReadingState state = {.query = query,
						  .binding = binding,
						  .arena = arena,
						  .caller_context = error_context_stack,
						  .nanswers = nanswers};

	state.plan =
		plan_for_reading(query, binding, (int) Min(nanswers, MAX_LISTED_VALUES),
						 &state.brief.outlook, arena);
	return state;
}

static void
keep_row(void *arg, const Row *row)
{
	ReadingState *state = arg;

	state->brief.nread++;
	scan_add(state->kept.scan, row);
}

static Reading
keep_every_row(ReadingState *state)
{
	kept_init(&state->kept, state->binding, state->arena);
	reading_run_pass(state, (RowSink){keep_row, state});
	return (Reading){.scan = state->kept.scan, .rows_read = state->rows_read};
}

/* Every row, in the order in which reader_read() would get them. */
Reading
reader_read_all(const UserQuery *query, const Binding *binding, Arena *arena)
{
	ReadingState state = begin_reading(query, binding, 0, arena);

	return keep_every_row(&state);
}

static uint64
checkpoint_after(uint64 nread, double expected)
{
	uint64 next = nread < MANY_ROWS ? 2 * nread : 4 * nread;

	/* So near the end, a large proposal would cost more than it can save. */
	if (next / 8 > MANY_ROWS && 4 * (double) next > expected &&
		(double) next < 2 * expected)
		return (uint64) (2 * expected);
	return next;
}

static void
check_rows_so_far(FirstPass *pass, const Row *last)
{
	ReadingState *state = pass->state;
	Outlook *outlook = state->brief.outlook;
	Measure *measure = state->kept.scan->source.measure;
	uint64 last_useful_place = pass->sifter != NULL
								   ? sifter_last_useful_place(pass->sifter)
								   : NO_PLACE;

	pass->next_checkpoint =
		checkpoint_after(state->brief.nread, state->plan->planTree->plan_rows);
	outlook_advance(outlook, last, state->brief.nread);
	if (last_useful_place == NO_PLACE &&
		isinf(outlook_ceiling(outlook, measure, NULL)))
		return;
	if (!reading_propose(state, last_useful_place))
		return;

	state->stop = state->proposal->beats_unread;
	pass->is_sifting = !state->stop;
	if (pass->is_sifting)
		sifter_begin(pass->sifter);
}

static void
receive_row(void *arg, const Row *row)
{
	FirstPass *pass = arg;

	if (pass->is_sifting)
	{
		sifter_receive(pass->sifter, row);
		return;
	}
	kept_add_leading(&pass->state->kept, row);
	if (++pass->state->brief.nread >= pass->next_checkpoint)
		check_rows_so_far(pass, row);
}

/* "given" stands in for the request's given answers, and may be NULL. */
Reading
reader_read(const UserQuery *query, const Binding *binding,
			const Request *request, Jsonb *given, Arena *arena)
{
	uint32 ngiven = given != NULL ? JB_ROOT_COUNT(given) : 0;
	ReadingState state =
		begin_reading(query, binding, (uint64) request->k + ngiven, arena);
	uint64 least_picked = request->until_covered ? ngiven : state.nanswers;
	FirstPass pass = {.state = &state,
					  .next_checkpoint =
						  Max(2 * least_picked, FIRST_CHECKPOINT)};

	if (voldiv_read_all ||
		(ngiven > 0 &&
		 given_has_rounded_key(given, request->key, query->columns, arena)))
		return keep_every_row(&state);

	state.brief.request = request;
	state.brief.given.json = given;
	kept_init(&state.kept, binding, arena);
	pass.sifter = sifter_create(&state);
	reading_run_pass(&state, (RowSink){receive_row, &pass});

	if (pass.is_sifting && !sifter_finish(pass.sifter))
	{
		kept_destroy(&state.kept);
		arena_destroy(state.proposal->arena);
		return keep_every_row(&state);
	}
	return (Reading){state.kept.scan,
					 state.proposal != NULL ? state.proposal->selection : NULL,
					 state.rows_read};
}
