/*
 * candidates.c
 *		The scanned answers that are worth a search's time.
 *
 * A row is left out if it is given, gains nothing, or breaks a limit by itself.
 * Rows with the same ball, cost and capped values are "alike": any can stand in
 * for another.  Of those the first is enough, unless a repeated ball still
 * gains; then it takes the first k that are distinct answers.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/rows/row_set.h"
#include "measure/term/coverage.h"
#include "select/request/budget.h"
#include "select/request/caps.h"
#include "select/search/candidates.h"

/* Rough figures for Candidate.work. */
#define WORK_PER_CALL 8
#define WORK_PER_TERM 4
#define WORK_PER_GENERAL_TERM 1500

/* The group of every NULL, which has room for all. */
#define UNCAPPED 0

typedef struct Family
{
	uint32 size;
	uint32 youngest;
} Family;

typedef struct CandidateFinder
{
	Candidates *candidates;
	uint32 list_capacity;
	uint32 groups_capacity;
	Arena *arena; /* for the candidates; the rest is in a child of it */

	ScanSource *scan;
	const Request *request;
	Dictionary *cap_values; /* for each cap: value to group */
	uint32 ngroups;
	uint32 room_capacity;
	RowSet *given;

	uint32 *classes; /* by ball: its class of twins; NO_ID if it has no twin */
	uint32 *key;	/* the row's groups, its class and the halves of its cost */
	KeyTable alike; /* key to family */
	Family *families;
	uint32 families_capacity;
	RowSet *distinct; /* NULL if one of each family is enough */
} CandidateFinder;

static void
add_group(CandidateFinder *finder, int room)
{
	arena_reserve(finder->arena, finder->candidates->room,
				  finder->room_capacity, (uint64) finder->ngroups + 1);
	finder->candidates->room[finder->ngroups++] = room;
}

/* Put the row's groups in the key.  Returns whether they all have room. */
static bool
find_groups(CandidateFinder *finder, const Row *row)
{
	bool has_room = true;

	for (int i = 0; i < finder->candidates->ncaps; i++)
	{
		const CapSpec *cap = list_nth(finder->request->caps, i);
		uint32 group =
			row->nulls[cap->column]
				? UNCAPPED
				: dictionary_enter(&finder->cap_values[i],
								   row->values[cap->column], finder->ngroups);

		if (group == finder->ngroups)
			add_group(finder, cap->limit);
		finder->key[i] = group;
		has_room &= finder->candidates->room[group] > 0;
	}
	return has_room;
}

static void
note_given(CandidateFinder *finder, const Row *row)
{
	row_set_intern(finder->given, row);
	find_groups(finder, row);
	for (int i = 0; i < finder->candidates->ncaps; i++)
		finder->candidates->room[finder->key[i]]--;
}

static bool
is_allowed(CandidateFinder *finder, BallId ball)
{
	bool any_given = row_set_count(finder->given) > 0;
	const Row *row;

	if (!budget_affords(finder->request->budget, ball, 0))
		return false;
	if (!any_given && finder->candidates->ncaps == 0)
		return true;
	row = scan_fetch(finder->scan, ball);
	return find_groups(finder, row) &&
		   !(any_given && (row_set_find(finder->given, row) != NO_ID ||
						   given_resembles(finder->request->given, row)));
}

/* After is_allowed().  Returns false if the family has no need of this row. */
static bool
join_family(CandidateFinder *finder, Candidate *candidate)
{
	uint32 *key = finder->key + finder->candidates->ncaps;
	uint32 nfamilies = finder->alike.count;
	uint32 enough = finder->distinct != NULL ? finder->request->k : 1;
	uint32 number;
	Family *family;

	key[0] = finder->classes[candidate->ball];
	if (key[0] == NO_ID)
		return true;
	key[1] = (uint32) candidate->cost;
	key[2] = (uint32) (candidate->cost >> 32);
	number = key_table_intern(&finder->alike, finder->key);
	arena_reserve(finder->alike.arena, finder->families,
				  finder->families_capacity, finder->alike.count);
	family = &finder->families[number];
	if (number == nfamilies)
		*family = (Family){0, NO_ID};

	if (family->size == enough ||
		(finder->distinct != NULL &&
		 !row_set_add(finder->distinct,
					  scan_fetch(finder->scan, candidate->ball))))
		return false;
	candidate->elder = family->youngest;
	*family = (Family){family->size + 1, finder->candidates->count};
	return true;
}

static uint32
work_of(Measure *measure, BallId ball)
{
	uint64 work = WORK_PER_CALL;

	for (int i = 0; i < measure->nterms; i++)
	{
		const Coverage *coverage = as_coverage(measure->terms[i]);
		uint32 size = 0;

		if (coverage != NULL)
			coverage_ball(coverage, ball, &size);
		work += size + (kind_of(measure->terms[i])->form == FORM_GENERAL
							? WORK_PER_GENERAL_TERM
							: WORK_PER_TERM);
	}
	return Min(work, PG_UINT32_MAX);
}

static void
consider(CandidateFinder *finder, BallId ball)
{
	Candidates *candidates = finder->candidates;
	Measure *measure = finder->scan->source.measure;
	const Budget *budget = finder->request->budget;
	uint64 ngroups = (uint64) candidates->count * candidates->ncaps;
	Candidate candidate = {.ball = ball,
						   .elder = NO_ID,
						   .cost = budget != NULL ? budget->costs[ball] : 0,
						   .solo_gain = measure_gain(measure, ball),
						   .work = work_of(measure, ball)};

	if (candidate.solo_gain == 0 || !is_allowed(finder, ball) ||
		!join_family(finder, &candidate))
		return;

	arena_reserve(finder->arena, candidates->list, finder->list_capacity,
				  (uint64) candidates->count + 1);
	arena_reserve(finder->arena, candidates->groups, finder->groups_capacity,
				  ngroups + candidates->ncaps);
	memcpy(candidates->groups + ngroups, finder->key,
		   candidates->ncaps * sizeof(uint32));
	candidates->list[candidates->count++] = candidate;
}

static uint32 *
find_classes(ScanSource *scan, Arena *arena)
{
	const Twins *twins = scan->twins != NULL ? scan->twins
											 : twins_find(scan->source.measure,
														  scan->nrows, arena);
	uint32 *classes = arena_array(arena, uint32, scan->nrows);

	for (uint32 i = 0; i < twins->nclasses; i++)
	{
		BallId first = twins->first[i];

		CHECK_FOR_INTERRUPTS();
		for (BallId ball = first; ball != NO_ID; ball = twins->next[ball])
			classes[ball] = twins->next[first] == NO_ID ? NO_ID : i;
	}
	return classes;
}

/* Only a discrete term knows its volume without a look at every ball. */
static int64
work_per_volume(const Measure *measure)
{
	int64 work = 0;

	for (int i = 0; i < measure->nterms; i++)
	{
		if (kind_of(measure->terms[i])->form != FORM_DISCRETE)
			work += 2 * (int64) measure->nballs;
	}
	return work;
}

/* The given answers must be covered, and nothing else. */
void
candidates_find(Candidates *candidates, ScanSource *scan,
				const Request *request, Arena *arena)
{
	const Binding *binding = scan->source.measure->binding;
	int ncaps = list_length(request->caps);
	Arena *child = arena_create_child(arena);
	MemoryContext scratch = scratch_context_create(child->context);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	CandidateFinder finder = {.candidates = candidates,
							  .arena = arena,
							  .scan = scan,
							  .request = request,
							  .cap_values =
								  arena_array(child, Dictionary, ncaps),
							  .given = row_set_create(binding->columns, child),
							  .classes = find_classes(scan, child),
							  .key = arena_array(child, uint32, ncaps + 3)};

	*candidates =
		(Candidates){.ncaps = ncaps,
					 .have_costs = request->budget != NULL,
					 .work_per_volume = work_per_volume(scan->source.measure)};
	arena_reserve(arena, candidates->groups, finder.groups_capacity, 1);
	key_table_init(&finder.alike, ncaps + 3, child);
	if (binding->counts_answers)
		finder.distinct = row_set_create(binding->columns, child);
	add_group(&finder, PG_INT32_MAX);
	for (int i = 0; i < ncaps; i++)
	{
		const CapSpec *cap = list_nth(request->caps, i);

		dictionary_init(&finder.cap_values[i],
						&binding->columns->types[cap->column], child);
	}

	for (uint32 i = 0; request->given != NULL && i < request->given->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		note_given(&finder, &request->given->rows[i]);
		MemoryContextReset(scratch);
	}
	for (BallId ball = 0; ball < scan->nrows; ball++)
	{
		CHECK_FOR_INTERRUPTS();
		consider(&finder, ball);
		MemoryContextReset(scratch);
	}

	MemoryContextSwitchTo(caller);
	arena_destroy(child);
}

static int
compare_balls(const void *a, const void *b)
{
	BallId a_ball = ((const Candidate *) a)->ball;
	BallId b_ball = ((const Candidate *) b)->ball;

	return (a_ball > b_ball) - (a_ball < b_ball);
}

/* The candidate that has this ball, or NO_ID. */
uint32
candidates_find_ball(const Candidates *candidates, BallId ball)
{
	Candidate wanted = {.ball = ball};
	const Candidate *found =
		candidates->count == 0
			? NULL
			: bsearch(&wanted, candidates->list, candidates->count,
					  sizeof(Candidate), compare_balls);

	return found == NULL ? NO_ID : (uint32) (found - candidates->list);
}
