/*
 * arm.h
 *		The answers of one join tree, as rows of values.
 */
#ifndef VOLDIV_ARM_H
#define VOLDIV_ARM_H

#include "utils/sortsupport.h"

#include "join/search/ties.h"
#include "select/source/source.h"

/* One arm of a UNION, or all of a query that has none. */
typedef struct Arm
{
	const JoinTree *tree;
	Enumerator *search;
	TieBreaker *ties; /* or NULL */
	List *combined;	  /* CombinedColumns, which hold values of "current" */
	Row current;
	uint32 *ids; /* workspace, by variable */

	/* Arms with the same turn are merged by their sort keys. */
	int turn;
	int nkeys;
	SortSupport sorts; /* by key */
} Arm;

/* Where an answer stands in the order of the query. */
typedef struct SortPlace
{
	const Arm *arm;
	Row keys;
} SortPlace;

extern void arm_init(Arm *arm, const JoinTree *tree, int turn, int narms);

/* These do for one arm what SourceOps says. */
extern const Row *arm_best(Arm *arm);
extern void arm_drop(Arm *arm, const Row *row);
extern void arm_ban(Arm *arm, int column, Datum value);
extern void arm_reset(Arm *arm, bool revive);
extern void arm_trace(Arm *arm, Row *row);
extern void arm_visit_column(const Arm *arm, int column, ValueVisitor visit,
							 void *arg);

extern SortPlace arm_place(const Arm *arm);
extern int compare_sort_places(const SortPlace *a, const SortPlace *b);

#endif
