/*
 * early_given.c
 *		Reading the given answers before all rows of the query are there.
 *
 * Mostly their JSON says it all.  But a key, a place, or a value that JSON does
 * not carry whole must be looked up among the rows (given.c, paging.c).  No
 * picks are proposed until it is found.  That is soon, as a rule: the answers
 * of earlier pages come early too.
 */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "core/rows/row_json.h"
#include "core/rows/row_set.h"
#include "select/paging.h"
#include "select/reading/early_given.h"
#include "select/request/caps.h"

/* Making JSON of a value is slow, so only this many rows are tried. */
#define MAX_ROWS_AS_JSON 16384

typedef struct ValueHunt
{
	const Columns *columns;
	int column;
	Dictionary wanted; /* jsonb */
	bool *is_found;
	uint32 nfound;
} ValueHunt;

static void
list_wanted(ValueHunt *hunt, Jsonb *json)
{
	const char *name = column_name(hunt->columns, hunt->column);
	JsonbValue list = json_root(json);

	if (!json_is_array(&list))
		return;
	for (JsonCursor answer = json_open(&list); json_next(&answer);)
	{
		if (!json_is_object(&answer.value))
			continue;
		for (JsonCursor member = json_open(&answer.value); json_next(&member);)
		{
			if (member.value.type != jbvNull &&
				pg_strcasecmp(member.key, name) == 0)
				dictionary_intern(&hunt->wanted, json_datum(&member.value));
		}
	}
}

static void
note_value(void *arg, Datum value, bool isnull)
{
	ValueHunt *hunt = arg;
	JsonbValue json;
	uint32 entry;

	if (isnull || hunt->nfound == hunt->wanted.count)
		return;
	json = column_to_json(hunt->columns, hunt->column, value, false);
	entry = dictionary_find(&hunt->wanted, json_datum(&json));
	if (entry != NO_ID && !hunt->is_found[entry])
	{
		hunt->is_found[entry] = true;
		hunt->nfound++;
	}
}

static bool
has_given_values(ScanSource *scan, int column, Jsonb *json, Arena *arena)
{
	ValueHunt hunt = {.columns = scan->source.measure->binding->columns,
					  .column = column};
	ValueType json_type;

	value_type_init(&json_type, JSONBOID, InvalidOid);
	dictionary_init(&hunt.wanted, &json_type, arena);
	list_wanted(&hunt, json);
	hunt.is_found = arena_array0(arena, bool, hunt.wanted.count);
	if (hunt.wanted.count > 0 && scan->nrows <= MAX_ROWS_AS_JSON)
		source_visit_column(&scan->source, column, note_value, &hunt);
	return hunt.nfound == hunt.wanted.count;
}

/* Some types cannot parse their own JSON, and it is an error to try. */
static bool
is_readable(ScanSource *scan, Jsonb *json, Arena *arena)
{
	const Columns *columns = scan->source.measure->binding->columns;

	for (int i = 0; i < columns->count; i++)
	{
		Oid type = columns->types[i].oid;

		if (type != JSONBOID && type != JSONOID && type_may_be_misread(type) &&
			!has_given_values(scan, i, json, arena))
			return false;
	}
	return true;
}

static bool
all_survive_json(const Columns *columns)
{
	for (int i = 0; i < columns->count; i++)
	{
		if (!type_survives_json(columns->types[i].oid))
			return false;
	}
	return true;
}

static bool
is_measured(const Binding *binding, int column)
{
	for (int t = 0; t < binding->nterms; t++)
	{
		for (int i = 0; i < binding->terms[t]->ncolumns; i++)
		{
			if (binding->terms[t]->columns[i] == column)
				return true;
		}
	}
	return false;
}

/*
 * Might a given answer gain or count otherwise, once its own row is there?  A
 * column that only rides along is no reason: what looks like a given answer is
 * passed over, however that is read.
 */
static bool
needs_own_rows(const Binding *binding, const Request *request)
{
	for (int i = 0; i < binding->columns->count; i++)
	{
		if (!type_survives_json(binding->columns->types[i].oid) &&
			(is_measured(binding, i) || caps_read_column(request->caps, i)))
			return true;
	}
	return binding->needs_places;
}

typedef struct Roll
{
	RowSet *given;
	bool *is_present;
	uint32 nmissing;
} Roll;

static void
call_roll(void *arg, const Row *row)
{
	Roll *roll = arg;
	uint32 number = roll->nmissing > 0 ? row_set_find(roll->given, row) : NO_ID;

	if (number != NO_ID && !roll->is_present[number])
	{
		roll->is_present[number] = true;
		roll->nmissing--;
	}
}

static bool
has_every_given(Source *source, const Given *given, Arena *arena)
{
	Roll roll = {.given = row_set_create(given->columns, arena),
				 .is_present = arena_array0(arena, bool, given->count)};

	for (uint32 i = 0; i < given->count; i++)
		roll.nmissing += row_set_add(roll.given, &given->rows[i]) ? 1 : 0;
	source->ops->visit_answers(source, call_roll, &roll);
	return roll.nmissing == 0;
}

/* Would the given answers come to the same with every row? */
static bool
is_settled(const Given *given, Jsonb *json, const Request *request,
		   Source *source, Arena *arena)
{
	if (given->was_looked_up)
		return given->nmissing == 0;

	/* The same JSON twice may stand for two rows. */
	if (given->count < JB_ROOT_COUNT(json) && !all_survive_json(given->columns))
		return false;
	return given->count == 0 ||
		   !needs_own_rows(source->measure->binding, request) ||
		   has_every_given(source, given, arena);
}

/*
 * NULL if that takes more rows than the scan has, and never again once it did
 * not.  "arena" is current, and "lasting" lasts as long as "early".
 */
Given *
early_given_read(EarlyGiven *early, const Request *request, ScanSource *scan,
				 Arena *lasting, Arena *arena)
{
	const Binding *binding = scan->source.measure->binding;
	Given *given;

	if (early->parsed != NULL)
		return early->parsed;
	if (early->json == NULL ||
		(request->key == NULL && !binding->needs_places &&
		 all_survive_json(binding->columns)))
	{
		MemoryContextSwitchTo(lasting->context);
		early->parsed =
			paging_read_given(early->json, request, &scan->source, lasting);
		MemoryContextSwitchTo(arena->context);
		return early->parsed;
	}

	if (!early->is_readable && !is_readable(scan, early->json, arena))
		return NULL;
	early->is_readable = true;
	given = paging_read_given(early->json, request, &scan->source, arena);
	early->is_settled =
		early->is_settled ||
		is_settled(given, early->json, request, &scan->source, arena);
	return early->is_settled ? given : NULL;
}
