/*
 * assignment.c
 *		A volume assignment as the user wrote it: a sum of terms.
 *
 * The JSON form of a term is the name of its kind, or an object with "kind",
 * "factor" and the constructor's arguments; a sum is an array of terms.  What
 * assignment_to_json() writes is also what a volume_assignment stores, so
 * every later version must go on reading it.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "lib/stringinfo.h"
#include "parser/scansup.h"
#include "utils/builtins.h"

#include "measure/assignment.h"
#include "measure/kinds/kinds.h"

#define LIST_KIND(name) &name##_kind,

static const Kind *const kinds[] = {FOR_EACH_KIND(LIST_KIND)};

static const struct
{
	const char *name;
	int flag;
} arguments[] = {
	{"columns", TAKES_COLUMNS}, {"weights", TAKES_WEIGHTS},
	{"decay", TAKES_DECAY},		{"radius", TAKES_RADIUS},
	{"width", TAKES_WIDTH},		{"unit", TAKES_UNIT},
	{"samples", TAKES_SAMPLES}, {"score", TAKES_SCORE},
	{"half", TAKES_HALF},
};

/* "list" is the text of an array of names. */
static char *
hint_at_columns(const char *list)
{
	return psprintf("To vary columns, name them in a kind, as in vol_pos(%s).",
					quote_literal_cstr(list));
}

/* What else might be meant by a string that names no kind; or NULL. */
static const char *
hint_at_non_kind(const char *name)
{
	if (strchr(name, '(') != NULL)
		return "A constructor such as vol_pos() is SQL: write it without quotes round it.";
	return *name != '\0' ? hint_at_columns(psprintf("{%s}", name)) : NULL;
}

/* "is_bare" is false for the "kind" of an object. */
static TermSpec *
default_term(const char *name, bool is_bare)
{
	TermSpec *term = palloc(sizeof(TermSpec));
	StringInfoData names;
	const char *hint;

	initStringInfo(&names);
	for (Size i = 0; i < lengthof(kinds); i++)
	{
		if (pg_strcasecmp(name, kinds[i]->name) == 0)
		{
			*term = (TermSpec){.kind = kinds[i],
							   .factor = 1,
							   .scale = 1,
							   .half = DEFAULT_HALF};
			return term;
		}
		appendStringInfo(&names, "%s%s", i > 0 ? ", " : "", kinds[i]->name);
	}
	hint = is_bare ? hint_at_non_kind(name) : NULL;
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("unknown kind of volume assignment: \"%s\"", name),
			hint != NULL ? errhint("%s The kinds are: %s.", hint, names.data)
						 : errhint("The kinds are: %s.", names.data));
}

/* Which of the TAKES_ flags a key stands for. */
static int
find_argument(const Kind *kind, const char *key)
{
	StringInfoData names;

	initStringInfo(&names);
	for (Size i = 0; i < lengthof(arguments); i++)
	{
		if (!(kind->takes & arguments[i].flag))
			continue;
		if (strcmp(key, arguments[i].name) == 0)
			return arguments[i].flag;
		appendStringInfo(&names, ", %s", arguments[i].name);
	}
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("kind %s has no argument \"%s\"", kind->name, key),
			errhint("Its keys are: kind, factor%s.", names.data));
}

static List *
read_columns(const JsonbValue *json)
{
	List *names = NIL;

	if (!json_is_array(json) || JsonContainerSize(json->val.binary.data) == 0)
		json_reject(json, "columns", "a list of one or more names",
					"Leave it out to use every column.");
	if (JsonContainerSize(json->val.binary.data) > MaxTupleAttributeNumber)
		ereport(ERROR, errcode(ERRCODE_TOO_MANY_COLUMNS),
				errmsg("an assignment can name at most %d columns, not %u",
					   MaxTupleAttributeNumber,
					   JsonContainerSize(json->val.binary.data)),
				errhint("No query has more."));

	for (JsonCursor name = json_open(json); json_next(&name);)
		names = lappend(names, json_as_string(&name.value, "a column name"));
	return names;
}

static void
check_weights(const JsonbValue *json, bool may_nest)
{
	if (!json_is_object(json))
		json_reject(json, "weights", "a JSON object",
					"Write them as in {\"make\": 2}.");

	for (JsonCursor weight = json_open(json); json_next(&weight);)
	{
		char *what;

		if (may_nest && json_is_object(&weight.value))
		{
			check_weights(&weight.value, false);
			continue;
		}
		what = psprintf("the weight of \"%s\"", weight.key);
		json_as_amount(&weight.value, what);
		pfree(what);
		pfree(weight.key);
	}
}

static void
read_argument(TermSpec *term, int flag, const char *key, JsonbValue *json)
{
	switch (flag)
	{
		case TAKES_COLUMNS:
			if (json->type != jbvNull)
				term->columns = read_columns(json);
			break;
		case TAKES_SCORE:
			term->columns = list_make1(json_as_string(json, key));
			break;
		case TAKES_WEIGHTS:
			if (json->type == jbvNull)
				break;
			check_weights(json, term->kind->takes & TAKES_VALUE_WEIGHTS);
			term->weights = JsonbValueToJsonb(json);
			break;
		case TAKES_DECAY:
			term->decay = json_as_amount(json, key);
			if (term->decay >= 1)
				json_reject(
					json, key, "less than 1",
					"With 0.5, each repeat gains half as much as the last.");
			break;
		case TAKES_HALF:
			if (!(json_as_number(json) > 0))
				json_reject(
					json, key, "a finite number greater than 0",
					"Choose the place in the query's order at which a row is half as good as the first.");
			term->half = json_as_amount(json, key);
			break;
		case TAKES_UNIT:
			term->unit = json_as_bool(json, key);
			break;
		case TAKES_SAMPLES:
			if (json->type != jbvNull)
				term->samples = json_as_integer(json, key, 1, MAX_SAMPLES);
			break;
		default:
			if (!(json_as_number(json) > 0))
				json_reject(
					json, key, "a finite number greater than 0",
					"Choose about the distance within which two points count as alike.");
			term->scale = json_as_amount(json, key);
			break;
	}
}

static TermSpec *
read_term(const JsonbValue *json)
{
	JsonbValue *kind = NULL;
	TermSpec *term;

	if (json->type == jbvString)
		return default_term(json_as_string(json, "kind"), true);

	if (json_is_object(json))
		kind = getKeyJsonValueFromContainer(json->val.binary.data, "kind",
											strlen("kind"), NULL);
	if (kind == NULL)
		json_reject(
			json, "a volume assignment",
			"a kind, or an object with the key \"kind\"",
			"Write it as in {\"kind\": \"pos\"}, or call a constructor such as vol_pos().");

	term = default_term(json_as_string(kind, "kind"), false);
	for (JsonCursor member = json_open(json); json_next(&member);)
	{
		if (strcmp(member.key, "factor") == 0)
			term->factor = json_as_amount(&member.value, "a factor");
		else if (strcmp(member.key, "kind") != 0)
			read_argument(term, find_argument(term->kind, member.key),
						  member.key, &member.value);
	}
	return term;
}

static void
check_term_count(uint32 count)
{
	if (count > MAX_TERMS)
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg("a volume assignment can have at most %d terms, not %u",
				   MAX_TERMS, count),
			errhint(
				"One term can name many columns, each with its own weight."));
}

Assignment *
assignment_from_json(Jsonb *json)
{
	Assignment *assignment = palloc0(sizeof(Assignment));
	JsonbValue root = json_root(json);

	if (!json_is_array(&root) || JB_ROOT_COUNT(json) == 0)
	{
		assignment->terms = list_make1(read_term(&root));
		return assignment;
	}

	check_term_count(JB_ROOT_COUNT(json));
	for (JsonCursor term = json_open(&root); json_next(&term);)
		assignment->terms = lappend(assignment->terms, read_term(&term.value));
	return assignment;
}

Assignment *
assignment_from_text(const char *text)
{
	Assignment *assignment;
	Size len;

	while (scanner_isspace(*text))
		text++;

	/* An object that is not empty has a colon, and an array of names none. */
	if (*text == '{' && strchr(text, ':') == NULL &&
		text[strspn(text, "{} \t\r\n")] != '\0')
		ereport(ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
				errmsg("a list of columns is not a volume assignment: \"%s\"",
					   text),
				errhint("%s", hint_at_columns(text)));
	if (*text == '{' || *text == '[' || *text == '"')
		return assignment_from_json(json_parse(text));

	for (len = strlen(text); len > 0 && scanner_isspace(text[len - 1]);)
		len--;
	assignment = palloc(sizeof(Assignment));
	assignment->terms = list_make1(default_term(pnstrdup(text, len), true));
	return assignment;
}

static void
write_columns(JsonbParseState **state, const TermSpec *term)
{
	JsonbValue key = json_string("columns");
	ListCell *cell;

	if (term->kind->takes & TAKES_SCORE)
	{
		json_push_member(state, "score", json_string(linitial(term->columns)));
		return;
	}

	pushJsonbValue(state, WJB_KEY, &key);
	pushJsonbValue(state, WJB_BEGIN_ARRAY, NULL);
	foreach(cell, term->columns)
	{
		JsonbValue name = json_string(lfirst(cell));

		pushJsonbValue(state, WJB_ELEM, &name);
	}
	pushJsonbValue(state, WJB_END_ARRAY, NULL);
}

/* Defaults are left out, so that equal terms have equal bytes. */
static JsonbValue *
write_term(JsonbParseState **state, const TermSpec *term)
{
	pushJsonbValue(state, WJB_BEGIN_OBJECT, NULL);
	json_push_member(state, "kind", json_string(term->kind->name));
	if (term->factor != 1)
		json_push_member(state, "factor", json_number(term->factor));
	if (term->columns != NIL)
		write_columns(state, term);
	if (term->weights != NULL)
		json_push_member(state, "weights", json_root(term->weights));
	if (term->decay != 0)
		json_push_member(state, "decay", json_number(term->decay));
	if (term->scale != 1)
		json_push_member(state,
						 term->kind->takes & TAKES_RADIUS ? "radius" : "width",
						 json_number(term->scale));
	if (term->half != DEFAULT_HALF)
		json_push_member(state, "half", json_number(term->half));
	if (term->unit)
		json_push_member(state, "unit",
						 (JsonbValue){.type = jbvBool, .val.boolean = true});
	if (term->samples != 0)
		json_push_member(state, "samples", json_number(term->samples));
	return pushJsonbValue(state, WJB_END_OBJECT, NULL);
}

Jsonb *
assignment_to_json(const Assignment *assignment)
{
	JsonbParseState *state = NULL;
	ListCell *cell;

	if (list_length(assignment->terms) == 1)
		return JsonbValueToJsonb(
			write_term(&state, linitial(assignment->terms)));

	check_term_count(list_length(assignment->terms));
	pushJsonbValue(&state, WJB_BEGIN_ARRAY, NULL);
	foreach(cell, assignment->terms)
		write_term(&state, lfirst(cell));
	return JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_ARRAY, NULL));
}

char *
assignment_to_text(const Assignment *assignment)
{
	Jsonb *json = assignment_to_json(assignment);
	JsonbValue root = json_root(json);

	/* Nothing but "kind"? */
	if (json_is_object(&root) && JB_ROOT_COUNT(json) == 1)
		return pstrdup(((TermSpec *) linitial(assignment->terms))->kind->name);
	return json_text(&root);
}
