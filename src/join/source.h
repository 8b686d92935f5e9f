/*
 * source.h
 *		A source of the answers of a join that is never computed.
 */
#ifndef VOLDIV_JOIN_SOURCE_H
#define VOLDIV_JOIN_SOURCE_H

#include "join/search/ties.h"
#include "select/source/source.h"

/* Outside join/, only "source" and "arena" are of any concern. */
typedef struct JoinSource
{
	Source source;
	Arena *arena; /* holds all of this */
	const JoinTree *tree;
	Enumerator *search;
	TieBreaker *ties; /* or NULL */
	Row current;
	uint32 *ids; /* workspace, by variable */
} JoinSource;

extern JoinSource *join_source_open(const AtomScans *scans,
									bool names_every_origin,
									bool *errors_are_certain, Arena *arena);
extern bool join_source_volume(const JoinSource *join, double *volume);
extern bool join_source_is_soon_covered(const JoinSource *join);

#endif
