/*
 * bound.c
 *		An upper bound on the volume of any selection that a request allows.
 *
 * Volume is monotone and submodular.  So for any set A, no k answers can have
 * more volume than A has plus the k largest gains over A.  Each round of the
 * greedy loop supplies such a set.  If 3 picks gain 5, 4 and 1, and the best
 * gains after the second are 1, 1 and 0, then no 3 answers pass 9 + 2.
 *
 * Given answers are part of every set, and use up their share of the caps and
 * of the budget.  The picks in A do not: a better selection need not hold them.
 * The gains that are added obey one cap at a time, for which taking the largest
 * first is best, or else the budget.  Leaving out a limit only raises a bound.
 *
 * The result is the least of these, of the volume of all answers, and of the
 * bound by columns.  Finding the k largest gains takes k searches of the
 * source, so unless k is small it is done for only a few of the rounds.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "core/rows/row_set.h"
#include "core/sum.h"
#include "select/bound/bound.h"
#include "select/bound/column_bound.h"
#include "select/greedy.h"
#include "select/request/budget.h"
#include "select/request/caps.h"

/* Look at this many rounds, or more while both of the limits below hold. */
#define MIN_ROUNDS 5
#define MAX_SEARCHES 1024
#define MAX_APPRAISALS (4 * 1024 * 1024)

typedef struct Bounder
{
	Source *source;
	const Request *request;
	const Selection *greedy;
	Bound *bound;
	Arena *arena;
	uint32 slots;	 /* the most answers that a selection can have */
	uint32 patience; /* how many gains are worth listing one by one */
} Bounder;

void
bound_lower(Bound *bound, double volume, const char *basis)
{
	volume = precision_round_bound(&bound->precision, volume);
	if (volume < bound->volume || bound->basis == NULL)
	{
		bound->volume = volume;
		bound->basis = basis;
	}
}

/* Is there no selection with more than this volume? */
bool
bound_is_met(const Bound *bound, double volume)
{
	return bound->searched_all ||
		   !precision_exceeds(&bound->precision, bound->volume, volume);
}

static bool
is_settled(const Bounder *bounder)
{
	return bound_is_met(bounder->bound, bounder->greedy->volume);
}

static double
volume_after(const Selection *selection, uint32 npicks)
{
	return npicks == 0 ? selection->given_volume
					   : selection->picks[npicks - 1].volume;
}

/*
 * The most groups that a pick is in, counting one for every cap.  A pick can
 * push as many answers out of a better selection, and no more.
 */
static uint32
most_groups(Bounder *bounder)
{
	const Selection *greedy = bounder->greedy;
	Caps *caps =
		caps_create(bounder->request->caps, bounder->source, bounder->arena);
	uint32 most = 1;

	for (uint32 i = 0; i < greedy->count; i++)
	{
		uint32 count;

		CHECK_FOR_INTERRUPTS();
		caps_groups(caps, &greedy->picks[i].row, &count);
		most = Max(most, count);
	}
	return most;
}

/*
 * No answer gains more than the next pick did, which is the step that proves
 * the guarantee of 1 - 1/e.  With picks in p groups it is 1 / (p + 1).
 */
static void
bound_by_guarantee(Bounder *bounder)
{
	const Selection *greedy = bounder->greedy;
	int ncaps = list_length(bounder->request->caps);
	const char *basis = "greedy guarantee";
	Sum gained = {0};

	for (uint32 i = 0; i < greedy->count; i++)
	{
		double gain = greedy->picks[i].gain;

		sum_add(&gained, gain);
		if (ncaps == 0 || i == 0)
			bound_lower(bounder->bound,
						volume_after(greedy, i) + gain * bounder->slots, basis);
	}
	if (ncaps == 0 && greedy->count < bounder->slots)
		bound_lower(bounder->bound, greedy->volume, "nothing left to gain");
	bound_lower(bounder->bound,
				greedy->volume + most_groups(bounder) * sum_value(&gained),
				basis);
}

static void
bound_by_total(Bounder *bounder)
{
	const SourceOps *ops = bounder->source->ops;

	if (ops->total_volume != NULL)
		bound_lower(bounder->bound,
					ops->total_volume(bounder->source) +
						(ops->total_includes_covered
							 ? 0
							 : bounder->greedy->given_volume),
					"volume of all answers");
}

/*
 * The volume after that many picks, which are covered, plus the largest gains
 * that "cap" allows together.  It is NULL for none.
 */
static double
add_largest_gains(Bounder *bounder, uint32 npicks, CapSpec *cap, Arena *arena)
{
	Source *source = bounder->source;
	const Columns *columns = source->measure->binding->columns;
	const Request *request = bounder->request;
	Given *given = request->given;
	RowSet *seen = row_set_create(columns, arena);
	Caps *spent = caps_create(request->caps, source, arena);
	Caps *listed = caps_create(cap ? list_make1(cap) : NIL, source, arena);
	Sum volume = {.rounded = volume_after(bounder->greedy, npicks)};
	uint32 count = 0;
	Answer answer;

	MemoryContextSwitchTo(scratch_context_create(arena->context));
	source->ops->restart(source);
	for (uint32 i = 0; i < bounder->greedy->ngiven + npicks; i++)
	{
		uint32 ngiven = bounder->greedy->ngiven;

		CHECK_FOR_INTERRUPTS();
		row_set_intern(seen, i < ngiven
								 ? &given->rows[i]
								 : &bounder->greedy->picks[i - ngiven].row);
		if (i < ngiven)
		{
			caps_count_given(spent, given, i);
			caps_count_given(listed, given, i);
		}
		MemoryContextReset(CurrentMemoryContext);
	}

	while (count < bounder->slots && volume.rounded < bounder->bound->volume &&
		   source->ops->best(source, &answer) && answer.gain > 0)
	{
		bool counts = budget_affords(request->budget, answer.ball, 0) &&
					  caps_admit(spent, &answer.row) &&
					  caps_admit(listed, &answer.row) &&
					  !(given != NULL && given_resembles(given, &answer.row)) &&
					  row_set_add(seen, &answer.row);

		CHECK_FOR_INTERRUPTS();
		progress_tick(request->progress);
		if (counts && count == bounder->patience)
			return sum_value(&volume) + answer.gain * (bounder->slots - count);
		source->ops->drop(source, &answer);
		if (counts)
		{
			sum_add(&volume, answer.gain);
			caps_count(listed, &answer.row);
			count++;
		}
		MemoryContextReset(CurrentMemoryContext);
	}

	/* A sum that was cut short bounds nothing. */
	return volume.rounded < bounder->bound->volume ? sum_value(&volume)
												   : INFINITY;
}

static void
bound_by_gains(Bounder *bounder, uint32 npicks, CapSpec *cap)
{
	Arena *arena = arena_create_child(bounder->arena);
	MemoryContext caller = MemoryContextSwitchTo(arena->context);

	bound_lower(bounder->bound, add_largest_gains(bounder, npicks, cap, arena),
				"largest remaining gains");
	MemoryContextSwitchTo(caller);
	arena_destroy(arena);
}

static void
bound_by_budget(Bounder *bounder, uint32 npicks)
{
	const Budget *budget = bounder->request->budget;
	Bargain *bargains = arena_array(bounder->arena, Bargain, budget->nrows);
	uint32 count = 0;

	for (BallId ball = 0; ball < budget->nrows; ball++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!budget_affords(budget, ball, 0))
			continue;
		bargains[count] = (Bargain){
			measure_gain(bounder->source->measure, ball), budget->costs[ball]};
		count += bargains[count].gain > 0;
	}
	bound_lower(bounder->bound,
				volume_after(bounder->greedy, npicks) +
					budget_most_gain(bargains, count, budget->left),
				"largest gains per cost");
	pfree(bargains);
}

static void
bound_by_round(Bounder *bounder, uint32 npicks)
{
	const Request *request = bounder->request;
	Measure *measure = bounder->source->measure;
	ListCell *cell;

	greedy_rewind(bounder->greedy, measure);
	for (uint32 i = 0; i < npicks; i++)
	{
		CHECK_FOR_INTERRUPTS();
		measure_cover(measure, bounder->greedy->picks[i].ball);
	}

	if (request->budget != NULL)
		bound_by_budget(bounder, npicks);
	if (request->caps == NIL)
		bound_by_gains(bounder, npicks, NULL);
	foreach(cell, request->caps)
	{
		CapSpec *cap = lfirst(cell);

		/* Where groups overlap, the largest gains first need not be best. */
		bound_by_gains(bounder, npicks, cap->kind != CAP_MEMBER ? cap : NULL);
	}
}

/* Rounds are evenly spaced, from the last that gained back to the start. */
static void
bound_by_rounds(Bounder *bounder)
{
	const Selection *greedy = bounder->greedy;
	uint32 searches = Min(bounder->slots, bounder->patience);
	uint32 nrounds =
		Min(MAX_SEARCHES / Max(searches, 1),
			MAX_APPRAISALS / Max(bounder->source->measure->nballs, 1));
	uint64 last = 0;
	uint64 steps;

	while (last < greedy->count && greedy->picks[last].gain > 0)
		last++;
	steps = Min(Max(nrounds, MIN_ROUNDS) - 1, last);
	for (uint64 step = 0; step <= steps && !is_settled(bounder); step++)
		bound_by_round(bounder, last - last * step / Max(steps, 1));
}

/*
 * "greedy" is a selection for this request from this source; unless there is a
 * budget, greedy_select()'s own.  What is covered and dropped afterwards is
 * undefined.
 */
Bound *
bound_find(Source *source, const Request *request, const Selection *greedy,
		   Arena *arena)
{
	Bound *bound = arena_new(arena, Bound);
	Bounder bounder = {.source = source,
					   .request = request,
					   .greedy = greedy,
					   .bound = bound,
					   .arena = arena_create_child(arena),
					   .slots = request->k};
	MemoryContext caller = MemoryContextSwitchTo(bounder.arena->context);

	progress_enter(request->progress, "bounding");
	bound->volume = INFINITY;
	bound->precision = precision_find(source->measure);
	bounder.patience = Min((uint64) greedy->count * 2 + 64, PG_INT32_MAX);
	greedy_rewind(greedy, source->measure);

	if (request->budget != NULL)
	{
		uint32 affordable = budget_most_answers(request->budget, bounder.arena);

		bounder.slots = Min(bounder.slots, affordable);
	}
	if (bounder.slots == 0)
		bound_lower(bound, greedy->given_volume, "nothing left to gain");
	else if (request->budget == NULL)
		bound_by_guarantee(&bounder);

	if (!is_settled(&bounder))
		bound_by_total(&bounder);
	if (!is_settled(&bounder))
		bound_lower(bound,
					greedy->given_volume + column_bound(source, bounder.slots,
														bounder.patience,
														bounder.arena),
					"heaviest values of each column");
	if (!is_settled(&bounder))
		bound_by_rounds(&bounder);

	MemoryContextSwitchTo(caller);
	arena_destroy(bounder.arena);
	return bound;
}
