/*
 * input.c
 *		Reading text that may not be a value of the type.
 *
 * An input function refuses text by raising an error, and it can run any code:
 * a domain's CHECK, or an extension's own.  Only the abort of a subtransaction
 * restores what such code has changed, like the user id, the settings and the
 * SPI stack.  But before version 17 a parallel query cannot start one, and the
 * soft errors of version 16 are not used by every function.  So:
 *
 *	- The built-in input functions listed here run no user code.  Their errors
 *	  are soft where they can be, and else caught without a subtransaction.
 *	- Any other runs in a subtransaction.
 *	- Where none can be started, an error that is not soft ends the query.
 */
#include "postgres.h"

#include "access/transam.h"
#include "access/xact.h"
#include "catalog/pg_type.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/resowner.h"

#include "core/compat.h"
#include "core/types/input.h"
#include "core/types/value_type.h"

typedef struct Input
{
	Oid function;
	Oid parameter;
	char *text;
	Datum value;
} Input;

static Oid
input_function(Oid type)
{
	Oid function;
	Oid parameter;

	getTypeInputInfo(type, &function, &parameter);
	return function;
}

/* A TypeTest.  The types that this one is made of are asked separately. */
bool
input_may_run_user_code(Oid type)
{
	switch (input_function(type))
	{
		case F_ARRAY_IN:
		case F_BIT_IN:
		case F_BOOLIN:
		case F_BOX_IN:
		case F_BPCHARIN:
		case F_BYTEAIN:
		case F_CASH_IN:
		case F_CHARIN:
		case F_CIDR_IN:
		case F_CIRCLE_IN:
		case F_DATE_IN:
		case F_ENUM_IN:
		case F_FLOAT4IN:
		case F_FLOAT8IN:
		case F_INET_IN:
		case F_INT2IN:
		case F_INT4IN:
		case F_INT8IN:
		case F_INTERVAL_IN:
		case F_JSON_IN:
		case F_JSONB_IN:
		case F_LINE_IN:
		case F_LSEG_IN:
		case F_MACADDR_IN:
		case F_MACADDR8_IN:
		case F_NAMEIN:
		case F_NUMERIC_IN:
		case F_OIDIN:
		case F_PATH_IN:
		case F_PG_LSN_IN:
		case F_POINT_IN:
		case F_POLY_IN:
		case F_RECORD_IN:
		case F_TEXTIN:
		case F_TIDIN:
		case F_TIME_IN:
		case F_TIMESTAMP_IN:
		case F_TIMESTAMPTZ_IN:
		case F_TIMETZ_IN:
		case F_TSQUERYIN:
		case F_TSVECTORIN:
		case F_UUID_IN:
		case F_VARBIT_IN:
		case F_VARCHARIN:
			return false;
		case F_DOMAIN_IN:
			return DomainHasConstraints(type);
		case F_MULTIRANGE_IN:
		case F_RANGE_IN:
			/* A user's range has the user's comparison and canonical form. */
			return type >= FirstGenbkiObjectId;
		default:
			return true;
	}
}

/* Rules out most text for a container without reading any of its elements. */
static bool
has_right_opening(const Input *input)
{
	const char *start = input->text;

	while (scanner_isspace(*start))
		start++;
	switch (input->function)
	{
		case F_ARRAY_IN:
			return *start == '{' || *start == '[';
		case F_MULTIRANGE_IN:
			return *start == '{';
		case F_RANGE_IN:
			return *start == '(' || *start == '[' ||
				   pg_strncasecmp(start, "empty", strlen("empty")) == 0;
		case F_RECORD_IN:
			return *start == '(';
		default:
			return true;
	}
}

/*
 * Does the error say that the text is no value, and not that we failed to find
 * out?  A CHECK or an extension can refuse text under any SQLSTATE, or none.
 */
static bool
is_refusal(int code)
{
	switch (ERRCODE_TO_CATEGORY(code))
	{
		case ERRCODE_CONNECTION_EXCEPTION:
		case ERRCODE_INVALID_TRANSACTION_STATE:
		case ERRCODE_TRANSACTION_ROLLBACK:
		case ERRCODE_INSUFFICIENT_RESOURCES:
		case ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE:
		case ERRCODE_OPERATOR_INTERVENTION:
		case ERRCODE_SYSTEM_ERROR:
			return false;
		case ERRCODE_INTERNAL_ERROR:
			return code == ERRCODE_INTERNAL_ERROR;
		default:
			return code != ERRCODE_INSUFFICIENT_PRIVILEGE &&
				   code != ERRCODE_STATEMENT_TOO_COMPLEX;
	}
}

static bool
call_input(Input *input)
{
	return compat_input(input->function, input->text, input->parameter,
						&input->value);
}

static void
release_owner(ResourceOwner owner, bool succeeded)
{
	CurrentResourceOwner = ResourceOwnerGetParent(owner);
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_BEFORE_LOCKS, succeeded,
						 false);
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_LOCKS, succeeded, false);
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_AFTER_LOCKS, succeeded, false);
	ResourceOwnerDelete(owner);
}

/*
 * For the listed functions only.  When they refuse text they hold at most cache
 * references, which a resource owner can release.
 */
static bool
read_catching(Input *input)
{
	MemoryContext caller = CurrentMemoryContext;
	ResourceOwner owner =
		ResourceOwnerCreate(CurrentResourceOwner, "voldiv input");
	volatile bool valid = false;

	CurrentResourceOwner = owner;
	PG_TRY();
	{
		valid = call_input(input);
	}
	PG_CATCH();
	{
		if (!is_refusal(geterrcode()) || geterrcode() == ERRCODE_INTERNAL_ERROR)
		{
			CurrentResourceOwner = ResourceOwnerGetParent(owner);
			PG_RE_THROW();
		}
		MemoryContextSwitchTo(caller);
		FlushErrorState();
	}
	PG_END_TRY();
	release_owner(owner, valid);
	return valid;
}

static bool
read_in_subtransaction(Input *input)
{
	MemoryContext caller = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	ErrorData *volatile error = NULL;
	volatile bool valid = false;

	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(caller);
	PG_TRY();
	{
		valid = call_input(input);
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

	if (error == NULL)
		return valid;
	if (!is_refusal(error->sqlerrcode))
		ReThrowError(error);
	FreeErrorData(error);
	return false;
}

static void
parallel_error_context(void *type_name)
{
	int code = geterrcode();

	errcontext("trying text as a value of type %s in a parallel query",
			   (const char *) type_name);
	if (!is_refusal(code))
		return;
	if (code == ERRCODE_INTERNAL_ERROR)
		errcode(ERRCODE_INVALID_TEXT_REPRESENTATION);
	errhint(
		"A parallel query cannot pass over text that type %s refuses. Cast the column to text, or set max_parallel_workers_per_gather to 0.",
		(const char *) type_name);
}

static bool
read_or_fail(Input *input, Oid type)
{
	ErrorContextCallback context = {error_context_stack, parallel_error_context,
									format_type_be(type)};
	bool valid;

	error_context_stack = &context;
	valid = call_input(input);
	error_context_stack = context.previous;
	return valid;
}

/* Read text as a value of the type; false if it is not one. */
bool
try_input(Oid type, const char *text, Datum *value)
{
	Input input = {.text = pstrdup(text)};
	bool valid;

	getTypeInputInfo(type, &input.function, &input.parameter);
	if (!has_right_opening(&input))
		valid = false;
	else if (!type_contains(type, input_may_run_user_code))
		valid = read_catching(&input);
	else if (COMPAT_HAS_PARALLEL_SUBTRANSACTIONS || !IsInParallelMode())
		valid = read_in_subtransaction(&input);
	else
		valid = read_or_fail(&input, type);

	*value = input.value;
	return valid;
}
