/*
 * memo.c
 *		Upper bounds that the search has proved, by state.
 *
 * Partial answers in the same state (see partial.c) can be completed in the
 * same ways, so a bound that was proved for one holds for all.
 *
 * Unless the proof relied on things that the partial answer held: "from Oslo no
 * trip gains 5, if SAS is already counted".  Such a conditional bound names
 * only the things that the search ran into, and holding more can only lower a
 * gain.  So it serves whatever reaches Oslo holding SAS, by any route.
 *
 * Forgetting costs time but changes no result, so a memo that is full does that
 * rather than exceed voldiv.max_memory.
 */
#include "postgres.h"

#include "core/lookup/lazy_queue.h"
#include "join/search/memo.h"

/* Besides its key: a record and two slots, all with room to double. */
#define BYTES_PER_STATE 80

/* A state keeps the conditional bounds that were of use most recently. */
#define MAX_CONDITIONALS 64
#define MAX_CONDITIONAL_THINGS 64

typedef struct ConditionalBound
{
	struct ConditionalBound *next;
	double bound;
	uint32 size;
	HeldThing things[FLEXIBLE_ARRAY_MEMBER];
} ConditionalBound;

typedef struct Record
{
	StateBound known_bound; /* true whatever things are held */
	ConditionalBound *conditionals;
} Record;

void
memo_init(Memo *memo, int width, Overlap *overlap, Size allowance, Arena *arena)
{
	*memo = (Memo){.overlap = overlap, .allowance = allowance};
	key_table_init(&memo->states, width, arena);
}

static const ConditionalBound *
find_conditional(Memo *memo, Record *record, double needed)
{
	ConditionalBound **link = &record->conditionals;

	for (int i = 0; *link != NULL && i < MAX_CONDITIONALS; i++)
	{
		ConditionalBound *conditional = *link;

		if (conditional->bound < needed &&
			overlap_rely_on_all(memo->overlap, conditional->things,
								conditional->size))
		{
			*link = conditional->next;
			conditional->next = record->conditionals;
			record->conditionals = conditional;
			return conditional;
		}
		link = &conditional->next;
	}
	*link = NULL;
	return NULL;
}

/* The bound relies on held things only if it is less than "needed". */
StateBound
memo_recall(Memo *memo, const uint32 *state, double needed)
{
	uint32 entry = key_table_find(&memo->states, state);
	StateBound known_bound = {INFINITY, 0};
	const ConditionalBound *conditional = NULL;

	if (entry != NO_ID)
		known_bound = memo->records[entry].known_bound;
	if (entry != NO_ID && known_bound.bound >= needed)
		conditional = find_conditional(memo, &memo->records[entry], needed);
	if (conditional != NULL)
		known_bound.bound = conditional->bound;
	return known_bound;
}

static Record *
record_of(Memo *memo, const uint32 *state)
{
	uint32 known = memo->states.count;
	uint32 entry = key_table_intern(&memo->states, state);

	if (entry == known)
	{
		arena_reserve(memo->states.arena, memo->records, memo->records_capacity,
					  (uint64) entry + 1);
		memo->records[entry] = (Record){{INFINITY, 0}, NULL};
		memo->size += 2 * memo->states.width * sizeof(uint32) + BYTES_PER_STATE;
	}
	return &memo->records[entry];
}

static void
add_conditional(Memo *memo, Record *record, double bound,
				const HeldThing *things, uint32 count)
{
	Size size = offsetof(ConditionalBound, things) + count * sizeof(HeldThing);
	ConditionalBound *conditional;

	if (memo->conditionals == NULL)
		memo->conditionals = arena_create_child(memo->states.arena);
	conditional = arena_alloc(memo->conditionals, size);
	conditional->next = record->conditionals;
	conditional->bound = bound;
	conditional->size = count;
	memcpy(conditional->things, things, count * sizeof(HeldThing));
	record->conditionals = conditional;
	memo->size += 2 * size;
}

void
memo_record(Memo *memo, const uint32 *state, StateBound known_bound,
			Reliance reliance)
{
	HeldThing things[MAX_CONDITIONAL_THINGS];
	uint32 count = 0;
	Record *record;

	if (memo->size > memo->allowance)
		memo_forget_all(memo);
	record = record_of(memo, state);
	record->known_bound.first = known_bound.first;

	if (memo->overlap != NULL && known_bound.bound != GONE)
		count = overlap_list_relied_on(memo->overlap, reliance, things,
									   MAX_CONDITIONAL_THINGS);
	if (count == 0)
		record->known_bound.bound =
			Min(record->known_bound.bound, known_bound.bound);
	else if (count <= MAX_CONDITIONAL_THINGS)
		add_conditional(memo, record, known_bound.bound, things, count);
}

static void
forget_conditionals(Memo *memo)
{
	if (memo->conditionals != NULL)
		arena_destroy(memo->conditionals);
	memo->conditionals = NULL;
}

/* For when gains have risen.  A state that leads to no answer still does. */
void
memo_forget_gains(Memo *memo)
{
	forget_conditionals(memo);
	for (uint32 i = 0; i < memo->states.count; i++)
	{
		memo->records[i].conditionals = NULL;
		if (memo->records[i].known_bound.bound != GONE)
			memo->records[i].known_bound.bound = INFINITY;
	}
}

void
memo_forget_all(Memo *memo)
{
	forget_conditionals(memo);
	key_table_free(&memo->states);
	memo->size = 0;
}
