/*
 * bundle.h
 *		Table rows that are in the provenance of the same answers, as one
 *origin.
 */
#ifndef VOLDIV_BUNDLE_H
#define VOLDIV_BUNDLE_H

#include "join/relations.h"

extern Bitmapset *nodes_fit_for_bundles(const Relations *relations);
extern void bundle_origins(Relations *relations, int node,
						   const uint32 *classes, uint32 nclasses);

/* Has another origin taken this one over? */
static inline bool
origin_is_bundled(const Origin *origin)
{
	return !OidIsValid(origin->table);
}

#endif
