/*
 * progress.h
 *		The option progress: a notice about once a second.
 */
#ifndef VOLDIV_PROGRESS_H
#define VOLDIV_PROGRESS_H

#include "portability/instr_time.h"

typedef struct Progress
{
	const char *phase;
	uint64 rows_read;
	uint32 npicks;
	double volume; /* the best so far */
	double bound;  /* infinite until one is known */
	instr_time last_report;
} Progress;

extern Progress *progress_create(void);
extern void progress_report_if_due(Progress *progress);

/* All of these do nothing if "progress" is NULL. */

/* Call this in any loop that can take long. */
static inline void
progress_tick(Progress *progress)
{
	if (unlikely(progress != NULL))
		progress_report_if_due(progress);
}

static inline void
progress_enter(Progress *progress, const char *phase)
{
	if (progress != NULL)
		progress->phase = phase;
}

static inline void
progress_count_row(Progress *progress)
{
	if (unlikely(progress != NULL))
	{
		progress->phase = "reading";
		progress->rows_read++;
		progress_report_if_due(progress);
	}
}

/* Of the best selection so far. */
static inline void
progress_note_picks(Progress *progress, uint32 npicks, double volume)
{
	if (progress != NULL)
	{
		progress->npicks = npicks;
		progress->volume = volume;
	}
}

static inline void
progress_note_bound(Progress *progress, double bound)
{
	if (progress != NULL)
		progress->bound = Min(progress->bound, bound);
}

#endif
