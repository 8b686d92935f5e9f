/*
 * reading_state.c
 *		How far the reading of a query has come, and the picks so far.
 */
#include "postgres.h"

#include "select/reading/reading_state.h"

/* The sink counts the rows.  Only the first pass is a run, for statistics. */
void
reading_run_pass(ReadingState *state, RowSink sink)
{
	QueryDesc *execution;

	state->stop = false;
	state->brief.nread = 0;
	execution = execution_start(state->query, state->plan, sink, &state->stop);
	execution_run(execution);
	execution_end(execution, state->rows_read == 0);
	state->rows_read += state->brief.nread;
}

/*
 * Make a new proposal the current one, unless it is of no use: see struct
 * Brief.  Its errors are not the query's, though that may be running.
 */
bool
reading_propose(ReadingState *state, uint64 last_useful_place)
{
	ErrorContextCallback *query_context = error_context_stack;
	Proposal *old = state->proposal;
	Proposal *proposal;

	state->brief.last_useful_place = last_useful_place;
	error_context_stack = state->caller_context;
	proposal = proposal_make(&state->kept, &state->brief, state->arena);
	error_context_stack = query_context;
	if (proposal == NULL)
		return false;

	state->proposal = proposal;
	if (old != NULL)
	{
		state->course_is_new |=
			!course_confirms(proposal->course, old->course, state->binding);
		arena_destroy(old->arena);
	}
	return true;
}
