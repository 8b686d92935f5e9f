/*
 * thing_cache.h
 *		Adding a tuple's ball by its ids, without looking its values up again.
 */
#ifndef VOLDIV_THING_CACHE_H
#define VOLDIV_THING_CACHE_H

#include "join/project/parts.h"

typedef struct ThingCache ThingCache;

extern ThingCache *thing_cache_create(const Relations *relations,
									  const Part *part, Term *term,
									  Arena *arena);
extern bool thing_cache_add_ball(ThingCache *cache, uint32 tuple);
extern void thing_cache_learn(ThingCache *cache, uint32 tuple);

#endif
