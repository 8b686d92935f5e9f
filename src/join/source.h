/*
 * source.h
 *		A source of the answers of a join that is never computed.
 */
#ifndef VOLDIV_JOIN_SOURCE_H
#define VOLDIV_JOIN_SOURCE_H

#include "join/common_answers.h"
#include "join/union_plan.h"

/* Outside join/, only "source" and "arena" are of any concern. */
typedef struct JoinSource
{
	Source source;
	Arena *arena; /* holds all of this */
	int narms;
	Arm *arms;
	double *ceilings;	   /* by arm, a bound on the gain of its next offer */
	CommonAnswers *common; /* for the provenance of several arms; else NULL */
} JoinSource;

extern JoinSource *join_source_open(const UnionPlan *plan, List *scans,
									bool names_every_origin,
									bool *errors_are_certain, Arena *arena);
extern bool join_source_needs_common_answers(const JoinSource *join);
extern bool join_source_volume(const JoinSource *join, double *volume);
extern bool join_source_is_soon_covered(const JoinSource *join);

#endif
