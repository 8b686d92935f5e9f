/*
 * witness.h
 *		Making a query say which table rows each of its rows comes from.
 */
#ifndef VOLDIV_WITNESS_H
#define VOLDIV_WITNESS_H

#include "nodes/parsenodes.h"

#include "core/rows/columns.h"

/* The columns that were added after a query's own. */
typedef struct Witness
{
	int first;
	List *types; /* an oid followed by a tid, or a bytea of many such pairs */
	bool dropped_distinct; /* so a row of the plain query can come again */
} Witness;

typedef struct Origins
{
	Origin *items;
	uint32 count;
	uint32 capacity;
} Origins;

extern Witness witness_add(Query *query);
extern void witness_read(const Witness *witness, const Row *row,
						 Origins *origins, Arena *arena);

static inline void
origins_append(Origins *origins, Origin origin, Arena *arena)
{
	arena_reserve(arena, origins->items, origins->capacity,
				  (uint64) origins->count + 1);
	origins->items[origins->count++] = origin;
}

#endif
