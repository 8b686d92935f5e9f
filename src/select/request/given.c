/*
 * given.c
 *		Answers that come back to us as JSON.
 *
 * The next page of a result is right only if each given answer is read as the
 * very row that we returned.  For some types JSON does not say enough (see
 * type_survives_json()), so their values are first looked for among those of
 * the query, and parsed only if they are not there.  If that finds two values
 * with the same JSON, whole answers are looked for: see lookalikes.c.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"

#include "core/rows/row_json.h"
#include "core/rows/row_set.h"
#include "select/request/given.h"
#include "select/request/lookalikes.h"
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

		error_context_stack = &context;
		if (!json_is_object(&answer.value))
			json_reject(&answer.value, "an answer", "a JSON object",
						"Give it a key for each column, as diverse_topk does.");
		read(reader, &answer.value);
		error_context_stack = context.previous;
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
	}
	MemoryContextDelete(scratch);
}

static void
note_wanted(Reader *reader, const JsonbValue *answer)
{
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
		ambiguous |= is_ambiguous(originals);
	}
	if (ambiguous)
	{
		reader->lookalikes =
			lookalikes_find(&reader->given->objects, source, reader->arena);
		reader->given->is_resolved = true;
	}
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

/* A column that the answer leaves out is NULL. */
static Row
parse_row(Reader *reader, const JsonbValue *answer)
{
	const Columns *columns = reader->given->columns;
	Row row = row_create(columns->count);

	for (JsonCursor member = json_open(answer); json_next(&member);)
	{
		int column = columns_find(columns, member.key);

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
		row = parse_row(reader, answer);
	if (row_set_add(reader->distinct, &row))
		given->rows[given->count++] =
			row_copy(given->columns, &row, reader->arena);
}

/*
 * Read a JSON array of answers, or NULL for none.  "source" may be NULL unless
 * given_needs_source().
 */
Given *
given_read(Jsonb *json, const char *argument, const Columns *columns,
		   Source *source, Arena *arena)
{
	Given *given = arena_new(arena, Given);
	Reader reader = {.given = given, .argument = argument, .arena = arena};
	JsonbValue list;

	given->columns = columns;
	if (json == NULL)
		return given;

	list = json_root(json);
	if (!json_is_array(&list))
		json_reject(&list, argument, "a JSON array of answers",
					"Collect them with jsonb_agg(answer ORDER BY rank).");

	value_type_init(&given->json_type, JSONBOID, InvalidOid);
	dictionary_init(&given->objects, &given->json_type, arena);
	given->rows = arena_array(arena, Row, JB_ROOT_COUNT(json));
	reader.distinct = row_set_create(columns, arena);
	reader.originals = arena_array0(arena, Originals *, columns->count);
	if (source != NULL)
		find_originals(&reader, &list, source);
	read_answers(&reader, &list, read_row);
	if (source != NULL && source->measure->binding->needs_places)
		places_find(source, given->rows, given->count, arena);
	return given;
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
