/*
 * overlap.h
 *		Things that several tuples of one answer can supply.
 */
#ifndef VOLDIV_OVERLAP_H
#define VOLDIV_OVERLAP_H

#include "join/gains.h"

#define FINGERPRINT_WIDTH 4 /* in ids */

typedef struct HeldThing
{
	int term;
	ThingId thing;
} HeldThing;

/* The things of the tuples chosen so far that a later node could repeat. */
typedef struct Overlap
{
	Gains *gains;
	bool **is_held; /* by overlapping term, then thing */
	HeldThing *held;
	uint32 nheld;
	uint32 capacity;
} Overlap;

extern Overlap *overlap_create(Gains *gains);
extern double overlap_take(Overlap *overlap, int node, uint32 tuple);
extern void overlap_release(Overlap *overlap, uint32 nheld);
extern void overlap_fingerprint(const Overlap *overlap, int node, uint32 *ids);

#endif
