/*
 * site.c
 *		What one call in a query's text keeps from row to row.
 *
 * Binding an assignment costs far more than measuring a small group, so it is
 * done once for the query.  The assignment may differ from group to group, and
 * groups can be open at the same time, so nothing is ever evicted: once a site
 * is full, a further assignment is bound in the memory of whoever needs it.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"

#include "api/site.h"
#include "core/compat.h"

#define MAX_GAUGES 32

Site *
site_of(FunctionCallInfo fcinfo)
{
	FmgrInfo *function = fcinfo->flinfo;

	if (function->fn_extra == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(function->fn_mcxt);
		Arena *arena = arena_create();
		Site *site = arena_new(arena, Site);

		site->arena = arena;
		function->fn_extra = site;
		MemoryContextSwitchTo(caller);
	}
	return function->fn_extra;
}

static void
remember(Site *site, List **list, void *item)
{
	MemoryContext caller = MemoryContextSwitchTo(site->arena->context);

	*list = lappend(*list, item);
	MemoryContextSwitchTo(caller);
}

RowReader *
site_reader(Site *site, RowType type)
{
	ListCell *cell;

	foreach(cell, site->readers)
	{
		if (row_reader_is_for(lfirst(cell), type))
			return lfirst(cell);
	}
	remember(site, &site->readers, row_reader_create(type, site->arena));
	return llast(site->readers);
}

/* The reader for an argument; NULL if that is a null record, and so no row. */
RowReader *
site_argument(FunctionCallInfo fcinfo, int argument)
{
	Site *site = site_of(fcinfo);

	if (!OidIsValid(site->argument_type))
	{
		Oid type = get_fn_expr_argtype(fcinfo->flinfo, argument);

		if (!OidIsValid(type))
			elog(ERROR, "could not determine input data type");
		site->takes_records = type_is_rowtype(type);
		site->argument_type = type;
	}

	if (!site->takes_records)
		return site_reader(
			site, (RowType){site->argument_type, -1, PG_GET_COLLATION()});
	if (PG_ARGISNULL(argument))
		return NULL;
	return site_reader(site, row_type_of(PG_GETARG_HEAPTUPLEHEADER(argument)));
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
is_stored_as(const Gauge *gauge, const struct varlena *value)
{
	return gauge->stored != NULL &&
		   VARSIZE_ANY(value) == VARSIZE_ANY(gauge->stored) &&
		   memcmp(value, gauge->stored, VARSIZE_ANY(value)) == 0;
}

bool
gauge_has_assignment(const Gauge *gauge, Datum assignment)
{
	return is_stored_as(gauge,
						(struct varlena *) DatumGetPointer(assignment)) ||
		   same_bytes(gauge->source, PG_DETOAST_DATUM_PACKED(assignment));
}

static Gauge *
gauge_create(RowReader *reader, Datum source, AssignmentForm form, Arena *arena)
{
	MemoryContext caller = MemoryContextSwitchTo(arena->context);
	Gauge *gauge = arena_new(arena, Gauge);
	Assignment *assignment;

	gauge->reader = reader;
	gauge->source = PG_DETOAST_DATUM_COPY(source);
	arena_charge(arena, VARSIZE(gauge->source));
	if (is_toasted((struct varlena *) DatumGetPointer(source)))
		gauge->stored =
			(struct varlena *) DatumGetPointer(datumCopy(source, false, -1));

	if (form == ASSIGNMENT_TEXT)
	{
		gauge->text = gauge->source;
		assignment = assignment_from_text(text_to_cstring(gauge->text));
	}
	else
		assignment = assignment_from_json((Jsonb *) gauge->source);
	if (assignment_needs_provenance(assignment))
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("provenance cannot be measured on rows without their query"),
			errhint(
				"Pass the query to query_volume(), or to diverse_topk() to pick from it."));

	gauge->binding = binding_create(assignment, reader->columns, NIL, arena);
	MemoryContextSwitchTo(caller);
	return gauge;
}

/* The result lasts at least as long as "fallback". */
Gauge *
site_gauge(Site *site, RowReader *reader, Datum assignment, AssignmentForm form,
		   Arena *fallback)
{
	const struct varlena *value =
		(struct varlena *) DatumGetPointer(assignment);
	ListCell *cell;

	foreach(cell, site->gauges)
	{
		Gauge *gauge = lfirst(cell);

		if (gauge->reader == reader && is_stored_as(gauge, value))
			return gauge;
	}
	value = PG_DETOAST_DATUM_PACKED(assignment);
	foreach(cell, site->gauges)
	{
		Gauge *gauge = lfirst(cell);

		if (gauge->reader == reader && same_bytes(gauge->source, value))
			return gauge;
	}

	if (list_length(site->gauges) >= MAX_GAUGES ||
		(site->gauges != NIL && arena_room(site->arena) < arena_limit() / 2))
		return gauge_create(reader, assignment, form, fallback);
	remember(site, &site->gauges,
			 gauge_create(reader, assignment, form, site->arena));
	return llast(site->gauges);
}

/* Unlike the stored form, this one is checked when it is read. */
text *
gauge_text(Gauge *gauge)
{
	if (gauge->text == NULL)
	{
		JsonbValue root = json_root((Jsonb *) gauge->source);
		const char *json = json_text(&root);
		MemoryContext caller =
			MemoryContextSwitchTo(GetMemoryChunkContext(gauge));

		gauge->text = cstring_to_text(json);
		MemoryContextSwitchTo(caller);
	}
	return gauge->text;
}
