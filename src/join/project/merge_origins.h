/*
 * merge_origins.h
 *		Treating table rows that derive the same answers as one origin.
 */
#ifndef VOLDIV_MERGE_ORIGINS_H
#define VOLDIV_MERGE_ORIGINS_H

#include "join/read/relations.h"

extern Bitmapset *nodes_with_own_origins(const Relations *relations);
extern void merge_origins(Relations *relations, int node, const uint32 *classes,
						  uint32 nclasses);

/* Has another origin taken this one over? */
static inline bool
origin_is_merged(const Origin *origin)
{
	return !OidIsValid(origin->table);
}

#endif
