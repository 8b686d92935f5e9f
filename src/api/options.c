/*
 * options.c
 *		The argument "options".
 */
#include "postgres.h"

#include "api/options.h"
#include "select/caps.h"

/* The index of the value among "choices", which ends with NULL. */
static int
read_choice(const JsonbValue *value, const char *what,
			const char *const *choices)
{
	const char *text = json_as_string(value, what);
	StringInfoData hint;

	initStringInfo(&hint);
	for (int i = 0; choices[i] != NULL; i++)
	{
		if (pg_strcasecmp(text, choices[i]) == 0)
			return i;
		appendStringInfo(&hint, "%s%s", i > 0 ? ", " : "", choices[i]);
	}
	json_reject(value, what, psprintf("one of %s", hint.data),
				psprintf("The default is %s.", choices[0]));
}

static List *
read_caps(const JsonbValue *value, const char *what, const Columns *columns)
{
	List *caps = NIL;

	if (!json_is_object(value))
		json_reject(value, what, "a JSON object",
					"Write it as in {\"make\": 2}.");

	for (JsonCursor member = json_open(value); json_next(&member);)
	{
		CapSpec *cap = palloc(sizeof(CapSpec));

		cap->column = columns_find(columns, member.key);
		cap->limit = json_as_integer(
			&member.value, psprintf("%s for \"%s\"", what, member.key), 1,
			PG_INT32_MAX);
		caps = lappend(caps, cap);
	}
	return caps;
}

/* "json" is NULL for the defaults. */
Options
options_read(Jsonb *json, const Columns *columns)
{
	static const char *const strategies[] = {"auto", "scan", "join", NULL};
	Options options = {.strategy = STRATEGY_AUTO};
	JsonbValue root;

	if (json == NULL)
		return options;

	root = json_root(json);
	if (!json_is_object(&root))
		json_reject(&root, "options", "a JSON object",
					"Write them as in {\"until_covered\": true}.");

	for (JsonCursor option = json_open(&root); json_next(&option);)
	{
		const char *what = psprintf("option \"%s\"", option.key);

		if (strcmp(option.key, "strategy") == 0)
			options.strategy = read_choice(&option.value, what, strategies);
		else if (strcmp(option.key, "until_covered") == 0)
			options.request.until_covered = json_as_bool(&option.value, what);
		else if (strcmp(option.key, "max_per") == 0)
			options.request.caps = read_caps(&option.value, what, columns);
		else
			ereport(
				ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("unknown option \"%s\"", option.key),
				errhint("The options are: strategy, until_covered, max_per."));
	}
	return options;
}
