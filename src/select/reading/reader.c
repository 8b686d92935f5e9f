/*
 * reader.c
 *		Reading no more of a query than its picks need.
 *
 * The picks nearly always lie among a few rows.  The others are read only to
 * learn that they hold nothing better, so this file tries two cheaper ways to
 * learn that.  Both give exactly the picks of reading everything.
 *
 * Stopping.  Each time the rows have doubled, the greedy loop proposes picks
 * among them.  If no unread row could beat any of those (proposal.c), they are
 * final.  Take products by falling relevance, under brand and relevance: the
 * third pick is final once it has a new brand, for no later row can have more.
 *
 * Sifting.  If the rows keep coming and would fill much memory, a row is kept
 * only if it could change the course of the latest proposal (sieve.c).  Rows
 * that pass lead to new proposals.  If the course never changes, one pass
 * proves it.  Otherwise rows were dropped for a reason that no longer holds,
 * and another pass looks at them again, now with a course that is likely to
 * last.  After a few passes every row is kept after all.
 *
 * With scores, better rows turn up until the end, so the course does change.
 * Keeping the rows of the highest scores too, as near misses, mostly spares the
 * second pass: all that was dropped is then below a ceiling.
 *
 * A pass may leave the sieve to parallel workers or to shards (filter.c).
 */
#include "postgres.h"

#include <math.h>

#include "optimizer/optimizer.h"

#include "query/execute.h"
#include "query/inspect/repeatable.h"
#include "select/reading/filter.h"
#include "select/reading/proposal.h"
#include "select/reading/reader.h"
#include "select/reading/reading_plan.h"

/* A proposal costs about as much as reading this many rows. */
#define FIRST_CHECKPOINT 16

/* From here on proposals are dear, and the rows quadruple between two. */
#define MANY_ROWS 8192

/* A column with more values than this is not listed. */
#define MAX_LISTED_VALUES 1024

/* Rows that fit in this much memory are simply kept. */
#define SMALL_INPUT_BYTES ((Size) 16 * 1024 * 1024)

/* A course is worth sifting by once it was chosen from this many rows. */
#define MIN_ROWS_TO_SIFT 1024
#define MIN_ROWS_PER_PICK 16

/* Picks are settled if they stayed while the rows grew by this factor. */
#define SETTLED_GROWTH 6

/* Keeping a row of this many bytes is much more work than sifting it. */
#define WIDE_ROW 100

#define MIN_NEAR_MISSES 128
#define NEAR_MISSES_PER_PICK 8
#define MAX_PASSES 4

/* Workers take over once the course has seen this share of the rows. */
#define SHARE_BEFORE_WORKERS (1.0 / 32)

/* Rows that a filter may pass before it is replaced by a tighter one. */
#define WORKER_ALLOWANCE 16384
#define SHARD_ALLOWANCE 512
#define MAX_REPLACEMENTS 3

bool voldiv_read_all = false;

typedef struct QueryReader
{
	const UserQuery *query;
	const Binding *binding;
	Arena *arena;
	ErrorContextCallback *caller_context;
	PlannedStmt *plan;
	Brief brief;
	uint64 nanswers; /* given and to be picked */
	uint64 rows_read;
	Kept kept;
	Proposal *proposal; /* the latest that was of use, or NULL */

	/* Sifting has begun once there are floors. */
	bool may_sift;
	double *floors;
	Sieve *sieve; /* of the proposal's course */
	bool has_sought_filter;
	Filter *filter; /* or NULL */
	uint64 allowance;
	int nreplacements;

	/* Of the current pass. */
	uint64 next_checkpoint;
	uint64 max_kept;	/* before the next proposal */
	uint32 nproposed;	/* rows that were kept at the last one */
	bool course_is_new; /* some row was dropped under another */
	bool stop;
} QueryReader;

/* A query with a volatile function must run once, and to its end. */
bool
reader_suits(const UserQuery *query, const Binding *binding)
{
	return outlook_suits(binding) &&
		   !contain_volatile_functions((Node *) query->tree);
}

/* Only the first run counts as one of the query. */
static void
run_plan(QueryReader *reader, void (*receive)(void *arg, const Row *row))
{
	QueryDesc *execution;

	reader->stop = false;
	reader->brief.nread = 0;
	execution = execution_start(reader->query, reader->plan,
								(RowSink){receive, reader}, &reader->stop);
	execution_run(execution);
	execution_end(execution, reader->rows_read == 0);
	reader->rows_read += reader->brief.nread;
}

static void
keep_row(void *arg, const Row *row)
{
	QueryReader *reader = arg;

	reader->brief.nread++;
	scan_add(reader->kept.scan, row);
}

static Reading
keep_every_row(QueryReader *reader)
{
	kept_init(&reader->kept, reader->binding, reader->arena);
	run_plan(reader, keep_row);
	return (Reading){.scan = reader->kept.scan, .rows_read = reader->rows_read};
}

/*
 * Make a new proposal the current one, unless it is of no use.  Its errors are
 * not the query's, though that may be running.
 */
static bool
propose(QueryReader *reader, uint64 last_useful_place)
{
	ErrorContextCallback *query_context = error_context_stack;
	Proposal *old = reader->proposal;
	Proposal *proposal;

	reader->brief.last_useful_place = last_useful_place;
	error_context_stack = reader->caller_context;
	proposal = proposal_make(&reader->kept, &reader->brief, reader->arena);
	error_context_stack = query_context;
	if (proposal == NULL)
		return false;

	reader->proposal = proposal;
	reader->sieve = NULL;
	if (old != NULL)
	{
		reader->course_is_new |=
			!course_confirms(proposal->course, old->course, reader->binding);
		arena_destroy(old->arena);
	}
	return true;
}

static bool
is_final(const QueryReader *reader)
{
	return reader->proposal->beats_unread &&
		   (!reader->course_is_new || reader->proposal->beats_dropped);
}

/* Let only the best rows so far be near misses.  None travels from a shard. */
static void
raise_floors(QueryReader *reader)
{
	Measure *measure = reader->kept.scan->source.measure;
	bool is_remote = reader->filter != NULL && filter_is_remote(reader->filter);

	for (int t = 0; t < measure->nterms; t++)
	{
		double floor = INFINITY;

		if (kind_of(measure->terms[t])->form == FORM_MODULAR && !is_remote)
			floor = kept_worth_at_rank(&reader->kept, t,
									   MIN_NEAR_MISSES + NEAR_MISSES_PER_PICK *
															 reader->nanswers);
		reader->floors[t] = Max(reader->floors[t], floor);
		reader->proposal->course->floors[t] = reader->floors[t];
	}
}

/* Sift by the current proposal, and drop what it makes needless. */
static void
renew_sieve(QueryReader *reader)
{
	uint64 nrows;

	raise_floors(reader);
	reader->sieve = sieve_create(reader->binding, reader->proposal->course,
								 reader->proposal->arena);
	kept_prune(&reader->kept, reader->sieve);
	nrows = reader->nproposed = reader->kept.scan->nrows;
	reader->max_kept = 2 * nrows;
}

static void
schedule_checkpoint(QueryReader *reader)
{
	uint64 nread = reader->brief.nread;
	double expected = reader->plan->planTree->plan_rows;
	uint64 next =
		nread < MANY_ROWS || reader->floors != NULL ? 2 * nread : 4 * nread;

	/* So near the end, a large proposal would cost more than it can save. */
	if (reader->floors == NULL && next / 8 > MANY_ROWS &&
		4 * (double) next > expected && (double) next < 2 * expected)
		next = (uint64) (2 * expected);
	reader->next_checkpoint = next;
}

static bool
filter_is_due(const QueryReader *reader)
{
	return reader->filter != NULL &&
		   (filter_is_remote(reader->filter) ||
			(double) reader->brief.nread >=
				SHARE_BEFORE_WORKERS * reader->plan->planTree->plan_rows);
}

static void
sift_row(QueryReader *reader, const Row *row)
{
	uint64 place = reader->brief.nread;

	if (sieve_passes(reader->sieve, row, place))
		kept_add(&reader->kept, row, place);
	if (reader->kept.scan->nrows < reader->max_kept &&
		place < reader->next_checkpoint)
		return;

	if (place >= reader->next_checkpoint)
		schedule_checkpoint(reader);
	reader->stop = filter_is_due(reader);
	if (reader->kept.scan->nrows == reader->nproposed &&
		!outlook_falls(reader->brief.outlook))
		return;
	outlook_advance(reader->brief.outlook, row, place);
	propose(reader, LAST_PLACE);
	reader->stop |= reader->proposal->beats_unread;
	if (!reader->stop)
		renew_sieve(reader);
}

static void
seek_filter(QueryReader *reader)
{
	MemoryContext caller;

	if (reader->has_sought_filter)
		return;
	reader->has_sought_filter = true;

	/* A filter hides how far the rows have come, in place and in score. */
	if (outlook_falls(reader->brief.outlook))
		return;
	caller = MemoryContextSwitchTo(reader->arena->context);
	reader->filter =
		filter_create(reader->query, reader->binding, reader->plan);
	MemoryContextSwitchTo(caller);
}

/* How late may the picks of a proposal be, if sifting is to begin with it? */
static uint64
last_place_to_sift_by(QueryReader *reader)
{
	const Plan *plan = reader->plan->planTree;
	uint64 nread = reader->brief.nread;
	double bytes =
		(double) MemoryContextMemAllocated(reader->kept.arena->context, true);
	double expected = bytes * Max(plan->plan_rows / (double) nread, 1);
	bool is_pressed = expected > (double) arena_limit() / 2;

	if (!reader->may_sift || nread < MIN_ROWS_TO_SIFT ||
		nread < MIN_ROWS_PER_PICK * reader->nanswers)
		return NO_PLACE;

	/* Only postgres_fdw is known to give the same rows again. */
	if (plan_reads_foreign_tables(reader->plan))
	{
		seek_filter(reader);
		return reader->filter != NULL ? nread : NO_PLACE;
	}

	if (!is_pressed && (expected < (double) SMALL_INPUT_BYTES ||
						!plan_is_cheap_to_repeat(reader->plan)))
		return NO_PLACE;

	/*
	 * Narrow rows are as quick to keep as to sift, so there had better be just
	 * one pass.  That is likely with near misses, or if the picks were settled
	 * long ago.
	 */
	if (is_pressed || plan->plan_width >= WIDE_ROW ||
		measure_has_form(reader->kept.scan->source.measure, FORM_MODULAR))
		return nread;
	return nread / SETTLED_GROWTH;
}

static void
begin_sifting(QueryReader *reader)
{
	seek_filter(reader);
	reader->floors =
		arena_array0(reader->arena, double, reader->binding->nterms);
	reader->brief.floors = reader->floors;
	if (reader->filter != NULL)
		reader->allowance = filter_is_remote(reader->filter) ? SHARD_ALLOWANCE
															 : WORKER_ALLOWANCE;
	reader->stop = filter_is_due(reader);
	if (!reader->stop)
		renew_sieve(reader);
}

static void
check_leading_rows(QueryReader *reader, const Row *last)
{
	Outlook *outlook = reader->brief.outlook;
	uint64 last_useful_place = last_place_to_sift_by(reader);

	schedule_checkpoint(reader);
	outlook_advance(outlook, last, reader->brief.nread);
	if (last_useful_place == NO_PLACE &&
		isinf(
			outlook_ceiling(outlook, reader->kept.scan->source.measure, NULL)))
		return;
	if (!propose(reader, last_useful_place))
		return;
	if (reader->proposal->beats_unread)
		reader->stop = true;
	else
		begin_sifting(reader);
}

static void
receive_row(void *arg, const Row *row)
{
	QueryReader *reader = arg;
	uint64 place = ++reader->brief.nread;

	if (reader->floors != NULL)
	{
		sift_row(reader, row);
		return;
	}
	kept_add_leading(&reader->kept, row);
	if (place >= reader->next_checkpoint)
		check_leading_rows(reader, row);
}

/* Every row of the pass has been kept or dropped. */
static void
propose_at_end(QueryReader *reader)
{
	if (reader->kept.scan->nrows == reader->nproposed && !reader->course_is_new)
	{
		reader->proposal->beats_unread = true;
		return;
	}
	reader->brief.is_at_end = true;
	propose(reader, LAST_PLACE);
	reader->brief.is_at_end = false;
}

static void
sift_once_more(QueryReader *reader)
{
	renew_sieve(reader);
	reader->course_is_new = false;
	reader->next_checkpoint = 2 * (uint64) reader->kept.nleading;
	run_plan(reader, receive_row);
	if (!reader->stop)
		propose_at_end(reader);
}

static void
receive_filtered_row(void *arg, const Row *row)
{
	QueryReader *reader = arg;

	kept_add(&reader->kept, row, reader->kept.nleading + row->place);
	reader->rows_read++;
	reader->stop = reader->kept.scan->nrows >= reader->max_kept;
}

/*
 * A filter cannot tell the place of a row, so it passes any that ties with a
 * winner, unless that is one of the leading rows.  Returns false if the pass
 * was not completed.
 */
static bool
filter_once(QueryReader *reader)
{
	Kept *kept = &reader->kept;
	bool has_run;

	renew_sieve(reader);
	kept_move_to_end(kept);
	course_forget_places(reader->proposal->course, kept->nleading);
	reader->course_is_new = reader->stop = false;
	reader->max_kept = kept->scan->nrows + reader->allowance;
	has_run =
		filter_run(reader->filter, reader->proposal->course, kept->nleading,
				   (RowSink){receive_filtered_row, reader}, &reader->stop);
	if (has_run && !reader->stop)
	{
		propose_at_end(reader);
		return true;
	}

	scan_reopen(kept->scan); /* an error may have left half a row */
	reader->allowance *= 2;
	if (has_run && ++reader->nreplacements >= MAX_REPLACEMENTS &&
		filter_is_remote(reader->filter))
		reader->allowance = NO_ID;
	else if (!has_run || reader->nreplacements >= MAX_REPLACEMENTS)
		reader->filter = NULL;
	kept_move_to_end(kept);
	reader->brief.is_at_end = true;
	propose(reader, LAST_PLACE);
	reader->brief.is_at_end = reader->proposal->beats_unread = false;
	return false;
}

/* Returns whether the proposal is final. */
static bool
sift_until_final(QueryReader *reader)
{
	int npasses = reader->filter != NULL ? 0 : 1;

	while (!is_final(reader) && npasses < MAX_PASSES)
	{
		if (reader->filter != NULL)
			npasses += filter_once(reader) ? 1 : 0;
		else if (plan_reads_foreign_tables(reader->plan))
			break;
		else
		{
			sift_once_more(reader);
			npasses++;
		}
	}
	return is_final(reader);
}

static QueryReader
begin_reading(const UserQuery *query, const Binding *binding, uint64 nanswers,
			  Arena *arena)
{
	QueryReader reader = {.query = query,
						  .binding = binding,
						  .arena = arena,
						  .caller_context = error_context_stack,
						  .nanswers = nanswers};

	reader.plan =
		plan_for_reading(query, binding, (int) Min(nanswers, MAX_LISTED_VALUES),
						 &reader.brief.outlook, arena);
	return reader;
}

/* Every row, in the order in which reader_read() would get them. */
Reading
reader_read_all(const UserQuery *query, const Binding *binding, Arena *arena)
{
	QueryReader reader = begin_reading(query, binding, 0, arena);

	return keep_every_row(&reader);
}

/* "given" stands in for the request's given answers, and may be NULL. */
Reading
reader_read(const UserQuery *query, const Binding *binding,
			const Request *request, Jsonb *given, Arena *arena)
{
	uint32 ngiven = given != NULL ? JB_ROOT_COUNT(given) : 0;
	QueryReader reader =
		begin_reading(query, binding, (uint64) request->k + ngiven, arena);

	if (voldiv_read_all ||
		(ngiven > 0 &&
		 (!proposal_can_read_given(query->columns) ||
		  given_has_rounded_key(given, request->key, query->columns, arena))))
		return keep_every_row(&reader);

	reader.brief.request = request;
	reader.brief.given = given;
	reader.may_sift = sieve_suits(binding) && query_is_repeatable(query->tree);
	reader.next_checkpoint =
		Max(2 * (request->until_covered ? ngiven : reader.nanswers),
			FIRST_CHECKPOINT);
	kept_init(&reader.kept, binding, arena);

	run_plan(&reader, receive_row);
	if (reader.proposal == NULL)
		return (Reading){.scan = reader.kept.scan,
						 .rows_read = reader.rows_read};
	if (!reader.stop)
		propose_at_end(&reader);
	if (sift_until_final(&reader))
	{
		kept_destroy(&reader.kept);
		return (Reading){.selection = reader.proposal->selection,
						 .rows_read = reader.rows_read};
	}
	kept_destroy(&reader.kept);
	arena_destroy(reader.proposal->arena);
	return keep_every_row(&reader);
}
