/*
 * memo.c
 *		Upper bounds that the search has proved, by state.
 *
 * Forgetting one costs time but changes no result, so a memo that is full does
 * that rather than exceed voldiv.max_memory.
 */
#include "postgres.h"

#include "core/lazy_queue.h"
#include "join/memo.h"

/* Besides its key: a bound and two slots, all with room to double. */
#define BYTES_PER_STATE 48

void
memo_init(Memo *memo, int width, Size allowance, Arena *arena)
{
	*memo = (Memo){.allowance = allowance};
	key_table_init(&memo->states, width, arena);
}

/* Infinity if nothing is known. */
double
memo_recall(const Memo *memo, const uint32 *state)
{
	uint32 entry = key_table_find(&memo->states, state);

	return entry != NO_ID ? memo->bounds[entry] : INFINITY;
}

void
memo_record(Memo *memo, const uint32 *state, double bound)
{
	Size each = 2 * memo->states.width * sizeof(uint32) + BYTES_PER_STATE;
	uint32 entry;

	if (memo->states.count > memo->allowance / each)
		memo_forget_all(memo);
	entry = key_table_intern(&memo->states, state);
	arena_reserve(memo->states.arena, memo->bounds, memo->capacity,
				  (uint64) entry + 1);
	memo->bounds[entry] = bound;
}

/* For when gains have risen.  A state that leads to no answer still does. */
void
memo_forget_gains(Memo *memo)
{
	for (uint32 i = 0; i < memo->states.count; i++)
	{
		if (memo->bounds[i] != GONE)
			memo->bounds[i] = INFINITY;
	}
}

void
memo_forget_all(Memo *memo)
{
	key_table_free(&memo->states);
}
