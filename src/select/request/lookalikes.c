/*
 * lookalikes.c
 *		Different answers that have the same JSON.
 *
 * The json values {"a":1} and {"a": 1} differ, and so do jsonb's null and
 * SQL's, but an answer does not show it.  An object that is given n times
 * therefore stands for the first n answers that look like it.  They are taken
 * as greedy picking would take them, other things being equal: those with fewer
 * NULLs first, and then in the query's order.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"

#include "core/rows/row_json.h"
#include "core/rows/row_set.h"
#include "select/request/lookalikes.h"

typedef struct Match
{
	uint32 object;
	int nnulls;
	uint32 position;
	Row row;
} Match;

struct Lookalikes
{
	const Columns *columns;
	Dictionary *objects;
	Dictionary members; /* the objects' values, numbered as labels */
	Arena *arena;
	RowSet *seen;
	Match *matches;
	uint32 count;
	uint32 capacity;
	uint32 *next; /* by object, an index into "matches"; NO_ID if it has none */
};

static int
compare_matches(const Match *a, const Match *b)
{
	if (a->object != b->object)
		return a->object < b->object ? -1 : 1;
	if (a->nnulls != b->nnulls)
		return a->nnulls - b->nnulls;
	return (a->position > b->position) - (a->position < b->position);
}

#define ST_SORT sort_matches
#define ST_ELEMENT_TYPE Match
#define ST_COMPARE(a, b) compare_matches(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static void
note_answer(void *arg, const Row *row)
{
	Lookalikes *lookalikes = arg;
	const Columns *columns = lookalikes->columns;
	Match match = {.position = lookalikes->count};

	match.object = dictionary_find(
		lookalikes->objects, JsonbPGetDatum(row_to_json_object(columns, row)));
	if (match.object == NO_ID || !row_set_add(lookalikes->seen, row))
		return;

	for (int i = 0; i < columns->count; i++)
		match.nnulls += row->nulls[i];
	match.row = row_copy(columns, row, lookalikes->arena);
	arena_reserve(lookalikes->arena, lookalikes->matches, lookalikes->capacity,
				  (uint64) lookalikes->count + 1);
	lookalikes->matches[lookalikes->count++] = match;
}

static uint32
label_value(void *arg, int column, Datum value, bool isnull)
{
	Lookalikes *lookalikes = arg;
	JsonbValue json =
		column_to_json(lookalikes->columns, column, value, isnull);

	return dictionary_find(&lookalikes->members, json_datum(&json));
}

/* Returns false if the object lacks a column, and so looks like no answer. */
static bool
label_object(Lookalikes *lookalikes, Jsonb *object, uint32 *labels)
{
	for (int i = 0; i < lookalikes->columns->count; i++)
	{
		const char *name = column_name(lookalikes->columns, i);
		JsonbValue member;

		if (getKeyJsonValueFromContainer(&object->root, name,
										 (int) strlen(name), &member) == NULL)
			return false;
		labels[i] =
			dictionary_intern(&lookalikes->members, json_datum(&member));
	}
	return true;
}

/* For a source that has too many answers to show them all. */
static void
note_matches(Lookalikes *lookalikes, Source *source)
{
	const Dictionary *objects = lookalikes->objects;
	Size ncolumns = lookalikes->columns->count;
	ValueType *jsonb = arena_new(lookalikes->arena, ValueType);
	MemoryContext scratch = scratch_context_create(CurrentMemoryContext);
	MemoryContext caller;
	Patterns patterns = {.label = label_value,
						 .labels = arena_array(lookalikes->arena, uint32,
											   objects->count * ncolumns)};

	value_type_init(jsonb, JSONBOID, InvalidOid);
	dictionary_init(&lookalikes->members, jsonb, lookalikes->arena);
	caller = MemoryContextSwitchTo(scratch);
	for (uint32 i = 0; i < objects->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (label_object(lookalikes, DatumGetJsonbP(objects->values[i]),
						 patterns.labels + patterns.count * ncolumns))
			patterns.count++;
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	source->ops->visit_matches(source, &patterns, note_answer, lookalikes);
}

/* "objects" holds jsonb. */
Lookalikes *
lookalikes_find(Dictionary *objects, Source *source, Arena *arena)
{
	Lookalikes *lookalikes = arena_new(arena, Lookalikes);

	lookalikes->columns = source->measure->binding->columns;
	lookalikes->objects = objects;
	lookalikes->arena = arena;
	lookalikes->seen = row_set_create(lookalikes->columns, arena);
	if (source->ops->visit_answers != NULL)
		source->ops->visit_answers(source, note_answer, lookalikes);
	else
		note_matches(lookalikes, source);
	sort_matches(lookalikes->matches, lookalikes->count);

	lookalikes->next = arena_array(arena, uint32, objects->count);
	memset(lookalikes->next, 0xFF, objects->count * sizeof(uint32));
	for (uint32 i = lookalikes->count; i-- > 0;)
		lookalikes->next[lookalikes->matches[i].object] = i;
	return lookalikes;
}

/*
 * The next answer that looks like one of the objects, or the last one again.
 * Returns false if none does.
 */
bool
lookalikes_next(Lookalikes *lookalikes, Datum object, Row *row)
{
	uint32 id = dictionary_find(lookalikes->objects, object);
	uint32 at = lookalikes->next[id];

	if (at == NO_ID)
		return false;
	*row = lookalikes->matches[at].row;
	if (at + 1 < lookalikes->count && lookalikes->matches[at + 1].object == id)
		lookalikes->next[id]++;
	return true;
}
