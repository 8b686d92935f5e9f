/*
 * value_weights.c
 *		The aggregate value_weights: weights from how often values occur.
 *
 * A set-valued column gets weights for its members, which is what set reads.
 * Whether a JSON column is set-valued shows only at the end, so it is counted
 * both ways.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "miscadmin.h"

#include "api/aggregates/group.h"
#include "core/lookup/dictionary.h"
#include "core/rows/row_json.h"
#include "core/types/input.h"
#include "core/types/members.h"

/* About what a key and its weight take while the result is being built. */
#define BYTES_PER_WEIGHT 256

typedef enum Scheme
{
	SCHEME_RARITY,
	SCHEME_FREQUENCY
} Scheme;

typedef struct Occurrences
{
	uint64 nrows;
	uint64 last_row; /* so that a member counts once in a row */
} Occurrences;

typedef struct Census
{
	bool is_open;
	uint64 row; /* the one being counted, from 1 on */
	ValueType type;
	Dictionary values;
	Occurrences *occurrences;
	uint32 capacity;
} Census;

typedef struct ColumnCensus
{
	Census members; /* what is reported, if it stays open */
	Census wholes;
} ColumnCensus;

typedef struct WeightsState
{
	GroupBase group;
	Scheme scheme;
	uint64 nrows;
	ColumnCensus *columns;
} WeightsState;

PGDLLEXPORT PG_FUNCTION_INFO_V1(value_weights_step);
PGDLLEXPORT PG_FUNCTION_INFO_V1(value_weights_final);

static void
census_open(Census *census, Oid type, Oid collation, Arena *arena)
{
	census->is_open = true;
	value_type_init(&census->type, type, collation);
	dictionary_init(&census->values, &census->type, arena);
}

static void
census_count(void *arg, Datum value)
{
	Census *census = arg;
	uint32 count = census->values.count;
	uint32 id = dictionary_intern(&census->values, value);

	if (id == count)
	{
		arena_reserve(census->values.arena, census->occurrences,
					  census->capacity, (uint64) count + 1);
		census->occurrences[id] = (Occurrences){0, 0};
	}
	if (census->occurrences[id].last_row != census->row)
		census->occurrences[id].nrows++;
	census->occurrences[id].last_row = census->row;
}

static ColumnCensus *
open_columns(const Columns *columns, Arena *arena)
{
	ColumnCensus *result = arena_array0(arena, ColumnCensus, columns->count);

	for (int i = 0; i < columns->count; i++)
	{
		const ValueType *type = &columns->types[i];
		Oid member = member_type(type);

		if (OidIsValid(member))
			census_open(&result[i].members, member, type->collation, arena);
		if (!OidIsValid(member) || type->oid == JSONOID ||
			type->oid == JSONBOID)
			census_open(&result[i].wholes, type->oid, type->collation, arena);
	}
	return result;
}

Datum
value_weights_step(PG_FUNCTION_ARGS)
{
	static const char *const schemes[] = {"rarity", "frequency", NULL};
	WeightsState *state = group_state(fcinfo, sizeof(WeightsState));
	const Columns *columns;
	const Row *row;

	if (!group_has_row(&state->group, fcinfo))
		PG_RETURN_POINTER(state);

	columns = state->group.reader->columns;
	state->scheme = group_choice(fcinfo, 2, "scheme", schemes,
								 state->nrows > 0 ? (int) state->scheme : -1);
	if (state->nrows++ == 0)
		state->columns = open_columns(columns, &state->group.arena);

	row = group_row(&state->group, fcinfo);
	for (int i = 0; i < columns->count; i++)
	{
		Census *members = &state->columns[i].members;
		Census *wholes = &state->columns[i].wholes;

		if (row->nulls[i])
			continue;
		members->row = wholes->row = state->nrows;
		if (members->is_open)
			members->is_open =
				visit_members(&columns->types[i], &members->type,
							  row->values[i], census_count, members);
		if (wholes->is_open)
			census_count(wholes, row->values[i]);
	}
	PG_RETURN_POINTER(state);
}

/*
 * As the weights of set spell it: a JSON string goes without its quotes, unless
 * it would then read as another member.
 */
static char *
member_key(Census *census, Datum member)
{
	if (census->type.oid == JSONBOID)
	{
		JsonbValue root = json_root(DatumGetJsonbP(member));

		if (root.type == jbvString)
		{
			char *bare = json_as_string(&root, "a member");
			Datum other;

			if (!try_input(JSONBOID, bare, &other) ||
				dictionary_find(&census->values, other) == NO_ID)
				return bare;
		}
	}
	return value_type_format(&census->type, member);
}

static void
push_column(JsonbParseState **json, const WeightsState *state, int column,
			Arena *arena)
{
	bool is_set = state->columns[column].members.is_open;
	Census *census = is_set ? &state->columns[column].members
							: &state->columns[column].wholes;
	JsonbValue name =
		json_string(column_name(state->group.reader->columns, column));

	pushJsonbValue(json, WJB_KEY, &name);
	pushJsonbValue(json, WJB_BEGIN_OBJECT, NULL);
	for (uint32 i = 0; i < census->values.count; i++)
	{
		Datum value = census->values.values[i];
		double all = (double) state->nrows;
		double some = (double) census->occurrences[i].nrows;
		const char *key = is_set ? member_key(census, value)
								 : value_type_format(&census->type, value);

		CHECK_FOR_INTERRUPTS();
		arena_charge(arena, BYTES_PER_WEIGHT + strlen(key));
		json_push_member(json, key,
						 json_number(state->scheme == SCHEME_RARITY
										 ? log(1 + all / some)
										 : some / all));
	}
	pushJsonbValue(json, WJB_END_OBJECT, NULL);
}

Datum
value_weights_final(PG_FUNCTION_ARGS)
{
	WeightsState *state = group_result(fcinfo);
	JsonbParseState *json = NULL;
	MemoryContext caller;
	JsonbValue *object;
	Jsonb *weights;
	Arena *arena;
	int guc_level;

	if (state == NULL)
		PG_RETURN_NULL();

	arena = arena_create_child(&state->group.arena);
	caller = MemoryContextSwitchTo(arena->context);
	guc_level = portable_output_begin();
	pushJsonbValue(&json, WJB_BEGIN_OBJECT, NULL);
	for (int i = 0; i < state->group.reader->columns->count; i++)
		push_column(&json, state, i, arena);
	object = pushJsonbValue(&json, WJB_END_OBJECT, NULL);
	portable_output_end(guc_level);
	MemoryContextSwitchTo(caller);

	weights = JsonbValueToJsonb(object);
	arena_destroy(arena);
	PG_RETURN_JSONB_P(weights);
}
