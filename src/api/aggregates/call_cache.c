/*
 * call_cache.c
 *		What one call in a query's text keeps from row to row.
 *
 * Binding an assignment costs far more than measuring a small group, so it is
 * done once for the query.  The assignment may differ from group to group, and
 * groups can be open at the same time, so nothing is ever evicted: once a cache
 * is full, a further assignment is bound in the memory of whoever needs it.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"

#include "api/aggregates/call_cache.h"
#include "core/compat.h"

#define MAX_ASSIGNMENTS 32

CallCache *
call_cache_of(FunctionCallInfo fcinfo)
{
	FmgrInfo *function = fcinfo->flinfo;

	if (function->fn_extra == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(function->fn_mcxt);
		Arena *arena = arena_create();
		CallCache *cache = arena_new(arena, CallCache);

		cache->arena = arena;
		function->fn_extra = cache;
		MemoryContextSwitchTo(caller);
	}
	return function->fn_extra;
}

static void
remember(CallCache *cache, List **list, void *item)
{
	MemoryContext caller = MemoryContextSwitchTo(cache->arena->context);

	*list = lappend(*list, item);
	MemoryContextSwitchTo(caller);
}

RowReader *
call_cache_reader(CallCache *cache, RowType type)
{
	ListCell *cell;

	foreach(cell, cache->readers)
	{
		if (row_reader_is_for(lfirst(cell), type))
			return lfirst(cell);
	}
	remember(cache, &cache->readers, row_reader_create(type, cache->arena));
	return llast(cache->readers);
}

/* The reader for an argument; NULL if that is a null record, and so no row. */
RowReader *
call_cache_argument(FunctionCallInfo fcinfo, int argument)
{
	CallCache *cache = call_cache_of(fcinfo);

	if (!OidIsValid(cache->argument_type))
	{
		Oid type = get_fn_expr_argtype(fcinfo->flinfo, argument);

		if (!OidIsValid(type))
			elog(ERROR, "could not determine input data type");
		cache->takes_records = type_is_rowtype(type);
		cache->argument_type = type;
	}

	if (!cache->takes_records)
		return call_cache_reader(
			cache, (RowType){cache->argument_type, -1, PG_GET_COLLATION()});
	if (PG_ARGISNULL(argument))
		return NULL;
	return call_cache_reader(cache,
							 row_type_of(PG_GETARG_HEAPTUPLEHEADER(argument)));
}

static bool
same_bytes(const struct varlena *a, const struct varlena *b)
{
	return VARSIZE_ANY_EXHDR(a) == VARSIZE_ANY_EXHDR(b) &&
		   memcmp(VARDATA_ANY(a), VARDATA_ANY(b), VARSIZE_ANY_EXHDR(a)) == 0;
}

static bool
is_toasted(const struct varlena *value)
{
	return VARATT_IS_EXTERNAL_ONDISK(value) || VARATT_IS_COMPRESSED(value);
}

/* An assignment from a table is recognized without being fetched again. */
static bool
is_stored_as(const BoundAssignment *bound, const struct varlena *value)
{
	return bound->stored != NULL &&
		   VARSIZE_ANY(value) == VARSIZE_ANY(bound->stored) &&
		   memcmp(value, bound->stored, VARSIZE_ANY(value)) == 0;
}

bool
bound_assignment_is(const BoundAssignment *bound, Datum assignment)
{
	return is_stored_as(bound,
						(struct varlena *) DatumGetPointer(assignment)) ||
		   same_bytes(bound->source, PG_DETOAST_DATUM_PACKED(assignment));
}

static BoundAssignment *
bound_create(RowReader *reader, Datum source, AssignmentForm form, Arena *arena)
{
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	BoundAssignment *bound = arena_new(arena, BoundAssignment);
	Assignment *assignment;

	bound->reader = reader;
	bound->source = PG_DETOAST_DATUM_COPY(source);
	arena_charge(arena, VARSIZE(bound->source));
	if (is_toasted((struct varlena *) DatumGetPointer(source)))
		bound->stored =
			(struct varlena *) DatumGetPointer(datumCopy(source, false, -1));

	if (form == ASSIGNMENT_TEXT)
	{
		bound->text = bound->source;
		assignment = assignment_from_text(text_to_cstring(bound->text));
	}
	else
		assignment = assignment_from_json((Jsonb *) bound->source);
	if (assignment_needs_provenance(assignment))
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("provenance cannot be measured on rows without their query"),
			errhint(
				"Pass the query to query_volume(), or to diverse_topk() to pick from it."));

	bound->binding = binding_create(assignment, reader->columns, NIL, arena);
	MemoryContextSwitchTo(caller);
	return bound;
}

/* The result lasts at least as long as "fallback". */
BoundAssignment *
call_cache_bind(CallCache *cache, RowReader *reader, Datum assignment,
				AssignmentForm form, Arena *fallback)
{
	const struct varlena *value =
		(struct varlena *) DatumGetPointer(assignment);
	ListCell *cell;

	foreach(cell, cache->assignments)
	{
		BoundAssignment *bound = lfirst(cell);

		if (bound->reader == reader && is_stored_as(bound, value))
			return bound;
	}
	value = PG_DETOAST_DATUM_PACKED(assignment);
	foreach(cell, cache->assignments)
	{
		BoundAssignment *bound = lfirst(cell);

		if (bound->reader == reader && same_bytes(bound->source, value))
			return bound;
	}

	if (list_length(cache->assignments) >= MAX_ASSIGNMENTS ||
		(cache->assignments != NIL &&
		 arena_room(cache->arena) < arena_limit() / 2))
		return bound_create(reader, assignment, form, fallback);
	remember(cache, &cache->assignments,
			 bound_create(reader, assignment, form, cache->arena));
	return llast(cache->assignments);
}

/* For a function whose result must not depend on the order of its rows. */
void
require_no_places(const Binding *binding)
{
	if (binding->needs_places)
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("order cannot be measured on rows without their query"),
			errhint(
				"Pass the query to query_volume(), or score the rows in a column and use vol_score()."));
}

/* Unlike the stored form, this one is checked when it is read. */
text *
bound_assignment_text(BoundAssignment *bound)
{
	if (bound->text == NULL)
	{
		JsonbValue root = json_root((Jsonb *) bound->source);
		const char *json = json_text(&root);
		MemoryContext caller =
			MemoryContextSwitchTo(GetMemoryChunkContext(bound));

		bound->text = cstring_to_text(json);
		MemoryContextSwitchTo(caller);
	}
	return bound->text;
}
