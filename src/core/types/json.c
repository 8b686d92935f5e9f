/*
 * json.c
 *		Reading jsonb arguments, with errors that name what is wrong.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "core/types/json.h"

#define EXCERPT_BYTES 80

JsonbValue
json_root(Jsonb *json)
{
	JsonbValue root;

	if (!JsonbExtractScalar(&json->root, &root))
		JsonbToJsonbValue(json, &root);
	return root;
}

Datum
json_datum(const JsonbValue *value)
{
	return JsonbPGetDatum(JsonbValueToJsonb(unconstify(JsonbValue *, value)));
}

Jsonb *
json_parse(const char *text)
{
	return DatumGetJsonbP(DirectFunctionCall1(jsonb_in, CStringGetDatum(text)));
}

/* "type" is json or jsonb. */
Jsonb *
json_of_value(Datum value, Oid type)
{
	return type == JSONOID ? json_parse(TextDatumGetCString(value))
						   : DatumGetJsonbP(value);
}

char *
json_text(const JsonbValue *value)
{
	Jsonb *json = JsonbValueToJsonb(unconstify(JsonbValue *, value));

	return JsonbToCString(NULL, &json->root, (int) VARSIZE(json));
}

/* The value's text, cut to fit in a message. */
char *
json_excerpt(const JsonbValue *value)
{
	char *text = json_text(value);
	int len = (int) strlen(text);

	if (len <= EXCERPT_BYTES)
		return text;
	return psprintf("%s...",
					pnstrdup(text, pg_mbcliplen(text, len, EXCERPT_BYTES)));
}

bool
json_is_object(const JsonbValue *value)
{
	return value->type == jbvBinary &&
		   JsonContainerIsObject(value->val.binary.data);
}

bool
json_is_array(const JsonbValue *value)
{
	return value->type == jbvBinary &&
		   JsonContainerIsArray(value->val.binary.data);
}

JsonCursor
json_open(const JsonbValue *container)
{
	JsonCursor cursor = {0};

	Assert(container->type == jbvBinary);
	cursor.iterator = JsonbIteratorInit(container->val.binary.data);
	JsonbIteratorNext(&cursor.iterator, &cursor.value, false);
	return cursor;
}

bool
json_next(JsonCursor *cursor)
{
	JsonbValue *value = &cursor->value;
	JsonbIteratorToken token =
		JsonbIteratorNext(&cursor->iterator, value, true);

	CHECK_FOR_INTERRUPTS();
	if (token == WJB_KEY)
	{
		cursor->key = pnstrdup(value->val.string.val, value->val.string.len);
		token = JsonbIteratorNext(&cursor->iterator, value, true);
	}
	return token == WJB_VALUE || token == WJB_ELEM;
}

void
json_reject(const JsonbValue *value, const char *what, const char *expected,
			const char *hint)
{
	ereport(
		ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		errmsg("%s must be %s, not %s", what, expected, json_excerpt(value)),
		errhint("%s", hint));
}

char *
json_as_string(const JsonbValue *value, const char *what)
{
	if (value->type != jbvString)
		json_reject(value, what, "a string", "Put it in double quotes.");
	return pnstrdup(value->val.string.val, value->val.string.len);
}

bool
json_as_bool(const JsonbValue *value, const char *what)
{
	if (value->type != jbvBool)
		json_reject(value, what, "a boolean",
					"Write true or false, without quotes.");
	return value->val.boolean;
}

/* NaN for anything but a number. */
double
json_as_number(const JsonbValue *value)
{
	if (value->type != jbvNumeric)
		return NAN;
	return DatumGetFloat8(DirectFunctionCall1(
		numeric_float8_no_overflow, NumericGetDatum(value->val.numeric)));
}

double
json_as_amount(const JsonbValue *value, const char *what)
{
	double number = json_as_number(value);

	if (!isfinite(number) || number < 0)
		json_reject(value, what, "a finite number that is not negative",
					"Write a number such as 0, 0.5 or 2, without quotes.");
	return number;
}

int
json_as_integer(const JsonbValue *value, const char *what, int least, int most)
{
	double number = json_as_number(value);

	if (!(number >= least && number <= most && number == floor(number)))
		json_reject(value, what,
					psprintf("an integer from %d to %d", least, most),
					"Write a whole number in that range, without quotes.");
	return (int) number;
}

JsonbValue
json_string(const char *text)
{
	JsonbValue value = {.type = jbvString};

	value.val.string.val = unconstify(char *, text);
	value.val.string.len = (int) strlen(text);
	return value;
}

/* With every digit needed to read it back.  JSON has no NaN: that is quoted. */
JsonbValue
json_number(double number)
{
	char *digits = double_to_shortest_decimal(number);
	JsonbValue value = {.type = jbvNumeric};

	if (!isfinite(number))
		return json_string(digits);
	value.val.numeric = DatumGetNumeric(
		DirectFunctionCall3(numeric_in, CStringGetDatum(digits),
							ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
	return value;
}

void
json_push_member(JsonbParseState **state, const char *key, JsonbValue value)
{
	JsonbValue name = json_string(key);

	pushJsonbValue(state, WJB_KEY, &name);
	pushJsonbValue(state, WJB_VALUE, &value);
}
