/*
 * columns.c
 *		The columns of an answer, and rows of them.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/formatting.h"

#include "catalog/pg_collation.h"
#include "core/rows/columns.h"

/* The first of columns [0, end) that has exactly this name, or -1. */
static int
find_exact(const Columns *columns, const char *name, int end)
{
	for (int i = 0; i < end; i++)
	{
		if (strcmp(column_name(columns, i), name) == 0)
			return i;
	}
	return -1;
}

/* id, id, id become id, id_2, id_3, passing over names that are taken. */
static void
number_repeats_of(Columns *columns, int original)
{
	const char *name = column_name(columns, original);
	int number = 1;

	for (int i = original + 1; i < columns->count; i++)
	{
		char *numbered;

		if (strcmp(column_name(columns, i), name) != 0)
			continue;
		do
		{
			char *suffix = psprintf("_%d", ++number);
			int room = NAMEDATALEN - 1 - (int) strlen(suffix);

			numbered =
				psprintf("%.*s%s", pg_mbcliplen(name, (int) strlen(name), room),
						 name, suffix);
		} while (find_exact(columns, numbered, columns->count) >= 0);
		namestrcpy(&TupleDescAttr(columns->desc, i)->attname, numbered);
	}
}

/* The columns of "desc" that are not dropped. */
Columns *
columns_create(TupleDesc desc)
{
	Columns *columns = palloc0(sizeof(Columns));
	int next = 0;

	for (int i = 0; i < desc->natts; i++)
		columns->count += !TupleDescAttr(desc, i)->attisdropped;
	columns->desc = CreateTemplateTupleDesc(columns->count);
	columns->types = palloc(columns->count * sizeof(ValueType));

	for (int i = 0; i < desc->natts; i++)
	{
		Form_pg_attribute attribute = TupleDescAttr(desc, i);

		if (attribute->attisdropped)
			continue;
		value_type_init(&columns->types[next], attribute->atttypid,
						attribute->attcollation);
		TupleDescCopyEntry(columns->desc, (AttrNumber) ++next, desc,
						   (AttrNumber) (i + 1));
	}
	for (int i = 0; i < columns->count; i++)
		number_repeats_of(columns, i);
	return columns;
}

static char *
folded(const char *name)
{
	return str_tolower(name, strlen(name), DEFAULT_COLLATION_OID);
}

/* An exact match, else the one match that ignores case, else -1. */
int
columns_search(const Columns *columns, const char *name)
{
	int found = find_exact(columns, name, columns->count);
	const char *wanted;

	CHECK_FOR_INTERRUPTS();
	if (found >= 0)
		return found;

	wanted = folded(name);
	for (int i = 0; i < columns->count; i++)
	{
		if (strcmp(folded(column_name(columns, i)), wanted) != 0)
			continue;
		if (found >= 0)
			ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
					errmsg("column name \"%s\" is ambiguous", name),
					errhint("The columns are: %s.", columns_list(columns)));
		found = i;
	}
	return found;
}

/* The same, but the column must exist. */
int
columns_find(const Columns *columns, const char *name)
{
	int found = columns_search(columns, name);

	if (found < 0)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
				errmsg("column \"%s\" does not exist", name),
				errhint("The columns are: %s.", columns_list(columns)));
	return found;
}

/* For messages. */
char *
columns_list(const Columns *columns)
{
	StringInfoData list;

	initStringInfo(&list);
	for (int i = 0; i < columns->count; i++)
		appendStringInfo(&list, "%s%s", i > 0 ? ", " : "",
						 column_name(columns, i));
	return list.data;
}

/* A row of NULLs. */
Row
row_create(int ncolumns)
{
	Row row = {.values = palloc0(ncolumns * sizeof(Datum)),
			   .nulls = palloc(ncolumns * sizeof(bool))};

	memset(row.nulls, true, ncolumns * sizeof(bool));
	return row;
}

/* Without its origins. */
Row
row_copy(const Columns *columns, const Row *row, Arena *arena)
{
	Datum *values =
		arena_alloc(arena, columns->count * (sizeof(Datum) + sizeof(bool)));
	Row copy = {.values = values,
				.nulls = (bool *) (values + columns->count),
				.place = row->place};

	for (int i = 0; i < columns->count; i++)
	{
		const ValueType *type = &columns->types[i];

		copy.nulls[i] = row->nulls[i];
		values[i] = row->nulls[i] ? 0
								  : arena_copy_datum(arena, row->values[i],
													 type->byval, type->len);
	}
	return copy;
}
