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

#include "miscadmin.h"

#include "core/row_json.h"
#include "core/row_set.h"
#include "select/lookalikes.h"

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

/* "objects" holds jsonb.  The source must have visit_answers. */
Lookalikes *
lookalikes_find(Dictionary *objects, Source *source, Arena *arena)
{
	Lookalikes *lookalikes = arena_new(arena, Lookalikes);

	lookalikes->columns = source->measure->binding->columns;
	lookalikes->objects = objects;
	lookalikes->arena = arena;
	lookalikes->seen = row_set_create(lookalikes->columns, arena);
	source->ops->visit_answers(source, note_answer, lookalikes);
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
