/*
 * candidates.c
 *		The scanned answers that are worth a search's time.
 *
 * A row is left out if it is given, gains nothing, or breaks a limit by itself.
 * Rows with the same ball, cost and groups (see caps.c) are "alike": any can
 * stand in for another.  Of those the first is enough, unless a repeated ball
 * still gains; then it takes the first k that are distinct answers.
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

/* A family's key: its list of groups, its class and the halves of its cost. */
#define FAMILY_KEY_WIDTH 4

typedef struct Family
{
	uint32 size;
	uint32 youngest;
} Family;

typedef struct CandidateFinder
{
	Candidates *candidates;
	uint32 list_capacity;
	uint32 starts_capacity;
	uint32 groups_capacity;
	Arena *arena; /* for the candidates; the rest is in a child of it */

	ScanSource *scan;
	const Request *request;
	Caps *caps;
	RowSet *given;
	int key_cap;	  /* the key's place among the caps, if it has one */
	bool *shares_key; /* by ball; NULL if there is no key */

	/* How many groups the row in hand has.  They follow the last list. */
	uint32 ngroups;
	KeyTable lists; /* (a list of groups, one more) to the longer list */

	uint32 *classes; /* by ball: its class of twins; NO_ID if it has no twin */
	KeyTable alike;	 /* key to family */
	Family *families;
	uint32 families_capacity;
	RowSet *distinct; /* NULL if one of each family is enough */
} CandidateFinder;

/*
 * A key that only one row has limits nothing.  As a group it would make that
 * row unlike every other, and so leave none out.
 */
static void
find_shared_keys(CandidateFinder *finder, Arena *arena)
{
	const AnswerKey *key = finder->request->key;
	Arena *child = arena_create_child(arena);
	RowSet *keys = row_set_create(&key->columns, child);
	BallId *first = arena_array(child, BallId, finder->scan->nrows);

	while (
		((CapSpec *) list_nth(finder->request->caps, finder->key_cap))->kind !=
		CAP_KEY)
		finder->key_cap++;
	finder->shares_key = arena_array0(arena, bool, finder->scan->nrows);
	for (BallId ball = 0; ball < finder->scan->nrows; ball++)
	{
		uint32 count = row_set_count(keys);
		uint32 number =
			row_set_intern(keys, key_of(key, scan_fetch(finder->scan, ball)));

		CHECK_FOR_INTERRUPTS();
		if (number == count)
			first[number] = ball;
		else
			finder->shares_key[ball] = finder->shares_key[first[number]] = true;
		MemoryContextReset(CurrentMemoryContext);
	}
	arena_destroy(child);
}

static uint32 *
groups_in_hand(const CandidateFinder *finder)
{
	const IdLists *lists = &finder->candidates->groups;

	return lists->ids + lists->starts[finder->candidates->count];
}

static void
find_groups(CandidateFinder *finder, BallId ball, const Row *row)
{
	IdLists *lists = &finder->candidates->groups;
	const uint32 *groups = caps_groups(finder->caps, row, &finder->ngroups);

	arena_reserve(finder->arena, lists->ids, finder->groups_capacity,
				  (uint64) lists->starts[finder->candidates->count] +
					  finder->ngroups);
	memcpy(groups_in_hand(finder), groups, finder->ngroups * sizeof(uint32));
	if (finder->shares_key != NULL && !finder->shares_key[ball])
		groups_in_hand(finder)[finder->key_cap] = UNCAPPED;
}

/* The same number for the same list of groups. */
static uint32
number_groups(CandidateFinder *finder)
{
	uint32 list = NO_ID;

	for (uint32 i = 0; i < finder->ngroups; i++)
		list = key_table_intern(&finder->lists,
								(uint32[]){list, groups_in_hand(finder)[i]});
	return list;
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
	if (!caps_admit(finder->caps, row) ||
		(any_given && (row_set_find(finder->given, row) != NO_ID ||
					   given_resembles(finder->request->given, row))))
		return false;
	if (finder->candidates->ncaps > 0)
		find_groups(finder, ball, row);
	return true;
}

/* After is_allowed().  Returns false if the family has no need of this row. */
static bool
join_family(CandidateFinder *finder, Candidate *candidate)
{
	uint32 twins = finder->classes[candidate->ball];
	uint32 nfamilies = finder->alike.count;
	uint32 enough = finder->distinct != NULL ? finder->request->k : 1;
	uint32 number;
	Family *family;

	if (twins == NO_ID)
		return true;
	number = key_table_intern(
		&finder->alike,
		(uint32[FAMILY_KEY_WIDTH]){number_groups(finder), twins,
								   (uint32) candidate->cost,
								   (uint32) (candidate->cost >> 32)});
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
	IdLists *groups = &candidates->groups;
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
	if (candidates->ncaps > 0)
	{
		arena_reserve(finder->arena, groups->starts, finder->starts_capacity,
					  (uint64) candidates->count + 2);
		groups->starts[candidates->count + 1] =
			groups->starts[candidates->count] + finder->ngroups;
	}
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
	CandidateFinder finder = {
		.candidates = candidates,
		.arena = arena,
		.scan = scan,
		.request = request,
		.caps = caps_create(request->caps, &scan->source, child),
		.given = row_set_create(binding->columns, child),
		.classes = find_classes(scan, child)};
	const int *room;
	uint32 ngroups;

	*candidates =
		(Candidates){.ncaps = ncaps,
					 .have_costs = request->budget != NULL,
					 .work_per_volume = work_per_volume(scan->source.measure)};
	arena_reserve(arena, candidates->groups.ids, finder.groups_capacity, 1);
	arena_reserve(arena, candidates->groups.starts, finder.starts_capacity, 1);
	candidates->groups.starts[0] = 0;
	key_table_init(&finder.lists, 2, child);
	key_table_init(&finder.alike, FAMILY_KEY_WIDTH, child);
	if (binding->counts_answers)
		finder.distinct = row_set_create(binding->columns, child);
	if (request->key != NULL)
		find_shared_keys(&finder, child);

	for (uint32 i = 0; request->given != NULL && i < request->given->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		row_set_intern(finder.given, &request->given->rows[i]);
		caps_count_given(finder.caps, request->given, i);
		MemoryContextReset(scratch);
	}
	for (BallId ball = 0; ball < scan->nrows; ball++)
	{
		CHECK_FOR_INTERRUPTS();
		consider(&finder, ball);
		MemoryContextReset(scratch);
	}

	room = caps_room(finder.caps, &ngroups);
	candidates->room =
		memcpy(arena_array(arena, int, ngroups), room, ngroups * sizeof(int));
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
