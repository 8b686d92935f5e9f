/*
 * execute.c
 *		Running the user's query, or a query derived from it, as the caller.
 *
 * Everything runs on the snapshot of the statement that called us.  Rows are
 * pushed to a receiver, since a cursor or a row count would rule out parallel
 * workers.  The executor's memory is work_mem's business, not an arena's, so
 * it is kept under the transaction's context.
 *
 * A plan that has the query's identifier counts in pg_stat_statements as a run
 * of the query when its execution ends.  Only one for each call may have it.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "executor/instrument.h"
#include "jit/jit.h"
#include "tcop/tcopprot.h"
#include "utils/guc.h"
#include "utils/snapmgr.h"

#include "core/compat.h"
#include "query/execute.h"

typedef struct Receiver
{
	DestReceiver base;
	RowSink sink;
	const bool *stop;	/* or NULL */
	Progress *progress; /* or NULL */
	MemoryContext scratch;
	uint64 nrows;
} Receiver;

static void
receiver_startup(DestReceiver *self, int operation, TupleDesc desc)
{
	Receiver *receiver = (Receiver *) self;

	receiver->scratch = scratch_context_create(CurrentMemoryContext);
}

static bool
receiver_receive(TupleTableSlot *slot, DestReceiver *self)
{
	Receiver *receiver = (Receiver *) self;
	Row row = {.values = slot->tts_values,
			   .nulls = slot->tts_isnull,
			   .place = ++receiver->nrows};
	MemoryContext caller;

	progress_count_row(receiver->progress);
	slot_getallattrs(slot);
	caller = MemoryContextSwitchTo(receiver->scratch);
	receiver->sink.receive(receiver->sink.arg, &row);
	MemoryContextSwitchTo(caller);
	if (!receiver->scratch->isReset)
		MemoryContextReset(receiver->scratch);
	return receiver->stop == NULL || !*receiver->stop;
}

/* The scratch context goes with the executor's. */
static void
receiver_do_nothing(DestReceiver *self)
{
}

static DestReceiver *
receiver_create(RowSink sink, const bool *stop, Progress *progress)
{
	Receiver *receiver = palloc(sizeof(Receiver));

	*receiver = (Receiver){.base = {receiver_receive, receiver_startup,
									receiver_do_nothing, receiver_do_nothing,
									DestTuplestore},
						   .sink = sink,
						   .stop = stop,
						   .progress = progress};
	return &receiver->base;
}

static PlannedStmt *
plan_with_options(const UserQuery *query, const Query *tree, int options)
{
	ErrorContextCallback context = {error_context_stack,
									user_query_error_context,
									unconstify(char *, query->text)};
	PlannedStmt *plan;

	error_context_stack = &context;
	plan = pg_plan_query(copyObject(unconstify(Query *, tree)), query->text,
						 options, query->params);
	error_context_stack = context.previous;
	return plan;
}

/* "tree" must come from query->tree, so that it has been rewritten. */
PlannedStmt *
plan_tree(const UserQuery *query, const Query *tree, bool parallel)
{
	return plan_with_options(query, tree,
							 parallel ? CURSOR_OPT_PARALLEL_OK : 0);
}

/* The same, for a run that may well end early: see cursor_tuple_fraction. */
PlannedStmt *
plan_for_fast_start(const UserQuery *query, const Query *tree)
{
	return plan_with_options(query, tree,
							 CURSOR_OPT_PARALLEL_OK | CURSOR_OPT_FAST_PLAN);
}

/* The planner asks for compilation by what the whole of a run would cost. */
PlannedStmt *
plan_without_jit(const PlannedStmt *plan)
{
	PlannedStmt *copy = palloc(sizeof(PlannedStmt));

	*copy = *plan;
	copy->jitFlags = PGJIT_NONE;
	return copy;
}

static QueryDesc *
start(const UserQuery *query, PlannedStmt *plan, DestReceiver *receiver,
	  int flags)
{
	QueryDesc *execution =
		CreateQueryDesc(plan, query->text, GetActiveSnapshot(), InvalidSnapshot,
						receiver, query->params, query->environment, 0);
	MemoryContext caller = MemoryContextSwitchTo(CurTransactionContext);

	ExecutorStart(execution, flags);
	MemoryContextSwitchTo(caller);
	return execution;
}

/* If "stop" is not NULL, the run ends after any row that leaves it true. */
QueryDesc *
execution_start(const UserQuery *query, PlannedStmt *plan, RowSink sink,
				const bool *stop)
{
	ErrorContextCallback context = {error_context_stack,
									user_query_error_context,
									unconstify(char *, query->text)};
	QueryDesc *execution;

	error_context_stack = &context;
	execution =
		start(query, plan, receiver_create(sink, stop, query->progress), 0);
	error_context_stack = context.previous;
	return execution;
}

/*
 * Ties go to the first row.  So that they fall alike on every page and in every
 * pass, a scan of a large table must not begin where another happens to be.
 */
void
execution_run(QueryDesc *execution)
{
	ErrorContextCallback context = {error_context_stack,
									user_query_error_context,
									unconstify(char *, execution->sourceText)};
	int guc_level = NewGUCNestLevel();

	(void) set_config_option("synchronize_seqscans", "off", PGC_USERSET,
							 PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
	error_context_stack = &context;
	compat_executor_run(execution);
	ExecutorFinish(execution);
	error_context_stack = context.previous;
	AtEOXact_GUC(true, guc_level);
}

/* "counts" says whether statistics may take this for a run of the query. */
void
execution_end(QueryDesc *execution, bool counts)
{
	PlannedStmt *plan = execution->plannedstmt;
	PlannedStmt anonymous = *plan;

	anonymous.queryId = 0;
	execution->plannedstmt = counts ? plan : &anonymous;
	ExecutorEnd(execution);
	FreeQueryDesc(execution);
}

/* "stop" is as for execution_start(). */
void
execute_plan(const UserQuery *query, PlannedStmt *plan, RowSink sink,
			 const bool *stop)
{
	QueryDesc *execution = execution_start(query, plan, sink, stop);

	execution_run(execution);
	execution_end(execution, true);
}

/*
 * Begin other work that stands in for running the plan.  This raises the errors
 * of privilege that running it would, as EXPLAIN does.  Statistics get the time
 * and the buffers that are used until stand_in_end().
 */
QueryDesc *
stand_in_begin(const UserQuery *query, const PlannedStmt *plan)
{
	QueryDesc *execution = start(query, plan_without_jit(plan), None_Receiver,
								 EXEC_FLAG_EXPLAIN_ONLY);

	if (execution->totaltime != NULL)
		InstrStartNode(execution->totaltime);
	return execution;
}

void
stand_in_end(QueryDesc *execution, bool counts)
{
	if (execution->totaltime != NULL)
		InstrStopNode(execution->totaltime, 0);
	execution_end(execution, counts);
}

/* For a call that needs none of the rows, and so has no other run to count. */
void
check_privileges(const UserQuery *query, PlannedStmt *plan)
{
	stand_in_end(stand_in_begin(query, plan), true);
}
