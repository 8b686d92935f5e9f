/*
 * strategy.c
 *		Choosing between running the query and the join path.
 *
 * The join path reads every table in full, and the plain query can be far
 * cheaper or far dearer than that.  "auto" does not take the planner's word for
 * which.  It runs the plain query for at most about the work that the join path
 * would be, and for much less if the planner too expects it to be large.
 *
 * The choice depends neither on how many answers are picked nor on those given,
 * so that all pages of a result take the same path and break ties alike.
 */
#include "postgres.h"

#include "access/xact.h"
#include "nodes/nodeFuncs.h"

#include "api/strategy.h"
#include "join/estimate.h"
#include "query/attempt.h"
#include "query/probe.h"

/* Work, as probe.h counts it, that costs less than planning the atoms. */
#define TRIVIAL_WORK 10000

/* What the join path does with a row, besides reading it. */
#define WORK_PER_KEPT_ROW 4

/* What the scan path does with a row of the result, and with each origin. */
#define WORK_PER_RESULT 2
#define WORK_PER_ORIGIN 4

/* What the scan path holds for each origin of each row, at most. */
#define BYTES_PER_ORIGIN 64

/* A tuple or an origin that the join path visits while it traces an answer. */
#define WORK_PER_TRACE_STEP 0.25

/*
 * The plain query's share of the join path's work, at the best odds and at the
 * worst.  A row takes about twice as long in a metered plan as on the join
 * path.
 */
#define GREATEST_SHARE (1.0 / 2)
#define LEAST_SHARE (1.0 / 64)

/* A join is small if it has at most this many rows for each row of its tables.
 */
#define SMALL_JOIN_GROWTH 16

/* One run of the plain query, with witnesses if provenance needs them. */
typedef struct Run
{
	Arena *arena;
	Query *tree;
	RowSink intake;
	RowSink sink; /* the intake, or the lineage in front of it */
	Lineage *lineage;
} Run;

typedef struct Contest
{
	Call *call;
	JoinPlan *join;
	PlannedStmt *plain;
	bool is_auto;
	bool picks;			   /* will the best answers be searched for? */
	bool plain_looks_huge; /* to the planner, beside the join path */
} Contest;

static Run
begin_run(const Call *call, Intake intake)
{
	Run run = {.arena = arena_create_child(call->arena),
			   .tree = call->query->tree};

	run.intake = run.sink = intake.open(intake.arg, run.arena);
	if (call->binding->needs_provenance)
	{
		run.tree = copyObject(run.tree);
		run.lineage = lineage_create(call->query->columns,
									 witness_add(run.tree), run.arena);
		run.sink = (RowSink){lineage_add, run.lineage};
	}
	return run;
}

static void
end_run(Call *call, const Run *run)
{
	call->lineage = run->lineage;
	if (run->lineage != NULL)
		lineage_replay(run->lineage, run->intake);
}

/* Run the query to its end. */
void
strategy_scan(Call *call, Intake intake)
{
	Run run = begin_run(call, intake);

	execute_plan(call->query, plan_tree(call->query, run.tree, true), run.sink,
				 NULL);
	end_run(call, &run);
}

static double
work_per_result(const JoinPlan *join)
{
	return WORK_PER_RESULT + (join->binding->needs_provenance
								  ? WORK_PER_ORIGIN * join->shape->natoms
								  : 0);
}

static double
allowance_for_plain(void *arg)
{
	Contest *contest = arg;
	double expected =
		plan_work(contest->plain) +
		work_per_result(contest->join) * contest->plain->planTree->plan_rows;
	double work = 0;
	double odds;

	join_plan_scans(contest->join);
	for (int i = 0; i < contest->join->shape->natoms; i++)
		work +=
			plan_work(contest->join->scans[i]) +
			WORK_PER_KEPT_ROW * contest->join->scans[i]->planTree->plan_rows;
	odds = expected > work ? work / expected : 1;
	contest->plain_looks_huge = odds < LEAST_SHARE;
	return work * Max(GREATEST_SHARE * odds * odds, LEAST_SHARE);
}

static bool
plain_query_finishes(Contest *contest, Intake intake)
{
	Call *call = contest->call;
	Run run = begin_run(call, intake);

	contest->plain = plan_tree(call->query, run.tree, false);
	if (probe_plan(call->query, contest->plain, run.sink, run.arena,
				   (Allowance){work_per_result(contest->join), TRIVIAL_WORK,
							   allowance_for_plain, contest}))
	{
		end_run(call, &run);
		return true;
	}

	if (intake.abandon != NULL)
		intake.abandon(intake.arg);
	arena_destroy(run.arena);
	return false;
}

static void
open_join(void *arg)
{
	Contest *contest = arg;

	join_source_open(contest->call->join, contest->join);
}

/*
 * Functions raise all sorts of codes, so we list those that are about the
 * session or the server.  Any other error that is not a row's fault will come
 * again from the plain query.
 */
static bool
could_be_about_a_row(int sqlstate)
{
	switch (ERRCODE_TO_CATEGORY(sqlstate))
	{
		case ERRCODE_TRANSACTION_ROLLBACK:
		case ERRCODE_INSUFFICIENT_RESOURCES:
		case ERRCODE_OPERATOR_INTERVENTION:
		case ERRCODE_SYSTEM_ERROR:
			return false;
		default:
			/* Runaway recursion would be tried twice at each of its levels. */
			return sqlstate != ERRCODE_STATEMENT_TOO_COMPLEX &&
				   sqlstate != ERRCODE_LOCK_NOT_AVAILABLE &&
				   sqlstate != ERRCODE_DATA_CORRUPTED &&
				   sqlstate != ERRCODE_INDEX_CORRUPTED;
	}
}

/* The join path evaluates expressions on rows that a plan might never reach. */
static bool
plain_query_might_succeed(void *arg, const ErrorData *error)
{
	const Contest *contest = arg;

	/* With no other path to take, a refusal is clearest in its own words. */
	if (!contest->is_auto &&
		error->sqlerrcode == ERRCODE_INSUFFICIENT_PRIVILEGE)
		return false;
	return !contest->call->join->errors_are_certain &&
		   could_be_about_a_row(error->sqlerrcode);
}

static bool
has_index_lookups(const Plan *plan)
{
	return plan != NULL &&
		   ((IsA(plan, NestLoop) && ((NestLoop *) plan)->nestParams != NIL) ||
			has_index_lookups(plan->lefttree) ||
			has_index_lookups(plan->righttree));
}

/*
 * The join path knows nothing of a condition until it has a pair to check, so
 * on a range join it can do quadratic work that an index would spare.
 */
static bool
index_beats_enumeration(const Contest *contest)
{
	JoinSource *source = contest->call->join;
	double nrows = 0;

	if (contest->join->shape->conditions == NIL ||
		!has_index_lookups(contest->plain->planTree))
		return false;
	for (int i = 0; i < contest->join->nnodes; i++)
		nrows += source->tree.tables[i].relation.count;
	return join_estimate_rows(source->search->prefix) <=
		   SMALL_JOIN_GROWTH * nrows;
}

/*
 * Provenance that must be traced can cost more for each answer than computing
 * the join does.  But the scan needs room for every origin of every answer.
 */
static bool
scan_beats_tracing(const Contest *contest)
{
	const JoinPlan *plan = contest->join;
	Enumerator *search = contest->call->join->search;
	double nrows;
	double scan_work;

	if (!plan->binding->needs_provenance || plan->free_connex ||
		!(contest->picks || contest->call->lists_every_answer))
		return false;

	nrows = join_estimate_rows(search->prefix);
	if (nrows * BYTES_PER_ORIGIN * (plan->shape->natoms + 1) >
		(double) arena_limit())
		return false;
	scan_work = nrows * work_per_result(plan);
	return WORK_PER_TRACE_STEP *
			   join_estimate_tracing(search,
									 contest->call->lists_every_answer) >
		   scan_work;
}

/* Set up call->join.  Returns why it should not be used, or NULL. */
static const char *
set_up_join(Contest *contest)
{
	Call *call = contest->call;
	const ErrorData *error = NULL;

	/* The join path holds columns in memory that a scan would spill. */
	if (contest->is_auto && !contest->plain_looks_huge)
		arena_begin_overdraft(call->arena);

	if (!IsInParallelMode() && join_can_fail_needlessly(contest->join))
		error = attempt_run(
			(Attempt){open_join, plain_query_might_succeed, contest});
	else
		open_join(contest);

	if (arena_end_overdraft(call->arena))
		return psprintf(
			"the tables are too large for the join path: memory needed exceeds voldiv.max_memory (%d kB)",
			voldiv_max_memory);
	if (error != NULL)
		return psprintf(
			"an expression fails on a row that may be in no answer: %s",
			error->message);
	if (contest->is_auto && index_beats_enumeration(contest))
		return "conditions across tables leave few rows, and an index may find them";
	if (contest->is_auto && scan_beats_tracing(contest))
		return "computing the join is less work than tracing the provenance of its answers";
	return NULL;
}

/* Returns why not, if it fails. */
static const char *
try_join(Contest *contest)
{
	Call *call = contest->call;
	QueryDesc *stand_in = stand_in_begin(call->query, contest->plain);
	const char *refusal;

	call->join = join_source_create(call->arena);
	call->source = &call->join->source;
	refusal = set_up_join(contest);
	stand_in_end(stand_in, refusal == NULL);

	if (refusal != NULL)
		strategy_leave_join(call);
	else
		call->query->tree->queryId = 0; /* a later scan is not another run */
	return refusal;
}

void
strategy_leave_join(Call *call)
{
	arena_destroy(call->join->arena);
	call->join = NULL;
	call->source = NULL;
}

/* NULL, with call->reason, if the join path is out of the question. */
static JoinPlan *
plan_join(Call *call, const Options *options)
{
	JoinPlan *plan;

	call->reason = options->strategy == STRATEGY_SCAN
					   ? "option \"strategy\" asks for it"
					   : options->scan_reason;
	if (call->reason != NULL)
		return NULL;

	plan = join_plan(call->query, call->binding, &call->reason);
	if (plan == NULL)
		return NULL;
	plan->names_every_origin = options->names_every_origin;
	if (options->strategy == STRATEGY_JOIN)
		return plan;
	if (plan->shape->natoms == 1)
		call->reason = "there is no join to take apart";
	else if (IsInParallelMode())
		call->reason = "the call is part of a parallel query";
	return call->reason == NULL ? plan : NULL;
}

/*
 * Either open call->join, or give every answer to the intake.  Say why in
 * call->reason.
 */
void
strategy_follow(Call *call, const Options *options, Intake intake)
{
	Contest contest = {.call = call,
					   .join = plan_join(call, options),
					   .is_auto = options->strategy == STRATEGY_AUTO,
					   .picks = options->request.k > 0};

	if (contest.join != NULL)
	{
		if (!contest.is_auto)
			contest.plain = plan_tree(call->query, call->query->tree, false);
		else if (plain_query_finishes(&contest, intake))
		{
			call->reason =
				"computing the join is no more work than reading its tables";
			return;
		}

		call->reason = try_join(&contest);
		if (call->join != NULL)
		{
			call->reason =
				contest.is_auto
					? "computing the join is more work than reading its tables"
					: "option \"strategy\" asks for it";
			return;
		}
	}

	if (options->strategy == STRATEGY_JOIN)
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("cannot use the join path: %s", call->reason),
			errhint(
				"Rewrite the query, or pick from it with strategy \"auto\" or \"scan\", which take any query."));
	strategy_scan(call, intake);
}
