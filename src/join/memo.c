/*
 * memo.c
 *		Upper bounds that the search has proved, by state.
 *
 * A proof may have relied on things that the prefix held: "from Oslo no trip
 * gains 5, if SAS is already counted".  Such a lesson names only the things
 * that the search ran into, and holding more can only lower a gain.  So it
 * serves every later prefix that reaches Oslo holding SAS, by whatever route.
 *
 * Forgetting costs time but changes no result, so a memo that is full does that
 * rather than exceed voldiv.max_memory.
 */
#include "postgres.h"

#include "core/lazy_queue.h"
#include "join/memo.h"

/* Besides its key: a record and two slots, all with room to double. */
#define BYTES_PER_STATE 80

/* A state keeps those that were of use most recently. */
#define MAX_LESSONS 64
#define MAX_LESSON_SIZE 64

typedef struct Lesson
{
	struct Lesson *next;
	double bound;
	uint32 size;
	HeldThing things[FLEXIBLE_ARRAY_MEMBER];
} Lesson;

typedef struct Record
{
	Finding finding; /* whatever is held */
	Lesson *lessons;
} Record;

void
memo_init(Memo *memo, int width, Overlap *overlap, Size allowance, Arena *arena)
{
	*memo = (Memo){.overlap = overlap, .allowance = allowance};
	key_table_init(&memo->states, width, arena);
}

static const Lesson *
find_lesson(Memo *memo, Record *record, double needed)
{
	Lesson **link = &record->lessons;

	for (int i = 0; *link != NULL && i < MAX_LESSONS; i++)
	{
		Lesson *lesson = *link;

		if (lesson->bound < needed &&
			overlap_rely_on_all(memo->overlap, lesson->things, lesson->size))
		{
			*link = lesson->next;
			lesson->next = record->lessons;
			record->lessons = lesson;
			return lesson;
		}
		link = &lesson->next;
	}
	*link = NULL;
	return NULL;
}

/* The bound relies on held things only if it is less than "needed". */
Finding
memo_recall(Memo *memo, const uint32 *state, double needed)
{
	uint32 entry = key_table_find(&memo->states, state);
	Finding finding = {INFINITY, 0};
	const Lesson *lesson = NULL;

	if (entry != NO_ID)
		finding = memo->records[entry].finding;
	if (entry != NO_ID && finding.bound >= needed)
		lesson = find_lesson(memo, &memo->records[entry], needed);
	if (lesson != NULL)
		finding.bound = lesson->bound;
	return finding;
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
add_lesson(Memo *memo, Record *record, double bound, const HeldThing *things,
		   uint32 count)
{
	Size size = offsetof(Lesson, things) + count * sizeof(HeldThing);
	Lesson *lesson;

	if (memo->lessons == NULL)
		memo->lessons = arena_create_child(memo->states.arena);
	lesson = arena_alloc(memo->lessons, size);
	lesson->next = record->lessons;
	lesson->bound = bound;
	lesson->size = count;
	memcpy(lesson->things, things, count * sizeof(HeldThing));
	record->lessons = lesson;
	memo->size += 2 * size;
}

void
memo_record(Memo *memo, const uint32 *state, Finding finding, Reliance reliance)
{
	HeldThing things[MAX_LESSON_SIZE];
	uint32 count = 0;
	Record *record;

	if (memo->size > memo->allowance)
		memo_forget_all(memo);
	record = record_of(memo, state);
	record->finding.first = finding.first;

	if (memo->overlap != NULL && finding.bound != GONE)
		count = overlap_list_relied_on(memo->overlap, reliance, things,
									   MAX_LESSON_SIZE);
	if (count == 0)
		record->finding.bound = Min(record->finding.bound, finding.bound);
	else if (count <= MAX_LESSON_SIZE)
		add_lesson(memo, record, finding.bound, things, count);
}

static void
forget_lessons(Memo *memo)
{
	if (memo->lessons != NULL)
		arena_destroy(memo->lessons);
	memo->lessons = NULL;
}

/* For when gains have risen.  A state that leads to no answer still does. */
void
memo_forget_gains(Memo *memo)
{
	forget_lessons(memo);
	for (uint32 i = 0; i < memo->states.count; i++)
	{
		memo->records[i].lessons = NULL;
		if (memo->records[i].finding.bound != GONE)
			memo->records[i].finding.bound = INFINITY;
	}
}

void
memo_forget_all(Memo *memo)
{
	forget_lessons(memo);
	key_table_free(&memo->states);
	memo->size = 0;
}
