/*
 * json_casts.c
 *		Types that to_jsonb() does not write as their text.
 *
 * to_jsonb() uses an extension type's cast to json, but jsonb_populate_record()
 * hands the result to the type's input function.  Some read it, such as
 * PostGIS's.  That of hstore does not, so we spell its objects out as text.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "parser/parse_type.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "core/types/json_casts.h"
#include "core/types/value_type.h"

static bool
has_cast_to_json(Oid type)
{
	Oid function;

	return type >= FirstNormalObjectId &&
		   find_coercion_pathway(JSONOID, type, COERCION_EXPLICIT, &function) ==
			   COERCION_PATH_FUNC;
}

/* A TypeTest.  to_jsonb() ignores the casts of domains and containers. */
static bool
is_own_json(Oid type)
{
	if (get_typtype(type) == TYPTYPE_DOMAIN || type_is_array(type) ||
		type_is_rowtype(type))
		return false;
	return type == JSONOID || type == JSONBOID || has_cast_to_json(type);
}

/* Is it JSON, or cast to JSON, or does it hold such a type at any depth? */
bool
type_has_own_json(Oid type)
{
	return type_contains(type, is_own_json);
}

/* An extension's types have no fixed OID. */
static bool
is_hstore(Oid type)
{
	Type tuple = typeidType(type);
	bool is_so_named = strcmp(typeTypeName(tuple), "hstore") == 0;

	ReleaseSysCache(tuple);
	return is_so_named && has_cast_to_json(type);
}

static void
append_quoted(StringInfo text, const char *string)
{
	appendStringInfoChar(text, '"');
	for (; *string != '\0'; string++)
	{
		if (*string == '"' || *string == '\\')
			appendStringInfoChar(text, '\\');
		appendStringInfoChar(text, *string);
	}
	appendStringInfoChar(text, '"');
}

static JsonbValue
spell_hstore(const JsonbValue *object)
{
	StringInfoData text;

	initStringInfo(&text);
	for (JsonCursor pair = json_open(object); json_next(&pair);)
	{
		if (text.len > 0)
			appendStringInfoChar(&text, ',');
		append_quoted(&text, pair.key);
		appendStringInfoString(&text, "=>");
		if (pair.value.type == jbvNull)
			appendStringInfoString(&text, "NULL");
		else
			append_quoted(&text,
						  json_as_string(&pair.value, "an hstore value"));
	}
	return json_string(text.data);
}

static JsonbValue
finish_container(JsonbParseState **state, JsonbIteratorToken end)
{
	return json_root(JsonbValueToJsonb(pushJsonbValue(state, end, NULL)));
}

static JsonbValue
undo_in_array(Oid type, const JsonbValue *array)
{
	JsonbParseState *state = NULL;

	pushJsonbValue(&state, WJB_BEGIN_ARRAY, NULL);
	for (JsonCursor item = json_open(array); json_next(&item);)
	{
		/* An array in an array is a further dimension. */
		JsonbValue value = json_undo_casts(
			json_is_array(&item.value) ? type : get_element_type(type),
			&item.value);

		pushJsonbValue(&state, WJB_ELEM, &value);
	}
	return finish_container(&state, WJB_END_ARRAY);
}

static JsonbValue
undo_in_record(Oid type, const JsonbValue *object)
{
	Oid relation = get_typ_typrelid(type);
	JsonbParseState *state = NULL;

	pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	for (JsonCursor field = json_open(object); json_next(&field);)
	{
		AttrNumber number = get_attnum(relation, field.key);

		if (number > 0)
			json_push_member(
				&state, field.key,
				json_undo_casts(get_atttype(relation, number), &field.value));
	}
	return finish_container(&state, WJB_END_OBJECT);
}

/* What to_jsonb() wrote for a value, as jsonb_populate_record() can read it. */
JsonbValue
json_undo_casts(Oid type, const JsonbValue *json)
{
	if (json->type != jbvBinary || !type_has_own_json(type))
		return *json;

	type = getBaseType(type);
	if (json_is_array(json))
		return type_is_array(type) ? undo_in_array(type, json) : *json;
	if (type_is_rowtype(type))
		return undo_in_record(type, json);
	return is_hstore(type) ? spell_hstore(json) : *json;
}
