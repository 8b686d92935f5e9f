/*
 * id_lists.c
 *		Many lists of ids in one array, and their inverse by counting sort.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/lookup/id_lists.h"

static inline uint32
start_of(IdLists lists, uint32 number)
{
	return lists.starts != NULL ? lists.starts[number] : number;
}

/*
 * For each id below "nids", the numbers of the lists that hold it.  Only the
 * "count" lists named in "chosen" are looked at, and they keep that order; NULL
 * names the first "count".
 */
IdLists
id_lists_invert(IdLists lists, const uint32 *chosen, uint32 count, uint32 nids,
				Arena *arena)
{
	IdLists inverse = {arena_array0(arena, uint32, (Size) nids + 1), NULL};

	/* Find where each list ends, and fill it from there back to its start. */
	for (uint32 i = 0; i < count; i++)
	{
		uint32 number = chosen != NULL ? chosen[i] : i;
		uint32 end = start_of(lists, number + 1);

		for (uint32 at = start_of(lists, number); at < end; at++)
			inverse.starts[lists.ids[at]]++;
	}
	for (uint32 id = 0; id < nids; id++)
		inverse.starts[id + 1] += inverse.starts[id];

	inverse.ids = arena_array(arena, uint32, inverse.starts[nids]);
	for (uint32 i = count; i-- > 0;)
	{
		uint32 number = chosen != NULL ? chosen[i] : i;
		uint32 end = start_of(lists, number + 1);

		CHECK_FOR_INTERRUPTS();
		for (uint32 at = start_of(lists, number); at < end; at++)
			inverse.ids[--inverse.starts[lists.ids[at]]] = number;
	}
	return inverse;
}

/*
 * Replace "*items" by the same in stable order of keys[item], which is below
 * "nkeys".  Returns where each key starts, and one more entry for the end.
 */
uint32 *
counting_sort(uint32 **items, uint32 count, uint32 *keys, uint32 nkeys,
			  Arena *arena)
{
	IdLists by_key =
		id_lists_invert((IdLists){NULL, keys}, *items, count, nkeys, arena);

	pfree(*items);
	*items = by_key.ids;
	return by_key.starts;
}
