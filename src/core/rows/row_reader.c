/*
 * row_reader.c
 *		Reading a value of any type as a row.
 *
 * Every value of type "record" says for itself which fields it has, so one
 * argument can bring several layouts.  As in UNION they are matched by
 * position, and the names are those of the first.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "core/rows/row_reader.h"

typedef struct Layout
{
	RowType type;
	uint64 version;
	TupleDesc desc;
	bool is_plain; /* its fields are the columns as they stand */
	Row fields;	   /* workspace */
} Layout;

RowType
row_type_of(HeapTupleHeader record)
{
	return (RowType){HeapTupleHeaderGetTypeId(record),
					 HeapTupleHeaderGetTypMod(record), InvalidOid};
}

static inline bool
same_type(RowType a, RowType b)
{
	return a.oid == b.oid && a.typmod == b.typmod && a.collation == b.collation;
}

/* PL/pgSQL keeps an expression, and so its reader, across ALTER TYPE. */
static uint64
version_of(RowType type)
{
	return type.oid == RECORDOID ? 0
								 : assign_record_type_identifier(type.oid, -1);
}

static Layout *
layout_create(RowType type)
{
	Layout *layout = palloc(sizeof(Layout));

	layout->type = type;
	layout->desc = lookup_rowtype_tupdesc_copy(type.oid, type.typmod);
	layout->version = version_of(type);
	layout->fields = row_create(layout->desc->natts);
	layout->is_plain = true;
	for (int i = 0; i < layout->desc->natts; i++)
	{
		Form_pg_attribute field = TupleDescAttr(layout->desc, i);

		if (field->attisdropped || field->atttypid == UNKNOWNOID)
			layout->is_plain = false;
	}
	return layout;
}

/* The literal in ROW('a') never got a type.  A select list would say text. */
static Columns *
layout_columns(const Layout *layout)
{
	TupleDesc desc = CreateTupleDescCopy(layout->desc);

	for (int i = 0; i < desc->natts; i++)
	{
		if (TupleDescAttr(desc, i)->atttypid == UNKNOWNOID)
			TupleDescInitEntry(desc, (AttrNumber) (i + 1),
							   NameStr(TupleDescAttr(layout->desc, i)->attname),
							   TEXTOID, -1, 0);
	}
	return columns_create(desc);
}

RowReader *
row_reader_create(RowType type, Arena *arena)
{
	RowReader *reader = arena_new(arena, RowReader);
	MemoryContext caller = MemoryContextSwitchTo(arena->context);

	reader->type = type;
	reader->context = arena->context;
	if (type_is_rowtype(type.oid))
	{
		reader->layouts = list_make1(layout_create(type));
		reader->columns = layout_columns(linitial(reader->layouts));
	}
	else
	{
		TupleDesc desc = CreateTemplateTupleDesc(1);

		TupleDescInitEntry(desc, 1, "value", type.oid, -1, 0);
		if (type_is_collatable(type.oid))
			TupleDescInitEntryCollation(desc, 1, type.collation);
		reader->columns = columns_create(desc);
	}
	reader->row = row_create(reader->columns->count);
	MemoryContextSwitchTo(caller);
	return reader;
}

static bool
layout_is_for(const Layout *layout, RowType type)
{
	return same_type(layout->type, type) && layout->version == version_of(type);
}

bool
row_reader_is_for(const RowReader *reader, RowType type)
{
	return reader->layouts == NIL
			   ? same_type(reader->type, type)
			   : layout_is_for(linitial(reader->layouts), type);
}

static char *
describe(const Columns *columns)
{
	StringInfoData text;

	initStringInfo(&text);
	for (int i = 0; i < columns->count; i++)
		appendStringInfo(&text, "%s%s %s", i > 0 ? ", " : "",
						 column_name(columns, i),
						 format_type_be(columns->types[i].oid));
	return text.data;
}

/* A column may go by another name, unless that is a different column's. */
static bool
column_matches(const Columns *expected, const Columns *found, int column)
{
	const char *name = column_name(found, column);

	if (expected->types[column].oid != found->types[column].oid ||
		expected->types[column].equality != found->types[column].equality)
		return false;
	if (strcmp(column_name(expected, column), name) == 0)
		return true;
	for (int i = 0; i < expected->count; i++)
	{
		if (strcmp(column_name(expected, i), name) == 0)
			return false;
	}
	return true;
}

void
require_same_columns(const Columns *expected, const Columns *found)
{
	bool same = expected->count == found->count;

	for (int i = 0; same && i < found->count; i++)
		same = column_matches(expected, found, i);
	if (!same)
		ereport(
			ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("cannot compare rows of (%s) with rows of (%s)",
				   describe(expected), describe(found)),
			errhint(
				"Give all rows the same columns, with the same types and collations."));
}

static Layout *
other_layout(RowReader *reader, RowType type)
{
	MemoryContext caller;
	Layout *layout;
	ListCell *cell;

	foreach(cell, reader->layouts)
	{
		if (layout_is_for(lfirst(cell), type))
			return lfirst(cell);
	}

	caller = MemoryContextSwitchTo(reader->context);
	layout = layout_create(type);
	require_same_columns(reader->columns, layout_columns(layout));
	reader->layouts = lappend(reader->layouts, layout);
	MemoryContextSwitchTo(caller);
	return layout;
}

static void
fields_to_columns(const Layout *layout, Row *row)
{
	int column = 0;

	for (int i = 0; i < layout->desc->natts; i++)
	{
		Form_pg_attribute field = TupleDescAttr(layout->desc, i);
		Datum value = layout->fields.values[i];

		if (field->attisdropped)
			continue;
		row->nulls[column] = layout->fields.nulls[i];
		if (field->atttypid == UNKNOWNOID && !row->nulls[column])
			value = CStringGetTextDatum(DatumGetCString(value));
		row->values[column++] = value;
	}
}

/*
 * Only a single value may be NULL.  The row is valid until the next call, and
 * points into the value and into the current memory context.
 */
const Row *
row_reader_read(RowReader *reader, Datum value, bool isnull)
{
	HeapTupleData tuple = {0};
	Layout *layout;

	if (reader->layouts == NIL)
	{
		reader->row.values[0] = value;
		reader->row.nulls[0] = isnull;
		return &reader->row;
	}

	Assert(!isnull);
	tuple.t_data = DatumGetHeapTupleHeader(value);
	tuple.t_len = HeapTupleHeaderGetDatumLength(tuple.t_data);
	layout = linitial(reader->layouts);
	if (!same_type(layout->type, row_type_of(tuple.t_data)))
		layout = other_layout(reader, row_type_of(tuple.t_data));

	heap_deform_tuple(&tuple, layout->desc, layout->fields.values,
					  layout->fields.nulls);
	if (layout->is_plain)
		return &layout->fields;
	fields_to_columns(layout, &reader->row);
	return &reader->row;
}
