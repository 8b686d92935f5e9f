/*
 * proposal.h
 *		The picks among the rows kept so far, and whether they are final.
 */
#ifndef VOLDIV_PROPOSAL_H
#define VOLDIV_PROPOSAL_H

#include "select/reading/early_given.h"
#include "select/reading/kept.h"
#include "select/reading/outlook.h"

/* What is asked of a proposal. */
typedef struct Brief
{
	const Request *request; /* but for its given answers */
	EarlyGiven given;
	Outlook *outlook;

	uint64 nread;		  /* rows of this pass so far */
	bool is_at_end;		  /* there are no more */
	const double *floors; /* no dropped row was above them; NULL if none was */

	/*
	 * Picks that an unread row could beat are still of use, for a sieve, if all
	 * have at most this place.  NO_PLACE if there is to be no sieve.
	 */
	uint64 last_useful_place;
} Brief;

typedef struct Proposal
{
	Arena *arena;
	Selection *selection;
	Course *course; /* NULL if there is to be no sieve */
	bool beats_unread;
	bool beats_dropped; /* whichever course they were dropped under */
} Proposal;

extern Proposal *proposal_make(Kept *kept, Brief *brief, Arena *parent);

#endif
