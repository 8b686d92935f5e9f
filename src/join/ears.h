/*
 * ears.h
 *		GYO reduction: finding a join tree by removing ears.
 */
#ifndef VOLDIV_EARS_H
#define VOLDIV_EARS_H

#include "nodes/bitmapset.h"
#include "nodes/pg_list.h"

typedef struct Ears
{
	List *edges;		  /* sets of variables */
	Bitmapset *remaining; /* numbers of edges; never empty */
	int *hosts;			  /* for a removed edge, its neighbor in the tree */
} Ears;

extern Ears ears_begin(List *edges);
extern void ears_remove(Ears *ears, const Bitmapset *needed,
						const Bitmapset *pinned);
extern List *ears_residue(const Ears *ears, const Bitmapset *needed);

#endif
