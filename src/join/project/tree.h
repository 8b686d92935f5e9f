/*
 * tree.h
 *		A join tree whose tuples have balls: all that the search works on.
 */
#ifndef VOLDIV_TREE_H
#define VOLDIV_TREE_H

#include "join/project/parts.h"

/* What the tuples of one part add to the ball of an answer. */
typedef struct PartBalls
{
	BallId *of_tuple; /* each is from "first" up to "end" */
	BallId first;
	BallId end;
} PartBalls;

/* Only the measure's coverage changes from here on. */
typedef struct JoinTree
{
	const JoinPlan *plan;
	Arena *arena;
	Relations *relations;
	const Part *parts; /* by kept node */
	Circuit *circuit;  /* NULL without provenance */
	Measure *measure;
	PartBalls *balls; /* by kept node */
	BallId nballs;	  /* the end of those of its parts; others follow */
} JoinTree;

extern JoinTree *join_tree_create(const Projection *projection,
								  Measure *measure);

#endif
