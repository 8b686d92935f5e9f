/*
 * overlap.h
 *		Things that several tuples of one answer can supply.
 */
#ifndef VOLDIV_OVERLAP_H
#define VOLDIV_OVERLAP_H

#include "join/search/gains.h"

typedef struct HeldThing
{
	int term;
	ThingId thing;
} HeldThing;

typedef struct Holding
{
	HeldThing held;
	uint64 relied_on; /* the last time that a gain was less for it */
} Holding;

/* The things of the tuples chosen so far that a later node could repeat. */
typedef struct Overlap
{
	Gains *gains;
	Holding *holdings;
	uint32 count;
	uint32 capacity;
	uint32 *
		*places; /* by overlapping term, then thing: its holding, or NO_ID */
	uint64 time;
} Overlap;

/* What was relied on since some time, among the holdings that there were. */
typedef struct Reliance
{
	uint64 since;
	uint32 count;
} Reliance;

extern Overlap *overlap_create(Gains *gains);
extern double overlap_take(Overlap *overlap, int node, uint32 tuple);
extern void overlap_release(Overlap *overlap, uint32 count);

extern Reliance overlap_watch(Overlap *overlap);
extern bool overlap_rely_on_all(Overlap *overlap, const HeldThing *things,
								uint32 count);
extern uint32 overlap_list_relied_on(const Overlap *overlap, Reliance reliance,
									 HeldThing *things, uint32 room);

static inline bool
overlap_holds(const Overlap *overlap, HeldThing thing)
{
	return overlap->places[thing.term][thing.thing] != NO_ID;
}

/* The same, where the answer will be part of a proof. */
static inline bool
overlap_rely_on(Overlap *overlap, HeldThing thing)
{
	uint32 place = overlap->places[thing.term][thing.thing];

	if (place != NO_ID)
		overlap->holdings[place].relied_on = overlap->time;
	return place != NO_ID;
}

#endif
