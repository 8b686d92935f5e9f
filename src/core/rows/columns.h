/*
 * columns.h
 *		The columns of an answer, and rows of them.
 */
#ifndef VOLDIV_COLUMNS_H
#define VOLDIV_COLUMNS_H

#include "access/tupdesc.h"
#include "storage/itemptr.h"

#include "core/arena.h"
#include "core/types/value_type.h"

/* Names are unique, and no column is dropped. */
typedef struct Columns
{
	int count;
	TupleDesc desc;
	ValueType *types;
} Columns;

/* A row of a table, or of one partition. */
typedef struct Origin
{
	Oid table;
	ItemPointerData tid;
	uint32 companions; /* further rows of the table that it stands for */
} Origin;

#define NO_PLACE 0

typedef struct Row
{
	Datum *values;
	bool *nulls;
	const Origin *origins; /* its provenance, where that was asked for */
	uint32 norigins;
	uint64 place; /* in the query's order, from 1; or NO_PLACE */
} Row;

extern Columns *columns_create(TupleDesc desc);
extern int columns_search(const Columns *columns, const char *name);
extern int columns_find(const Columns *columns, const char *name);
extern char *columns_list(const Columns *columns);
extern Row row_create(int ncolumns);
extern Row row_copy(const Columns *columns, const Row *row, Arena *arena);

static inline const char *
column_name(const Columns *columns, int column)
{
	return NameStr(TupleDescAttr(columns->desc, column)->attname);
}

#endif
