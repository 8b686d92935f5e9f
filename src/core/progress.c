/*
 * progress.c
 *		The option progress: a notice about once a second.
 *
 * The long loops look at the clock.  A timer would not help, since a signal
 * handler cannot send a notice.  The time decides nothing else, so the picks
 * are those of a call without the option.
 */
#include "postgres.h"

#include <math.h>

#include "core/progress.h"

#define SECONDS_BETWEEN_REPORTS 1.0

Progress *
progress_create(void)
{
	Progress *progress = palloc(sizeof(Progress));

	*progress = (Progress){.phase = "reading", .bound = INFINITY};
	INSTR_TIME_SET_CURRENT(progress->last_report);
	return progress;
}

void
progress_report_if_due(Progress *progress)
{
	ErrorContextCallback *context = error_context_stack;
	instr_time elapsed;

	INSTR_TIME_SET_CURRENT(elapsed);
	INSTR_TIME_SUBTRACT(elapsed, progress->last_report);
	if (INSTR_TIME_GET_DOUBLE(elapsed) < SECONDS_BETWEEN_REPORTS)
		return;

	/* The notice is not about the query or the value that is in hand. */
	error_context_stack = NULL;
	ereport(NOTICE,
			errmsg("%s: rows read %llu, picks %u, volume %.10g, upper bound %s",
				   progress->phase, (unsigned long long) progress->rows_read,
				   progress->npicks, progress->volume,
				   isinf(progress->bound)
					   ? "unknown"
					   : psprintf("%.10g",
								  Max(progress->bound, progress->volume))));
	error_context_stack = context;
	INSTR_TIME_SET_CURRENT(progress->last_report);
}
