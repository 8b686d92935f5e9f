/*
 * point_cache.h
 *		Room for a result about each point, while memory is plentiful.
 */
#ifndef VOLDIV_POINT_CACHE_H
#define VOLDIV_POINT_CACHE_H

#include "measure/points/points.h"

/* Starts out zeroed.  All its entries are of one size. */
typedef struct PointCache
{
	void **of_point; /* NULL where there is none */
	uint32 capacity;
	uint32 count;
} PointCache;

extern void *point_cache_add(PointCache *cache, PointId point, Size size,
							 Arena *arena);
extern void point_cache_forget(PointCache *cache, PointId point);

static inline void *
point_cache_find(const PointCache *cache, PointId point)
{
	return point < cache->capacity ? cache->of_point[point] : NULL;
}

#endif
