/*
 * cap_spec.c
 *		Reading the options max_per, max_per_page and max_per_member.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "core/types/extension_type.h"
#include "core/types/input.h"
#include "core/types/members.h"
#include "select/request/cap_spec.h"

static void
value_error_context(void *what)
{
	errcontext("%s", (const char *) what);
	hint_at_bad_input(
		"Name a value of the column's type, or under max_per_member a member.");
}

/* Of two spellings of one value, the lower limit holds. */
static void
set_limit(CapSpec *spec, uint32 *capacity, Datum value, int limit)
{
	uint32 count = spec->listed->count;
	uint32 id = dictionary_intern(spec->listed, value);

	arena_reserve(spec->listed->arena, spec->limits, *capacity,
				  spec->listed->count);
	spec->limits[id] = id == count ? limit : Min(limit, spec->limits[id]);
}

/* Among jsonb values, the key 1 stands for both the number and the string. */
static void
read_single_limits(CapSpec *spec, const JsonbValue *limits, char *what,
				   Arena *arena)
{
	ErrorContextCallback context = {error_context_stack, value_error_context,
									what};
	uint32 capacity = 0;

	spec->limit = NO_LIMIT;
	spec->listed = arena_new(arena, Dictionary);
	dictionary_init(spec->listed, &spec->type, arena);
	for (JsonCursor entry = json_open(limits); json_next(&entry);)
	{
		int limit = json_as_integer(
			&entry.value, psprintf("%s, value \"%s\",", what, entry.key), 0,
			PG_INT32_MAX);
		JsonbValue string = json_string(entry.key);
		Datum value;

		CHECK_FOR_INTERRUPTS();
		if (spec->type.oid == JSONBOID)
		{
			set_limit(spec, &capacity, json_datum(&string), limit);
			if (!try_input(JSONBOID, entry.key, &value))
				continue;
		}
		else
		{
			error_context_stack = &context;
			value = value_type_parse(&spec->type, entry.key);
			error_context_stack = context.previous;
		}
		set_limit(spec, &capacity, value, limit);
	}
}

static void
find_capped_type(CapSpec *spec, const Columns *columns)
{
	const ValueType *type = &columns->types[spec->column];

	if (spec->kind != CAP_MEMBER)
		spec->type = *type;
	else if (OidIsValid(member_type(type)))
		value_type_init(&spec->type, member_type(type), type->collation);
	else if (is_extension_type(type->oid, "hstore", "hstore") &&
			 conversion_init(&spec->to_json, type->oid, JSONBOID, -1,
							 COERCION_EXPLICIT))
		value_type_init(&spec->type, JSONBOID, InvalidOid);
	else
		ereport(
			ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("column \"%s\" of type %s has no members",
				   column_name(columns, spec->column),
				   format_type_be(type->oid)),
			errhint(
				"Option \"max_per_member\" takes the columns that vol_set does. Use \"max_per\" for single values."));
}

/*
 * A CapSpec for each column of {"make": 2, "color": {"red": 1}}.  "what" names
 * the option in messages.
 */
List *
cap_specs_read(const JsonbValue *json, const char *what, CapKind kind,
			   const Columns *columns, Arena *arena)
{
	List *specs = NIL;

	if (!json_is_object(json))
		json_reject(json, what, "a JSON object",
					"Write it as in {\"make\": 2}.");

	for (JsonCursor member = json_open(json); json_next(&member);)
	{
		CapSpec *spec = arena_new(arena, CapSpec);
		char *subject = psprintf("%s for \"%s\"", what, member.key);

		spec->kind = kind;
		spec->column = columns_find(columns, member.key);
		find_capped_type(spec, columns);
		if (json_is_object(&member.value))
			read_single_limits(spec, &member.value, subject, arena);
		else
			spec->limit =
				json_as_integer(&member.value, subject, 1, PG_INT32_MAX);
		specs = lappend(specs, spec);
	}
	return specs;
}

/* "allowed" holds keys, or is NULL to allow all. */
CapSpec *
cap_spec_for_key(const AnswerKey *key, RowSet *allowed)
{
	CapSpec *spec = palloc(sizeof(CapSpec));

	*spec =
		(CapSpec){.kind = CAP_KEY, .limit = 1, .key = key, .allowed = allowed};
	return spec;
}

/* The limit for one value or member. */
int
cap_spec_limit(const CapSpec *spec, Datum value)
{
	uint32 id =
		spec->listed != NULL ? dictionary_find(spec->listed, value) : NO_ID;

	return id != NO_ID ? spec->limits[id] : spec->limit;
}
