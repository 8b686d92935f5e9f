/*
 * id_lists.h
 *		Many lists of ids in one array, and their inverse by counting sort.
 */
#ifndef VOLDIV_ID_LISTS_H
#define VOLDIV_ID_LISTS_H

#include "core/arena.h"

/* List n is ids[starts[n] .. starts[n + 1]). */
typedef struct IdLists
{
	uint32 *starts; /* NULL if every list n is just ids[n] */
	uint32 *ids;
} IdLists;

extern IdLists id_lists_invert(IdLists lists, const uint32 *chosen,
							   uint32 count, uint32 nids, Arena *arena);
extern uint32 *counting_sort(uint32 **items, uint32 count, uint32 *keys,
							 uint32 nkeys, Arena *arena);

static inline const uint32 *
id_list(const IdLists *lists, uint32 number, uint32 *length)
{
	*length = lists->starts[number + 1] - lists->starts[number];
	return lists->ids + lists->starts[number];
}

#endif
