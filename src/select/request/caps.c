/*
 * caps.c
 *		Counting picks against their caps.
 *
 * A "group" is the answers that share one capped value, member or key, and its
 * "room" is how many more of them may be picked.  An answer is admitted if all
 * its groups have room.  Under a cap of 1 on the members of "tags", picking
 * {x,y} fills the groups x and y, and so shuts out {x} and {y,z}.
 *
 * A group is made only once an answer is counted, so asking keeps nothing.
 */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "core/types/members.h"
#include "select/request/caps.h"

typedef struct Cap
{
	const CapSpec *spec;
	Dictionary values;	/* value or member to group */
	RowSet *keys;		/* CAP_KEY only */
	uint32 *key_groups; /* by number in "keys" */
	uint32 key_groups_capacity;
} Cap;

struct Caps
{
	Source *source;
	const Columns *columns;
	Arena *arena;

	int *room; /* by group */
	uint32 ngroups;
	uint32 room_capacity;

	/* The result of caps_groups(). */
	uint32 *found;
	uint32 nfound;
	uint32 found_capacity;

	int count;
	Cap caps[FLEXIBLE_ARRAY_MEMBER];
};

/* One cap at work on one row. */
typedef struct CapVisit
{
	Caps *caps;
	Cap *cap;
	bool has_room;
} CapVisit;

#define ST_SORT sort_groups
#define ST_ELEMENT_TYPE uint32
#define ST_COMPARE(a, b) ((*(a) > *(b)) - (*(a) < *(b)))
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static uint32
add_group(Caps *caps, int room)
{
	arena_reserve(caps->arena, caps->room, caps->room_capacity,
				  (uint64) caps->ngroups + 1);
	caps->room[caps->ngroups] = room;
	return caps->ngroups++;
}

/* The source is told of values that no admitted answer can have. */
Caps *
caps_create(List *specs, Source *source, Arena *arena)
{
	Caps *caps = arena_alloc0(arena, offsetof(Caps, caps) +
										 list_length(specs) * sizeof(Cap));
	ListCell *cell;

	caps->source = source;
	caps->columns = source->measure->binding->columns;
	caps->arena = arena;
	add_group(caps, NO_LIMIT);
	arena_reserve(arena, caps->found, caps->found_capacity,
				  list_length(specs) + 1);
	foreach(cell, specs)
	{
		Cap *cap = &caps->caps[caps->count++];

		cap->spec = lfirst(cell);
		if (cap->spec->kind == CAP_KEY)
			cap->keys = row_set_create(&cap->spec->key->columns, arena);
		else
			dictionary_init(&cap->values, &cap->spec->type, arena);
	}
	return caps;
}

/* The members of a JSON object are its (key, value) pairs. */
static void
visit_object(CapVisit *visit, Jsonb *json, MemberVisitor visitor)
{
	JsonbValue root = json_root(json);

	if (!visit_pairs(json, visitor, visit))
		json_reject(&root,
					psprintf("a set in column \"%s\"",
							 column_name(visit->caps->columns,
										 visit->cap->spec->column)),
					"a JSON array or object",
					"Use option \"max_per\" for single values.");
}

/* Show the row's value in the cap's column, or each of its members. */
static void
visit_capped(CapVisit *visit, const Row *row, MemberVisitor visitor)
{
	const CapSpec *spec = visit->cap->spec;
	const ValueType *type = &visit->caps->columns->types[spec->column];
	Datum value = row->values[spec->column];
	bool isnull = row->nulls[spec->column];

	if (!isnull)
		value = conversion_apply(&spec->to_json, value, &isnull);
	if (isnull)
		return;
	if (spec->kind != CAP_MEMBER)
		visitor(visit, value);
	else if (spec->to_json.cast != NULL)
		visit_object(visit, json_of_value(value, JSONBOID), visitor);
	else if (!visit_members(type, &spec->type, value, visitor, visit))
		visit_object(visit, json_of_value(value, type->oid), visitor);
}

static void
check_value(void *arg, Datum value)
{
	CapVisit *visit = arg;
	uint32 group = dictionary_find(&visit->cap->values, value);

	visit->has_room &=
		(group != NO_ID ? visit->caps->room[group]
						: cap_spec_limit(visit->cap->spec, value)) > 0;
}

static int
key_limit(const CapSpec *spec, const Row *key)
{
	return spec->allowed == NULL || row_set_find(spec->allowed, key) != NO_ID;
}

static bool
has_room(Caps *caps, Cap *cap, const Row *row)
{
	CapVisit visit = {caps, cap, true};

	if (cap->spec->kind == CAP_KEY)
	{
		const Row *key = key_of(cap->spec->key, row);
		uint32 number = row_set_find(cap->keys, key);

		return (number != NO_ID ? caps->room[cap->key_groups[number]]
								: key_limit(cap->spec, key)) > 0;
	}
	visit_capped(&visit, row, check_value);
	return visit.has_room;
}

/* If one column alone has shut the row out, it shuts out all that agree. */
static void
ban_alike(Source *source, const CapSpec *spec, const Row *row)
{
	int column = spec->kind == CAP_KEY ? spec->key->positions[0] : spec->column;

	if (source->ops->ban != NULL && !row->nulls[column] &&
		(spec->kind != CAP_KEY || spec->key->columns.count == 1))
		source->ops->ban(source, column, row->values[column]);
}

/* Could this row be picked next?  Once it cannot, it never can. */
bool
caps_admit(Caps *caps, const Row *row)
{
	for (int i = 0; i < caps->count; i++)
	{
		if (!has_room(caps, &caps->caps[i], row))
		{
			ban_alike(caps->source, caps->caps[i].spec, row);
			return false;
		}
	}
	return true;
}

static void
append_group(Caps *caps, uint32 group)
{
	arena_reserve(caps->arena, caps->found, caps->found_capacity,
				  (uint64) caps->nfound + 1);
	caps->found[caps->nfound++] = group;
}

static void
append_group_of_value(void *arg, Datum value)
{
	CapVisit *visit = arg;
	int limit = cap_spec_limit(visit->cap->spec, value);
	uint32 group;

	if (limit == NO_LIMIT)
		return;
	group = dictionary_enter(&visit->cap->values, value, visit->caps->ngroups);
	if (group == visit->caps->ngroups)
		add_group(visit->caps, limit);
	append_group(visit->caps, group);
}

static uint32
group_of_key(Caps *caps, Cap *cap, const Row *key)
{
	uint32 count = row_set_count(cap->keys);
	uint32 number = row_set_intern(cap->keys, key);

	if (number == count)
	{
		arena_reserve(caps->arena, cap->key_groups, cap->key_groups_capacity,
					  (uint64) count + 1);
		cap->key_groups[number] = add_group(caps, key_limit(cap->spec, key));
	}
	return cap->key_groups[number];
}

/* Append the row's groups under one cap to caps->found, each once. */
static void
append_groups(Caps *caps, Cap *cap, const Row *row)
{
	uint32 start = caps->nfound;
	uint32 end;

	if (cap->spec->kind == CAP_KEY)
		append_group(caps,
					 group_of_key(caps, cap, key_of(cap->spec->key, row)));
	else
		visit_capped(&(CapVisit){.caps = caps, .cap = cap}, row,
					 append_group_of_value);

	end = caps->nfound;
	sort_groups(caps->found + start, end - start);
	caps->nfound = start;
	for (uint32 i = start; i < end; i++)
	{
		if (i == start || caps->found[i] != caps->found[caps->nfound - 1])
			caps->found[caps->nfound++] = caps->found[i];
	}
}

/*
 * The row's groups, until the next call.  Element i is one of its groups under
 * the i-th cap, or UNCAPPED.  Those of its further members follow.
 */
const uint32 *
caps_groups(Caps *caps, const Row *row, uint32 *count)
{
	caps->nfound = caps->count;
	for (int i = 0; i < caps->count; i++)
	{
		uint32 start = caps->nfound;

		append_groups(caps, &caps->caps[i], row);
		caps->found[i] =
			caps->nfound > start ? caps->found[--caps->nfound] : UNCAPPED;
	}
	*count = caps->nfound;
	return caps->found;
}

static void
use_room(Caps *caps, const Row *row, bool is_on_page)
{
	caps->nfound = 0;
	for (int i = 0; i < caps->count; i++)
	{
		if (is_on_page || caps->caps[i].spec->kind != CAP_PAGE_VALUE)
			append_groups(caps, &caps->caps[i], row);
	}
	for (uint32 i = 0; i < caps->nfound; i++)
		caps->room[caps->found[i]]--;
}

/* Count a pick. */
void
caps_count(Caps *caps, const Row *row)
{
	use_room(caps, row, true);
}

/* Count a given answer.  It need not be admitted, so room can fall below 0. */
void
caps_count_given(Caps *caps, const Given *given, uint32 number)
{
	use_room(caps, &given->rows[number],
			 number >= given->count - given->nchosen);
}

/* The room of each group so far, until another is made. */
const int *
caps_room(const Caps *caps, uint32 *ngroups)
{
	*ngroups = caps->ngroups;
	return caps->room;
}

/* Does any of these CapSpecs look at the column? */
bool
caps_read_column(List *specs, int column)
{
	ListCell *cell;

	foreach(cell, specs)
	{
		const CapSpec *spec = lfirst(cell);

		if (spec->kind == CAP_KEY ? key_has_column(spec->key, column)
								  : spec->column == column)
			return true;
	}
	return false;
}
