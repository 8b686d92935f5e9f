/*
 * source.h
 *		A source of the answers of a join that is never computed.
 */
#ifndef VOLDIV_JOIN_SOURCE_H
#define VOLDIV_JOIN_SOURCE_H

#include "join/enumerate.h"
#include "select/source.h"

typedef struct JoinSource
{
	Source source;
	Arena *arena; /* holds all of this */
	JoinTree tree;
	Enumerator *search;
	Row current;
	uint32 *ids; /* workspace, by variable */

	/* Would an error that the set-up raised now also end the plain query? */
	bool errors_are_certain;
} JoinSource;

extern JoinSource *join_source_create(Arena *parent);
extern void join_source_open(JoinSource *source, JoinPlan *plan);

#endif
