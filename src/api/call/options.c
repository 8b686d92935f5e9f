/*
 * options.c
 *		The argument "options".
 */
#include "postgres.h"

#include "api/call/options.h"
#include "measure/term/number.h"
#include "select/request/cap_spec.h"

#define NO_COLUMN (-1)
#define NO_EFFORT (-1.0)
#define DEFAULT_EFFORT 1.0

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

static void
add_caps(Request *request, List *caps)
{
	request->caps = list_concat(request->caps, caps);
}

static void
read_option(Options *options, const char *key, const JsonbValue *value,
			const Columns *columns, Arena *arena)
{
	static const char *const strategies[] = {"auto", "scan", "join", NULL};
	static const char *const methods[] = {"greedy", "improve", "exact", NULL};
	const char *what = psprintf("option \"%s\"", key);
	Request *request = &options->request;

	if (strcmp(key, "strategy") == 0)
		options->strategy = read_choice(value, what, strategies);
	else if (strcmp(key, "until_covered") == 0)
		request->until_covered = json_as_bool(value, what);
	else if (strcmp(key, "progress") == 0)
		request->progress =
			json_as_bool(value, what) ? progress_create() : NULL;
	else if (strcmp(key, "search") == 0)
		options->search.method = read_choice(value, what, methods);
	else if (strcmp(key, "effort") == 0)
		options->search.effort = json_as_amount(value, what);
	else if (strcmp(key, "key") == 0)
	{
		request->key = key_read(value, what, columns);
		add_caps(request, list_make1(cap_spec_for_key(request->key, NULL)));
	}
	else if (strcmp(key, "max_per") == 0)
		add_caps(request,
				 cap_specs_read(value, what, CAP_VALUE, columns, arena));
	else if (strcmp(key, "max_per_page") == 0)
		add_caps(request,
				 cap_specs_read(value, what, CAP_PAGE_VALUE, columns, arena));
	else if (strcmp(key, "max_per_member") == 0)
		add_caps(request,
				 cap_specs_read(value, what, CAP_MEMBER, columns, arena));
	else if (strcmp(key, "cost") == 0)
		options->budget.column =
			find_number_column(columns, json_as_string(value, what), "cost");
	else if (strcmp(key, "budget") == 0)
	{
		json_as_amount(value, what);
		options->budget.amount = value->val.numeric;
	}
	else
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("unknown option \"%s\"", key),
			errhint(
				"The options are: key, max_per, max_per_page, max_per_member, cost, budget, until_covered, search, effort, strategy, progress."));
}

/* An option that would have no effect is a mistake. */
static void
check_combination(const Options *options)
{
	bool has_budget = options->budget.amount != NULL;

	if (has_budget != (options->budget.column != NO_COLUMN))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("option \"%s\" needs option \"%s\"",
				   has_budget ? "budget" : "cost",
				   has_budget ? "cost" : "budget"),
			errhint(
				"Write them as in {\"cost\": \"price\", \"budget\": 100}."));
	if (options->search.effort != NO_EFFORT &&
		options->search.method == SEARCH_GREEDY)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("option \"effort\" does not apply to a greedy search"),
				errhint("Set option \"search\" to improve or exact."));
}

/* "json" is NULL for the defaults.  The result may point into it. */
Options
options_read(Jsonb *json, const Columns *columns, Arena *arena)
{
	Options options = {.strategy = STRATEGY_AUTO,
					   .search = {SEARCH_GREEDY, NO_EFFORT},
					   .budget.column = NO_COLUMN};
	JsonbValue root;

	if (json == NULL)
		return options;

	root = json_root(json);
	if (!json_is_object(&root))
		json_reject(&root, "options", "a JSON object",
					"Write them as in {\"until_covered\": true}.");
	for (JsonCursor option = json_open(&root); json_next(&option);)
		read_option(&options, option.key, &option.value, columns, arena);
	check_combination(&options);

	if (options.search.effort == NO_EFFORT)
		options.search.effort = DEFAULT_EFFORT;
	return options;
}

Purpose
options_purpose(const Options *options)
{
	if (options->search.method != SEARCH_GREEDY)
		return PURPOSE_SEARCH;
	return options->budget.amount != NULL ? PURPOSE_BUDGET : PURPOSE_GREEDY;
}
