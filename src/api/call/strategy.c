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
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"

#include "api/call/strategy.h"
#include "join/report/count.h"
#include "join/report/estimate.h"
#include "query/attempt.h"
#include "query/trial.h"
#include "select/reading/reading_plan.h"

/* Work, as trial.h counts it, that costs less than planning the atoms. */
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

/*
 * A join is small if it has at most this many rows for each row of its tables.
 */
#define SMALL_JOIN_GROWTH 16

/*
 * Sorting this many rows of the join takes about as long as looking at one
 * tuple for each of 10,000 picks.
 */
#define SORTED_ROWS_PER_RIVAL 64

/* What the scan path holds for a row, beside its columns and origins. */
#define BYTES_PER_ROW 64

/* One run of the plain query, with witnesses if provenance needs them. */
typedef struct Run
{
	Arena *arena;
	Query *tree;
	RowSink intake;
	RowSink sink; /* the intake, or the lineage in front of it */
	Lineage *lineage;
} Run;

/* The plain query against the join path. */
typedef struct Contest
{
	const Task *task;
	const UnionPlan *plan;
	List *scans; /* the AtomScans of each arm; NIL until contest_scans() */
	PlannedStmt *plain;
	bool is_auto;
	bool plain_looks_huge; /* to the planner, beside the join path */

	/* Of setting up the join path. */
	Arena *arena;
	JoinSource *join;
	bool errors_are_certain;
} Contest;

static Run
begin_run(const Task *task, Intake intake)
{
	Run run = {.arena = arena_create_child(task->arena),
			   .tree = task->query->tree};

	run.intake = run.sink = intake.open(intake.arg, run.arena);
	if (task->binding->needs_provenance)
	{
		run.tree = copyObject(run.tree);
		run.lineage = lineage_create(task->query->columns,
									 witness_add(run.tree), run.arena);
		run.sink = (RowSink){lineage_add, run.lineage};
	}
	return run;
}

static Route
end_run(const Run *run, const char *reason)
{
	if (run->lineage != NULL)
		lineage_replay(run->lineage, run->intake);
	return (Route){NULL, run->lineage, reason};
}

/* Run the query to its end. */
static Route
scan_everything(const Task *task, Intake intake, const char *reason)
{
	Run run = begin_run(task, intake);
	QueryDesc *execution = execution_start(
		task->query, plan_tree(task->query, run.tree, true), run.sink, NULL);

	if (intake.watch != NULL && run.lineage == NULL)
		intake.watch(intake.arg, execution);
	execution_run(execution);
	execution_end(execution, true);
	return end_run(&run, reason);
}

/* Planning the atoms is put off, since a short trial has no need of it. */
static List *
contest_scans(Contest *contest)
{
	MemoryContext caller = MemoryContextSwitchTo(contest->task->arena->context);

	for (int i = list_length(contest->scans); i < contest->plan->narms; i++)
		contest->scans =
			lappend(contest->scans, atom_scans_plan(contest->plan->arms[i]));
	MemoryContextSwitchTo(caller);
	return contest->scans;
}

static double
work_per_result(const Contest *contest)
{
	return WORK_PER_RESULT + (contest->task->binding->needs_provenance
								  ? WORK_PER_ORIGIN * contest->plan->most_atoms
								  : 0);
}

static double
allowance_for_plain(void *arg)
{
	Contest *contest = arg;
	double expected =
		plan_work(contest->plain) +
		work_per_result(contest) * contest->plain->planTree->plan_rows;
	double work = 0;
	double odds;
	ListCell *cell;

	foreach(cell, contest_scans(contest))
	{
		const AtomScans *scans = lfirst(cell);

		for (int i = 0; i < scans->count; i++)
			work += plan_work(scans->statements[i]) +
					WORK_PER_KEPT_ROW * atom_expected_rows(scans, i);
		work += shared_results_work(scans->shared);
	}
	odds = expected > work ? work / expected : 1;
	contest->plain_looks_huge = odds < LEAST_SHARE;
	return work * Max(GREATEST_SHARE * odds * odds, LEAST_SHARE);
}

static bool
plain_query_finishes(Contest *contest, Intake intake, Route *route)
{
	const Task *task = contest->task;
	Run run = begin_run(task, intake);

	contest->plain = plan_tree(task->query, run.tree, false);
	if (trial_run(task->query, contest->plain, run.sink, run.arena,
				  (Allowance){work_per_result(contest), TRIVIAL_WORK,
							  allowance_for_plain, contest}))
	{
		*route = end_run(
			&run, "computing the join is no more work than reading its tables");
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
	Purpose purpose = contest->task->purpose;

	contest->join = join_source_open(
		contest->plan, contest->scans,
		purpose == PURPOSE_TRACE_SOME || purpose == PURPOSE_TRACE_ALL,
		&contest->errors_are_certain, contest->arena);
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
	return !contest->errors_are_certain && error_could_be_about_a_row(error);
}

static bool
has_index_lookups(const Plan *plan)
{
	List *inputs;
	ListCell *cell;

	check_stack_depth();
	if (IsA(plan, NestLoop) && ((NestLoop *) plan)->nestParams != NIL)
		return true;

	if (IsA(plan, Append))
		inputs = ((Append *) plan)->appendplans;
	else if (IsA(plan, MergeAppend))
		inputs = ((MergeAppend *) plan)->mergeplans;
	else if (IsA(plan, SubqueryScan))
		inputs = list_make1(((SubqueryScan *) plan)->subplan);
	else
		inputs = list_make2(plan->lefttree, plan->righttree);
	foreach(cell, inputs)
	{
		if (lfirst(cell) != NULL && has_index_lookups(lfirst(cell)))
			return true;
	}
	return false;
}

/*
 * The join path knows nothing of a condition until it has a pair to check, so
 * on a range join it can do quadratic work that an index would spare.
 */
static bool
index_beats_enumeration(const Contest *contest)
{
	return contest->plan->has_conditions &&
		   has_index_lookups(contest->plain->planTree) &&
		   join_estimate_rows(contest->join) <=
			   SMALL_JOIN_GROWTH * join_count_table_rows(contest->join);
}

/*
 * Provenance that must be traced can cost more for each answer than computing
 * the join does.  But the scan needs room for every origin of every answer.
 */
static bool
scan_beats_tracing(const Contest *contest)
{
	const UnionPlan *plan = contest->plan;
	Purpose purpose = contest->task->purpose;
	double nrows;
	double scan_work;

	if (!contest->task->binding->needs_provenance || plan->is_free_connex ||
		(purpose != PURPOSE_GREEDY && purpose != PURPOSE_TRACE_ALL))
		return false;

	nrows = join_estimate_rows(contest->join);
	if (nrows * BYTES_PER_ORIGIN * (plan->most_atoms + 1) >
		(double) arena_limit())
		return false;
	scan_work = nrows * work_per_result(contest);
	return WORK_PER_TRACE_STEP *
			   join_estimate_tracing(contest->join,
									 purpose == PURPOSE_TRACE_ALL) >
		   scan_work;
}

/*
 * If many tuples tie on the first keys of ORDER BY, each pick looks at them
 * all, where the scan sorts once.  We go by many picks, as k must have no say.
 */
static bool
sorting_beats_breaking_ties(const Contest *contest)
{
	const Binding *binding = contest->task->binding;
	double nrivals;
	double nrows;

	if (contest->task->purpose != PURPOSE_GREEDY)
		return false;
	nrivals = join_estimate_rivals(contest->join);
	if (nrivals == 0)
		return false;
	nrows = join_estimate_rows(contest->join);
	return nrows <= SORTED_ROWS_PER_RIVAL * nrivals &&
		   nrows * BYTES_PER_ROW *
				   (1 + (binding->needs_provenance ? contest->plan->most_atoms
												   : 0)) <=
			   (double) arena_limit();
}

static bool
can_fail_needlessly(List *scans)
{
	ListCell *cell;

	foreach(cell, scans)
	{
		if (atom_scans_can_fail_needlessly(lfirst(cell)))
			return true;
	}
	return false;
}

/* This can be most of the work, so it waits until the path is chosen. */
static void
list_common_answers(JoinSource *join)
{
	double sizes[MAX_ARMS];

	for (int i = 0; i < join->narms; i++)
		sizes[i] = arm_estimate_rows(&join->arms[i]);
	common_list(join->common, sizes);
}

/* Set up contest->join.  Returns why it should not be used, or NULL. */
static const char *
set_up_join(Contest *contest)
{
	const Task *task = contest->task;
	List *scans = contest_scans(contest);
	const ErrorData *error = NULL;

	/* The join path holds columns in memory that a scan would spill. */
	if (contest->is_auto && !contest->plain_looks_huge)
		arena_begin_overdraft(task->arena);

	if (!IsInParallelMode() && can_fail_needlessly(scans))
		error = attempt_run(
			(Attempt){open_join, plain_query_might_succeed, contest});
	else
		open_join(contest);

	if (arena_end_overdraft(task->arena))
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
	if (contest->is_auto && sorting_beats_breaking_ties(contest))
		return "many rows tie on the first item of ORDER BY, and the join is small enough to sort; put an item with more values first";
	if (task->purpose == PURPOSE_GREEDY &&
		join_source_needs_common_answers(contest->join))
		list_common_answers(contest->join);
	return NULL;
}

/* The route has no join, and says why, if the join path is given up. */
static Route
try_join(Contest *contest)
{
	UserQuery *query = contest->task->query;
	QueryDesc *stand_in = stand_in_begin(query, contest->plain);
	const char *refusal;

	contest->arena = arena_create_child(contest->task->arena);
	refusal = set_up_join(contest);
	stand_in_end(stand_in, refusal == NULL);
	if (refusal != NULL)
	{
		arena_destroy(contest->arena);
		return (Route){.reason = refusal};
	}

	query->tree->queryId = 0; /* a later scan is not another run */
	return (Route){
		.join = contest->join,
		.reason =
			contest->is_auto
				? "computing the join is more work than reading its tables"
				: "option \"strategy\" asks for it"};
}

/* NULL, with the reason, if the join path is out of the question. */
static const UnionPlan *
plan_join(const Task *task, bool may_stop_early, const char **refusal)
{
	const UnionPlan *plan = NULL;

	*refusal = NULL;
	if (task->strategy == STRATEGY_SCAN)
		*refusal = "option \"strategy\" asks for it";
	else if (task->purpose == PURPOSE_SEARCH)
		*refusal = "option \"search\" needs every answer";
	else if (task->purpose == PURPOSE_BUDGET)
		*refusal = "option \"budget\" needs every answer";
	else if (task->binding->needs_places)
		*refusal = "the assignment needs the order of the query's rows";
	else
		plan = union_plan(task->query, task->binding, refusal);
	if (plan == NULL || task->strategy == STRATEGY_JOIN)
		return plan;

	if (!plan->spares_a_join)
		*refusal = "there is no join to take apart";
	else if (task->purpose == PURPOSE_TRACE_ALL && plan->has_order)
		*refusal =
			"sorting all answers at once is less work than finding each next one";
	else if (IsInParallelMode())
		*refusal = "the call is part of a parallel query";
	else if (may_stop_early &&
			 plan_suits_a_page(task->query, task->binding, task->arena))
		*refusal = "the best scores come first, so the query can stop early";
	return *refusal == NULL ? plan : NULL;
}

/* Either open the join path, or give every answer to the intake. */
Route
strategy_follow(const Task *task, Intake intake)
{
	Route route = {0};
	Contest contest = {.task = task,
					   .plan =
						   plan_join(task, intake.read != NULL, &route.reason),
					   .is_auto = task->strategy == STRATEGY_AUTO};

	if (contest.plan != NULL)
	{
		if (!contest.is_auto)
			contest.plain = plan_tree(task->query, task->query->tree, false);
		else if (plain_query_finishes(&contest, intake, &route))
			return route;

		route = try_join(&contest);
		if (route.join != NULL)
			return route;
	}

	if (task->strategy == STRATEGY_JOIN)
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("cannot use the join path: %s", route.reason),
			errhint(
				"Rewrite the query, or pick from it with strategy \"auto\" or \"scan\", which take any query."));
	if (intake.read == NULL)
		return scan_everything(task, intake, route.reason);
	intake.read(intake.arg);
	return route;
}
