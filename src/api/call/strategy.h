/*
 * strategy.h
 *		Choosing between running the query and the join path.
 */
#ifndef VOLDIV_STRATEGY_H
#define VOLDIV_STRATEGY_H

#include "join/source.h"
#include "query/lineage.h"

typedef enum Strategy
{
	STRATEGY_AUTO,
	STRATEGY_SCAN,
	STRATEGY_JOIN
} Strategy;

/* What will be done with the answers, which bears on how to get at them. */
typedef enum Purpose
{
	PURPOSE_GREEDY,		/* pick some, one at a time */
	PURPOSE_SEARCH,		/* pick some by local or exact search: scan only */
	PURPOSE_BUDGET,		/* pick some within a budget: scan only */
	PURPOSE_MEASURE,	/* measure them, and pick none */
	PURPOSE_TRACE_SOME, /* name the origins of listed ones */
	PURPOSE_TRACE_ALL	/* name the origins of each */
} Purpose;

typedef struct Task
{
	UserQuery *query;
	const Binding *binding;
	Arena *arena;
	Strategy strategy;
	Purpose purpose;
} Task;

/*
 * What takes the answers if the query is run.  A run can be given up: then
 * "abandon" is called, if it is not NULL, and the arena is destroyed.
 */
typedef struct Intake
{
	RowSink (*open)(void *arg, Arena *arena);
	void (*abandon)(void *arg);
	void *arg;

	/* Optional: run the query by itself, once the join path is ruled out. */
	void (*read)(void *arg);

	/* Optional: this run is about to hand its rows straight to the sink. */
	void (*watch)(void *arg, const QueryDesc *execution);
} Intake;

/* The way that was taken. */
typedef struct Route
{
	JoinSource *join;	/* or NULL: the intake has had every answer */
	Lineage *lineage;	/* if the query was run for its provenance */
	const char *reason; /* for people to read */
} Route;

extern Route strategy_follow(const Task *task, Intake intake);

#endif
