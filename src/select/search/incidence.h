/*
 * incidence.h
 *		A pool as plain weighted coverage: which candidate holds which item.
 */
#ifndef VOLDIV_INCIDENCE_H
#define VOLDIV_INCIDENCE_H

#include "core/lookup/id_lists.h"
#include "select/search/pool.h"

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

#endif
