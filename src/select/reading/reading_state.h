/*
 * reading_state.h
 *		How far the reading of a query has come, and the picks so far.
 */
#ifndef VOLDIV_READING_STATE_H
#define VOLDIV_READING_STATE_H

#include "query/execute.h"
#include "select/reading/proposal.h"

typedef struct ReadingState
{
	const UserQuery *query;
	const Binding *binding;
	Arena *arena;
	ErrorContextCallback *caller_context;
	PlannedStmt *plan;
	uint64 nanswers;  /* given and to be picked */
	uint64 rows_read; /* in earlier passes */

	Kept kept;
	Brief brief;		/* its "nread" counts the rows of this pass */
	Proposal *proposal; /* the latest that was of use, or NULL */
	bool course_is_new; /* this pass has dropped rows under another */
	bool stop;			/* ends the pass */
} ReadingState;

extern void reading_run_pass(ReadingState *state, RowSink sink);
extern bool reading_propose(ReadingState *state, uint64 last_useful_place);

#endif
