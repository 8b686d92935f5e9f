/*
 * overlap.h
 *		Things that several tuples of one answer can have.
 *
 * A partial answer "holds" each uncovered thing of its tuples that a later node
 * also has.  Should a later tuple have it, it gains nothing for it.
 *
 * A bound that came out lower for that reason "relies on" the holding: it is
 * not true of a partial answer without it.  To store such a bound, memo.c must
 * know which holdings those were.  So each is stamped when it lowers a gain,
 * and a search looks for the stamps that are newer than its own start.
 */
#ifndef VOLDIV_OVERLAP_H
#define VOLDIV_OVERLAP_H

#include "join/search/gains.h"

typedef struct HeldThing
{
	int term; /* each term numbers its own things */
	ThingId thing;
} HeldThing;

typedef struct Holding
{
	HeldThing held;
	double gain;
	uint64 relied_on; /* Overlap.time when it last lowered a gain */
} Holding;

typedef struct Overlap
{
	Gains *gains;
	Holding *holdings; /* a stack: those of earlier nodes come first */
	uint32 count;
	uint32 capacity;

	/* By term, then thing: its index in "holdings", or NO_ID if not held. */
	uint32 **places;
	uint64 time; /* advances whenever a search starts to watch */
} Overlap;

/* The start of a search: the time, and how many things were held. */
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
extern double overlap_gain_relied_on(const Overlap *overlap, Reliance reliance);

static inline bool
overlap_holds(const Overlap *overlap, HeldThing thing)
{
	return overlap->places[thing.term][thing.thing] != NO_ID;
}

/* The same, for a caller whose bound will depend on the result. */
static inline bool
overlap_rely_on(Overlap *overlap, HeldThing thing)
{
	uint32 place = overlap->places[thing.term][thing.thing];

	if (place != NO_ID)
		overlap->holdings[place].relied_on = overlap->time;
	return place != NO_ID;
}

#endif
