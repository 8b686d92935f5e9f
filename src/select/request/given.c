/*
 * given.c
 *		Answers that come back to us as JSON.
 *
 * The next page of a result is right only if each given answer is read as the
 * very row that we returned.  For some types JSON does not say enough (see
 * type_survives_json()), so their values are first looked for among those of
 * the query, and parsed only if they are not there.  If that finds two values
 * with the same JSON, whole answers are looked for: see lookalikes.c.
 *
 * Under the option key, only the key's columns have to be read exactly.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"

#include "core/rows/row_json.h"
#include "core/rows/row_set.h"
#include "select/request/given.h"
#include "select/request/lookalikes.h"
#include "select/request/rounded.h"
#include "select/source/places.h"

/* Finds the values that the JSON given for one column was made from. */
typedef struct Originals
{
	const Columns *columns;
	int column;
	const ValueType *type;
	Dictionary wanted; /* jsonb */
	Datum *values;
	bool *found;
	bool column_has_null;
	bool has_rivals; /* some JSON may have been made from either of two */
} Originals;

typedef struct Reader
{
	Given *given;
	const char *argument;
	uint32 position; /* of the answer being read, for messages */
	Arena *arena;
	RowSet *distinct;
	Originals **originals;	/* by column; NULL where parsing will do */
	Lookalikes *lookalikes; /* NULL unless values are ambiguous */
	RoundedKeys **rounded;	/* by column; NULL but for a key's */
	const char *parsing;	/* the column whose value is being parsed, if any */
} Reader;

static bool
is_anonymous(const ValueType *type)
{
	return type->oid == RECORDOID || type->oid == RECORDARRAYOID;
}

/* Is there a column that parsing alone could get wrong, or not read at all? */
bool
given_needs_source(const Columns *columns)
{
	for (int i = 0; i < columns->count; i++)
	{
		if (type_may_be_misread(columns->types[i].oid))
			return true;
	}
	return false;
}

static void
look_for_original(void *arg, Datum value, bool isnull)
{
	Originals *originals = arg;
	const ValueType *type = originals->type;

	if (isnull)
		originals->column_has_null = true;
	else if (!value_survives_json(type, value))
	{
		JsonbValue json =
			column_to_json(originals->columns, originals->column, value, false);
		uint32 entry = dictionary_find(&originals->wanted, json_datum(&json));

		if (entry == NO_ID)
			return;
		if (!originals->found[entry])
		{
			originals->values[entry] = arena_copy_datum(
				originals->wanted.arena, value, type->byval, type->len);
			originals->found[entry] = true;
		}
		else if (!datum_image_eq(originals->values[entry], value, type->byval,
								 type->len))
			originals->has_rivals = true;
	}
}

/* Could a JSON value that was found stand for another of the column's too? */
static bool
is_ambiguous(Originals *originals)
{
	uint32 null = dictionary_find(&originals->wanted,
								  json_datum(&(JsonbValue){.type = jbvNull}));

	if (null != NO_ID && originals->found[null] && originals->column_has_null)
		return true;

	/* Arrays with the usual bounds were passed over, and may be rivals. */
	return originals->has_rivals ||
		   (type_is_array(originals->type->oid) &&
			memchr(originals->found, true, originals->wanted.count) != NULL);
}

static void
answer_error_context(void *arg)
{
	const Reader *reader = arg;

	errcontext("element %u of argument \"%s\"", reader->position + 1,
			   reader->argument);
	if (reader->parsing != NULL)
		hint_at_bad_input(psprintf(
			"Give column \"%s\" as diverse_topk returns it. If its type cannot read its own JSON, cast it to text in the query.",
			reader->parsing));
}

/* A key of one column may be given as its bare value. */
static JsonbValue
as_object(const Given *given, const JsonbValue *answer)
{
	JsonbParseState *state = NULL;

	if (json_is_object(answer))
		return *answer;
	if (given->key == NULL || given->key->columns.count > 1 ||
		!IsAJsonbScalar(answer))
		json_reject(
			answer, "an answer", "a JSON object",
			given->key == NULL
				? "Give it a key for each column, as diverse_topk does."
				: "Give it a member for each column of option \"key\".");
	pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	json_push_member(
		&state, column_name(given->columns, given->key->positions[0]), *answer);
	return json_root(
		JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, NULL)));
}

/* Calls "read" for each answer, in a scratch context. */
static void
read_answers(Reader *reader, const JsonbValue *list,
			 void (*read)(Reader *reader, const JsonbValue *answer))
{
	ErrorContextCallback context = {error_context_stack, answer_error_context,
									reader};
	JsonCursor answer = json_open(list);
	MemoryContext scratch = scratch_context_create(CurrentMemoryContext);

	for (reader->position = 0; json_next(&answer); reader->position++)
	{
		MemoryContext caller = MemoryContextSwitchTo(scratch);
		JsonbValue object;

		error_context_stack = &context;
		object = as_object(reader->given, &answer.value);
		read(reader, &object);
		error_context_stack = context.previous;
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
	}
	MemoryContextDelete(scratch);
}

static void
note_wanted(Reader *reader, const JsonbValue *answer)
{
	if (reader->given->key == NULL)
		dictionary_intern(&reader->given->objects, json_datum(answer));
	for (JsonCursor member = json_open(answer); json_next(&member);)
	{
		Originals *originals =
			reader->originals[columns_find(reader->given->columns, member.key)];

		if (originals != NULL)
			dictionary_intern(&originals->wanted, json_datum(&member.value));
	}
}

static void
find_originals(Reader *reader, const JsonbValue *list, Source *source)
{
	const Columns *columns = reader->given->columns;
	bool any = false;
	bool ambiguous = false;

	for (int i = 0; i < columns->count; i++)
	{
		if (type_survives_json(columns->types[i].oid))
			continue;
		reader->originals[i] = arena_new(reader->arena, Originals);
		reader->originals[i]->columns = columns;
		reader->originals[i]->column = i;
		reader->originals[i]->type = &columns->types[i];
		dictionary_init(&reader->originals[i]->wanted,
						&reader->given->json_type, reader->arena);
		any = true;
	}
	if (any)
		read_answers(reader, list, note_wanted);

	for (int i = 0; i < columns->count; i++)
	{
		Originals *originals = reader->originals[i];

		if (originals == NULL || originals->wanted.count == 0)
			continue;
		originals->values =
			arena_array(reader->arena, Datum, originals->wanted.count);
		originals->found =
			arena_array0(reader->arena, bool, originals->wanted.count);
		source_visit_column(source, i, look_for_original, originals);
		if (reader->given->key == NULL)
			ambiguous |= is_ambiguous(originals);
		else if (key_has_column(reader->given->key, i) &&
				 is_ambiguous(originals))
			ereport(
				ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg(
					"different values of key column \"%s\" can have the same JSON",
					column_name(columns, i)),
				errhint("Cast the column to text in the query."));
	}
	if (ambiguous)
	{
		reader->lookalikes =
			lookalikes_find(&reader->given->objects, source, reader->arena);
		reader->given->is_resolved = true;
	}
}

static void
note_rounded(Reader *reader, const JsonbValue *answer)
{
	for (JsonCursor member = json_open(answer); json_next(&member);)
	{
		RoundedKeys *rounded =
			reader->rounded[columns_find(reader->given->columns, member.key)];

		if (rounded != NULL)
			rounded_note(rounded, &member.value);
	}
}

/* Note the given keys that may have been rounded.  Returns whether any may. */
static bool
list_rounded(Reader *reader, const JsonbValue *list)
{
	const AnswerKey *key = reader->given->key;
	const Columns *columns = reader->given->columns;
	bool any = false;

	reader->rounded =
		arena_array0(reader->arena, RoundedKeys *, columns->count);
	for (int i = 0; i < key->columns.count; i++)
		reader->rounded[key->positions[i]] =
			rounded_create(columns, key->positions[i], reader->arena);
	read_answers(reader, list, note_rounded);
	for (int i = 0; i < key->columns.count; i++)
		any |= rounded_any(reader->rounded[key->positions[i]]);
	return any;
}

static Datum
read_value(Reader *reader, int column, const JsonbValue *json, bool *isnull)
{
	const Columns *columns = reader->given->columns;
	Originals *originals = reader->originals[column];
	Datum value;

	if (originals != NULL &&
		!(json->type == jbvNull && originals->column_has_null))
	{
		uint32 entry = dictionary_find(&originals->wanted, json_datum(json));

		*isnull = false;
		if (originals->found[entry])
			return originals->values[entry];
	}

	*isnull = json->type == jbvNull;
	if (*isnull)
		return (Datum) 0;
	if (reader->rounded != NULL && reader->rounded[column] != NULL &&
		rounded_restore(reader->rounded[column], json, &value))
		return value;
	if (is_anonymous(&columns->types[column]))
		json_reject(json,
					psprintf("the value of column \"%s\"",
							 column_name(columns, column)),
					"one that the query returns",
					"Cast the column to a named row type.");

	reader->parsing = column_name(columns, column);
	value = column_from_json(columns, column, json, isnull);
	reader->parsing = NULL;
	return value;
}

/* A column that the answer leaves out is NULL.  "stated" marks the others. */
static Row
parse_row(Reader *reader, const JsonbValue *answer, bool *stated)
{
	const Columns *columns = reader->given->columns;
	Row row = row_create(columns->count);

	for (JsonCursor member = json_open(answer); json_next(&member);)
	{
		int column = columns_find(columns, member.key);

		if (stated != NULL)
			stated[column] = true;
		row.values[column] =
			read_value(reader, column, &member.value, &row.nulls[column]);
	}
	return row;
}

static void
read_row(Reader *reader, const JsonbValue *answer)
{
	Given *given = reader->given;
	Row row;

	if (reader->lookalikes == NULL ||
		!lookalikes_next(reader->lookalikes, json_datum(answer), &row))
		row = parse_row(reader, answer, NULL);
	if (row_set_add(reader->distinct, &row))
		given->rows[given->count++] =
			row_copy(given->columns, &row, reader->arena);
}

/* Of the answers with one key, the first counts. */
static void
read_keyed_row(Reader *reader, const JsonbValue *answer)
{
	Given *given = reader->given;
	bool *stated = given_stated(given, given->count);
	Row row;

	memset(stated, false, given->columns->count * sizeof(bool));
	row = parse_row(reader, answer, stated);
	for (int i = 0; i < given->key->columns.count; i++)
	{
		if (!stated[given->key->positions[i]])
			ereport(
				ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("given answer %s lacks key column \"%s\"",
					   json_excerpt(answer),
					   column_name(given->columns, given->key->positions[i])),
				errhint("Give it a member for each column of option \"key\"."));
	}
	if (row_set_add(given->keys, key_of(given->key, &row)))
		given->rows[given->count++] =
			row_copy(given->columns, &row, reader->arena);
}

static Reader
begin_reading(const char *argument, const Columns *columns,
			  const AnswerKey *key, Arena *arena)
{
	Given *given = arena_new(arena, Given);

	given->columns = columns;
	given->key = key;
	value_type_init(&given->json_type, JSONBOID, InvalidOid);
	dictionary_init(&given->objects, &given->json_type, arena);
	return (Reader){.given = given,
					.argument = argument,
					.arena = arena,
					.originals =
						arena_array0(arena, Originals *, columns->count)};
}

/* Check the argument, and make room for its rows. */
static JsonbValue
open_list(Reader *reader, Jsonb *json)
{
	JsonbValue list = json_root(json);

	if (!json_is_array(&list))
		json_reject(&list, reader->argument, "a JSON array of answers",
					"Collect them with jsonb_agg(answer ORDER BY rank).");
	reader->given->rows = arena_array(reader->arena, Row, JB_ROOT_COUNT(json));
	return list;
}

/*
 * Read a JSON array of answers, or NULL for none.  "source" may be NULL unless
 * given_needs_source().
 */
Given *
given_read(Jsonb *json, const char *argument, const Columns *columns,
		   Source *source, Arena *arena)
{
	Reader reader = begin_reading(argument, columns, NULL, arena);
	Given *given = reader.given;
	JsonbValue list;

	if (json == NULL)
		return given;

	list = open_list(&reader, json);
	reader.distinct = row_set_create(columns, arena);
	if (source != NULL)
		find_originals(&reader, &list, source);
	read_answers(&reader, &list, read_row);
	if (source != NULL && source->measure->binding->needs_places)
		places_find(source, given->rows, given->count, arena);
	return given;
}

/* The same under the option key.  The rows have only what their objects say. */
Given *
given_read_keyed(Jsonb *json, const AnswerKey *key, Source *source,
				 Arena *arena)
{
	const Columns *columns = source->measure->binding->columns;
	Reader reader = begin_reading("given", columns, key, arena);
	Given *given = reader.given;
	JsonbValue list;

	given->keys = row_set_create(&key->columns, arena);
	if (json == NULL)
		return given;

	list = open_list(&reader, json);
	given->stated =
		arena_array(arena, bool, (Size) JB_ROOT_COUNT(json) * columns->count);
	find_originals(&reader, &list, source);
	if (list_rounded(&reader, &list))
	{
		for (int i = 0; i < key->columns.count; i++)
			rounded_search(reader.rounded[key->positions[i]], source);
	}
	read_answers(&reader, &list, read_keyed_row);
	return given;
}

/* If so, given_read_keyed() needs a source that has every answer. */
bool
given_has_rounded_key(Jsonb *json, const AnswerKey *key, const Columns *columns,
					  Arena *arena)
{
	Reader reader = begin_reading("given", columns, key, arena);
	JsonbValue list;

	if (json == NULL || key == NULL)
		return false;
	list = open_list(&reader, json);
	return list_rounded(&reader, &list);
}

/* Would the user take this row for a given answer, though it may equal none? */
bool
given_resembles(Given *given, const Row *row)
{
	return given->objects.count > 0 && !given->is_resolved &&
		   dictionary_find(&given->objects, JsonbPGetDatum(row_to_json_object(
												given->columns, row))) != NO_ID;
}

BallId
given_add_ball(const Given *given, uint32 number, Source *source)
{
	Row row = given->rows[number];

	if (source->measure->binding->needs_provenance)
		source->ops->trace(source, &row);
	return measure_add(source->measure, &row);
}
