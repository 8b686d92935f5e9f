/*
 * point_cache.c
 *		Room for a result about each point, while memory is plentiful.
 */
#include "postgres.h"

#include "measure/points/point_cache.h"

/* A cache takes no more than this, nor this share of the memory left. */
#define MAX_BYTES ((Size) 256 * 1024 * 1024)
#define ROOM_SHARE 4

/* Returns the point's new entry, uninitialized, or NULL if there is no room. */
void *
point_cache_add(PointCache *cache, PointId point, Size size, Arena *arena)
{
	Size bytes = (cache->count + 1) * size + point * sizeof(void *);
	uint32 known = cache->capacity;

	if (bytes > MAX_BYTES || bytes > arena_room(arena) / ROOM_SHARE)
		return NULL;
	arena_reserve(arena, cache->of_point, cache->capacity, (uint64) point + 1);
	for (; known < cache->capacity; known++)
		cache->of_point[known] = NULL;
	cache->of_point[point] = arena_alloc(arena, size);
	cache->count++;
	return cache->of_point[point];
}

void
point_cache_forget(PointCache *cache, PointId point)
{
	if (point_cache_find(cache, point) == NULL)
		return;
	pfree(cache->of_point[point]);
	cache->of_point[point] = NULL;
	cache->count--;
}
