/*
 * json.h
 *		Reading jsonb arguments, with errors that name what is wrong.
 */
#ifndef VOLDIV_JSON_H
#define VOLDIV_JSON_H

#include "utils/jsonb.h"

#include "core/compat.h"

/* Walks the members of an object, or the elements of an array. */
typedef struct JsonCursor
{
	JsonbIterator *iterator;
	char *key; /* NULL in an array */
	JsonbValue value;
} JsonCursor;

extern JsonbValue json_root(Jsonb *json);
extern Datum json_datum(const JsonbValue *value);
extern Jsonb *json_parse(const char *text);
extern Jsonb *json_of_value(Datum value, Oid type);
extern char *json_text(const JsonbValue *value);
extern char *json_excerpt(const JsonbValue *value);

extern bool json_is_object(const JsonbValue *value);
extern bool json_is_array(const JsonbValue *value);
extern JsonCursor json_open(const JsonbValue *container);
extern bool json_next(JsonCursor *cursor);

/* "what" names the value in messages, as in: option "effort". */
pg_noreturn extern void json_reject(const JsonbValue *value, const char *what,
									const char *expected, const char *hint);
extern char *json_as_string(const JsonbValue *value, const char *what);
extern bool json_as_bool(const JsonbValue *value, const char *what);
extern double json_as_number(const JsonbValue *value);
extern double json_as_amount(const JsonbValue *value, const char *what);
extern int json_as_integer(const JsonbValue *value, const char *what, int least,
						   int most);

extern JsonbValue json_string(const char *text);
extern JsonbValue json_number(double number);
extern void json_push_member(JsonbParseState **state, const char *key,
							 JsonbValue value);

#endif
