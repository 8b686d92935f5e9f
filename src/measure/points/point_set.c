/*
 * point_set.c
 *		A changing set of points, under a k-d tree that is rebuilt when it pays.
 *
 * New points wait after the tree's slots, where every search looks at them,
 * and those that leave make holes.  Once searches have lost as much time to
 * these as a new tree would cost, it is built.  A million points added in a
 * row thus get one tree, and a few picks that face a million searches get a
 * new one each.
 */
#include "postgres.h"

#include <math.h>

#include "common/hashfn.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "measure/points/point_set.h"

/* Building costs about as much as this many looks at every point. */
#define LOOKS_PER_BUILD 32

void
point_set_init(PointSet *set, const Points *points, Arena *arena)
{
	*set = (PointSet){.points = points, .arena = arena};
}

void
point_set_add(PointSet *set, PointId point)
{
	arena_reserve(set->arena, set->slots, set->slots_capacity,
				  (uint64) set->nslots + 1);
	arena_reserve(set->arena, set->slot_of, set->slot_of_capacity,
				  (uint64) point + 1);
	set->slot_of[point] = set->nslots;
	set->slots[set->nslots++] = point;
	set->count++;
	set->recent[++set->version % RECENT_POINTS] = point;
}

void
point_set_remove(PointSet *set, PointId point)
{
	uint32 slot = set->slot_of[point];

	Assert(slot < set->nslots && set->slots[slot] == point);
	set->count--;
	set->shrunk = set->version++;
	if (slot < set->nindexed)
	{
		set->slots[slot] = NO_ID;
		return;
	}
	set->slots[slot] = set->slots[--set->nslots];
	set->slot_of[set->slots[slot]] = slot;
}

void
point_set_clear(PointSet *set)
{
	set->count = set->nslots = set->nindexed = 0;
	set->shrunk = set->version++;
	set->wasted = 0;
}

/* "members" may be the set's own slots. */
void
point_set_list(const PointSet *set, PointId *members)
{
	for (uint32 slot = 0; slot < set->nslots; slot++)
	{
		if (set->slots[slot] != NO_ID)
			*members++ = set->slots[slot];
	}
}

/* Quickselect: bring the slots before "middle" below the others on an axis. */
static void
split_slots(PointSet *set, Branch branch, int64 middle, int axis)
{
	PointId *slots = set->slots;
	int64 first = branch.begin;
	int64 last = (int64) branch.end - 1;

	while (first < last)
	{
		int64 chosen =
			first + murmurhash32((uint32) (first + last)) % (last - first + 1);
		double pivot = point_at(set->points, slots[chosen])[axis];
		int64 left = first;
		int64 right = last;

		CHECK_FOR_INTERRUPTS();
		while (left <= right)
		{
			while (point_at(set->points, slots[left])[axis] < pivot)
				left++;
			while (point_at(set->points, slots[right])[axis] > pivot)
				right--;
			if (left <= right)
			{
				PointId swapped = slots[left];

				slots[left++] = slots[right];
				slots[right--] = swapped;
			}
		}
		if (right < middle)
			first = left;
		if (middle < left)
			last = right;
	}
}

/* The tree is balanced, so recursion is less than 32 deep. */
static void
build_branch(PointSet *set, Branch branch)
{
	double *low = branch_box(set, branch);
	double *high = low + set->axes;
	int widest = 0;

	for (int axis = 0; axis < set->axes; axis++)
	{
		double least = INFINITY;
		double greatest = -INFINITY;

		for (uint32 slot = branch.begin; slot < branch.end; slot++)
		{
			double value = point_at(set->points, set->slots[slot])[axis];

			least = Min(least, value);
			greatest = Max(greatest, value);
		}
		low[axis] = least;
		high[axis] = greatest;
		if (greatest - least > high[widest] - low[widest])
			widest = axis;
	}
	if (branch_is_leaf(branch))
		return;

	split_slots(set, branch, branch_child(branch, 0).end, widest);
	build_branch(set, branch_child(branch, 0));
	build_branch(set, branch_child(branch, 1));
}

/* Put every member in the tree, whose form depends only on their order. */
void
point_set_index(PointSet *set)
{
	uint64 nleaves = pg_nextpower2_64(set->count / LEAF_SIZE + 1);

	set->axes = Min(set->points->dimensions, MAX_AXES);
	arena_reserve(set->arena, set->boxes, set->boxes_capacity,
				  2 * nleaves * 2 * set->axes);
	point_set_list(set, set->slots);
	set->nslots = set->nindexed = set->count;
	set->wasted = 0;

	build_branch(set, branch_root(set));
	for (uint32 slot = 0; slot < set->nslots; slot++)
		set->slot_of[set->slots[slot]] = slot;
}

/* Every search starts with this. */
void
point_set_prepare(PointSet *set)
{
	uint32 waiting = set->nslots - set->nindexed;
	uint32 holes = set->nslots - set->count;

	set->wasted += (uint64) waiting + holes;
	if (set->wasted > (uint64) set->nslots * LOOKS_PER_BUILD)
		point_set_index(set);
}
