/*
 * union_plan.h
 *		A query as a union of joins, each with a plan of its own.
 */
#ifndef VOLDIV_UNION_PLAN_H
#define VOLDIV_UNION_PLAN_H

#include "join/plan/plan.h"

/* A set of arms is a word. */
#define MAX_ARMS 32

/* A query without UNION has one arm. */
typedef struct UnionPlan
{
	int narms;
	const JoinPlan *arms[MAX_ARMS];

	/* All arms have the same ORDER BY.  Otherwise they come one by one. */
	bool sorts_across_arms;

	/* Of all arms. */
	int most_atoms;
	bool spares_a_join; /* in some arm */
	bool has_conditions;
	bool has_order;
	bool is_free_connex;
} UnionPlan;

extern UnionPlan *union_plan(const UserQuery *query, const Binding *binding,
							 const char **refusal);

#endif
