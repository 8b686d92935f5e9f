/*
 * neighbors.c
 *		The members of a PointSet whose shapes overlap that of a point.
 */
#include "postgres.h"

#include "measure/points/neighbors.h"

static inline void
add_neighbor(Neighbors *neighbors, PointId point, double squared_gap)
{
	arena_reserve(neighbors->arena, neighbors->list, neighbors->capacity,
				  (uint64) neighbors->count + 1);
	neighbors->list[neighbors->count++] =
		(Neighbor){(float) squared_gap, point};
}

/* "known" may be NULL, and is brought up to date otherwise. */
void
neighbors_find(Neighbors *neighbors, const Shape *shape, PointSet *set,
			   const double *center, KnownNeighbors *known)
{
	arena_reserve(neighbors->arena, neighbors->list, neighbors->capacity,
				  MAX_KNOWN_NEIGHBORS);
	neighbors->count = 0;
	if (known != NULL && point_set_remembers(set, known->version))
	{
		neighbors->count = known->count;
		memcpy(neighbors->list, known->list, known->count * sizeof(Neighbor));
		for (uint64 version = set->version; version > known->version; version--)
		{
			PointId member = point_set_newcomer(set, version);
			double gap =
				squared_gap(set->points, center, point_at(set->points, member));

			if (gap < shape->squared_reach)
				add_neighbor(neighbors, member, gap);
		}
	}
	else
	{
		Walk walk = {
			.set = set, .from = center, .squared_reach = shape->squared_reach};

		for (walk_start(&walk); walk_next(&walk);)
			add_neighbor(neighbors, walk.point, walk.squared_gap);
	}

	if (known != NULL && neighbors->count <= MAX_KNOWN_NEIGHBORS)
	{
		known->version = set->version;
		known->count = neighbors->count;
		memcpy(known->list, neighbors->list, known->count * sizeof(Neighbor));
	}
}

/* The least gap, not squared; infinite if there is no neighbor. */
double
neighbors_nearest(const Neighbors *neighbors)
{
	double nearest = INFINITY;

	for (uint32 i = 0; i < neighbors->count; i++)
		nearest = Min(nearest, neighbors->list[i].squared_gap);
	return sqrt(nearest);
}
