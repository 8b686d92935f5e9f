/*
 * space.c
 *		Gains and volumes of one shape, by the method that its dimensions allow.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "measure/geometry/monte_carlo.h"
#include "measure/geometry/space.h"

/* A sample costs about as much as a neighbor does on this many lines. */
#define LINES_PER_DART 2048

Space *
space_create(bool is_ball, int dimensions, int samples, Arena *arena)
{
	Space *space = arena_new(arena, Space);

	space->shape = shape_create(is_ball, dimensions);
	if (dimensions <= MAX_EXACT_DIMENSIONS)
	{
		space->voronoi = voronoi_create(&space->shape, arena);
		return space;
	}
	lines_init(&space->lines, &space->shape,
			   samples > 0 ? samples : lines_default_count(&space->shape),
			   arena);
	space->estimator = estimator_create(&space->shape, &space->lines, arena);
	return space;
}

double
space_gain(const Space *space, PointSet *covered, EstimateCache *cache,
		   PointId point)
{
	if (space->estimator != NULL)
		return estimate_gain(space->estimator, covered, cache, point, 0);
	return voronoi_gain(space->voronoi, covered,
						point_at(covered->points, point));
}

/*
 * In shuffled order, the first points sketch the whole union and later ones add
 * slivers, whose errors have no common direction.
 */
static double
sum_of_gains(const Space *space, PointSet *set, const PointId *order,
			 uint32 count)
{
	EstimateCache cache = {0};
	double volume = 0;

	point_set_clear(set);
	for (uint32 i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		volume += space_gain(space, set, &cache, order[i]);
		point_set_add(set, order[i]);
	}
	return volume;
}

static double
volume_of_distinct(const Space *space, PointSet *set, const PointId *order,
				   uint32 count)
{
	double nlines;
	double volume;

	for (uint32 i = 0; i < count; i++)
		point_set_add(set, order[i]);
	if (space->voronoi != NULL)
		return voronoi_volume(space->voronoi, set);

	nlines = space->lines.count;
	if (monte_carlo_volume(
			&space->shape, set, nlines / lines_default_count(&space->shape),
			nlines * count * count / (2 * LINES_PER_DART), &volume))
		return volume;
	return sum_of_gains(space, set, order, count);
}

double
space_volume(const Space *space, const PointSet *covered)
{
	Arena *arena = arena_create_child(covered->arena);
	PointId *order = arena_array(arena, PointId, covered->count);
	uint32 count;
	double volume;
	PointSet set;

	point_set_list(covered, order);
	count = points_shuffle(covered->points, order, covered->count, arena);
	point_set_init(&set, covered->points, arena);
	volume = count <= 1 ? count : volume_of_distinct(space, &set, order, count);
	arena_destroy(arena);
	return volume;
}
