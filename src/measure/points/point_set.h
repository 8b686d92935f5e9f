/*
 * point_set.h
 *		A changing set of points, searched by distance.
 */
#ifndef VOLDIV_POINT_SET_H
#define VOLDIV_POINT_SET_H

#include "measure/points/points.h"
#include "measure/points/shape.h"

/* The tree looks at no more than the first so many coordinates. */
#define MAX_AXES 16
#define LEAF_SIZE 8
#define RECENT_POINTS 32

typedef struct PointSet
{
	const Points *points;
	Arena *arena;
	uint32 count;

	uint64 version; /* counts changes */
	uint64 shrunk;	/* the last version to have a point that has left */
	PointId recent[RECENT_POINTS]; /* who joined, by version; wraps around */

	/* The tree's slots come first; one whose point has left holds NO_ID. */
	PointId *slots;
	uint32 nslots;
	uint32 slots_capacity;
	uint32 nindexed;
	uint64 wasted; /* looks at slots that a new tree would have spared */

	uint32 *slot_of; /* by point; valid for members */
	uint32 slot_of_capacity;

	int axes;
	double *boxes; /* by node: the least coordinates, then the greatest */
	uint32 boxes_capacity;

	struct WalkEntry *steps; /* the heap of the walk in progress */
	uint32 nsteps;
	uint32 steps_capacity;
} PointSet;

/* A node of the tree, and the slots below it. */
typedef struct Branch
{
	uint32 node;
	uint32 begin;
	uint32 end;
} Branch;

/*
 * A walk meets the members nearer than its reach by rising distance, and those
 * at equal distance in the order of their coordinates.  A set has one walk at
 * a time, and must not change during it.
 */
typedef struct Walk
{
	PointSet *set;
	const double *from;
	double squared_reach; /* may be lowered on the way */

	/* If not NULL, boxes that it turns down may be passed over. */
	bool (*wants)(const struct Walk *walk, const double *low,
				  const double *high);
	const void *arg;

	PointId point; /* where it has got to */
	double squared_gap;
} Walk;

extern void point_set_init(PointSet *set, const Points *points, Arena *arena);
extern void point_set_add(PointSet *set, PointId point);
extern void point_set_remove(PointSet *set, PointId point);
extern void point_set_clear(PointSet *set);
extern void point_set_list(const PointSet *set, PointId *members);
extern void point_set_index(PointSet *set);
extern void point_set_prepare(PointSet *set);

/* point_search.c */
extern double gain_over_nearest(const Shape *shape, PointSet *set,
								const double *at);
extern double branch_nearest(const PointSet *set, Branch branch,
							 const double *from, double limit, bool any);
extern void walk_start(Walk *walk);
extern bool walk_next(Walk *walk);

/* Can point_set_newcomer() tell all that has changed since this version? */
static inline bool
point_set_remembers(const PointSet *set, uint64 version)
{
	return version > set->shrunk && set->version - version <= RECENT_POINTS;
}

static inline PointId
point_set_newcomer(const PointSet *set, uint64 version)
{
	return set->recent[version % RECENT_POINTS];
}

static inline Branch
branch_root(const PointSet *set)
{
	return (Branch){1, 0, set->nindexed};
}

static inline bool
branch_is_leaf(Branch branch)
{
	return branch.end - branch.begin <= LEAF_SIZE;
}

static inline Branch
branch_child(Branch branch, int side)
{
	uint32 middle = branch.begin + (branch.end - branch.begin) / 2;

	return side == 0 ? (Branch){2 * branch.node, branch.begin, middle}
					 : (Branch){2 * branch.node + 1, middle, branch.end};
}

static inline double *
branch_box(const PointSet *set, Branch branch)
{
	return set->boxes + (Size) branch.node * 2 * set->axes;
}

#endif
