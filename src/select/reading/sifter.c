/*
 * sifter.c
 *		Reading a large input, and keeping only the rows that could be picked.
 *
 * A row is kept only if it could change the course of the latest proposal
 * (sieve.c), and rows that are kept lead to new proposals.  If the course never
 * changes, one pass proves it.  Otherwise rows were dropped for a reason that
 * no longer holds.  Another pass then looks at them again, with a course that
 * is likely to last.  After a few passes we give up.
 *
 * With scores, better rows turn up until the end, so the course does change.
 * Keeping the rows of the highest scores too, as near misses, mostly spares the
 * second pass: all that was dropped is then below a ceiling (proposal.c).
 *
 * A pass may leave the sieve to parallel workers or to shards (filter.c).  Its
 * course cannot change then, so if it passes too many rows it starts over with
 * the better course that those give.
 */
#include "postgres.h"

#include <math.h>

#include "query/inspect/repeatable.h"
#include "select/reading/filter.h"
#include "select/reading/reading_plan.h"
#include "select/reading/sifter.h"

/* Rows that fit in this much memory are simply kept. */
#define SMALL_INPUT_BYTES ((Size) 16 * 1024 * 1024)

/* A course is worth sifting by once it was chosen from this many rows. */
#define MIN_ROWS_TO_SIFT 1024
#define MIN_ROWS_PER_PICK 16

/* Picks are settled if they stayed while the rows grew by this factor. */
#define SETTLED_GROWTH 6

/* Keeping a row of this many bytes is much more work than sifting it. */
#define WIDE_ROW 100

/* The bytes that a kept row takes beyond its columns, about. */
#define KEPT_ROW_OVERHEAD 64

#define MIN_NEAR_MISSES 128
#define NEAR_MISSES_PER_PICK 8

/* Before every row is kept after all; and if they might not fit. */
#define MAX_PASSES 4
#define MAX_PASSES_IF_PRESSED 32

/* After this many sieves in a row that passed most rows, we do without. */
#define MAX_FUTILE_SIEVES 3

/* Workers take over once the course has seen this share of the rows. */
#define SHARE_BEFORE_WORKERS (1.0 / 32)

/* Rows that a filter may pass before it is replaced by a tighter one. */
#define WORKER_ALLOWANCE 16384
#define SHARD_ALLOWANCE 512
#define MAX_REPLACEMENTS 3

#define ROWS_BETWEEN_MEMORY_CHECKS 64

struct Sifter
{
	ReadingState *state;
	Kept *kept;
	bool is_pressed; /* all the rows might not fit in memory */
	bool is_light;	 /* they are narrow, and would fit with ease */
	bool is_given_up;
	double *floors; /* as in a Course; they only rise */

	bool has_sought_filter;
	Filter *filter; /* or NULL */
	uint64 allowance;
	int nreplacements;

	/* Of the current proposal's course.  NULL while every row is kept. */
	Sieve *sieve;
	uint32 nproposed; /* rows that were kept when the sieve was made */
	uint64 nread_then;
	int nfutile;

	/* The next proposal is made at whichever comes first. */
	uint64 max_kept;
	uint64 next_checkpoint;
};

/* NULL if the rows cannot be sifted. */
Sifter *
sifter_create(ReadingState *state)
{
	Sifter *sifter;

	if (!sieve_suits(state->binding) ||
		!query_is_repeatable(state->query->tree))
		return NULL;
	sifter = arena_new(state->arena, Sifter);
	sifter->state = state;
	sifter->kept = &state->kept;
	sifter->floors = arena_array0(state->arena, double, state->binding->nterms);
	return sifter;
}

static Size
kept_bytes(const Sifter *sifter)
{
	return MemoryContextMemAllocated(sifter->kept->arena->context, true);
}

static bool
memory_is_ample(const Sifter *sifter)
{
	return kept_bytes(sifter) < arena_limit() / 8;
}

static bool
sifts_on_shards(const Sifter *sifter)
{
	return sifter->filter != NULL && filter_is_remote(sifter->filter);
}

static void
seek_filter(Sifter *sifter)
{
	const ReadingState *state = sifter->state;
	MemoryContext caller;

	/* A filter hides how far the rows have come, in place and in score. */
	if (sifter->has_sought_filter || outlook_falls(state->brief.outlook))
		return;
	caller = MemoryContextSwitchTo(state->arena->context);
	sifter->has_sought_filter = true;
	sifter->filter = filter_create(state->query, state->binding, state->plan);
	sifter->allowance =
		sifts_on_shards(sifter) ? SHARD_ALLOWANCE : WORKER_ALLOWANCE;
	MemoryContextSwitchTo(caller);
}

/*
 * How late may the picks of a proposal be, if sifting is to begin with it now?
 * NO_PLACE if it is not to begin.
 */
uint64
sifter_last_useful_place(Sifter *sifter)
{
	const ReadingState *state = sifter->state;
	const Plan *plan = state->plan->planTree;
	uint64 nread = state->brief.nread;
	double expected;

	if (nread < MIN_ROWS_TO_SIFT || nread < MIN_ROWS_PER_PICK * state->nanswers)
		return NO_PLACE;

	/* A wrapper that takes no filter might not give the same rows again. */
	if (plan_reads_foreign_tables(state->plan))
	{
		seek_filter(sifter);
		return sifter->filter != NULL ? nread : NO_PLACE;
	}

	expected =
		(double) kept_bytes(sifter) * Max(plan->plan_rows / (double) nread, 1);
	sifter->is_pressed = expected > (double) arena_limit() / 2;
	sifter->is_light =
		!sifter->is_pressed && plan->plan_width < WIDE_ROW &&
		plan->plan_rows * (plan->plan_width + KEPT_ROW_OVERHEAD) <
			(double) arena_limit() / 8;
	if (!sifter->is_pressed && (expected < (double) SMALL_INPUT_BYTES ||
								!plan_is_cheap_to_repeat(state->plan)))
		return NO_PLACE;

	/*
	 * Narrow rows are as quick to keep as to sift, so there had better be just
	 * one pass.  That is likely with near misses, or if the picks were settled
	 * long ago.
	 */
	if (sifter->is_pressed || plan->plan_width >= WIDE_ROW ||
		measure_has_form(sifter->kept->scan->source.measure, FORM_MODULAR))
		return nread;
	return nread / SETTLED_GROWTH;
}

/* Let only the best rows so far be near misses.  None travels from a shard. */
static void
raise_floors(Sifter *sifter)
{
	const ReadingState *state = sifter->state;
	uint64 rank = MIN_NEAR_MISSES + NEAR_MISSES_PER_PICK * state->nanswers;

	for (int t = 0; t < state->binding->nterms; t++)
	{
		double worth = INFINITY;

		if (state->binding->terms[t]->spec->kind->form == FORM_MODULAR &&
			!sifts_on_shards(sifter))
			worth = kept_worth_at_rank(sifter->kept, t, rank);
		sifter->floors[t] = Max(sifter->floors[t], worth);
		state->proposal->course->floors[t] = sifter->floors[t];
	}
}

/* Sift by the current proposal, and drop what it makes needless. */
static void
renew_sieve(Sifter *sifter)
{
	const ReadingState *state = sifter->state;

	raise_floors(sifter);
	sifter->sieve = sieve_create(state->binding, state->proposal->course,
								 state->proposal->arena);
	kept_prune(sifter->kept, sifter->sieve);
	sifter->nproposed = sifter->kept->scan->nrows;
	sifter->nread_then = state->brief.nread;
	sifter->max_kept = 2 * (uint64) sifter->nproposed;
}

static bool
filter_is_due(const Sifter *sifter)
{
	const ReadingState *state = sifter->state;

	return sifts_on_shards(sifter) ||
		   (sifter->filter != NULL && sifter->nfutile == 0 &&
			(double) state->brief.nread >=
				SHARE_BEFORE_WORKERS * state->plan->planTree->plan_rows);
}

/* Take over in the midst of the first pass, which has just made a proposal. */
void
sifter_begin(Sifter *sifter)
{
	ReadingState *state = sifter->state;

	seek_filter(sifter);
	state->brief.floors = sifter->floors;
	state->stop = sifts_on_shards(sifter);
	sifter->next_checkpoint = 2 * state->brief.nread;
	if (!state->stop)
		renew_sieve(sifter);
}

/*
 * Where rows keep getting better, each passes and is dropped a little later.
 * Keeping them is less work, for as long as there is room.
 */
static bool
sifting_is_futile(Sifter *sifter)
{
	const ReadingState *state = sifter->state;
	uint64 npassed = sifter->kept->scan->nrows - sifter->nproposed;

	if (2 * npassed > state->brief.nread - sifter->nread_then)
		sifter->nfutile++;
	else
		sifter->nfutile = 0;
	return sifter->nfutile >= MAX_FUTILE_SIEVES && memory_is_ample(sifter) &&
		   !outlook_falls(state->brief.outlook);
}

static bool
is_near_miss(const Sifter *sifter, BallId ball)
{
	const Measure *measure = sifter->kept->scan->source.measure;

	for (int t = 0; t < measure->nterms; t++)
	{
		Term *term = measure->terms[t];

		if (kind_of(term)->form == FORM_MODULAR &&
			term->ops->worth(term, ball) > sifter->floors[t])
			return true;
	}
	return false;
}

/*
 * Where scores only break ties, the picks are not among the near misses.  Each
 * pass then finds a pick that upsets those after it, and calls for another.
 */
static bool
passes_would_be_many(const Sifter *sifter)
{
	const ReadingState *state = sifter->state;
	const Selection *selection = state->proposal->selection;

	if (!state->course_is_new || state->proposal->beats_dropped ||
		!measure_has_form(sifter->kept->scan->source.measure, FORM_MODULAR))
		return false;
	for (uint32 i = 0; i < selection->count; i++)
	{
		if (!is_near_miss(sifter, selection->picks[i].ball))
			return true;
	}
	return false;
}

static void
reconsider(Sifter *sifter, const Row *last)
{
	ReadingState *state = sifter->state;
	uint32 nrows = sifter->kept->scan->nrows;

	if (state->brief.nread >= sifter->next_checkpoint)
		sifter->next_checkpoint = 2 * state->brief.nread;
	if (sifting_is_futile(sifter))
	{
		sifter->sieve = NULL;
		sifter->max_kept = (uint64) nrows + nrows / 2;
		return;
	}

	state->stop = filter_is_due(sifter);
	if (nrows == sifter->nproposed && !outlook_falls(state->brief.outlook))
		return;
	outlook_advance(state->brief.outlook, last, state->brief.nread);
	reading_propose(state, LAST_PLACE);
	sifter->is_given_up = sifter->is_light && passes_would_be_many(sifter);
	state->stop |= state->proposal->beats_unread || sifter->is_given_up;
	if (!state->stop)
		renew_sieve(sifter);
}

/* A RowSink's "receive". */
void
sifter_receive(void *arg, const Row *row)
{
	Sifter *sifter = arg;
	uint64 place = ++sifter->state->brief.nread;

	if (sifter->sieve == NULL || sieve_passes(sifter->sieve, row, place))
		kept_add(sifter->kept, row, place);
	if (sifter->kept->scan->nrows >= sifter->max_kept ||
		place >= sifter->next_checkpoint)
		reconsider(sifter, row);
}

/* Propose, with no thought of unread rows. */
static void
propose_among_kept(ReadingState *state)
{
	state->brief.is_at_end = true;
	reading_propose(state, LAST_PLACE);
	state->brief.is_at_end = false;
}

/* Every row of the pass has been kept or dropped. */
static void
conclude_pass(Sifter *sifter)
{
	ReadingState *state = sifter->state;

	if (sifter->kept->scan->nrows == sifter->nproposed && !state->course_is_new)
		state->proposal->beats_unread = true;
	else
		propose_among_kept(state);
}

static void
sift_once_more(Sifter *sifter)
{
	ReadingState *state = sifter->state;

	renew_sieve(sifter);
	state->course_is_new = false;
	sifter->nread_then = 0;
	sifter->nfutile = 0;
	sifter->next_checkpoint = 2 * (uint64) sifter->kept->nleading;
	reading_run_pass(state, (RowSink){sifter_receive, sifter});
	if (!state->stop)
		conclude_pass(sifter);
}

static void
receive_filtered_row(void *arg, const Row *row)
{
	Sifter *sifter = arg;
	ReadingState *state = sifter->state;
	uint32 nrows = sifter->kept->scan->nrows + 1;

	kept_add(sifter->kept, row, sifter->kept->nleading + row->place);
	state->rows_read++;

	/* Where workers have run out of room, we can still sift by ourselves. */
	state->stop = nrows >= sifter->max_kept ||
				  (nrows % ROWS_BETWEEN_MEMORY_CHECKS == 0 &&
				   !sifts_on_shards(sifter) && !memory_is_ample(sifter));
}

/* The filter has passed too many rows.  Shards are never done without. */
static void
replace_filter(Sifter *sifter)
{
	sifter->allowance *= 2;
	if (++sifter->nreplacements < MAX_REPLACEMENTS)
		return;
	if (sifts_on_shards(sifter))
		sifter->allowance = NO_ID;
	else
		sifter->filter = NULL;
}

/*
 * A filter cannot tell the place of a row, so it passes any that ties with a
 * winner, unless that is one of the leading rows.  Returns false if the pass
 * was not completed.
 */
static bool
filter_once(Sifter *sifter)
{
	ReadingState *state = sifter->state;
	Kept *kept = sifter->kept;

	renew_sieve(sifter);
	kept_move_to_end(kept);
	course_forget_places(state->proposal->course, kept->nleading);
	state->course_is_new = state->stop = false;
	sifter->max_kept = kept->scan->nrows + sifter->allowance;

	if (!filter_run(sifter->filter, state->proposal->course, kept->nleading,
					(RowSink){receive_filtered_row, sifter}, &state->stop))
	{
		scan_reopen(kept->scan); /* an error may have left half a row */
		sifter->filter = NULL;
	}
	else if (state->stop)
		replace_filter(sifter);
	else
	{
		conclude_pass(sifter);
		return true;
	}

	kept_move_to_end(kept);
	propose_among_kept(state);
	state->proposal->beats_unread = false;
	return false;
}

static bool
is_final(const ReadingState *state)
{
	return state->proposal->beats_unread &&
		   (!state->course_is_new || state->proposal->beats_dropped);
}

/* After the first pass.  Returns whether the state's proposal became final. */
bool
sifter_finish(Sifter *sifter)
{
	const ReadingState *state = sifter->state;
	int max_passes = sifter->is_pressed ? MAX_PASSES_IF_PRESSED : MAX_PASSES;
	int npasses = state->stop && sifter->filter != NULL ? 0 : 1;

	if (!state->stop)
		conclude_pass(sifter);
	while (!is_final(state) && !sifter->is_given_up && npasses < max_passes)
	{
		if (sifter->filter != NULL)
			npasses += filter_once(sifter) ? 1 : 0;
		else if (plan_reads_foreign_tables(state->plan))
			break;
		else
		{
			sift_once_more(sifter);
			npasses++;
		}
	}
	return is_final(state);
}
