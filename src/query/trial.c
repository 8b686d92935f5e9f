/*
 * trial.c
 *		Running a plan for as long as that is cheap.
 *
 * The planner's estimate of a join can be wrong by any factor, in either
 * direction, so we find out by trying.  Every node is metered, since a plan can
 * work for hours before its first row.  Rows are counted rather than time, so
 * that the same data always lead to the same decision.
 *
 * A run is stopped by having nodes report the end of their rows early.  That is
 * a lie, and some nodes would draw conclusions from it: an aggregate would
 * count too few rows, an anti-join or a subquery would miss a match, and
 * expressions would be evaluated on the result.  So a node is "stoppable" only
 * if every node above it just has fewer rows when its input has.  The others
 * run on until control is back in one that is.  They are mostly parts of one
 * table of the join, which the join path would have to compute in full too.
 */
#include "postgres.h"

#include <math.h>

#include "executor/executor.h"
#include "executor/instrument.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"

#include "query/trial.h"

/* Reading a row costs about as much again in pages and operators. */
#define PLANNER_COST_OF_A_ROW (2 * DEFAULT_CPU_TUPLE_COST)

typedef struct Trial
{
	Allowance allowance;
	double allowed;
	double spent;
	bool extended;
	bool stopped;
	double unstoppable_work; /* as the planner sees it */
	struct Meter *parent;	 /* while meters are being installed */
} Trial;

/* A node reaches its meter through its pointer to instrumentation. */
typedef struct Meter
{
	Instrumentation instrument;
	PlanState *node;
	ExecProcNodeMtd run;
	bool is_stoppable;
	Trial *trial;
	struct Meter *parent;
	double charged; /* of the rows that the node has rejected */
} Meter;

static double
node_work(const Plan *node)
{
	return fmod(node->total_cost, disable_cost) / PLANNER_COST_OF_A_ROW;
}

/* The planner's idea of the work that a plan is. */
double
plan_work(const PlannedStmt *plan)
{
	return node_work(plan->planTree);
}

static inline bool
exceeds_allowance(Trial *trial, double work)
{
	if (unlikely(work > trial->allowed) && !trial->extended)
	{
		trial->extended = true;
		trial->allowed = trial->allowance.total(trial->allowance.arg);
	}
	return work > trial->allowed;
}

static void
charge_rejected(Meter *meter)
{
	double rejected =
		meter->instrument.nfiltered1 + meter->instrument.nfiltered2;

	meter->trial->spent += rejected - meter->charged;
	meter->charged = rejected;
}

static TupleTableSlot *
run_metered(PlanState *node)
{
	Meter *meter = (Meter *) node->instrument;
	Trial *trial = meter->trial;
	TupleTableSlot *slot;

	/* A join that rejects every pair never returns, but it does call us. */
	if (meter->parent != NULL)
		charge_rejected(meter->parent);
	charge_rejected(meter);
	trial->spent += meter->parent != NULL ? 1 : 1 + trial->allowance.per_result;

	if (!meter->is_stoppable)
		return meter->run(node);
	if (exceeds_allowance(trial, trial->spent))
	{
		trial->stopped = true;
		return NULL;
	}

	/* A sort whose input was cut short has rows, but not the first ones. */
	slot = meter->run(node);
	return trial->stopped ? NULL : slot;
}

static bool
is_among_subplans(const PlanState *node, List *subplans)
{
	ListCell *cell;

	foreach(cell, subplans)
	{
		if (lfirst_node(SubPlanState, cell)->planstate == node)
			return true;
	}
	return false;
}

/*
 * Not if a row of the other side is returned for lack of a match in this one.
 */
static bool
join_side_can_end_early(JoinType type, bool is_outer)
{
	if (!IS_OUTER_JOIN(type))
		return true;
	if (type == JOIN_LEFT || type == JOIN_ANTI)
		return is_outer;
	return type != JOIN_FULL && !is_outer;
}

/* Would the parent still compute only rows that it has in the whole run? */
static bool
can_end_early(const PlanState *node, const PlanState *parent)
{
	if (node->async_capable || is_among_subplans(node, parent->initPlan) ||
		is_among_subplans(node, parent->subPlan))
		return false;

	switch (nodeTag(parent->plan))
	{
		case T_NestLoop:
		case T_MergeJoin:
		case T_HashJoin:
			return join_side_can_end_early(((Join *) parent->plan)->jointype,
										   node == outerPlanState(parent));
		case T_Agg:
			return ((AggState *) parent)->numaggs == 0 &&
				   ((Agg *) parent->plan)->numCols > 0 &&
				   ((Agg *) parent->plan)->groupingSets == NIL;
		case T_Append:
		case T_Group:
		case T_Hash:
		case T_IncrementalSort:
		case T_Limit:
		case T_Material:
		case T_Memoize:
		case T_MergeAppend:
		case T_ProjectSet:
		case T_Result:
		case T_Sort:
		case T_SubqueryScan:
		case T_Unique:
			return true;
		default:
			return false;
	}
}

static bool
install_meters(PlanState *node, Trial *trial)
{
	Meter *meter;

	/* A subplan can be reached more than once. */
	if (node->ExecProcNodeReal == run_metered)
		return false;

	meter = MemoryContextAllocZero(node->state->es_query_cxt, sizeof(Meter));
	if (node->instrument != NULL)
		meter->instrument = *node->instrument;
	meter->node = node;
	meter->run = node->ExecProcNodeReal;
	meter->trial = trial;
	meter->parent = trial->parent;
	if (meter->parent == NULL)
		meter->is_stoppable = true;
	else if (meter->parent->is_stoppable)
	{
		meter->is_stoppable = can_end_early(node, meter->parent->node);
		if (!meter->is_stoppable)
			trial->unstoppable_work += node_work(node->plan);
	}
	node->instrument = &meter->instrument;
	node->ExecProcNodeReal = run_metered;

	trial->parent = meter;
	planstate_tree_walker(node, install_meters, trial);
	trial->parent = meter->parent;
	return false;
}

/*
 * Returns whether the plan ran to its end.  If not, the sink has had some of
 * the rows, and may have overdrawn its arena.  The plan must not use parallel
 * workers, which have no meters.
 */
bool
trial_run(const UserQuery *query, const PlannedStmt *plan, RowSink sink,
		  Arena *arena, Allowance allowance)
{
	Trial trial = {.allowance = allowance, .allowed = allowance.initial};
	QueryDesc *execution = execution_start(query, plan_without_jit(plan), sink,
										   &arena->root->is_overdrawn);

	install_meters(execution->planstate, &trial);

	/* What cannot be stopped is not begun, if it looks like too much. */
	trial.stopped = exceeds_allowance(&trial, trial.unstoppable_work);

	arena_begin_overdraft(arena);
	if (!trial.stopped)
		execution_run(execution);
	else
		ExecutorFinish(execution);
	trial.stopped |= arena_end_overdraft(arena);

	execution_end(execution, !trial.stopped);
	return !trial.stopped;
}
