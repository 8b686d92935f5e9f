/*
 * memo.h
 *		Upper bounds that the search has proved, by state.
 */
#ifndef VOLDIV_MEMO_H
#define VOLDIV_MEMO_H

#include "core/lookup/key_table.h"
#include "join/search/overlap.h"

/* What is known of all ways to complete a partial answer. */
typedef struct StateBound
{
	double bound;
	uint32 first; /* no tuple before this one leads to an answer */
} StateBound;

typedef struct Memo
{
	KeyTable states;
	struct Record *records; /* by state */
	uint32 records_capacity;
	Overlap *overlap;	 /* or NULL */
	Arena *conditionals; /* for conditional bounds; NULL until needed */
	Size size;			 /* in bytes, roughly */
	Size allowance;		 /* past it, the memo starts over */
} Memo;

extern void memo_init(Memo *memo, int width, Overlap *overlap, Size allowance,
					  Arena *arena);
extern StateBound memo_recall(Memo *memo, const uint32 *state, double needed);
extern void memo_record(Memo *memo, const uint32 *state, StateBound known_bound,
						Reliance reliance);
extern void memo_forget_gains(Memo *memo);
extern void memo_forget_all(Memo *memo);

#endif
