/*
 * counting_sort.h
 *		A stable sort by dense ids, in linear time.
 */
#ifndef VOLDIV_COUNTING_SORT_H
#define VOLDIV_COUNTING_SORT_H

#include "miscadmin.h"

#include "core/arena.h"

/*
 * Replace "*items" by the same in order of keys[item], which is below nkeys.
 * Returns where each key starts, and one more entry for the end.
 */
static inline uint32 *
counting_sort(uint32 **items, uint32 count, const uint32 *keys, uint32 nkeys,
			  Arena *arena)
{
	uint32 *starts = arena_array0(arena, uint32, (Size) nkeys + 1);
	uint32 *sorted = arena_array(arena, uint32, count);

	for (uint32 i = 0; i < count; i++)
		starts[keys[(*items)[i]]]++;
	for (uint32 key = 0; key < nkeys; key++)
		starts[key + 1] += starts[key];
	for (uint32 i = count; i-- > 0;)
	{
		CHECK_FOR_INTERRUPTS();
		sorted[--starts[keys[(*items)[i]]]] = (*items)[i];
	}
	pfree(*items);
	*items = sorted;
	return starts;
}

#endif
