/*
 * group.c
 *		What the states of all our aggregates start with.
 */
#include "postgres.h"

#include "nodes/primnodes.h"
#include "utils/builtins.h"

#include "api/aggregates/group.h"
#include "api/arguments.h"
#include "core/compat.h"

/*
 * The state, which is "size" bytes of zeros at first and starts with a
 * GroupBase.
 */
void *
group_state(FunctionCallInfo fcinfo, Size size)
{
	MemoryContext context;
	GroupBase *group;

	if (!PG_ARGISNULL(0))
		return PG_GETARG_POINTER(0);
	if (!AggCheckCallContext(fcinfo, &context))
		elog(ERROR, "aggregate function called in non-aggregate context");
	group = MemoryContextAllocZero(context, size);
	arena_init(&group->arena, context);
	return group;
}

/* For a final function: the state, or NULL if there was no row. */
void *
group_result(FunctionCallInfo fcinfo)
{
	GroupBase *group =
		PG_ARGISNULL(0) ? NULL : (GroupBase *) PG_GETARG_POINTER(0);

	return group != NULL && group->reader != NULL ? group : NULL;
}

/* A null record, such as an outer join makes, is no row.  A null value is. */
bool
group_has_row_in(GroupBase *group, FunctionCallInfo fcinfo, int argument)
{
	if (group->reader == NULL)
		group->reader = call_cache_argument(fcinfo, argument);
	return group->reader != NULL &&
		   !(PG_ARGISNULL(argument) && group->reader->layouts != NIL);
}

void
report_change(const char *name, const char *from, const char *to)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("%s changes within a group, from %s to %s", name, from, to),
			errhint("Pass the same %s for every row of a group.", name));
}

static char *
excerpt(BoundAssignment *bound)
{
	JsonbValue root =
		json_root(json_parse(text_to_cstring(bound_assignment_text(bound))));

	return json_excerpt(&root);
}

void
report_assignment_change(BoundAssignment *from, BoundAssignment *to)
{
	report_change("assignment", excerpt(from), excerpt(to));
}

/* Parameters change only when the aggregate starts again. */
static bool
is_fixed(FunctionCallInfo fcinfo, int argument)
{
	const Aggref *call = AggGetAggref(fcinfo);
	const Expr *given;

	if (call == NULL)
		return false;
	given = list_nth_node(TargetEntry, call->args, argument - 1)->expr;
	return IsA(given, Const) || IsA(given, Param);
}

/*
 * Bind the assignment at the first row, and hold the later rows to it.  An
 * aggregate cannot have defaults, so a twin that lacks the argument means pos.
 */
void
group_bind(GroupBase *group, FunctionCallInfo fcinfo, int argument)
{
	BoundAssignment *bound;

	if (group->assignment_is_fixed)
		return;
	if (argument >= PG_NARGS())
	{
		group->bound = call_cache_bind(call_cache_of(fcinfo), group->reader,
									   CStringGetTextDatum("pos"),
									   ASSIGNMENT_TEXT, &group->arena);
		group->assignment_is_fixed = true;
		return;
	}
	require_argument(fcinfo, argument, "assignment", ASSIGNMENT_HINT);
	if (group->bound != NULL &&
		bound_assignment_is(group->bound, PG_GETARG_DATUM(argument)))
		return;

	bound = call_cache_bind(call_cache_of(fcinfo), group->reader,
							PG_GETARG_DATUM(argument), ASSIGNMENT_DATUM,
							&group->arena);
	if (group->bound != NULL)
		report_assignment_change(group->bound, bound);
	group->bound = bound;
	group->assignment_is_fixed = is_fixed(fcinfo, argument);
}

static char *
choices_hint(const char *name, const char *const *choices)
{
	StringInfoData hint;

	initStringInfo(&hint);
	appendStringInfo(&hint, "The %ss are", name);
	for (int i = 0; choices[i] != NULL; i++)
		appendStringInfo(&hint, "%s %s", i > 0 ? "," : ":", choices[i]);
	appendStringInfoChar(&hint, '.');
	return hint.data;
}

/*
 * The index of a text argument among "choices", which ends with NULL.
 * "earlier" is the result for the group's earlier rows, or -1.
 */
int
group_choice(FunctionCallInfo fcinfo, int argument, const char *name,
			 const char *const *choices, int earlier)
{
	const char *given;

	if (PG_ARGISNULL(argument))
		require_argument(fcinfo, argument, name, choices_hint(name, choices));
	given = text_to_cstring(PG_GETARG_TEXT_PP(argument));
	for (int i = 0; choices[i] != NULL; i++)
	{
		if (pg_strcasecmp(given, choices[i]) != 0)
			continue;
		if (earlier >= 0 && earlier != i)
			report_change(name, choices[earlier], choices[i]);
		return i;
	}
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("unknown %s \"%s\"", name, given),
			errhint("%s", choices_hint(name, choices)));
}
