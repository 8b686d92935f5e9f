/*
 * thing_cache.c
 *		Adding a tuple's ball by its ids, without looking its values up again.
 *
 * Under pos and elem a value is one thing, and the values of a table repeat.
 * Once the term has told us which thing an id is, an array does the lookup.
 */
#include "postgres.h"

#include "core/prefetch.h"
#include "join/project/thing_cache.h"
#include "measure/term/coverage.h"

/* Tuples are in no order of rows, so their ids are fetched ahead of time. */
#define TUPLES_AHEAD 8

typedef struct KnownThings
{
	const uint32 *ids; /* by row */
	ThingId *things;   /* by id; NO_ID until known */
} KnownThings;

struct ThingCache
{
	Coverage *coverage;
	const Part *part;
	int ncolumns;
	KnownThings columns[FLEXIBLE_ARRAY_MEMBER]; /* in the term's order */
};

/* NULL if the term has none. */
ThingCache *
thing_cache_create(const Relations *relations, const Part *part, Term *term,
				   Arena *arena)
{
	const BoundTerm *bound = term->bound;
	ThingCache *cache;

	if (!kind_of(term)->has_thing_per_value)
		return NULL;

	cache = arena_alloc0(arena, offsetof(ThingCache, columns) +
									bound->ncolumns * sizeof(KnownThings));
	cache->coverage = as_coverage(term);
	cache->part = part;
	for (int i = 0; i < bound->ncolumns; i++)
	{
		int variable = relations->plan->cq->outputs[bound->columns[i]].variable;
		uint32 count = relations->dictionaries[variable].count;

		if (relations->plan->owners[bound->columns[i]] == part->relation.node)
			cache->columns[cache->ncolumns++] =
				(KnownThings){part->table->ids[variable],
							  memset(arena_array(arena, ThingId, count), 0xFF,
									 count * sizeof(ThingId))};
	}
	return cache;
}

/* Add the tuple's ball if all its things are known. */
bool
thing_cache_add_ball(ThingCache *cache, uint32 tuple)
{
	Coverage *coverage = cache->coverage;
	uint32 row = cache->part->rows[tuple];
	uint32 later =
		cache->part
			->rows[Min(tuple + TUPLES_AHEAD, cache->part->relation.count - 1)];
	uint32 start = coverage->nmembers;

	for (int i = 0; i < cache->ncolumns; i++)
	{
		const KnownThings *column = &cache->columns[i];
		uint32 id = column->ids[row];

		prefetch(&column->ids[later]);
		if (id == NO_ID)
			continue;
		if (column->things[id] == NO_ID)
		{
			coverage->nmembers = start;
			return false;
		}
		coverage_append(coverage, column->things[id]);
	}
	if (kind_of(&coverage->term)->division == DIVIDES_WITH_OVERLAP)
		coverage_end_ball_with_repeats(coverage);
	else
		coverage_end_ball(coverage);
	return true;
}

/* Call this when the term has added the tuple's ball in its own way. */
void
thing_cache_learn(ThingCache *cache, uint32 tuple)
{
	uint32 row = cache->part->rows[tuple];
	uint32 nvalues = 0;
	uint32 size;
	const ThingId *things =
		coverage_ball(cache->coverage, cache->coverage->nballs - 1, &size);

	for (int i = 0; i < cache->ncolumns; i++)
		nvalues += cache->columns[i].ids[row] != NO_ID;

	/* Things are in the order of their columns, unless two were the same. */
	for (int i = 0; size == nvalues && i < cache->ncolumns; i++)
	{
		uint32 id = cache->columns[i].ids[row];

		if (id != NO_ID)
			cache->columns[i].things[id] = *things++;
	}
}
