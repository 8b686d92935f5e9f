/*
 * early_given.h
 *		Reading the given answers before all rows of the query are there.
 */
#ifndef VOLDIV_EARLY_GIVEN_H
#define VOLDIV_EARLY_GIVEN_H

#include "select/request/selection.h"
#include "select/source/scan.h"

/* All zeros, but for "json", to begin with. */
typedef struct EarlyGiven
{
	Jsonb *json;	  /* or NULL */
	bool is_readable; /* without an error that a later row could avert */
	bool is_settled;  /* all that must be looked up is among the leading rows */
	Given *parsed;	  /* once read, if no row has a bearing on that */
} EarlyGiven;

extern Given *early_given_read(EarlyGiven *early, const Request *request,
							   ScanSource *scan, Arena *lasting, Arena *arena);

#endif
