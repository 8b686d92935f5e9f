/*
 * candidates.h
 *		The scanned answers that are worth a search's time.
 */
#ifndef VOLDIV_CANDIDATES_H
#define VOLDIV_CANDIDATES_H

#include "core/lookup/id_lists.h"
#include "select/request/selection.h"
#include "select/source/scan.h"

typedef struct Candidate
{
	BallId ball;
	uint32 elder; /* the last one before it that is just as good; or NO_ID */
	int64 cost;	  /* 0 where there is no budget */
	double solo_gain; /* over the given answers alone; positive */
	uint32 work;	  /* of finding its gain, in steps of about a nanosecond */
} Candidate;

/* Each is a distinct answer that is not given, and within the limits alone. */
typedef struct Candidates
{
	uint32 count;
	Candidate *list;
	bool have_costs;

	int64 work_per_volume;

	/* Each candidate's groups, as caps_groups() lists them. */
	int ncaps;
	IdLists groups;
	int *room; /* by group: how many more picks it may have */
} Candidates;

extern void candidates_find(Candidates *candidates, ScanSource *scan,
							const Request *request, Arena *arena);
extern uint32 candidates_find_ball(const Candidates *candidates, BallId ball);

static inline const uint32 *
candidate_groups(const Candidates *candidates, uint32 candidate, uint32 *count)
{
	*count = 0;
	return candidates->ncaps > 0
			   ? id_list(&candidates->groups, candidate, count)
			   : NULL;
}

/* Its group under this cap; under a cap on members, one of its groups. */
static inline uint32
candidate_group(const Candidates *candidates, uint32 candidate, int cap)
{
	return candidates->groups.ids[candidates->groups.starts[candidate] + cap];
}

#endif
