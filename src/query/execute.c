/*
 * execute.c
 *		Running the user's query, or a query derived from it, as the caller.
 *
 * Everything runs on the snapshot of the statement that called us.  Rows are
 * pushed to a receiver, since a cursor or a row count would rule out parallel
 * workers.  The executor's memory is work_mem's business, not an arena's, so
 * it is kept under the transaction's context.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "executor/spi.h"
#include "tcop/tcopprot.h"
#include "utils/snapmgr.h"

#include "core/compat.h"
#include "query/execute.h"

typedef struct Receiver
{
	DestReceiver base;
	RowSink sink;
	TupleDesc expected; /* or NULL */
	MemoryContext scratch;
} Receiver;

static void
receiver_startup(DestReceiver *self, int operation, TupleDesc desc)
{
	Receiver *receiver = (Receiver *) self;
	TupleDesc expected = receiver->expected;
	bool same = expected == NULL || expected->natts == desc->natts;

	/* SPI analyzes the text anew, and a name might resolve differently now. */
	for (int i = 0; expected != NULL && same && i < desc->natts; i++)
		same = TupleDescAttr(desc, i)->atttypid ==
			   TupleDescAttr(expected, i)->atttypid;
	if (!same)
		ereport(
			ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
			errmsg("the query's columns changed while it was being prepared"),
			errhint("Try again."));

	receiver->scratch = scratch_context_create(CurrentMemoryContext);
}

static bool
receiver_receive(TupleTableSlot *slot, DestReceiver *self)
{
	Receiver *receiver = (Receiver *) self;
	Row row = {slot->tts_values, slot->tts_isnull, NULL, 0};
	MemoryContext caller;

	slot_getallattrs(slot);
	caller = MemoryContextSwitchTo(receiver->scratch);
	receiver->sink.receive(receiver->sink.arg, &row);
	MemoryContextSwitchTo(caller);
	if (!receiver->scratch->isReset)
		MemoryContextReset(receiver->scratch);
	return true;
}

/* The scratch context goes with the executor's. */
static void
receiver_do_nothing(DestReceiver *self)
{
}

static DestReceiver *
receiver_create(RowSink sink, TupleDesc expected)
{
	Receiver *receiver = palloc(sizeof(Receiver));

	/* SPI treats DestNone and DestSPI specially; this one it leaves alone. */
	*receiver = (Receiver){.base = {receiver_receive, receiver_startup,
									receiver_do_nothing, receiver_do_nothing,
									DestTuplestore},
						   .sink = sink,
						   .expected = expected};
	return &receiver->base;
}

/* Run the query as it was written. */
void
execute_query(const UserQuery *query, RowSink sink)
{
	SPIExecuteOptions options = {
		.params = query->params,
		.read_only = true,
		.dest = receiver_create(sink, query->columns->desc)};
	int status;

	SPI_connect();
	status = SPI_execute_extended(query->text, &options);
	if (status < 0)
		elog(ERROR, "SPI_execute_extended failed: %s",
			 SPI_result_code_string(status));
	SPI_finish();
}

/* "tree" must come from query->tree, so that it has been rewritten. */
PlannedStmt *
plan_tree(const UserQuery *query, const Query *tree, bool parallel)
{
	ErrorContextCallback context = {error_context_stack,
									user_query_error_context,
									unconstify(char *, query->text)};
	PlannedStmt *plan;

	error_context_stack = &context;
	plan = pg_plan_query(copyObject(unconstify(Query *, tree)), query->text,
						 parallel ? CURSOR_OPT_PARALLEL_OK : 0, query->params);
	error_context_stack = context.previous;
	return plan;
}

static QueryDesc *
start(const UserQuery *query, PlannedStmt *plan, DestReceiver *receiver,
	  int flags)
{
	QueryDesc *execution =
		CreateQueryDesc(plan, query->text, GetActiveSnapshot(), InvalidSnapshot,
						receiver, query->params, NULL, 0);
	MemoryContext caller = MemoryContextSwitchTo(CurTransactionContext);

	ExecutorStart(execution, flags);
	MemoryContextSwitchTo(caller);
	return execution;
}

QueryDesc *
execution_start(const UserQuery *query, PlannedStmt *plan, RowSink sink)
{
	return start(query, plan, receiver_create(sink, NULL), 0);
}

void
execution_complete(QueryDesc *execution)
{
	ErrorContextCallback context = {error_context_stack,
									user_query_error_context,
									unconstify(char *, execution->sourceText)};

	error_context_stack = &context;
	compat_executor_run(execution);
	ExecutorFinish(execution);
	ExecutorEnd(execution);
	FreeQueryDesc(execution);
	error_context_stack = context.previous;
}

void
execute_plan(const UserQuery *query, PlannedStmt *plan, RowSink sink)
{
	execution_complete(execution_start(query, plan, sink));
}

/* Raise the errors of privilege that running the plan would, as EXPLAIN does.
 */
void
check_privileges(const UserQuery *query, PlannedStmt *plan)
{
	QueryDesc *execution =
		start(query, plan, None_Receiver, EXEC_FLAG_EXPLAIN_ONLY);

	ExecutorEnd(execution);
	FreeQueryDesc(execution);
}
