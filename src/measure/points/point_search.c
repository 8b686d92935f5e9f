/*
 * point_search.c
 *		KnownGain the members of a PointSet that are near a point.
 *
 * No result depends on the form of the tree, and so on the set's history.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "measure/points/point_set.h"

/* Keeps a box nearer than its points, in whatever order squares are added. */
#define BOX_MARGIN (1 - 1e-14)

/* Something that a walk has yet to visit: a branch, or with node 0 a point. */
typedef struct WalkEntry
{
	double squared_gap;
	Branch branch;
	PointId point;
} WalkEntry;

static inline double
squared_gap_to_box(const PointSet *set, Branch branch, const double *from)
{
	const double *low = branch_box(set, branch);
	const double *high = low + set->axes;
	double per_scale = set->points->per_scale;
	double sum = 0;

	for (int axis = 0; axis < set->axes; axis++)
	{
		double above_low = Max(from[axis], low[axis]);
		double outside = Min(above_low, high[axis]) - from[axis];

		sum += outside * outside;
	}
	return sum * (per_scale * per_scale * BOX_MARGIN);
}

static inline double
nearest_slot(const PointSet *set, uint32 begin, uint32 end, const double *from,
			 double limit)
{
	for (uint32 slot = begin; slot < end; slot++)
	{
		double gap;

		CHECK_FOR_INTERRUPTS();
		if (set->slots[slot] == NO_ID)
			continue;
		gap = squared_gap(set->points, from,
						  point_at(set->points, set->slots[slot]));
		limit = Min(limit, gap);
	}
	return limit;
}

/*
 * The squared gap to the nearest point of a branch, or "limit" if that is less.
 * With "any", the first one found below the limit will do.
 */
double
branch_nearest(const PointSet *set, Branch branch, const double *from,
			   double limit, bool any)
{
	double nearest = limit;
	double gaps[2];
	int side;

	if (branch_is_leaf(branch))
		return nearest_slot(set, branch.begin, branch.end, from, limit);

	gaps[0] = squared_gap_to_box(set, branch_child(branch, 0), from);
	gaps[1] = squared_gap_to_box(set, branch_child(branch, 1), from);
	side = gaps[1] < gaps[0];
	if (gaps[side] < nearest)
		nearest =
			branch_nearest(set, branch_child(branch, side), from, nearest, any);
	if (gaps[!side] < nearest && !(any && nearest < limit))
		nearest = branch_nearest(set, branch_child(branch, !side), from,
								 nearest, any);
	return nearest;
}

/* What a shape would add to the nearest member alone; no gain is more. */
double
gain_over_nearest(const Shape *shape, PointSet *set, const double *at)
{
	double gap = shape->squared_reach;

	point_set_prepare(set);
	gap = nearest_slot(set, set->nindexed, set->nslots, at, gap);
	gap = branch_nearest(set, branch_root(set), at, gap, false);
	if (gap == shape->squared_reach)
		return 1;
	return round_to_step(shape_pair_gain(shape, sqrt(gap)));
}

static inline bool
comes_before(const PointSet *set, const WalkEntry *a, const WalkEntry *b)
{
	if (likely(a->squared_gap != b->squared_gap))
		return a->squared_gap < b->squared_gap;
	if (a->branch.node != b->branch.node)
		return a->branch.node > b->branch.node;
	return point_compare(set->points, a->point, b->point) < 0;
}

static inline void
push_step(Walk *walk, WalkEntry step)
{
	PointSet *set = walk->set;
	Size hole = set->nsteps;

	if (step.squared_gap >= walk->squared_reach)
		return;
	arena_reserve(set->arena, set->steps, set->steps_capacity, hole + 1);
	set->nsteps++;
	while (hole > 0 && comes_before(set, &step, &set->steps[(hole - 1) / 2]))
	{
		set->steps[hole] = set->steps[(hole - 1) / 2];
		hole = (hole - 1) / 2;
	}
	set->steps[hole] = step;
}

static WalkEntry
pop_step(PointSet *set)
{
	WalkEntry *steps = set->steps;
	WalkEntry first = steps[0];
	WalkEntry last = steps[--set->nsteps];
	Size hole = 0;

	for (Size child = 1; child < set->nsteps; child = 2 * hole + 1)
	{
		child += child + 1 < set->nsteps &&
				 comes_before(set, &steps[child + 1], &steps[child]);
		if (!comes_before(set, &steps[child], &last))
			break;
		steps[hole] = steps[child];
		hole = child;
	}
	steps[hole] = last;
	return first;
}

static void
push_slots(Walk *walk, uint32 begin, uint32 end)
{
	const Points *points = walk->set->points;

	for (uint32 slot = begin; slot < end; slot++)
	{
		PointId point = walk->set->slots[slot];
		const double *at;

		CHECK_FOR_INTERRUPTS();
		if (point == NO_ID)
			continue;
		at = point_at(points, point);
		push_step(walk,
				  (WalkEntry){squared_gap(points, walk->from, at), {0}, point});
	}
}

/* Go down to the nearest leaf, leaving the other sides for later. */
static void
open_branch(Walk *walk, Branch branch)
{
	const PointSet *set = walk->set;

	while (!branch_is_leaf(branch))
	{
		double gaps[] = {
			squared_gap_to_box(set, branch_child(branch, 0), walk->from),
			squared_gap_to_box(set, branch_child(branch, 1), walk->from)};
		int side = gaps[1] < gaps[0];

		push_step(walk,
				  (WalkEntry){gaps[!side], branch_child(branch, !side), NO_ID});
		if (gaps[side] >= walk->squared_reach)
			return;
		branch = branch_child(branch, side);
	}
	push_slots(walk, branch.begin, branch.end);
}

/* The caller has filled in the members up to "arg". */
void
walk_start(Walk *walk)
{
	PointSet *set = walk->set;

	point_set_prepare(set);
	set->nsteps = 0;
	push_slots(walk, set->nindexed, set->nslots);
	open_branch(walk, branch_root(set));
}

bool
walk_next(Walk *walk)
{
	PointSet *set = walk->set;

	while (set->nsteps > 0 && set->steps[0].squared_gap < walk->squared_reach)
	{
		WalkEntry step = pop_step(set);
		const double *box;

		CHECK_FOR_INTERRUPTS();
		if (step.branch.node == 0)
		{
			walk->point = step.point;
			walk->squared_gap = step.squared_gap;
			return true;
		}
		box = branch_box(set, step.branch);
		if (walk->wants == NULL || walk->wants(walk, box, box + set->axes))
			open_branch(walk, step.branch);
	}
	return false;
}
