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

/*
 * Functions raise all sorts of codes, so we list those that are about the
 * session or the server.  Any other error that is not a row's fault will come
 * again from the plain query.
 */
bool
error_could_be_about_a_row(const ErrorData *error)
{
	int sqlstate = error->sqlerrcode;

	switch (ERRCODE_TO_CATEGORY(sqlstate))
	{
		case ERRCODE_TRANSACTION_ROLLBACK:
		case ERRCODE_INSUFFICIENT_RESOURCES:
		case ERRCODE_OPERATOR_INTERVENTION:
		case ERRCODE_SYSTEM_ERROR:
			return false;
		default:
			/* Runaway recursion would be tried twice at each of its levels. */
			return sqlstate != ERRCODE_STATEMENT_TOO_COMPLEX &&
				   sqlstate != ERRCODE_LOCK_NOT_AVAILABLE &&
				   sqlstate != ERRCODE_DATA_CORRUPTED &&
				   sqlstate != ERRCODE_INDEX_CORRUPTED;
	}
}
