/*
 * gyo.h
 *		GYO reduction: finding a join tree by removing ears.
 */
#ifndef VOLDIV_GYO_H
#define VOLDIV_GYO_H

#include "nodes/bitmapset.h"
#include "nodes/pg_list.h"

typedef struct Gyo
{
	List *edges;		  /* sets of variables */
	Bitmapset *remaining; /* numbers of edges; never empty */
	int *hosts;			  /* for a removed edge, its neighbor in the tree */
} Gyo;

extern Gyo gyo_begin(List *edges);
extern void gyo_reduce(Gyo *gyo, const Bitmapset *needed,
					   const Bitmapset *pinned);
extern List *gyo_residue(const Gyo *gyo, const Bitmapset *needed);

#endif
