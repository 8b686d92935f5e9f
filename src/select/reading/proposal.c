/*
 * proposal.c
 *		The picks among the rows kept so far, and whether they are final.
 *
 * They are, if in each contest of the greedy loop the winner gained at least
 * the most that a missing row could.  For then, contest by contest, the loop
 * would have done the same with every row.  A tie is enough if the winner comes
 * before the missing rows.
 */
#include "postgres.h"

#include "select/greedy.h"
#include "select/reading/proposal.h"

#define NO_WINNER (-1.0)

typedef struct Referee
{
	Proposal *proposal;
	const Brief *brief;
	const Kept *kept;
	Measure *measure;
} Referee;

static void
record(const Referee *referee, Move move)
{
	if (referee->proposal->course != NULL)
		course_append(referee->proposal->course, move,
					  referee->measure->binding, referee->proposal->arena);
}

/* Does the winner beat every missing row, all of which come after "before"? */
static bool
is_unbeaten(const Referee *referee, const Move *contest, const double *floors,
			uint64 before)
{
	double ceiling =
		outlook_ceiling(referee->brief->outlook, referee->measure, floors);

	return contest->gain > ceiling ||
		   (contest->gain == ceiling && contest->place <= before);
}

static bool
judge_contest(void *arg, const Answer *winner)
{
	const Referee *referee = arg;
	const Brief *brief = referee->brief;
	Proposal *proposal = referee->proposal;
	Move contest = {
		.type = MOVE_CONTEST, .gain = NO_WINNER, .place = LAST_PLACE};

	if (winner != NULL)
	{
		contest.gain = winner->gain;
		contest.place = kept_place(referee->kept, winner->ball);
	}
	record(referee, contest);

	if (proposal->beats_unread && !brief->is_at_end)
		proposal->beats_unread =
			is_unbeaten(referee, &contest, NULL, brief->nread);
	if (proposal->beats_dropped && brief->floors != NULL)
		proposal->beats_dropped = is_unbeaten(referee, &contest, brief->floors,
											  referee->kept->nleading);
	return proposal->beats_unread ||
		   (proposal->course != NULL &&
			contest.place <= brief->last_useful_place);
}

static void
record_cover(void *arg, const Answer *answer)
{
	record(arg, (Move){.type = MOVE_COVER, .row = answer->row});
}

static void
record_forget(void *arg)
{
	record(arg, (Move){.type = MOVE_FORGET});
}

/*
 * NULL if the picks turn out to be of no use, which they never do at the end of
 * the rows or for a last_useful_place of LAST_PLACE, once the given answers are
 * found.  More rows can be kept afterwards.
 */
Proposal *
proposal_make(Kept *kept, Brief *brief, Arena *parent)
{
	Arena *arena = arena_create_child(parent);
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	Proposal *proposal = arena_new(arena, Proposal);
	Referee referee = {.proposal = proposal, .brief = brief, .kept = kept};
	Observer observer = {judge_contest, record_cover, record_forget, &referee};
	Request request = *brief->request;
	Source *source;

	kept_put_in_order(kept);
	source = &kept->scan->source;
	referee.measure = source->measure;
	*proposal =
		(Proposal){.arena = arena, .beats_unread = true, .beats_dropped = true};
	if (brief->last_useful_place != NO_PLACE)
		proposal->course = course_create(source->measure->binding, arena);

	request.given =
		early_given_read(&brief->given, &request, kept->scan, parent, arena);
	if (request.given != NULL)
		proposal->selection =
			greedy_select_observed(source, &request, &observer, arena);
	scan_reopen(kept->scan);
	MemoryContextSwitchTo(caller);

	if (proposal->selection != NULL)
		return proposal;
	arena_destroy(arena);
	return NULL;
}
