/*
 * greedy.c
 *		The greedy loop: the paper's Algorithm 1, for any source and measure.
 *
 * Pick an answer of greatest gain, cover it, and repeat.  Volume is monotone
 * and submodular, so k picks have at least 1 - 1/e of the best possible.
 *
 * Two things are added.  Answers are a set, so one that equals an earlier pick
 * is passed over.  And when no remaining answer gains anything, a fresh round
 * starts: coverage is forgotten, so that what follows is still varied.  Over
 * the makes A A A B B C the picks are A B C, then A B, then A.
 *
 * Given answers go through the same steps as picks, fresh rounds included,
 * which is why a second page continues the first exactly.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/rows/row_set.h"
#include "core/sum.h"
#include "select/greedy.h"
#include "select/request/budget.h"
#include "select/request/caps.h"

typedef struct Greedy
{
	Source *source;
	Measure *measure;
	const Request *request;
	const Observer *observer; /* or NULL */
	bool is_given_up;
	MemoryContext scratch;
	RowSet *picked;
	Given *taken; /* the given answers, once they have all had their turn */
	Caps *caps;
	int64 spent; /* of the budget, by the picks */
	Sum volume;
	bool first_round;
	bool round_has_gained; /* else forgetting would change nothing */
} Greedy;

static bool
is_eligible(Greedy *greedy, const Answer *answer)
{
	const Row *row = &answer->row;

	return budget_affords(greedy->request->budget, answer->ball,
						  greedy->spent) &&
		   row_set_find(greedy->picked, row) == NO_ID &&
		   caps_admit(greedy->caps, row) &&
		   !(greedy->taken != NULL && given_resembles(greedy->taken, row));
}

static bool
best_eligible(Greedy *greedy, Answer *answer)
{
	Source *source = greedy->source;

	for (;;)
	{
		CHECK_FOR_INTERRUPTS();
		progress_tick(greedy->request->progress);
		MemoryContextReset(greedy->scratch);
		if (!source->ops->best(source, answer))
			return false;
		if (is_eligible(greedy, answer))
			return true;
		source->ops->drop(source, answer);
	}
}

/* Tell the observer of a contest.  Returns whether to go on with its winner. */
static bool
announce(Greedy *greedy, const Answer *winner)
{
	const Observer *observer = greedy->observer;

	if (observer != NULL && !greedy->is_given_up)
		greedy->is_given_up = !observer->contest(observer->arg, winner);
	return winner != NULL && !greedy->is_given_up;
}

static bool
hold_contest(Greedy *greedy, Answer *winner)
{
	return !greedy->is_given_up &&
		   announce(greedy, best_eligible(greedy, winner) ? winner : NULL);
}

/* Are there eligible answers, of which none gains anything? */
static bool
round_is_spent(Greedy *greedy)
{
	Answer best;

	if (!best_eligible(greedy, &best))
		return announce(greedy, NULL);
	return best.gain == 0 && announce(greedy, &best);
}

static void
start_fresh_round(Greedy *greedy)
{
	if (greedy->observer != NULL)
		greedy->observer->forget(greedy->observer->arg);
	measure_uncover_all(greedy->measure);
	greedy->source->ops->refresh(greedy->source);
	greedy->first_round = false;
	greedy->round_has_gained = false;
}

static void
take(Greedy *greedy, const Answer *answer)
{
	if (greedy->observer != NULL)
		greedy->observer->cover(greedy->observer->arg, answer);
	row_set_intern(greedy->picked, &answer->row);
	greedy->source->ops->drop(greedy->source, answer);
	measure_cover(greedy->measure, answer->ball);
	greedy->round_has_gained |= answer->gain > 0;
}

static void
take_given(Greedy *greedy, const Given *given)
{
	Measure *measure = greedy->measure;
	BallId first_ball = measure->nballs;

	/* Their volume comes first, as the rounds below forget coverage. */
	for (uint32 i = 0; i < given->count; i++)
	{
		BallId ball = given_add_ball(given, i, greedy->source);

		CHECK_FOR_INTERRUPTS();
		sum_add(&greedy->volume, measure_gain(measure, ball));
		measure_cover(measure, ball);
		MemoryContextReset(greedy->scratch);
	}
	measure_uncover_all(measure);

	for (uint32 i = 0; i < given->count && !greedy->is_given_up; i++)
	{
		Answer answer = {given->rows[i], first_ball + i,
						 measure_gain(measure, first_ball + i)};

		CHECK_FOR_INTERRUPTS();
		if (answer.gain == 0 && greedy->round_has_gained &&
			round_is_spent(greedy))
		{
			start_fresh_round(greedy);
			answer.gain = measure_gain(measure, answer.ball);
		}

		/* Which row a given key stands for hangs on its contest too. */
		if (given->was_looked_up && greedy->observer != NULL)
			hold_contest(greedy, &(Answer){0});
		take(greedy, &answer);
		caps_count_given(greedy->caps, given, i);
		MemoryContextReset(greedy->scratch);
	}
}

static bool
next_pick(Greedy *greedy, Answer *answer)
{
	if (!hold_contest(greedy, answer))
		return false;
	if (greedy->request->until_covered)
		return greedy->first_round && answer->gain > 0;
	if (answer->gain > 0 || !greedy->round_has_gained)
		return true;
	start_fresh_round(greedy);
	return hold_contest(greedy, answer);
}

/*
 * Call this when the selection has gained a pick.  No eligible answer gained
 * more, which bounds the volume unless the picks have shut others out, or an
 * observer has yet to prove them.
 */
static void
note_progress(const Greedy *greedy, const Selection *selection)
{
	const Request *request = greedy->request;
	double gain = selection->picks[selection->count - 1].gain;

	progress_note_picks(request->progress, selection->count, selection->volume);
	if (greedy->observer == NULL &&
		(selection->count == 1 ||
		 (request->caps == NIL && request->budget == NULL)))
		progress_note_bound(request->progress,
							selection->volume + gain * (request->k - 1));
}

/* As greedy_select(), but NULL if the observer gives the loop up. */
Selection *
greedy_select_observed(Source *source, const Request *request,
					   const Observer *observer, Arena *arena)
{
	const Columns *columns = source->measure->binding->columns;
	Selection *selection = arena_new(arena, Selection);
	Greedy greedy = {.source = source,
					 .measure = source->measure,
					 .request = request,
					 .observer = observer,
					 .scratch = scratch_context_create(arena->context),
					 .picked = row_set_create(columns, arena),
					 .caps = caps_create(request->caps, source, arena),
					 .first_round = true};
	MemoryContext caller = MemoryContextSwitchTo(greedy.scratch);
	Answer answer;

	progress_enter(request->progress, "picking");
	if (request->given != NULL)
		selection->ngone = request->given->ngone;
	if (request->given != NULL && request->given->count > 0)
	{
		selection->given_balls = source->measure->nballs;
		take_given(&greedy, request->given);
		greedy.taken = request->given;
		selection->ngiven = request->given->count;
		selection->volume = checked_volume(sum_value(&greedy.volume));
		selection->given_volume = selection->volume;
	}

	while (selection->count < (uint32) request->k &&
		   next_pick(&greedy, &answer))
	{
		double gain = greedy.first_round ? answer.gain : 0;

		sum_add(&greedy.volume, gain);
		selection->volume = checked_volume(sum_value(&greedy.volume));
		arena_reserve(arena, selection->picks, selection->capacity,
					  selection->count + 1);
		selection->picks[selection->count++] =
			(Pick){row_copy(columns, &answer.row, arena), answer.ball, gain,
				   selection->volume};
		take(&greedy, &answer);
		caps_count(greedy.caps, &answer.row);
		note_progress(&greedy, selection);
		if (request->budget != NULL)
			greedy.spent += request->budget->costs[answer.ball];
	}

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(greedy.scratch);
	return greedy.is_given_up ? NULL : selection;
}

/* Nothing may be covered in the source's measure, or dropped from it. */
Selection *
greedy_select(Source *source, const Request *request, Arena *arena)
{
	return greedy_select_observed(source, request, NULL, arena);
}

/* Leave the selection's given answers covered, and nothing else. */
void
greedy_rewind(const Selection *selection, Measure *measure)
{
	measure_uncover_all(measure);
	for (uint32 i = 0; i < selection->ngiven; i++)
	{
		CHECK_FOR_INTERRUPTS();
		measure_cover(measure, selection->given_balls + i);
	}
}
