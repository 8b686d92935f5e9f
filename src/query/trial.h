/*
 * trial.h
 *		Running a plan for as long as that is cheap.
 */
#ifndef VOLDIV_TRIAL_H
#define VOLDIV_TRIAL_H

#include "query/execute.h"

/*
 * Work is counted in rows, each time that a plan node returns or rejects one.
 */
typedef struct Allowance
{
	double per_result; /* the work that the sink is, for each row */
	double initial;
	double (*total)(void *arg); /* asked only once the initial one is spent */
	void *arg;
} Allowance;

extern double plan_work(const PlannedStmt *plan);
extern bool trial_run(const UserQuery *query, const PlannedStmt *plan,
					  RowSink sink, Arena *arena, Allowance allowance);

#endif
