/*
 * probe.c
 *		Running a plan for as long as that is cheap.
 *
 * The planner's estimate of a join can be wrong by any factor, in either
 * direction, so we find out by trying.  Every node is metered, since a plan can
 * work for hours before its first row.  Rows are counted rather than time, so
 * that the same data always lead to the same decision.
 */
#include "postgres.h"

#include <math.h>

#include "executor/instrument.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"

#include "query/attempt.h"
#include "query/probe.h"

/* Reading a row costs about as much again in pages and operators. */
#define PLANNER_COST_OF_A_ROW (2 * DEFAULT_CPU_TUPLE_COST)

typedef struct Probe
{
	const UserQuery *query;
	PlannedStmt *plan;
	RowSink sink;
	Allowance allowance;
	double allowed;
	double spent;
	bool extended;
	struct Meter *parent; /* while meters are being installed */
} Probe;

/* A node reaches its meter through its pointer to instrumentation. */
typedef struct Meter
{
	Instrumentation instrument;
	ExecProcNodeMtd run;
	Probe *probe;
	struct Meter *parent;
	double charged; /* of the rows that the node has rejected */
} Meter;

/* The planner's idea of the work that a plan is. */
double
plan_work(const PlannedStmt *plan)
{
	return fmod(plan->planTree->total_cost, disable_cost) /
		   PLANNER_COST_OF_A_ROW;
}

static void
charge_rejected(Meter *meter)
{
	double rejected =
		meter->instrument.nfiltered1 + meter->instrument.nfiltered2;

	meter->probe->spent += rejected - meter->charged;
	meter->charged = rejected;
}

static TupleTableSlot *
run_metered(PlanState *node)
{
	Meter *meter = (Meter *) node->instrument;
	Probe *probe = meter->probe;

	/* A join that rejects every pair never returns, but it does call us. */
	if (meter->parent != NULL)
		charge_rejected(meter->parent);
	charge_rejected(meter);
	probe->spent += meter->parent != NULL ? 1 : 1 + probe->allowance.per_result;

	if (unlikely(probe->spent > probe->allowed) && !probe->extended)
	{
		probe->extended = true;
		probe->allowed = probe->allowance.total(probe->allowance.arg);
	}
	if (unlikely(probe->spent > probe->allowed))
		ereport(ERROR, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
				errmsg_internal("the plan has spent its allowance"));
	return meter->run(node);
}

static bool
install_meters(PlanState *node, Probe *probe)
{
	Meter *meter;

	/* A subplan can be reached more than once. */
	if (node->ExecProcNodeReal == run_metered)
		return false;

	meter = MemoryContextAllocZero(node->state->es_query_cxt, sizeof(Meter));
	if (node->instrument != NULL)
		meter->instrument = *node->instrument;
	meter->run = node->ExecProcNodeReal;
	meter->probe = probe;
	meter->parent = probe->parent;
	node->instrument = &meter->instrument;
	node->ExecProcNodeReal = run_metered;

	probe->parent = meter;
	planstate_tree_walker(node, install_meters, probe);
	probe->parent = meter->parent;
	return false;
}

static void
run(void *arg)
{
	Probe *probe = arg;
	QueryDesc *execution =
		execution_start(probe->query, probe->plan, probe->sink);

	install_meters(execution->planstate, probe);
	execution_complete(execution);
}

/* The allowance has the same SQLSTATE as voldiv.max_memory. */
static bool
ran_out(void *arg, const ErrorData *error)
{
	return error->sqlerrcode == ERRCODE_CONFIGURATION_LIMIT_EXCEEDED;
}

/*
 * Returns whether the plan ran to its end.  If not, the sink has had some of
 * the rows.  The plan must not use parallel workers, which have no meters.
 */
bool
probe_plan(const UserQuery *query, PlannedStmt *plan, RowSink sink,
		   Allowance allowance)
{
	Probe probe = {.query = query,
				   .plan = plan,
				   .sink = sink,
				   .allowance = allowance,
				   .allowed = allowance.initial};

	return attempt_run((Attempt){run, ran_out, &probe}) == NULL;
}
