/*
 * incidence.h
 *		A pool as plain weighted coverage: which candidate holds which item.
 */
#ifndef VOLDIV_INCIDENCE_H
#define VOLDIV_INCIDENCE_H

#include "select/pool.h"

/* List n is ids[starts[n] .. starts[n + 1]). */
typedef struct IdLists
{
	uint32 *starts;
	uint32 *ids;
} IdLists;

typedef struct Incidence
{
	uint32 nitems;
	int64 *weights; /* by item; positive, and their sum is "total" */
	int64 total;
	double volume;	 /* of all the items */
	IdLists items;	 /* by candidate */
	IdLists holders; /* by item */
} Incidence;

extern Incidence *incidence_create(Pool *pool);
extern int64 incidence_loss_to_beat(const Incidence *incidence, Pool *pool);

static inline const uint32 *
id_list(const IdLists *lists, uint32 number, uint32 *length)
{
	*length = lists->starts[number + 1] - lists->starts[number];
	return lists->ids + lists->starts[number];
}

#endif
