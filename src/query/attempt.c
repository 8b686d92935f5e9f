/*
 * attempt.c
 *		Work that may be given up part way.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/resowner.h"

#include "query/attempt.h"

/*
 * Do the work in a subtransaction, so that an error releases all that it held.
 * Returns a tolerated error, or NULL on success; other errors are raised.
 */
ErrorData *
attempt_run(Attempt attempt)
{
	MemoryContext caller = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	ErrorData *volatile error = NULL;

	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(caller);
	PG_TRY();
	{
		attempt.work(attempt.arg);
		ReleaseCurrentSubTransaction();
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(caller);
		error = CopyErrorData();
		FlushErrorState();
		RollbackAndReleaseCurrentSubTransaction();
	}
	PG_END_TRY();
	MemoryContextSwitchTo(caller);
	CurrentResourceOwner = owner;

	if (error != NULL && !attempt.tolerates(attempt.arg, error))
		ReThrowError(error);
	return error;
}
