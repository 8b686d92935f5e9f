/*
 * tally.c
 *		The volume of a stream of rows.
 *
 * A discrete term needs no balls for this, only how many rows hold each thing.
 * Its volume is a running sum, brought up to date for the things whose count
 * has changed, so a window pays for the rows that enter and leave its frame
 * and not for those that stay.  That sum is exact, so neither the order of the
 * rows nor those that have left show in the result.  Scores go into such a sum
 * directly.  Any other term keeps a ball for each distinct row.
 *
 * If the assignment needs a survey, each row can change the balls of all the
 * others.  Then only the distinct rows are kept, and measured when asked.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/exact_sum.h"
#include "core/rows/row_set.h"
#include "measure/tally.h"
#include "measure/term/coverage.h"

typedef struct Count
{
	uint32 now;
	uint32 summed; /* what "now" was when the volume was last updated */
} Count;

/* What is known of one term. */
typedef struct Account
{
	Term *term;
	ExactSum volume;

	uint32 nthings;
	uint32 nthings_before; /* the last row */

	/* If rows only come and repeats gain nothing, no count is needed. */
	bool needs_counts;
	Count *counts; /* by thing */
	uint32 counts_capacity;
	ThingId *changed; /* includes every thing whose two counts differ */
	uint32 nchanged;
	uint32 changed_capacity;
} Account;

struct Tally
{
	const Binding *binding;
	Arena *arena;

	/* Distinct rows, if a term needs to know them.  Row n has ball n. */
	RowSet *seen;
	uint64 *copies; /* how often each is in the tally */
	uint32 copies_capacity;
	bool *nulls; /* workspace */

	Account accounts[FLEXIBLE_ARRAY_MEMBER];
};

Tally *
tally_create(const Binding *binding, Arena *arena)
{
	Tally *tally = arena_alloc0(arena, offsetof(Tally, accounts) +
										   binding->nterms * sizeof(Account));
	const Measure *measure;

	tally->binding = binding;
	tally->arena = arena;
	tally->nulls = arena_array(arena, bool, binding->columns->count);
	if (binding->needs_survey)
	{
		tally->seen = row_set_create(binding->columns, arena);
		return tally;
	}

	measure = measure_create(binding, arena);
	for (int i = 0; i < binding->nterms; i++)
	{
		tally->accounts[i].term = measure->terms[i];
		tally->accounts[i].needs_counts = repeats_gain(binding->terms[i]->spec);
	}
	if (binding->counts_answers || measure_has_form(measure, FORM_GENERAL))
		tally->seen = row_set_create(binding->counts_answers ? binding->columns
															 : &binding->images,
									 arena);
	return tally;
}

/* Call this before adding any row. */
void
tally_allow_removal(Tally *tally)
{
	for (int i = 0; i < tally->binding->nterms; i++)
		tally->accounts[i].needs_counts = true;
}

/* Number the row by the columns that matter. */
static uint32
identify(Tally *tally, const Row *row)
{
	const Binding *binding = tally->binding;

	for (int i = 0; i < binding->columns->count; i++)
		tally->nulls[i] = row->nulls[i] || !binding->matters[i];
	return row_set_intern(tally->seen,
						  &(Row){.values = row->values, .nulls = tally->nulls});
}

static void
note_new_things(Account *account, const Coverage *coverage)
{
	Arena *arena = coverage->term.arena;

	if (account->needs_counts)
		arena_reserve(arena, account->counts, account->counts_capacity,
					  coverage->nthings);
	for (; account->nthings < coverage->nthings; account->nthings++)
	{
		if (account->needs_counts)
			account->counts[account->nthings] = (Count){0, 0};
		else
			exact_sum_add(&account->volume,
						  coverage->things[account->nthings].weight, arena);
	}
}

static inline void
count_things(Account *account, const Coverage *coverage, int step)
{
	arena_reserve(coverage->term.arena, account->changed,
				  account->changed_capacity,
				  (uint64) account->nchanged + coverage->nmembers);

	for (uint32 i = 0; i < coverage->nmembers; i++)
	{
		ThingId thing = coverage->members[i];
		Count *count = &account->counts[thing];

		/* A count that reaches the limit stays there. */
		if (unlikely(count->now == PG_UINT32_MAX))
			continue;
		if (count->now == count->summed)
			account->changed[account->nchanged++] = thing;
		count->now += step;
	}
}

/*
 * Count the row in or out, for a term that keeps no balls.  Returns whether it
 * has a thing that no row had before.
 */
static inline bool
count_row(Account *account, const Row *row, int step)
{
	Term *term = account->term;
	const Coverage *coverage = as_coverage(term);
	bool has_new = false;

	term->ops->add(term, row);
	if (coverage != NULL)
	{
		account->nthings_before = account->nthings;
		has_new = account->nthings < coverage->nthings;
		if (has_new)
			note_new_things(account, coverage);
		if (account->needs_counts)
			count_things(account, coverage, step);
	}
	else
		exact_sum_add(&account->volume, step * term->ops->gain(term, 0),
					  term->arena);
	term->ops->truncate(term, 0);
	return has_new;
}

/*
 * Returns whether the row brought anything that the tally had never seen.
 * Those rows alone, its kernel, have the same volume as all of them, and
 * still do in a union with other rows.
 */
bool
tally_add(Tally *tally, const Row *row)
{
	BallId ball = NO_ID;
	bool has_new_thing = false;
	bool is_repeat = false;
	bool is_new = false;

	if (tally->seen != NULL)
	{
		uint32 count = row_set_count(tally->seen);

		ball = identify(tally, row);
		is_new = ball == count;
		arena_reserve(tally->arena, tally->copies, tally->copies_capacity,
					  (uint64) ball + 1);
		if (is_new)
			tally->copies[ball] = 0;
		is_repeat = tally->copies[ball]++ > 0;
	}
	if (tally->binding->needs_survey)
		return is_new;
	if (is_repeat && tally->binding->counts_answers)
		return false;

	for (int i = 0; i < tally->binding->nterms; i++)
	{
		Term *term = tally->accounts[i].term;

		if (kind_of(term)->form != FORM_GENERAL)
			has_new_thing |= count_row(&tally->accounts[i], row, 1);
		else if (!is_repeat)
		{
			if (is_new)
				term->ops->add(term, row);
			term->ops->cover(term, ball);
		}
	}
	return has_new_thing || is_new;
}

/*
 * The row of the kernel that was added last, with NULL in the columns that
 * brought nothing new.  That only takes things out of its ball which others
 * have.
 */
Row
tally_kernel_row(Tally *tally, const Row *row)
{
	const Binding *binding = tally->binding;

	if (binding->counts_answers || binding->needs_survey)
		return *row;

	memset(tally->nulls, true, binding->columns->count * sizeof(bool));
	for (int t = 0; t < binding->nterms; t++)
	{
		const Account *account = &tally->accounts[t];
		const BoundTerm *bound = account->term->bound;

		if (bound->spec->kind->division == DIVIDES_DISJOINTLY)
		{
			const Thing *things = as_coverage(account->term)->things;

			for (ThingId i = account->nthings_before; i < account->nthings; i++)
				tally->nulls[bound->columns[things[i].lexicon]] = false;
			continue;
		}
		for (int i = 0; i < bound->ncolumns; i++)
			tally->nulls[bound->columns[i]] = row->nulls[bound->columns[i]];
	}
	return (Row){.values = row->values, .nulls = tally->nulls};
}

/* Take back one tally_add() of this row. */
void
tally_remove(Tally *tally, const Row *row)
{
	BallId ball = NO_ID;
	bool is_repeat = false;

	if (tally->seen != NULL)
	{
		uint32 count = row_set_count(tally->seen);

		ball = identify(tally, row);
		if (ball == count || tally->copies[ball] == 0)
			ereport(
				ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("a row left the window frame that never entered it"),
				errhint(
					"A function in the aggregate's arguments may have to be marked VOLATILE."));
		is_repeat = --tally->copies[ball] > 0;
	}
	if (tally->binding->needs_survey ||
		(is_repeat && tally->binding->counts_answers))
		return;

	for (int i = 0; i < tally->binding->nterms; i++)
	{
		Term *term = tally->accounts[i].term;

		if (kind_of(term)->form != FORM_GENERAL)
			count_row(&tally->accounts[i], row, -1);
		else if (!is_repeat)
			term->ops->uncover(term, ball);
	}
}

static double
account_volume(Account *account)
{
	Term *term = account->term;

	if (kind_of(term)->form == FORM_GENERAL)
		return term->ops->volume(term);

	while (account->nchanged > 0)
	{
		ThingId thing = account->changed[account->nchanged - 1];
		Count *count = &account->counts[thing];
		double before = coverage_worth(as_coverage(term), thing, count->summed);
		double after = coverage_worth(as_coverage(term), thing, count->now);

		CHECK_FOR_INTERRUPTS();
		if (before != after && before != 0)
			exact_sum_add(&account->volume, -before, term->arena);
		if (before != after)
			exact_sum_add(&account->volume, after, term->arena);
		count->summed = count->now;
		account->nchanged--;
	}
	return exact_sum_value(&account->volume);
}

/* Fill in the distinct row of this number, if it is in the tally now. */
static bool
fetch_row(const Tally *tally, uint32 number, Row *row)
{
	const uint32 *ids = key_table_key(&tally->seen->rows, number);

	CHECK_FOR_INTERRUPTS();
	if (tally->copies[number] == 0)
		return false;
	for (int i = 0; i < tally->binding->columns->count; i++)
	{
		row->nulls[i] = ids[i] == NO_ID;
		row->values[i] = row->nulls[i]
							 ? (Datum) 0
							 : tally->seen->dictionaries[i].values[ids[i]];
	}
	return true;
}

/* The volume of the rows, measured against themselves. */
static double
surveyed_volume(const Tally *tally)
{
	Arena *arena = arena_create_child(tally->arena);
	MemoryContext scratch = scratch_context_create(arena->context);
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	Row row = row_create(tally->binding->columns->count);
	Survey *survey = survey_begin(tally->binding, arena);
	Tally *settled;
	double volume;

	Assert(!tally->binding->needs_provenance);
	MemoryContextSwitchTo(scratch);
	for (uint32 i = 0; i < row_set_count(tally->seen); i++)
	{
		if (fetch_row(tally, i, &row))
			survey_add(survey, &row);
		MemoryContextReset(scratch);
	}

	MemoryContextSwitchTo(arena->context);
	settled = tally_create(survey_finish(survey), arena);
	MemoryContextSwitchTo(scratch);
	for (uint32 i = 0; i < row_set_count(tally->seen); i++)
	{
		if (fetch_row(tally, i, &row))
			tally_add(settled, &row);
		MemoryContextReset(scratch);
	}
	volume = tally_volume(settled);
	MemoryContextSwitchTo(caller);
	arena_destroy(arena);
	return volume;
}

double
tally_volume(Tally *tally)
{
	double volume = 0;

	if (tally->binding->needs_survey)
		return surveyed_volume(tally);
	for (int i = 0; i < tally->binding->nterms; i++)
		volume += tally->accounts[i].term->factor *
				  account_volume(&tally->accounts[i]);
	return checked_volume(volume);
}
