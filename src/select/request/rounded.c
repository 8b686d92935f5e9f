/*
 * rounded.c
 *		Keys that a client's JSON parser may have rounded.
 *
 * Many parsers read every number as a double, so the key 1234567890123456789
 * comes back as 1234567890123456800.  Such a number can be recognized: it is
 * long, and it is just what a double prints as.  If the query has no such key,
 * we take the one that rounds to it.  If several do, we cannot tell which was
 * meant, and say so rather than return a row twice.
 *
 * A timestamp that has been a JavaScript Date has lost its microseconds.  That
 * shows too, in the form of its text, and is dealt with as a number of them.
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "utils/builtins.h"

#include "core/lookup/dictionary.h"
#include "select/request/rounded.h"

/* From here on, a double cannot hold every integer. */
#define LEAST_INEXACT_INTEGER 0x1p53

#define USECS_PER_MSEC 1000

/* What the query has that rounds to one given number. */
typedef struct RoundedKey
{
	Datum number;  /* numeric */
	bool is_exact; /* the query has that very number */
	int nfound;	   /* distinct values, counted up to 2 */
	Datum found;   /* the first of them */
} RoundedKey;

struct RoundedKeys
{
	const char *name; /* of the column */
	int column;
	const ValueType *type;
	ValueType double_type;
	Dictionary doubles;
	RoundedKey *keys; /* by id in "doubles" */
	uint32 capacity;
};

static bool
same_number(Datum a, Datum b)
{
	return DatumGetBool(DirectFunctionCall2(numeric_eq, a, b));
}

static bool
is_written_as(Datum number, const char *text)
{
	return same_number(number,
					   DirectFunctionCall3(numeric_in, CStringGetDatum(text),
										   ObjectIdGetDatum(InvalidOid),
										   Int32GetDatum(-1)));
}

static bool
is_timestamp(const ValueType *type)
{
	return type->oid == TIMESTAMPTZOID || type->oid == TIMESTAMPOID;
}

static Datum
as_numeric(const ValueType *type, Datum value)
{
	return type->oid == NUMERICOID ? value
								   : DirectFunctionCall1(int8_numeric, value);
}

/* Unlike the cast, this takes numbers that are out of range. */
static Datum
as_double(Datum number)
{
	return Float8GetDatum(strtod(
		DatumGetCString(DirectFunctionCall1(numeric_out, number)), NULL));
}

/* What the client would have kept of a value, as a double. */
static Datum
as_rounded(const ValueType *type, Datum number)
{
	int64 time;

	if (!is_timestamp(type))
		return as_double(number);
	time = DatumGetInt64(DirectFunctionCall1(numeric_int8, number));
	time = time / USECS_PER_MSEC - (time % USECS_PER_MSEC < 0);
	return Float8GetDatum((double) time);
}

/* As in 2020-01-01T00:00:00.123Z, which is not how the server writes a time. */
static bool
is_javascript_date(const JsonbValue *json)
{
	const char *end = json->val.string.val + json->val.string.len;

	return json->val.string.len == sizeof("2020-01-01T00:00:00.123Z") - 1 &&
		   end[-1] == 'Z' && end[-5] == '.';
}

/* Only where may_be_rounded(). */
static Datum
given_number(const ValueType *type, const JsonbValue *json)
{
	if (!is_timestamp(type))
		return NumericGetDatum(json->val.numeric);
	return as_numeric(
		type, DirectFunctionCall3(
				  type->oid == TIMESTAMPOID ? timestamp_in : timestamptz_in,
				  CStringGetDatum(json_as_string(json, "a key")),
				  ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
}

/* Could this be what rounding has left of another value of the type? */
static bool
may_be_rounded(const ValueType *type, const JsonbValue *json)
{
	char printed[DOUBLE_SHORTEST_DECIMAL_LEN];
	Datum number;
	double value;

	if (is_timestamp(type))
		return json->type == jbvString && is_javascript_date(json);
	if (json->type != jbvNumeric ||
		(type->oid != INT8OID && type->oid != NUMERICOID))
		return false;
	number = NumericGetDatum(json->val.numeric);
	value = DatumGetFloat8(as_double(number));
	if (isinf(value))
		return false;

	double_to_shortest_decimal_buf(value, printed);
	if (fabs(value) < LEAST_INEXACT_INTEGER &&
		(type->oid == INT8OID || strlen(printed) < DBL_DIG))
		return false;

	/* Clients also print a shorter decimal that is midway between doubles. */
	return is_written_as(number, printed) ||
		   is_written_as(number, psprintf("%.*g", DBL_DIG, value)) ||
		   is_written_as(number, psprintf("%.*g", DBL_DIG + 1, value));
}

RoundedKeys *
rounded_create(const Columns *columns, int column, Arena *arena)
{
	RoundedKeys *keys = arena_new(arena, RoundedKeys);

	keys->name = column_name(columns, column);
	keys->column = column;
	keys->type = &columns->types[column];
	value_type_init(&keys->double_type, FLOAT8OID, InvalidOid);
	dictionary_init(&keys->doubles, &keys->double_type, arena);
	return keys;
}

/* Call this with every value that is given for the column. */
void
rounded_note(RoundedKeys *keys, const JsonbValue *json)
{
	Arena *arena = keys->doubles.arena;
	uint32 count = keys->doubles.count;
	Datum number;

	if (!may_be_rounded(keys->type, json))
		return;
	number = given_number(keys->type, json);
	if (dictionary_intern(&keys->doubles, as_rounded(keys->type, number)) <
		count)
		return;
	arena_reserve(arena, keys->keys, keys->capacity, (uint64) count + 1);
	keys->keys[count] =
		(RoundedKey){.number = arena_copy_datum(arena, number, false, -1)};
}

/* Has any number been noted that may have been rounded? */
bool
rounded_any(const RoundedKeys *keys)
{
	return keys->doubles.count > 0;
}

static void
note_value(void *arg, Datum value, bool isnull)
{
	RoundedKeys *keys = arg;
	const ValueType *type = keys->type;
	RoundedKey *key;
	Datum number;
	uint32 id;

	if (isnull)
		return;
	number = as_numeric(type, value);
	id = dictionary_find(&keys->doubles, as_rounded(type, number));
	if (id == NO_ID)
		return;

	key = &keys->keys[id];
	key->is_exact |= same_number(number, key->number);
	if (key->nfound == 0)
		key->found = arena_copy_datum(keys->doubles.arena, value, type->byval,
									  type->len);
	if (key->nfound == 0 || !same_number(number, as_numeric(type, key->found)))
		key->nfound = Min(key->nfound + 1, 2);
}

/* After the last rounded_note().  The source must have every answer. */
void
rounded_search(RoundedKeys *keys, Source *source)
{
	if (rounded_any(keys))
		source_visit_column(source, keys->column, note_value, keys);
}

/* Set the value that a given number was rounded from; false if it was not. */
bool
rounded_restore(RoundedKeys *keys, const JsonbValue *json, Datum *value)
{
	const RoundedKey *key;

	if (!may_be_rounded(keys->type, json))
		return false;
	key = &keys->keys[dictionary_find(
		&keys->doubles,
		as_rounded(keys->type, given_number(keys->type, json)))];
	if (key->is_exact || key->nfound == 0)
		return false;
	if (key->nfound > 1)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("key %s of column \"%s\" seems to have been rounded",
				   json_text(json), keys->name),
			errdetail(
				"The query has no such value, but has several that round to it."),
			errhint(
				"Keep long numbers and times as text, and give them back as JSON strings."));
	*value = key->found;
	return true;
}
