/*
 * memo.h
 *		Upper bounds that the search has proved, by state.
 */
#ifndef VOLDIV_MEMO_H
#define VOLDIV_MEMO_H

#include "core/key_table.h"

typedef struct Memo
{
	KeyTable states;
	double *bounds;
	uint32 capacity;
	Size allowance; /* in bytes; past it, the memo starts over */
} Memo;

extern void memo_init(Memo *memo, int width, Size allowance, Arena *arena);
extern double memo_recall(const Memo *memo, const uint32 *state);
extern void memo_record(Memo *memo, const uint32 *state, double bound);
extern void memo_forget_gains(Memo *memo);
extern void memo_forget_all(Memo *memo);

#endif
